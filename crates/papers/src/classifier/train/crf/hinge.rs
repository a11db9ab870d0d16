//! The structured hinge loss, which makes the same chain an SVM-HMM (Altun, Tsochantaridis and Hofmann, 2003).

use super::forward_backward::valid_steps;
use crate::classifier::scheme::Labels;
use crate::classifier::train::Normaliser;

/// What each wrong label of a path costs. The weights' scale follows it, and at this one it is a CRF's.
const COST: f32 = 4.0;

/// Its weights are laid out as those of a CRF.
pub struct Hinge {
    successors: Vec<Vec<u16>>,
    may_end: Vec<bool>,
    /// For each item and label: the label before it on the best path to it.
    sources: Vec<usize>,
}

impl Hinge {
    pub fn new(labels: &Labels) -> Self {
        let (successors, may_end) = valid_steps(labels);
        Self { successors, may_end, sources: Vec::new() }
    }
}

impl Normaliser for Hinge {
    fn weights(&self) -> usize {
        self.successors.len() * self.may_end.len()
    }

    /// All of the probability goes to the path that is best with its cost added.
    fn normalise(&mut self, weights: &[f32], sums: &mut [f32], gold: &[u16], gradient: &mut Vec<(u32, f32)>) -> f64 {
        let count = self.may_end.len();
        let (mut best, mut next) = (vec![f32::NEG_INFINITY; count + 1], vec![0.0; count + 1]);
        best[count] = 0.0;
        self.sources.resize(sums.len(), 0);
        for ((own, sources), &right) in sums.chunks(count).zip(self.sources.chunks_mut(count)).zip(gold) {
            next.fill(f32::NEG_INFINITY);
            for (previous, successors) in self.successors.iter().enumerate() {
                for label in successors.iter().map(|&label| usize::from(label)) {
                    let cost = if label == usize::from(right) { 0.0 } else { COST };
                    let score = best[previous] + weights[previous * count + label] + own[label] + cost;
                    if score > next[label] {
                        (next[label], sources[label]) = (score, previous);
                    }
                }
            }
            std::mem::swap(&mut best, &mut next);
        }
        let mut label =
            (0..count).filter(|&label| self.may_end[label]).max_by(|&a, &b| best[a].total_cmp(&best[b])).unwrap_or(0);
        let mut loss = best[label];
        for (at, own) in sums.chunks_mut(count).enumerate().rev() {
            let (previous, right) = (self.sources[at * count + label], usize::from(gold[at]));
            let (taken, wanted) =
                (previous * count + label, at.checked_sub(1).map_or(count, |at| gold[at].into()) * count + right);
            loss -= own[right] + weights[wanted];
            if taken != wanted {
                gradient.extend([(taken as u32, 1.0), (wanted as u32, -1.0)]);
            }
            own.fill(0.0);
            (own[label], label) = (1.0, previous);
        }
        loss.into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_loss_is_the_worst_violation_over_all_valid_paths() {
        let mut hinge = Hinge {
            successors: vec![vec![0, 1], vec![2], vec![0, 1], vec![0, 1]],
            may_end: vec![true, false, true],
            sources: Vec::new(),
        };
        let (mut random, gold) = (fastrand::Rng::with_seed(9), [1, 2, 0, 0]);
        for _ in 0..200 {
            let [weights, sums] = [(); 2].map(|()| [(); 12].map(|()| 10.0 * random.f32()));
            let score = |path: [u16; 4]| {
                let step = |at: usize| {
                    let (previous, label) =
                        (at.checked_sub(1).map_or(3, |at| usize::from(path[at])), usize::from(path[at]));
                    let cost = if path[at] == gold[at] { 0.0 } else { COST };
                    hinge.successors[previous]
                        .contains(&path[at])
                        .then(|| weights[3 * previous + label] + sums[3 * at + label] + cost)
                };
                (0..4).map(step).sum::<Option<f32>>().filter(|_| path[3] != 1)
            };
            let worst =
                (0..81).filter_map(|number| score([1, 3, 9, 27].map(|place| number / place % 3))).fold(0.0, f32::max);
            let expected = f64::from(worst - score(gold).unwrap());
            assert!((hinge.normalise(&weights, &mut sums.clone(), &gold, &mut Vec::new()) - expected).abs() < 1e-3);
        }
    }
}
