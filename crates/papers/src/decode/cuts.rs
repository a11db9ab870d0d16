//! Viterbi over two states, "cut" and "join", for each gap.
//!
//! With only valid transitions, BMES labels are just pairs of neighbouring gaps. So a path scores
//! `own[g] * s[g] + links[g] * s[g - 1] * s[g]` over its gaps, where `s` is 1 for a cut and -1 for a join.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{GapScores, Kernels, carried, window, window_mut};
use duanci_core::text::{Gaps, Limits};

/// Scratch for the decoder.
#[derive(Debug, Default)]
pub struct CutDecoder {
    leans: Vec<i16>,
    cut_unless_next_is: Vec<u64>,
}

impl CutDecoder {
    /// The length that `own` and `links` must have for `units` units.
    pub const fn room(units: usize) -> usize {
        (units / 64 + 1) * 64 + 1
    }

    /// Writes the best cuts. No score may exceed 4096 in size. Of equal paths, the one that cuts
    /// at the last gap where they differ wins.
    #[inline(always)]
    pub fn decode<S: Kernels>(
        &mut self,
        simd: S,
        units: usize,
        own: &[i16],
        links: &[i16],
        limits: &Limits,
        cuts: &mut Gaps,
    ) {
        let words = cuts.words_mut();
        if self.cut_unless_next_is.len() < words.len() {
            self.cut_unless_next_is.checked_resize(words.len(), 0);
            self.leans.checked_resize(Self::room(units), 0);
        }
        let mut previous = 0;
        for (index, word) in words.iter_mut().enumerate() {
            let at = 64 * index;
            let scores = GapScores {
                own: window(own, at),
                links: window(links, at),
                must_cut: limits.cut.words()[index],
                must_join: limits.join.words()[index],
                count: (units + 1 - at).min(64),
            };
            let leans = window_mut(&mut self.leans, at);
            [*word, self.cut_unless_next_is[index]] = simd.lean(&scores, previous, leans);
            previous = leans[63];
        }
        let mut next = 0;
        for (index, word) in words.iter_mut().enumerate().rev() {
            *word = trace_back(*word, self.cut_unless_next_is[index], next);
            next = *word & 1;
        }
    }

    /// Adds to `firm` the gaps of the last decoding that prefer a join by more than `margin`,
    /// given all that lies before them and the gap after.
    #[inline(always)]
    pub fn firm_joins<S: Kernels>(&self, simd: S, own: &[i16], links: &[i16], margin: i32, firm: &mut Gaps) {
        for (index, word) in firm.words_mut().iter_mut().enumerate() {
            for at in (64 * index..).step_by(16).take(4) {
                let (next, link): (&[i16; 16], &[i16; 16]) = (window(own, at + 1), window(links, at + 1));
                let from_next = std::array::from_fn(|lane| carried(next[lane].into(), link[lane].into()));
                let lean = simd.add(simd.widen(window(&self.leans, at)), simd.load(&from_next));
                *word |= u64::from(simd.greater_mask(simd.splat(-margin), lean)) << (at % 64);
            }
        }
    }
}

/// The way back as a prefix scan: each bit is a constant, or follows or opposes the bit above it.
#[inline(always)]
fn trace_back(if_next_is_cut: u64, otherwise: u64, next: u64) -> u64 {
    let mut follows = if_next_is_cut ^ otherwise;
    let mut cuts = otherwise ^ (follows & next << 63);
    for distance in [1, 2, 4, 8, 16, 32] {
        cuts ^= follows & cuts >> distance;
        follows &= follows >> distance;
    }
    cuts
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, dispatch};

    use super::*;

    fn problem(random: &mut fastrand::Rng, units: usize) -> (Vec<i16>, Vec<i16>, Limits) {
        let [own, links] = [[2, 50, 4096], [3, 50, 4096]].map(|sizes| {
            let size = sizes[random.usize(..3)];
            (0..CutDecoder::room(units)).map(|_| random.i16(-size..=size)).collect::<Vec<_>>()
        });
        let (mut limits, rarity) = (Limits::default(), random.u8(4..200));
        limits.reset(units);
        for gap in 1..units {
            match random.u8(..rarity) {
                0 => limits.cut.insert(gap),
                1 => limits.join.insert(gap),
                _ => {}
            }
        }
        (own, links, limits)
    }

    fn decode(engine: Engine, units: usize, (own, links, limits): &(Vec<i16>, Vec<i16>, Limits)) -> Gaps {
        let mut cuts = Gaps::default();
        cuts.reset(units);
        dispatch!(engine, |simd| CutDecoder::default().decode(simd, units, own, links, limits, &mut cuts));
        cuts
    }

    #[test]
    fn the_cuts_are_the_best_of_all_and_ties_cut_late() {
        let mut random = fastrand::Rng::with_seed(9);
        for _ in 0..500 {
            let units = random.usize(1..10);
            let problem = problem(&mut random, units);
            let (own, links, limits) = &problem;
            let score = |cuts: &u64| -> i32 {
                let sign = |gap: usize| (cuts >> gap & 1) as i32 * 2 - 1;
                (1..=units).map(|gap| (i32::from(own[gap]) + i32::from(links[gap]) * sign(gap - 1)) * sign(gap)).sum()
            };
            let (must_cut, must_join) = (limits.cut.words()[0], limits.join.words()[0]);
            let best =
                (0..2 << units).filter(|cuts| cuts & must_cut == must_cut && cuts & must_join == 0).max_by_key(score);
            for engine in Engine::available() {
                assert_eq!(decode(engine, units, &problem).words(), [best.unwrap()], "{engine:?}");
            }
        }
    }

    #[test]
    fn back_ends_agree_on_long_input() {
        let mut random = fastrand::Rng::with_seed(10);
        for units in 1..400 {
            let problem = problem(&mut random, units);
            let expected = decode(Engine::Scalar(duanci_core::simd::Scalar), units, &problem);
            Engine::available().for_each(|engine| assert_eq!(decode(engine, units, &problem), expected, "{engine:?}"));
        }
    }
}
