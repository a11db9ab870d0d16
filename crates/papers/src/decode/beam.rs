//! Beam search over rows of label scores, for models of any order.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{Simd, rows};

use super::FORBIDDEN;

#[derive(Clone, Copy, Debug)]
struct Hypothesis {
    score: i64,
    state: u64,
    parent: u32,
    label: u16,
}

/// Scratch for one sequence at a time.
///
/// A state is whatever the model remembers of the labels so far, packed as it likes. Hypotheses
/// in the same state merge, so a beam as wide as the states are many is exact Viterbi.
#[derive(Debug, Default)]
pub struct Beam {
    width: usize,
    labels: usize,
    /// The hypotheses of every step, each step's best first. The last step's start at `front`.
    kept: Vec<Hypothesis>,
    front: usize,
    row: Vec<i32>,
}

impl Beam {
    pub fn start(&mut self, labels: usize, width: usize, state: u64) {
        (self.labels, self.width, self.front) = (labels, width.max(1), 0);
        self.row.checked_resize(rows::width(labels), 0);
        self.kept.clear();
        self.kept.checked_push(Hypothesis { score: 0, state, parent: 0, label: 0 });
    }

    /// Advances by one position. `score` overwrites a row with the score of each label after a
    /// state, or [`FORBIDDEN`], and `advance` gives the state that a label leads to.
    ///
    /// Of equal scores, the one from the better hypothesis wins, and then the lower label.
    #[inline(always)]
    pub fn step<S: Simd>(
        &mut self,
        simd: S,
        mut score: impl FnMut(u64, &mut [i32]),
        advance: impl Fn(u64, u16) -> u64,
    ) {
        let end = self.kept.len();
        for parent in self.front..end {
            let Hypothesis { score: base, state, .. } = self.kept[parent];
            score(state, &mut self.row);
            self.row[self.labels..].fill(i32::MIN);
            let worst = self.kept.get(end.saturating_add(self.width - 1)).map_or(i64::MIN, |worst| worst.score - base);
            let floor = worst.clamp(i64::from(FORBIDDEN / 2), i64::from(i32::MAX)) as i32;
            let (row, kept) = (&self.row, &mut self.kept);
            rows::for_each_above(simd, row, floor, |label| {
                let (score, label) = (base + i64::from(row[label]), label as u16);
                offer(
                    kept,
                    end,
                    self.width,
                    Hypothesis { score, state: advance(state, label), parent: parent as u32, label },
                );
            });
        }
        if self.kept.len() == end {
            // Everything was forbidden. A path must still come out.
            let best = self.kept[self.front];
            let score = best.score + i64::from(FORBIDDEN);
            self.kept.checked_push(Hypothesis {
                score,
                state: advance(best.state, 0),
                parent: self.front as u32,
                label: 0,
            });
        }
        self.front = end;
    }

    /// Writes the best labels, one a step, and returns their score. `closing` scores the last state.
    pub fn finish(&self, closing: impl Fn(u64) -> i32, path: &mut [u16]) -> i64 {
        let total = |index: usize| self.kept[index].score + i64::from(closing(self.kept[index].state));
        let mut index = (self.front..self.kept.len()).rev().max_by_key(|&index| total(index)).unwrap_or(0);
        let score = total(index);
        for place in path.iter_mut().rev() {
            *place = self.kept[index].label;
            index = self.kept[index].parent as usize;
        }
        score
    }
}

/// Puts `new` among the sorted hypotheses at `kept[start..]`, if it earns a place.
#[inline]
fn offer(kept: &mut Vec<Hypothesis>, start: usize, width: usize, new: Hypothesis) {
    let full = kept.len() - start >= width;
    if full && kept.last().is_some_and(|worst| worst.score >= new.score) {
        return;
    }
    let mut place = match kept[start..].iter().position(|old| old.state == new.state) {
        Some(twin) if kept[start + twin].score >= new.score => return,
        Some(twin) => start + twin,
        None if full => kept.len() - 1,
        None => {
            kept.checked_push(new);
            kept.len() - 1
        }
    };
    while place > start && kept[place - 1].score < new.score {
        kept[place] = kept[place - 1];
        place -= 1;
    }
    kept[place] = new;
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, dispatch};

    use super::*;

    #[test]
    fn a_wide_beam_is_exact_and_a_beam_of_one_is_greedy() {
        let mut random = fastrand::Rng::with_seed(6);
        for _ in 0..100 {
            let length = random.usize(1..6);
            let scores: Vec<Vec<Vec<i32>>> =
                (0..length).map(|_| (0..9).map(|_| (0..16).map(|_| random.i32(-99..99)).collect()).collect()).collect();
            let advance = |state: u64, label: u16| state % 3 * 3 + u64::from(label);
            let total = |path: &[u16]| {
                let step = |(state, sum): (u64, i64), (&label, table): (&u16, &Vec<Vec<i32>>)| {
                    (advance(state, label), sum + i64::from(table[state as usize][usize::from(label)]))
                };
                path.iter().zip(&scores).fold((0, 0), step).1
            };
            let nth = |number: usize| -> Vec<u16> {
                (0..length).map(|at| (number / 3_usize.pow(at as u32) % 3) as u16).collect()
            };
            let best = (0..3_usize.pow(length as u32)).map(|number| total(&nth(number))).max().unwrap();
            for engine in Engine::available() {
                let search = |width: usize| {
                    let (mut beam, mut path) = (Beam::default(), vec![0; length]);
                    beam.start(3, width, 0);
                    for table in &scores {
                        dispatch!(engine, |simd| beam.step(
                            simd,
                            |state, row| row.copy_from_slice(&table[state as usize]),
                            advance
                        ));
                    }
                    (beam.finish(|_| 0, &mut path), path)
                };
                let ((exact, path), (greedy, first)) = (search(9), search(1));
                assert_eq!((exact, total(&path), total(&first)), (best, best, greedy));
                assert_eq!(scores[0][0][usize::from(first[0])], *scores[0][0][..3].iter().max().unwrap());
            }
        }
    }
}
