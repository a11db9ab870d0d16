//! Exact first-order Viterbi over rows of label scores.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{Simd, rows};

use super::{FORBIDDEN, is_allowed};

/// Scratch for one sequence at a time. A step costs a row for each label that is still alive,
/// so forbidding labels makes it cheap.
#[derive(Debug, Default)]
pub struct Viterbi {
    labels: usize,
    /// The best score of each label at the last step, less `offset`.
    scores: Vec<i32>,
    next: Vec<i32>,
    transition: Vec<i32>,
    /// For each step, the previous label on the best way to each label.
    from: Vec<i32>,
    offset: i64,
}

/// The labels behind a step. `None` lies before the start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct History {
    pub previous: Option<usize>,
    /// The label before `previous` on the best way to it, for greedy second-order models.
    pub before: Option<usize>,
}

impl Viterbi {
    pub fn start(&mut self, labels: usize) {
        self.labels = labels;
        for row in [&mut self.scores, &mut self.next, &mut self.transition] {
            row.checked_resize(rows::width(labels), 0);
        }
        self.from.clear();
        self.offset = 0;
    }

    /// Advances by one position. `transition` fills a zeroed row with the score of each label
    /// after a history. Either row may hold [`FORBIDDEN`]. Of equal ways, the lower previous label wins.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, simd: S, emission: &[i32], mut transition: impl FnMut(History, &mut [i32])) {
        let (width, done) = (self.scores.len(), self.from.len());
        self.from.checked_resize(done + width, 0);
        let (earlier, from) = self.from.split_at_mut(done);
        self.next.fill(FORBIDDEN);
        for label in 0..if done == 0 { 1 } else { self.labels } {
            let base = if done == 0 { 0 } else { self.scores[label] };
            if is_allowed(base) {
                let before = (done > width).then(|| earlier[done - width + label] as usize);
                self.transition.fill(0);
                transition(History { previous: (done > 0).then_some(label), before }, &mut self.transition);
                rows::relax(simd, &mut self.next, from, base, &self.transition, label as i32);
            }
        }
        rows::add(simd, &mut self.next, emission);
        self.next[self.labels..].fill(i32::MIN);
        let (_, best) = rows::argmax(simd, &self.next);
        self.offset += i64::from(best);
        for (score, next) in self.scores.iter_mut().zip(&self.next) {
            *score = next.saturating_sub(best).max(FORBIDDEN);
        }
    }

    /// Drops all but the `count` best labels of the last step, and those that tie with the last of
    /// them. The search is then a beam. `count` is at least one.
    #[inline(always)]
    pub fn keep_best(&mut self, count: usize) {
        if count < self.labels {
            self.next.copy_from_slice(&self.scores);
            let least = *self.next[..self.labels].select_nth_unstable(self.labels - count).1;
            self.scores.iter_mut().for_each(|score| *score = if *score < least { FORBIDDEN } else { *score });
        }
    }

    /// Writes the best labels, one a step, and returns their score. `closing` scores the last
    /// label. Of equal paths, the one that ends in the lower label wins.
    pub fn finish(&self, closing: impl Fn(usize) -> i32, path: &mut [u16]) -> i64 {
        let total = |label: usize| i64::from(self.scores[label]) + i64::from(closing(label));
        let Some(mut label) =
            (0..self.labels).rev().max_by_key(|&label| total(label)).filter(|_| !self.from.is_empty())
        else {
            return 0;
        };
        let score = self.offset + total(label);
        for (place, from) in path.iter_mut().zip(self.from.chunks(self.scores.len())).rev() {
            *place = label as u16;
            label = from[label] as usize;
        }
        score
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, dispatch};

    use super::*;

    #[test]
    fn the_path_is_the_best_of_all() {
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..200 {
            let (labels, length) = (random.usize(1..5), random.usize(1..6));
            let mut table = |rows: usize| -> Vec<Vec<i32>> {
                let mut score = |label| if label > 0 && random.u8(..5) == 0 { FORBIDDEN } else { random.i32(-9..9) };
                (0..rows).map(|_| (0..16).map(&mut score).collect()).collect()
            };
            let (emissions, transitions) = (table(length), table(labels + 2));
            let score = |path: &[u16]| -> i64 {
                let mut previous = labels;
                let steps = path.iter().zip(&emissions).map(|(&label, emission)| {
                    let label = usize::from(label);
                    i64::from(emission[label]) + i64::from(transitions[std::mem::replace(&mut previous, label)][label])
                });
                steps.sum::<i64>() + i64::from(transitions[labels + 1][previous])
            };
            let nth = |number: usize| -> Vec<u16> {
                (0..length).map(|at| (number / labels.pow(at as u32) % labels) as u16).collect()
            };
            let best = (0..labels.pow(length as u32)).map(|number| score(&nth(number))).max().unwrap();
            for engine in Engine::available() {
                let (mut viterbi, mut path) = (Viterbi::default(), vec![0; length]);
                viterbi.start(labels);
                for emission in &emissions {
                    dispatch!(engine, |simd| viterbi.step(simd, emission, |history, row| {
                        row.copy_from_slice(&transitions[history.previous.unwrap_or(labels)]);
                    }));
                }
                assert_eq!(viterbi.finish(|label| transitions[labels + 1][label], &mut path), best);
                assert_eq!(score(&path), best);
            }
        }
    }
}
