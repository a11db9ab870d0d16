//! The built-in segmenter: each gap is decided alone, by the sign of a sum of twelve weights.
//!
//! ```text
//! for each unit i:  row[i] = units[s(i)] + pairs[s(i), s(i+1)] + triples[s(i-1), s(i), s(i+1)]
//! for each gap g:   cut if row[g+1][0] + row[g][1] + row[g-1][2] + row[g-2][3] >= 0
//! ```
//!
//! A block goes through four flat passes, and no branch in them depends on the text or on what a table holds:
//!
//! ```text
//! hash:    for each unit:  hash the pair that it starts, and the triple around it
//! load:    for each unit:  load those two slots, and do nothing else
//! score:   for each unit:  add the slots whose checks hold to its row, and the rows' bytes to their gaps
//! decide:  for each gap:   compare its score with zero
//! ```

pub mod layout;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use layout::{FACTORS, GAPS, SLOT_BIAS, Tables, UNIT_BIAS, checked_weights, checks_of, fetch, probe, weights_of};

use crate::cutter::{Cutter, Evidence};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::model::Part;
use crate::simd::loads::Hashed;
use crate::simd::{Engine, Kernels, LANES, WIDE, dispatch, window, within_64};
use crate::text::symbol::EDGE;
use crate::text::{Gaps, Limits, Rules, Units, query};

/// As `--method` and model files spell it.
pub const NAME: &str = crate::model::CORE_METHOD;
/// The newest layout of the tables.
pub const LAYOUT: u32 = 1;

/// What a gap's four biased bytes add up to at a score of zero.
const EVEN: i32 = GAPS as i32 * (UNIT_BIAS & 0xFF) as i32;

/// A cut that scores less than so many firm margins may go the other way in a query.
const DOUBTFUL: i32 = 2;

/// The scratch for sixteen units.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Group {
    /// For pairs and for triples: first their hashes, and then their slots.
    slots: [[i32; LANES]; 2],
    checks: [[i32; LANES]; 2],
}

struct Ngram {
    engine: Engine,
    tables: Tables,
    groups: Vec<Group>,
    /// The biased scores of the last block. A unit's row is the last to reach the gap before the unit before it, so gap
    /// `g` is at `g + 1`.
    scores: Vec<u16>,
    len: usize,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Ngram { engine, tables: Tables::open(part)?, groups: Vec::new(), scores: Vec::new(), len: 0 }))
}

/// [`layout::hashes`] in each lane, given the symbols of the units before times their factor. Also gives those of its own.
#[inline(always)]
fn hashes<S: Kernels>(simd: S, earlier: S::Row, own: S::Row, next: S::Row) -> ([S::Row; 2], S::Row) {
    let own = simd.multiply(own, simd.splat(FACTORS[0] as i32));
    let pairs = simd.add(own, simd.multiply(next, simd.splat(FACTORS[1] as i32)));
    ([pairs, simd.add(checks_of(simd, pairs), simd.shift_in(earlier, own))], own)
}

/// [`Tables::sum`] in each lane, given the symbols, their own rows, and the weights of their slots.
#[inline(always)]
fn sums<S: Kernels>(simd: S, symbols: S::Row, rows: S::Row, [pairs, triples]: [S::Row; 2]) -> S::Row {
    let (silent, is_edge) = (simd.splat(UNIT_BIAS as i32), simd.equal(symbols, simd.splat(EDGE.into())));
    simd.xor(silent, simd.without(simd.xor(silent, simd.add(rows, simd.add(pairs, triples))), is_edge))
}

/// Each gap's biased score, from the rows of the two units after it and the two before, latest first.
#[inline(always)]
fn gap_scores<S: Kernels>(simd: S, rows: [S::Row; GAPS]) -> S::Row {
    let low_byte = simd.splat(0xFF);
    let near = simd.add(simd.and(rows[0], low_byte), simd.and(simd.shift_all_right(rows[1], 8), low_byte));
    simd.add(near, simd.add(simd.and(simd.shift_all_right(rows[2], 16), low_byte), simd.shift_all_right(rows[3], 24)))
}

#[inline(always)]
fn hash<S: Kernels>(simd: S, tables: [Hashed<'_>; 2], units: &Units, groups: &mut [Group]) {
    let symbols = units.padded_symbols();
    let mut earlier = simd.splat(FACTORS[0].wrapping_mul(units.around(0)[0].into()) as i32);
    for (group, (own, next)) in groups.iter_mut().zip(symbols.as_chunks().0.iter().zip(symbols[1..].as_chunks().0)) {
        let [pairs, triples];
        ([pairs, triples], earlier) = hashes(simd, earlier, simd.widen_symbols(own), simd.widen_symbols(next));
        group.slots = [simd.store(pairs), simd.store(triples)];
        group.checks = [simd.store(checks_of(simd, pairs)), simd.store(checks_of(simd, triples))];
        tables[1].expect(&group.slots[1]);
        tables[0].expect(&group.slots[0]);
    }
}

#[inline(always)]
fn load([pairs, triples]: [Hashed<'_>; 2], groups: &mut [Group]) {
    for group in groups {
        triples.load(&mut group.slots[1]);
        pairs.load(&mut group.slots[0]);
    }
}

#[inline(always)]
fn score<S: Kernels>(simd: S, tables: &Tables, units: &Units, groups: &[Group], scores: &mut [u16]) {
    let (rows, symbols) = (window(&tables.units, 0), units.padded_symbols().as_chunks().0);
    // The rows one, two and three units earlier, whose last lanes carry over. Only the first reaches an inner gap.
    let resumed = if units.before.is_some() { tables.sum(units.around(-1)) } else { UNIT_BIAS };
    let mut earlier = [simd.splat(resumed as i32); 3];
    for ((Group { slots, checks }, symbols), scores) in
        groups.iter().zip(symbols).zip(scores.as_chunks_mut::<LANES>().0)
    {
        let pairs = checked_weights(simd, simd.load(&slots[0]), simd.load(&checks[0]));
        let triples = checked_weights(simd, simd.load(&slots[1]), simd.load(&checks[1]));
        let own = sums(simd, simd.widen_symbols(symbols), simd.gather_by_symbol(rows, symbols), [pairs, triples]);
        let one = simd.shift_in(earlier[0], own);
        let two = simd.shift_in(earlier[1], one);
        let three = simd.shift_in(earlier[2], two);
        earlier = [own, one, two];
        *scores = bytemuck::cast(simd.narrow(gap_scores(simd, [own, one, two, three])));
    }
}

/// All the passes for one row of symbols, which never leaves the registers.
#[inline(always)]
fn cut_row<S: Kernels>(simd: S, tables: &Tables, symbols: S::Row) -> u16 {
    let (edge, silent) = (simd.splat(EDGE.into()), simd.splat(UNIT_BIAS as i32));
    let earlier = simd.splat(FACTORS[0].wrapping_mul(EDGE.into()) as i32);
    let ([pairs, triples], _) = hashes(simd, earlier, symbols, simd.shift_out(symbols, edge));
    // A query has too few loads to keep many in flight by themselves.
    fetch(simd, &tables.hashed[1], triples);
    fetch(simd, &tables.hashed[0], pairs);
    let [rows] = simd.gather(&tables.units, symbols);
    let own =
        sums(simd, symbols, rows, [probe(simd, &tables.hashed[0], pairs), probe(simd, &tables.hashed[1], triples)]);
    let before = simd.shift_in(silent, own);
    let scores = gap_scores(simd, [simd.shift_out(own, silent), own, before, simd.shift_in(silent, before)]);
    simd.greater_mask(scores, simd.splat(EVEN - 1))
}

impl Ngram {
    #[cold]
    fn grow(&mut self, groups: usize) {
        self.scores.checked_resize(LANES * groups + 65, 0);
        self.groups.checked_resize(groups, Group::default());
    }

    /// Adds the inner gaps of the last block whose biased scores are in `range`.
    #[inline(always)]
    fn decide<S: Kernels>(&self, simd: S, range: RangeInclusive<u16>, gaps: &mut Gaps) {
        let words = gaps.words_mut();
        for (word, scores) in words.iter_mut().zip(self.scores[1..].as_chunks().0) {
            *word |= within_64(simd, scores, range.clone());
        }
        words[0] &= !1;
        words[self.len / 64] &= (1 << (self.len % 64)) - 1;
    }

    fn add_below(&self, bound: i32, gaps: &mut Gaps) {
        if let Ok(highest) = u16::try_from((EVEN + bound - 1).min(u16::MAX.into())) {
            dispatch!(self.engine, |simd| self.decide(simd, 0..=highest, gaps));
        }
    }
}

impl Cutter for Ngram {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        self.len = units.len();
        let count = self.len / LANES + 1;
        if self.groups.len() < count {
            self.grow(count);
        }
        dispatch!(self.engine, |simd| {
            let groups = &mut self.groups[..count];
            let hashed = [Hashed::new(&self.tables.hashed[0]), Hashed::new(&self.tables.hashed[1])];
            hash(simd, hashed, units, groups);
            load(hashed, groups);
            score(simd, &self.tables, units, groups, &mut self.scores);
            // A tie cuts.
            self.decide(simd, EVEN as u16..=u16::MAX, cuts);
            limits.enforce(cuts);
        });
    }

    fn cut_query(&self, text: &[u8], rules: Rules) -> Option<u32> {
        dispatch!(self.engine, |simd| {
            let (symbols, end) = (query::symbols(simd, rules, text)?, 1 << (text.len() / WIDE));
            Some(u32::from(cut_row(simd, &self.tables, symbols)) & (end - 1) | 1 | end)
        })
    }

    fn is_local(&self) -> bool {
        true
    }

    fn firm_joins(&self, firm: &mut Gaps) {
        self.add_below(-i32::from(self.tables.firm_margin), firm);
    }

    fn doubtful_cuts(&self, doubtful: &mut Gaps) {
        self.add_below(DOUBTFUL * i32::from(self.tables.firm_margin), doubtful);
    }

    fn lean(&self, gap: usize) -> Option<f32> {
        let score = i32::from(*self.scores.get(gap + 1).filter(|_| gap < self.len)?);
        Some((score - EVEN) as f32 / f32::from(self.tables.firm_margin.max(1)))
    }

    fn evidence(&self, units: &Units, gap: usize) -> Option<Vec<Evidence>> {
        let mut found = Vec::new();
        for byte in (0..GAPS).rev() {
            let unit = (gap + 1) as isize - byte as isize;
            let rows = self.tables.rows(units.around(unit));
            let spans = [(unit..unit + 1, UNIT_BIAS), (unit..unit + 2, SLOT_BIAS), (unit - 1..unit + 2, SLOT_BIAS)];
            let weighed = |(row, (units, bias))| Evidence { units, weight: weights_of(row, bias)[byte] };
            found.checked_extend(rows.into_iter().zip(spans).map(weighed).filter(|evidence| evidence.weight != 0));
        }
        Some(found)
    }
}
