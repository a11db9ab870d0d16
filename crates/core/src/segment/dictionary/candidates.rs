//! Finding where a dictionary's words occur.
//!
//! ```text
//! filter:  for each unit:       hash it with the next, and load the filter's lengths for that
//! thin:    for each length:     drop it by masks if that is a token already, or is short and tears a firm join
//! filter:  for each that's left:  the same by its triple
//! locate:  for each stretch:    hash its key and fetch its pilot; then find its slot and fetch that
//! read:    for each stretch:    keep it if it is an entry
//! ```
//!
//! A stretch that may be a strict entry is never dropped by the masks.

use super::table::{LONG, Rule, STRICT, Table, filter_hashes, spelling_key};
use crate::error::memory::Grow;
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::{Gaps, Units};

/// The low bits of a filter byte that stand for words of one and two units.
const SHORT: i32 = 0b11;

/// The hashes of sixteen stretches, and then their items of the filter.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Probes {
    hashes: [i32; LANES],
    items: [i32; LANES],
}

impl Probes {
    #[inline(always)]
    fn start(&mut self, hashes: [i32; LANES]) {
        (self.hashes, self.items) = (hashes, hashes);
    }

    #[inline(always)]
    fn lengths<S: Kernels>(&self, simd: S) -> S::Row {
        Table::passes(simd, simd.load(&self.hashes), simd.load(&self.items))
    }
}

#[derive(Debug, Default)]
pub struct Candidates {
    /// For each sixteen units, of the pairs and of the single units; and later, of the triples that are left.
    probes: Vec<[Probes; 2]>,
    /// Each unit that passed, over the byte of its lengths, and the hash of the triple that it starts.
    starts: Vec<i32>,
    triples: Vec<i32>,
    /// The start and length of each stretch that passed, and its key.
    stretches: Vec<(u32, u8)>,
    keys: Vec<u64>,
}

impl Candidates {
    /// Visits the start, length and rule of each entry that is left, by start and then longest first.
    #[inline(always)]
    pub fn find<S: Kernels>(
        &mut self,
        simd: S,
        table: &Table,
        (text, units): (&[u8], &Units),
        gaps: [&Gaps; 2],
        mut found: impl FnMut(usize, usize, Rule),
    ) {
        let room = units.len() + 2 * LANES;
        if self.starts.len() < room {
            self.probes.checked_resize(room / LANES, Default::default());
            self.triples.checked_resize(room, 0);
            self.starts.checked_resize(room, 0);
        }
        self.filter_pairs(simd, table, units);
        let count = self.thin(simd, table, units, gaps);
        let count = self.filter_triples(simd, table, count);
        self.list_stretches(table, text, units, count);
        table.locate_all(&mut self.keys);
        for (&(start, length), &place) in self.stretches.iter().zip(&self.keys) {
            if let (true, rule) = table.read(place) {
                found(start as usize, length.into(), rule);
            }
        }
    }

    #[inline(always)]
    fn filter_pairs<S: Kernels>(&mut self, simd: S, table: &Table, units: &Units) {
        let (probes, has_singles) = (&mut self.probes[..units.len().div_ceil(LANES)], table.summary.single_units > 0);
        for (at, [pairs, singles]) in (0..).step_by(LANES).zip(&mut *probes) {
            let [single, pair, triple] = filter_hashes(simd, window(units.padded_symbols(), at));
            *window_mut(&mut self.triples, at) = simd.store(triple);
            pairs.start(simd.store(pair));
            if has_singles {
                singles.start(simd.store(single));
            }
        }
        for [pairs, singles] in probes {
            table.filter().load(&mut pairs.items);
            if has_singles {
                table.filter().load(&mut singles.items);
            }
        }
    }

    /// Returns the number of units that are left.
    #[inline(always)]
    fn thin<S: Kernels>(&mut self, simd: S, table: &Table, units: &Units, [cuts, firm]: [&Gaps; 2]) -> usize {
        let (zero, one, lanes, mut count) = (simd.splat(0), simd.splat(1), ramp(simd, 0, 1), 0);
        for (at, [pairs, singles]) in (0..units.len()).step_by(LANES).zip(&self.probes) {
            let mut lengths = simd.without(pairs.lengths(simd), one);
            if table.summary.single_units > 0 {
                let singles = simd.and(singles.lengths(simd), simd.splat(STRICT | 1));
                lengths = simd.add(simd.without(lengths, singles), singles);
            }
            let cut = simd.shift_right(simd.splat(cuts.window(at) as i32), lanes);
            let ends = simd.and(simd.shift_all_right(cut, 1), simd.splat((1 << (LONG - 1)) - 1));
            let token = simd.without(ends, simd.add(ends, simd.splat(-1)));
            let token = simd.where_greater(simd.and(cut, one), zero, token, zero);
            let firm = simd.shift_right(simd.splat(firm.window(at) as i32), lanes);
            let torn = simd.and(simd.shift_all_right(firm, 1), simd.splat(SHORT));
            let torn = simd.where_greater(simd.and(firm, one), zero, simd.splat(SHORT), torn);
            let (any, plain) =
                (simd.without(lengths, simd.splat(STRICT)), simd.without(simd.without(lengths, token), torn));
            lengths = simd.where_greater(lengths, any, any, plain);

            let (passed, triples) = (simd.greater_mask(lengths, zero), simd.load(window(&self.triples, at)));
            let starts = simd.add(lengths, ramp(simd, (at << 8) as i32, 1 << 8));
            simd.compress(passed, starts, window_mut(&mut self.starts, count));
            simd.compress(passed, triples, window_mut(&mut self.triples, count));
            count += passed.count_ones() as usize;
        }
        count
    }

    /// Takes the number of units that are left, and returns it again.
    #[inline(always)]
    fn filter_triples<S: Kernels>(&mut self, simd: S, table: &Table, count: usize) -> usize {
        (*window_mut(&mut self.starts, count), *window_mut(&mut self.triples, count)) = ([0; LANES], [0; LANES]);
        let (probes, mut count) = (&mut self.probes[..count.div_ceil(LANES)], 0);
        for ([probes, _], hashes) in probes.iter_mut().zip(self.triples.as_chunks().0) {
            probes.start(*hashes);
            table.filter().load(&mut probes.items);
        }
        for (at, [probes, _]) in (0..).step_by(LANES).zip(&*probes) {
            let failed = simd.without(simd.splat(0xFF & !SHORT), probes.lengths(simd));
            let left = simd.without(simd.load(window(&self.starts, at)), failed);
            let passed = simd.greater_mask(simd.and(left, simd.splat(0xFF)), simd.splat(0));
            simd.compress(passed, left, window_mut(&mut self.starts, count));
            count += passed.count_ones() as usize;
        }
        count
    }

    #[inline(always)]
    fn list_stretches(&mut self, table: &Table, text: &[u8], units: &Units, count: usize) {
        self.stretches.clear();
        self.keys.clear();
        for &passed in &self.starts[..count] {
            let (start, mut lengths) = (passed as usize >> 8, passed as u64 & 0xFF);
            if lengths >> (LONG - 1) != 0 && start + LONG <= units.len() {
                lengths ^= 1 << (LONG - 1);
                lengths |= table.lengths_after(spelling_key(text, units, start..start + LONG));
            }
            while lengths != 0 {
                let length = lengths.ilog2() as usize + 1;
                lengths ^= 1 << (length - 1);
                if start + length <= units.len() {
                    self.stretches.checked_push((start as u32, length as u8));
                    self.keys.checked_push(spelling_key(text, units, start..start + length));
                }
            }
        }
    }
}
