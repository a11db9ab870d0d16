//! Second-order search in the constrained space. Training and tagging both run it.

use duanci_core::error::memory::Grow;
use duanci_core::model::key;
use duanci_core::simd::{Simd, rows};

use crate::common::FREE;
use crate::decode::FORBIDDEN;
use crate::decode::beam::Beam;

/// Exact search keeps a byte for each pair of tags at each word.
pub const MOST_EXACT_TAGS: usize = 128;
pub const WIDEST_BEAM: u32 = 256;
/// The tag of what lies before the sentence.
pub const START: u16 = FREE - 1;

/// Where a search gets its scores. Both calls add to a row of tag scores.
pub trait Scorer {
    /// Adds the features of a word that do not depend on the tags chosen before it.
    fn add_word<S: Simd>(&self, simd: S, word: usize, row: &mut [i32]);
    fn add_feature<S: Simd>(&self, simd: S, key: u64, row: &mut [i32]);
    /// The fixed tag after a word, if the model looks ahead, and otherwise [`FREE`].
    fn next_tag(&self, word: usize) -> u16;
}

/// Visits the features of the two tags before a word. One also sees the `next` tag, unless that is [`FREE`].
#[inline(always)]
pub fn for_each_history_feature([before, previous]: [u16; 2], next: u16, mut visit: impl FnMut(u64)) {
    visit(key::feature(16, [previous.into()]));
    visit(key::feature(17, [previous.into(), before.into()]));
    if next != FREE {
        visit(key::feature(18, [previous.into(), next.into()]));
    }
}

#[inline(always)]
fn add_history<S: Simd>(simd: S, scorer: &impl Scorer, history: [u16; 2], word: usize, row: &mut [i32]) {
    for_each_history_feature(
        history,
        scorer.next_tag(word),
        #[inline(always)]
        |key| scorer.add_feature(simd, key, row),
    );
}

/// Scratch for one sentence at a time.
pub struct Search {
    tags: usize,
    /// The beam's width, or 0 for exact Viterbi.
    width: usize,
    beam: Beam,
    own: Vec<i32>,
    row: Vec<i32>,
    best: Vec<i32>,
    source: Vec<i32>,
    /// The best score of each pair of a previous and a current candidate, and the same for the next word.
    scores: Vec<i32>,
    next: Vec<i32>,
    /// For each such pair at each word, the best candidate before them.
    from: Vec<u8>,
}

impl Search {
    pub fn new(tags: usize, width: usize) -> Self {
        let [own, row, best, source] = [(); 4].map(|()| vec![0; rows::width(tags)]);
        let (beam, scores, next, from) = Default::default();
        Self { tags, width, beam, own, row, best, source, scores, next, from }
    }

    /// Writes the best tags that keep the `fixed` ones. A fixed word's own features are not
    /// scored, since they add the same to every path.
    #[inline(always)]
    pub fn run<S: Simd>(&mut self, simd: S, scorer: &impl Scorer, fixed: &[u16], path: &mut [u16]) {
        if self.width == 0 {
            self.exact(simd, scorer, fixed, path);
        } else {
            self.pruned(simd, scorer, fixed, path);
        }
    }

    #[inline(always)]
    fn pruned<S: Simd>(&mut self, simd: S, scorer: &impl Scorer, fixed: &[u16], path: &mut [u16]) {
        let advance = |state: u64, tag: u16| (state & 0xFFFF) << 16 | u64::from(tag);
        self.beam.start(self.tags, self.width, advance(START.into(), START));
        let mut fixed_run = 0;
        for (word, &tag) in fixed.iter().enumerate() {
            fixed_run = if tag == FREE { 0 } else { fixed_run + 1 };
            // After two fixed tags one hypothesis is left, and a third fixed tag needs no score.
            let is_settled = fixed_run > 2 || self.width == 1 && fixed_run > 0;
            if tag == FREE {
                self.own.fill(0);
                scorer.add_word(simd, word, &mut self.own);
            } else {
                self.own.fill(FORBIDDEN);
                self.own[usize::from(tag)] = 0;
            }
            self.beam.step(
                simd,
                #[inline(always)]
                |state, row| {
                    row.copy_from_slice(&self.own);
                    if !is_settled {
                        add_history(simd, scorer, [(state >> 16) as u16, state as u16], word, row);
                    }
                },
                advance,
            );
        }
        self.beam.finish(|_| 0, path);
    }

    /// Of equal ways the one through the lower tag wins, and of equal ends the lower pair.
    #[inline(always)]
    fn exact<S: Simd>(&mut self, simd: S, scorer: &impl Scorer, fixed: &[u16], path: &mut [u16]) {
        let candidates = |word: usize, back: usize| match word.checked_sub(back).map_or(START, |word| fixed[word]) {
            FREE => 0..self.tags as u16,
            tag => tag..tag + 1,
        };
        self.from.clear();
        self.scores.clear();
        self.scores.checked_push(0);
        for (word, &tag) in fixed.iter().enumerate() {
            let [befores, previouses, owns] = [2, 1, 0].map(|back| candidates(word, back));
            self.own.fill(0);
            if tag == FREE {
                scorer.add_word(simd, word, &mut self.own);
            }
            self.next.clear();
            for (column, previous) in previouses.clone().enumerate() {
                self.best.fill(i32::MIN);
                self.source.fill(0);
                for (place, before) in befores.clone().enumerate() {
                    self.row.copy_from_slice(&self.own);
                    add_history(simd, scorer, [before, previous], word, &mut self.row);
                    let base = self.scores[place * previouses.len() + column];
                    rows::relax(simd, &mut self.best, &mut self.source, base, &self.row, place as i32);
                }
                let owns = usize::from(owns.start)..usize::from(owns.end);
                self.next.checked_extend_from_slice(&self.best[owns.clone()]);
                self.from.checked_extend(self.source[owns].iter().map(|&place| place as u8));
            }
            let highest = self.next.iter().copied().max().unwrap_or(0);
            self.scores.clear();
            self.scores.checked_extend(self.next.iter().map(|score| score.saturating_sub(highest)));
        }
        let (mut pair, mut end) = (self.scores.iter().position(|&score| score == 0).unwrap_or(0), self.from.len());
        for (word, tag) in path.iter_mut().enumerate().rev() {
            let (previouses, owns) = (candidates(word, 1).len(), candidates(word, 0));
            end -= previouses * owns.len();
            *tag = owns.start + (pair % owns.len()) as u16;
            pair = usize::from(self.from[end + pair]) * previouses + pair / owns.len();
        }
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, Scalar, dispatch};

    use super::*;

    const TAGS: usize = 3;

    /// Scores that look random, and that depend on the next fixed tag.
    struct Hashed<'a> {
        seed: u64,
        fixed: &'a [u16],
    }

    impl Scorer for Hashed<'_> {
        fn add_word<S: Simd>(&self, simd: S, word: usize, row: &mut [i32]) {
            self.add_feature(simd, word as u64, row);
        }

        fn add_feature<S: Simd>(&self, _: S, key: u64, row: &mut [i32]) {
            (0..TAGS).for_each(|tag| row[tag] += i32::from(key::feature(self.seed, [key, tag as u64]) as i8));
        }

        fn next_tag(&self, word: usize) -> u16 {
            self.fixed.get(word + 1).copied().unwrap_or(FREE)
        }
    }

    fn total(scorer: &Hashed<'_>, path: &[u16]) -> i32 {
        let padded = [&[START; 2], path].concat();
        let step = |(word, tags): (usize, &[u16])| {
            let mut row = [0; 16];
            scorer.add_word(Scalar, word, &mut row);
            add_history(Scalar, scorer, [tags[0], tags[1]], word, &mut row);
            row[usize::from(tags[2])]
        };
        padded.windows(3).enumerate().map(step).sum()
    }

    #[test]
    fn exact_search_and_a_wide_beam_find_the_best_path_that_keeps_the_fixed_tags() {
        let mut random = fastrand::Rng::with_seed(11);
        for seed in 0..300 {
            let length = random.usize(1..7);
            let fixed: Vec<u16> = (0..length).map(|_| if random.bool() { FREE } else { random.u16(..3) }).collect();
            let scorer = Hashed { seed, fixed: &fixed };
            let keeps = |path: &Vec<u16>| fixed.iter().zip(path).all(|(&fixed, &tag)| fixed == FREE || fixed == tag);
            let nth = |number: usize| (0..length).map(|at| (number / TAGS.pow(at as u32) % TAGS) as u16).collect();
            let best = (0..TAGS.pow(length as u32)).map(nth).filter(keeps).map(|path| total(&scorer, &path)).max();
            for engine in Engine::available() {
                for width in [0, 1, TAGS * TAGS] {
                    let mut path = vec![0; length];
                    dispatch!(engine, |simd| Search::new(TAGS, width).run(simd, &scorer, &fixed, &mut path));
                    assert!(keeps(&path));
                    assert!(width == 1 || Some(total(&scorer, &path)) == best);
                }
            }
        }
    }
}
