//! The built-in segmenter: each gap is decided alone, by the sign of a sum of twelve weights.
//!
//! ```text
//! for each unit i:  row[i] = units[s(i)] + pairs[s(i), s(i+1)] + triples[s(i-1), s(i), s(i+1)]
//! for each gap g:   cut if row[g+1][0] + row[g][1] + row[g-1][2] + row[g-2][3] >= 0
//! ```
//!
//! No branch and no address depends on what a table holds, so the cache misses of a block overlap.

pub mod layout;
pub mod tagger;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub mod train;

use layout::{FACTORS, GAPS, SLOT_BIAS, Tables, UNIT_BIAS, probe, weights_of};

use crate::error::Result;
use crate::methods::common::{Cutter, Evidence, Method, trainer};
use crate::model::Part;
use crate::simd::{Engine, Kernels, LANES, dispatch, window};
use crate::text::symbol::EDGE;
use crate::text::{Gaps, Limits, Units};

pub const METHOD: Method = Method {
    name: "ngram",
    layout: 1,
    cutter: Some(open),
    labeller: Some(tagger::open),
    trainer: trainer!(train::Recipe),
};

/// What a gap's four biased bytes add up to at a score of zero.
const EVEN: i32 = GAPS as i32 * (UNIT_BIAS & 0xFF) as i32;

struct Ngram {
    engine: Engine,
    tables: Tables,
    /// The firm joins of the last block, as the words of a [`Gaps`].
    firm: Vec<u64>,
}

fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Ngram { engine, tables: Tables::open(part)?, firm: Vec::new() }))
}

impl Cutter for Ngram {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        if self.firm.len() < cuts.words().len() {
            self.firm.resize(cuts.words().len(), 0);
        }
        dispatch!(self.engine, |simd| decide(simd, &self.tables, units, limits, cuts, &mut self.firm));
    }

    fn is_local(&self) -> bool {
        true
    }

    fn firm_joins(&self, firm: &mut Gaps) {
        firm.words_mut().iter_mut().zip(&self.firm).for_each(|(word, own)| *word |= own);
    }

    fn evidence(&self, units: &Units, gap: usize) -> Option<Vec<Evidence>> {
        let mut found = Vec::new();
        for byte in (0..GAPS).rev() {
            let unit = (gap + 1) as isize - byte as isize;
            let rows = self.tables.rows(units.around(unit));
            let spans = [(unit..unit + 1, UNIT_BIAS), (unit..unit + 2, SLOT_BIAS), (unit - 1..unit + 2, SLOT_BIAS)];
            let weighed = |(row, (units, bias))| Evidence { units, weight: weights_of(row, bias)[byte] };
            found.extend(rows.into_iter().zip(spans).map(weighed).filter(|evidence| evidence.weight != 0));
        }
        Some(found)
    }
}

#[inline(always)]
fn decide<S: Kernels>(simd: S, tables: &Tables, units: &Units, limits: &Limits, cuts: &mut Gaps, firm: &mut [u64]) {
    let (symbols, low_byte) = (units.padded_symbols(), simd.splat(0xFF));
    let (least_cut, least_loose) = (simd.splat(EVEN - 1), simd.splat(EVEN - i32::from(tables.firm_margin)));
    // Lane `j` holds gap `at + j`, and the row of the unit after it. `earlier` holds the rows one, two and
    // three units before, whose last lanes carry over. The last of them reaches only gap 0, a cut anyway.
    let first = |unit: isize| tables.sum(units.around(unit)) as i32;
    let resumed = if units.before.is_some() { first(-1) } else { UNIT_BIAS as i32 };
    let mut earlier = [simd.splat(first(0)), simd.splat(resumed), simd.splat(0)];
    let decided = limits.cut.words().iter().zip(limits.join.words());
    for (word, ((cuts, firm), (must_cut, must_join))) in cuts.words_mut().iter_mut().zip(firm).zip(decided).enumerate()
    {
        let (mut cut, mut joined, mut at) = (0, 0, 64 * word);
        let end = units.len().min(at + 64);
        while at < end {
            let own = rows(simd, tables, window(symbols, at));
            let one = simd.shift_in(earlier[0], own);
            let two = simd.shift_in(earlier[1], one);
            let three = simd.shift_in(earlier[2], two);
            earlier = [own, one, two];
            let near = simd.add(simd.and(own, low_byte), simd.and(simd.shift_all_right(one, 8), low_byte));
            let far = simd.add(simd.and(simd.shift_all_right(two, 16), low_byte), simd.shift_all_right(three, 24));
            let scores = simd.add(near, far);
            // A tie cuts.
            cut |= u64::from(simd.greater_mask(scores, least_cut)) << (at % 64);
            joined |= u64::from(simd.greater_mask(least_loose, scores)) << (at % 64);
            at += LANES;
        }
        let live = if end == 64 * word + 64 { u64::MAX } else { (1 << (end % 64)) - 1 };
        (*cuts, *firm) = ((cut & live | must_cut) & !must_join, joined & live & !must_cut);
    }
}

/// [`Tables::sum`] for each of `symbols` but the first and the last.
#[inline(always)]
fn rows<S: Kernels>(simd: S, tables: &Tables, symbols: &[u16; LANES + 2]) -> S::Row {
    let before = simd.widen_symbols(window(symbols, 0));
    let (own, next) = (simd.widen_symbols(window(symbols, 1)), simd.widen_symbols(window(symbols, 2)));
    let (first, mix) = (simd.splat(FACTORS[0] as i32), simd.splat(FACTORS[2] as i32));
    let pair = simd.add(simd.multiply(own, first), simd.multiply(next, simd.splat(FACTORS[1] as i32)));
    let mixed_pair = simd.multiply(pair, mix);
    let triple = simd.add(mixed_pair, simd.multiply(before, first));
    let [unit] = simd.gather(&tables.units, own);
    let pair = probe(simd, &tables.hashed[0], pair, mixed_pair);
    let triple = probe(simd, &tables.hashed[1], triple, simd.multiply(triple, mix));
    let bias = simd.splat(UNIT_BIAS as i32);
    let weights = simd.add(simd.add(unit, simd.splat(UNIT_BIAS.wrapping_neg() as i32)), simd.add(pair, triple));
    simd.add(bias, simd.without(weights, simd.equal(own, simd.splat(EDGE.into()))))
}
