//! Finding where a dictionary's words may occur.

use super::table::{LONG, STRICT, Table, filter_hashes, spelling_key};
use crate::error::memory::Grow;
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::{Gaps, Units};

/// The low bits of a filter byte that stand for words of one and two units.
const SHORT: i32 = 0b11;

#[derive(Debug, Default)]
pub struct Candidates {
    /// The start, length and key of each stretch that passed a filter.
    pub list: Vec<(u32, u8, u64)>,
    /// Each unit that passed, over the byte of its lengths, and the hash of the triple that it starts.
    starts: Vec<i32>,
    hashes: Vec<i32>,
}

impl Candidates {
    /// Adds a table's candidates, by start and then longest first. Most matches are a token already,
    /// or are short and tear a `firm` join, and are dropped before any lookup unless they may be strict.
    #[inline(always)]
    pub fn find<S: Kernels>(&mut self, simd: S, table: &Table, text: &[u8], units: &Units, [cuts, firm]: [&Gaps; 2]) {
        let (symbols, room) = (units.padded_symbols(), units.len() + 2 * LANES);
        if self.starts.len() < room {
            self.hashes.checked_resize(room, 0);
            self.starts.checked_resize(room, 0);
        }
        let (zero, one, lanes) = (simd.splat(0), simd.splat(1), ramp(simd, 0, 1));
        let (starts, hashes, mut count) = (&mut self.starts[..room], &mut self.hashes[..room], 0);
        for at in (0..units.len()).step_by(LANES) {
            let [single, pair, triple] = filter_hashes(simd, window(symbols, at));
            let mut lengths = simd.without(table.filter(simd, pair), one);
            if table.summary.single_units > 0 {
                let singles = simd.and(table.filter(simd, single), simd.splat(STRICT | 1));
                lengths = simd.add(simd.without(lengths, singles), singles);
            }
            let cut = simd.shift_right(simd.splat(cuts.window(at) as i32), lanes);
            let ends = simd.and(simd.shift_right(cut, one), simd.splat((1 << (LONG - 1)) - 1));
            let token = simd.without(ends, simd.add(ends, simd.splat(-1)));
            let token = simd.where_greater(simd.and(cut, one), zero, token, zero);
            let firm = simd.shift_right(simd.splat(firm.window(at) as i32), lanes);
            let torn = simd.and(simd.shift_right(firm, one), simd.splat(SHORT));
            let torn = simd.where_greater(simd.and(firm, one), zero, simd.splat(SHORT), torn);
            let (any, plain) =
                (simd.without(lengths, simd.splat(STRICT)), simd.without(simd.without(lengths, token), torn));
            lengths = simd.where_greater(lengths, any, any, plain);

            let passed = simd.greater_mask(lengths, zero);
            simd.compress(passed, simd.add(lengths, ramp(simd, (at << 8) as i32, 1 << 8)), window_mut(starts, count));
            simd.compress(passed, triple, window_mut(hashes, count));
            count += passed.count_ones() as usize;
        }
        // Few units are left, so the filter of their triples takes few rows.
        (*window_mut(starts, count), *window_mut(hashes, count)) = ([0; LANES], [0; LANES]);
        for at in (0..std::mem::take(&mut count)).step_by(LANES) {
            let found = table.filter(simd, simd.load(window(hashes, at)));
            let left = simd.without(simd.load(window(starts, at)), simd.without(simd.splat(0xFF & !SHORT), found));
            let passed = simd.greater_mask(simd.and(left, simd.splat(0xFF)), zero);
            simd.compress(passed, left, window_mut(starts, count));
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
