//! The built-in segmenter: each gap is decided alone, by the sign of a sum of twelve weights.
//!
//! ```text
//! for each unit i:  row[i] = units[s(i)] + pairs[s(i), s(i+1)] + triples[s(i-1), s(i), s(i+1)]
//! for each gap g:   cut if row[g+1][0] + row[g][1] + row[g-1][2] + row[g-2][3] >= 0
//! ```
//!
//! No branch and no address depends on what a table holds, so slots are fetched some groups ahead of their use.

pub mod layout;
#[cfg(test)]
mod tests;

use layout::{FACTORS, GAPS, SLOT_BIAS, Tables, UNIT_BIAS, fetch, probe, weights_of};

use crate::cutter::{Cutter, Evidence};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::model::Part;
use crate::simd::{Engine, Kernels, LANES, Simd, dispatch, window};
use crate::text::symbol::EDGE;
use crate::text::{Gaps, Limits, Rules, Units, query};

/// As `--method` and model files spell it.
pub const NAME: &str = "ngram";
/// The newest layout of the tables.
pub const LAYOUT: u32 = 1;

/// What a gap's four biased bytes add up to at a score of zero.
const EVEN: i32 = GAPS as i32 * (UNIT_BIAS & 0xFF) as i32;

/// A cut that scores less than so many firm margins may go the other way in a query.
const DOUBTFUL: i32 = 2;

/// How many groups lie between the one whose slots are fetched and the one that is scored.
const AHEAD: usize = 2;

/// The scratch for sixteen gaps of a block.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Group {
    /// Those of the pair and the triple of the unit after each gap's own.
    hashes: [[i32; LANES]; 2],
    /// With their bias.
    scores: [i32; LANES],
}

impl Group {
    /// Hashes the pairs and triples of `around`, and starts fetching their slots.
    #[inline(always)]
    fn locate<S: Kernels>(&mut self, simd: S, hashed: [&[[u32; 1]]; 2], around: &[u16; LANES + 2]) {
        let (before, next) = (simd.widen_symbols(window(around, 0)), simd.widen_symbols(window(around, 2)));
        let [pairs, triples] = hashes(simd, [before, simd.widen_symbols(window(around, 1)), next]);
        self.hashes = [simd.store(pairs), simd.store(triples)];
        fetch(simd, hashed[0], pairs);
        fetch(simd, hashed[1], triples);
    }
}

struct Ngram {
    engine: Engine,
    tables: Tables,
    /// For the last block, which has `len` units.
    groups: Vec<Group>,
    len: usize,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Ngram { engine, tables: Tables::open(part)?, groups: Vec::new(), len: 0 }))
}

impl Ngram {
    /// Adds the inner gaps of the last block that scored below `bound`.
    fn add_below(&self, bound: i32, gaps: &mut Gaps) {
        let (words, groups) = (gaps.words_mut(), &self.groups[..self.len.div_ceil(LANES)]);
        dispatch!(self.engine, |simd| for (group, Group { scores, .. }) in groups.iter().enumerate() {
            let below = simd.greater_mask(simd.splat(EVEN + bound), simd.load(scores));
            words[group / 4] |= u64::from(below) << (group % 4 * LANES);
        });
        words[0] &= !1;
        words[self.len / 64] &= (1 << (self.len % 64)) - 1;
    }
}

impl Cutter for Ngram {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        self.len = units.len();
        let count = self.len.div_ceil(LANES);
        if self.groups.len() < count {
            self.groups.checked_resize(count, Group::default());
        }
        dispatch!(self.engine, |simd| decide(simd, &self.tables, units, limits, cuts, &mut self.groups[..count]));
    }

    fn cut_query(&self, text: &[u8], rules: Rules) -> Option<u32> {
        dispatch!(self.engine, |simd| decide_query(simd, &self.tables, rules, text))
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
        let score = self.groups.get(gap / LANES).filter(|_| gap < self.len)?.scores[gap % LANES];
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

#[inline(always)]
fn decide<S: Kernels>(simd: S, tables: &Tables, units: &Units, limits: &Limits, cuts: &mut Gaps, groups: &mut [Group]) {
    let (symbols, (unit_rows, hashed)) = (units.padded_symbols(), slices_of(tables));
    let first = tables.sum(units.around(0)) as i32;
    for (at, group) in (0..).step_by(LANES).zip(&mut *groups).take(AHEAD) {
        group.locate(simd, hashed, window(symbols, at));
    }
    // Lane `j` holds gap `at + j`, and the row of the unit after it. `earlier` holds the rows one, two and
    // three units before, whose last lanes carry over. The last of them reaches only gap 0, a cut anyway.
    let resumed = if units.before.is_some() { tables.sum(units.around(-1)) } else { UNIT_BIAS } as i32;
    let mut earlier = [simd.splat(first), simd.splat(resumed), simd.splat(0)];
    let decided = limits.cut.words().iter().zip(limits.join.words());
    for (word, (cuts, (must_cut, must_join))) in cuts.words_mut().iter_mut().zip(decided).enumerate() {
        let (mut cut, mut at) = (0, 64 * word);
        let end = units.len().min(at + 64);
        while at < end {
            if let Some(later) = groups.get_mut(at / LANES + AHEAD) {
                later.locate(simd, hashed, window(symbols, at + AHEAD * LANES));
            }
            let (group, symbols) = (&mut groups[at / LANES], window(symbols, at + 1));
            let hashes = [simd.load(&group.hashes[0]), simd.load(&group.hashes[1])];
            let own =
                sums(simd, hashed, simd.widen_symbols(symbols), simd.gather_by_symbol(unit_rows, symbols), hashes);
            let one = simd.shift_in(earlier[0], own);
            let two = simd.shift_in(earlier[1], one);
            let three = simd.shift_in(earlier[2], two);
            earlier = [own, one, two];
            let scores = gap_scores(simd, [own, one, two, three]);
            // A tie cuts.
            cut |= u64::from(simd.greater_mask(scores, simd.splat(EVEN - 1))) << (at % 64);
            group.scores = simd.store(scores);
            at += LANES;
        }
        let live = if end == 64 * word + 64 { u64::MAX } else { (1 << (end % 64)) - 1 };
        *cuts = (cut & live | must_cut) & !must_join;
    }
}

/// [`decide`] for one row of symbols, which never leaves the registers.
#[inline(always)]
fn decide_query<S: Kernels>(simd: S, tables: &Tables, rules: Rules, text: &[u8]) -> Option<u32> {
    let (codes, units) = (query::codes(simd, text)?, text.len() / query::WIDTH);
    let ((unit_rows, hashed), beyond) = (slices_of(tables), simd.splat(UNIT_BIAS as i32));
    // The codes are mostly the symbols too, so all of a query's cache misses can start at once.
    let [pairs, triples] = query_hashes(simd, codes);
    fetch(simd, hashed[1], triples);
    fetch(simd, hashed[0], pairs);
    let symbols = query::symbols(simd, rules, codes, units)?;
    let hashes = query_hashes(simd, symbols);
    let own = sums(simd, hashed, symbols, simd.gather(unit_rows, symbols)[0], hashes);
    let before = simd.shift_in(beyond, own);
    let scores = gap_scores(simd, [simd.shift_out(own, beyond), own, before, simd.shift_in(beyond, before)]);
    Some(u32::from(simd.greater_mask(scores, simd.splat(EVEN - 1))) & ((1 << units) - 1) | 1 | 1 << units)
}

#[inline(always)]
fn query_hashes<S: Kernels>(simd: S, symbols: S::Row) -> [S::Row; 2] {
    let edges = simd.splat(EDGE.into());
    hashes(simd, [simd.shift_in(edges, symbols), symbols, simd.shift_out(symbols, edges)])
}

/// As slices, the tables stay in registers, and their lengths are checked once.
#[inline(always)]
fn slices_of(tables: &Tables) -> (&[[u32; 1]; 0x10000], [&[[u32; 1]]; 2]) {
    let hashed = [&tables.hashed[0][..], &tables.hashed[1][..]];
    assert!(hashed.iter().all(|table| (2..=1 << 28).contains(&table.len())));
    (window(&tables.units, 0), hashed)
}

/// Each gap's biased score, from the rows of the two units after it and the two before, latest first.
#[inline(always)]
fn gap_scores<S: Kernels>(simd: S, rows: [S::Row; GAPS]) -> S::Row {
    let low_byte = simd.splat(0xFF);
    let near = simd.add(simd.and(rows[0], low_byte), simd.and(simd.shift_all_right(rows[1], 8), low_byte));
    simd.add(near, simd.add(simd.and(simd.shift_all_right(rows[2], 16), low_byte), simd.shift_all_right(rows[3], 24)))
}

/// [`layout::hashes`] in each lane.
#[inline(always)]
fn hashes<S: Kernels>(simd: S, [before, own, next]: [S::Row; 3]) -> [S::Row; 2] {
    let first = simd.splat(FACTORS[0] as i32);
    let pair = simd.add(simd.multiply(own, first), simd.multiply(next, simd.splat(FACTORS[1] as i32)));
    [pair, simd.add(simd.multiply(pair, simd.splat(FACTORS[2] as i32)), simd.multiply(before, first))]
}

/// [`Tables::sum`] in each lane, given the symbols' own rows and their hashes.
#[inline(always)]
fn sums<S: Kernels>(simd: S, hashed: [&[[u32; 1]]; 2], symbols: S::Row, own: S::Row, hashes: [S::Row; 2]) -> S::Row {
    let slots = simd.add(probe(simd, hashed[0], hashes[0]), probe(simd, hashed[1], hashes[1]));
    let weights = simd.add(simd.add(own, simd.splat(UNIT_BIAS.wrapping_neg() as i32)), slots);
    simd.add(simd.splat(UNIT_BIAS as i32), simd.without(weights, simd.equal(symbols, simd.splat(EDGE.into()))))
}
