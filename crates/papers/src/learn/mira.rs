//! One step of k-best MIRA (Crammer et al. 2005): the smallest change of the weights that gives
//! the reference its margin over each of k rivals, found by Hildreth's algorithm.

use std::cmp::Ordering;

const MOST_ROUNDS: usize = 1000;
const TOLERANCE: f64 = 1e-4;

/// A sparse vector, as `(feature, value)`.
pub type Sparse = Vec<(usize, f32)>;

/// The constraints of one step.
#[derive(Debug, Default)]
pub struct Mira {
    differences: Vec<Sparse>,
    /// How far each margin is from its loss.
    shortfalls: Vec<f64>,
}

impl Mira {
    /// Asks that the reference beat a rival by `loss`. `difference` is the reference's features less
    /// the rival's, in any order and with repeats. No weights can part two with the same features.
    pub fn require(&mut self, mut difference: Sparse, loss: f32, weight: impl Fn(usize) -> f32) {
        difference.sort_unstable_by_key(|term| term.0);
        difference.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            kept.1 += if same { next.1 } else { 0.0 };
            same
        });
        difference.retain(|term| term.1 != 0.0);
        if !difference.is_empty() {
            let margin: f64 = difference.iter().map(|&(feature, value)| f64::from(weight(feature) * value)).sum();
            self.shortfalls.push(f64::from(loss) - margin);
            self.differences.push(difference);
        }
    }

    /// Calls `update(feature, change)` for the step, and forgets its constraints. No rival's
    /// multiplier exceeds `cap`, which also bounds the step when the constraints contradict each other.
    pub fn step(&mut self, cap: f64, mut update: impl FnMut(usize, f32)) {
        if self.shortfalls.iter().any(|&shortfall| shortfall > TOLERANCE) {
            let multipliers = self.hildreth(cap);
            for (difference, multiplier) in self.differences.iter().zip(multipliers).filter(|pair| pair.1 > 0.0) {
                difference.iter().for_each(|&(feature, value)| update(feature, value * multiplier as f32));
            }
        }
        self.differences.clear();
        self.shortfalls.clear();
    }

    /// Coordinate ascent on the dual: each multiplier in turn moves to where its own margin is met.
    fn hildreth(&mut self, cap: f64) -> Vec<f64> {
        let count = self.differences.len();
        let mut products: Vec<Option<Vec<f64>>> = vec![None; count];
        let mut multipliers = vec![0.0; count];
        for _ in 0..MOST_ROUNDS {
            let mut largest_move = 0.0_f64;
            for (index, own) in self.differences.iter().enumerate() {
                if multipliers[index] == 0.0 && self.shortfalls[index] <= 0.0 {
                    continue;
                }
                let row = products[index]
                    .get_or_insert_with(|| self.differences.iter().map(|other| dot(own, other)).collect());
                let moved = (multipliers[index] + self.shortfalls[index] / row[index]).clamp(0.0, cap);
                let change = moved - std::mem::replace(&mut multipliers[index], moved);
                self.shortfalls.iter_mut().zip(&*row).for_each(|(shortfall, product)| *shortfall -= change * product);
                largest_move = largest_move.max(change.abs() * row[index]);
            }
            if largest_move < TOLERANCE {
                break;
            }
        }
        multipliers
    }
}

fn dot(a: &Sparse, b: &Sparse) -> f64 {
    let (mut i, mut j, mut sum) = (0, 0, 0.0);
    while let (Some(left), Some(right)) = (a.get(i), b.get(j)) {
        let order = left.0.cmp(&right.0);
        sum += if order == Ordering::Equal { f64::from(left.1 * right.1) } else { 0.0 };
        i += usize::from(order != Ordering::Greater);
        j += usize::from(order != Ordering::Less);
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    fn margin(difference: &Sparse, weights: &[f32]) -> f32 {
        difference.iter().map(|&(feature, value)| weights[feature] * value).sum()
    }

    #[test]
    fn an_update_meets_its_margins_and_no_smaller_one_does() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..200 {
            let before: Vec<f32> = (0..40).map(|_| random.f32() - 0.5).collect();
            // A feature of its own makes each margin attainable.
            let rival = |own: usize| {
                let shared = (0..12).map(|_| (random.usize(5..40), random.i8(-2..=2).into()));
                (shared.chain([(own, 1.0)]).collect(), random.u8(1..6).into())
            };
            let rivals: Vec<(Sparse, f32)> = (0..5).map(rival).collect();
            let (mut mira, mut after) = (Mira::default(), before.clone());
            rivals.iter().for_each(|(difference, loss)| mira.require(difference.clone(), *loss, |index| before[index]));
            mira.step(f64::INFINITY, |feature, change| after[feature] += change);

            // Those features also show the multipliers, so the conditions of optimality can be checked.
            let mut rebuilt = before.clone();
            for (own, (difference, loss)) in rivals.iter().enumerate() {
                let (multiplier, slack) = (after[own] - before[own], margin(difference, &after) - loss);
                assert!(slack > -1e-2 && multiplier >= 0.0 && multiplier * slack < 1e-2);
                difference.iter().for_each(|&(feature, value)| rebuilt[feature] += multiplier * value);
            }
            assert!(rebuilt.iter().zip(&after).all(|(a, b)| (a - b).abs() < 1e-3));
        }
    }

    #[test]
    fn contradictions_and_empty_differences_give_a_bounded_step() {
        let (mut mira, mut total) = (Mira::default(), 0.0);
        for difference in [vec![(0, 1.0)], vec![(0, -1.0)], vec![(1, 1.0), (1, -1.0)]] {
            mira.require(difference, 1.0, |_| 0.0);
        }
        mira.step(2.0, |_, change| total += change.abs());
        assert_eq!(total, 4.0);
    }
}
