//! Finding where a dictionary's words may occur.

use super::table::{LONG, STRICT, Table, spelling_key};
use crate::error::memory::Grow;
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::{Gaps, Units};

/// The low bits of a filter byte that stand for words of one and two units.
const SHORT: i32 = 0b11;

#[derive(Debug, Default)]
pub struct Candidates {
    /// The start, length and key of each stretch that passed a filter.
    pub list: Vec<(u32, u8, u64)>,
    /// What the filter says of each unit's pair.
    pairs: Vec<[i32; LANES]>,
    /// Each unit that passed, over the byte of its lengths.
    starts: Vec<i32>,
}

impl Candidates {
    /// Adds a table's candidates, by start and then longest first. Most matches are a token already,
    /// or are short and tear a `firm` join, and are dropped before any lookup unless they may be strict.
    #[inline(always)]
    pub fn find<S: Kernels>(&mut self, simd: S, table: &Table, text: &[u8], units: &Units, [cuts, firm]: [&Gaps; 2]) {
        let (symbols, groups) = (units.padded_symbols(), units.len().div_ceil(LANES));
        if self.pairs.len() < groups {
            self.pairs.checked_resize(groups, [0; LANES]);
            self.starts.checked_resize((groups + 1) * LANES, 0);
        }
        let (zero, one, lanes) = (simd.splat(0), simd.splat(1), ramp(simd, 0, 1));
        for (group, pairs) in self.pairs[..groups].iter_mut().enumerate() {
            *pairs = simd.store(table.filter(simd, window(symbols, group * LANES), 2, one));
        }
        let (starts, mut count) = (&mut self.starts[..], 0);
        for (group, pairs) in self.pairs[..groups].iter().enumerate() {
            let (at, pairs) = (group * LANES, simd.load(pairs));
            let longer = simd.and(pairs, simd.splat(!SHORT & !STRICT));
            let longer = simd.and(longer, table.filter(simd, window(symbols, at), 3, longer));
            let mut lengths = simd.add(longer, simd.and(pairs, simd.splat(0b10)));
            let mut strict = simd.and(pairs, simd.splat(STRICT));
            if table.summary.single_units > 0 {
                let singles = table.filter(simd, window(symbols, at), 1, one);
                lengths = simd.add(lengths, simd.and(singles, one));
                strict = simd.max(strict, simd.and(singles, simd.splat(STRICT)));
            }
            let cut = simd.shift_right(simd.splat(cuts.window(at) as i32), lanes);
            let ends = simd.and(simd.shift_right(cut, one), simd.splat((1 << (LONG - 1)) - 1));
            let token = simd.without(ends, simd.add(ends, simd.splat(-1)));
            let token = simd.where_greater(simd.and(cut, one), zero, token, zero);
            let firm = simd.shift_right(simd.splat(firm.window(at) as i32), lanes);
            let torn = simd.and(simd.shift_right(firm, one), simd.splat(SHORT));
            let torn = simd.where_greater(simd.and(firm, one), zero, simd.splat(SHORT), torn);
            lengths = simd.where_greater(strict, zero, lengths, simd.without(simd.without(lengths, token), torn));

            let passed = simd.greater_mask(lengths, zero);
            simd.compress(passed, simd.add(lengths, ramp(simd, (at << 8) as i32, 1 << 8)), window_mut(starts, count));
            count += passed.count_ones() as usize;
        }
        for &passed in &starts[..count] {
            let (start, mut lengths) = (passed as usize >> 8, passed as u64 & 0xFF);
            if lengths >> (LONG - 1) != 0 && start + LONG <= units.len() {
                lengths ^= 1 << (LONG - 1);
                lengths |= table.lengths_after(spelling_key(text, units, start..start + LONG));
            }
            while lengths != 0 {
                let length = lengths.ilog2() as usize + 1;
                lengths ^= 1 << (length - 1);
                if start + length <= units.len() {
                    let key = spelling_key(text, units, start..start + length);
                    table.prefetch(key);
                    self.list.checked_push((start as u32, length as u8, key));
                }
            }
        }
    }
}
