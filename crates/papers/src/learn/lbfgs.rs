//! Minimising a smooth loss that is a sum over examples: AdaGrad for a quick start, and L-BFGS.

use std::collections::VecDeque;

/// The steps that L-BFGS remembers.
const MEMORY: usize = 6;
/// L-BFGS stops once a step gains less than this share of the loss.
const TOLERANCE: f64 = 1e-5;

pub trait Objective {
    fn examples(&self) -> usize;

    /// The loss of an example. Appends the terms of its gradient, in which an index may repeat.
    fn loss(&mut self, example: usize, weights: &[f32], gradient: &mut Vec<(u32, f32)>) -> f64;
}

/// Online descent with a step size for each weight.
pub struct AdaGrad {
    rate: f32,
    /// For each weight, its gradient in this example, and the sum of its squared gradients.
    state: Vec<[f32; 2]>,
}

impl AdaGrad {
    pub fn new(weights: usize, rate: f32) -> Self {
        // Without a head start, a tiny first gradient would take a full step.
        const HEAD_START: f32 = 0.1;
        Self { rate, state: vec![[0.0, HEAD_START]; weights] }
    }

    /// Takes a step for each example, in a random order.
    pub fn epoch(&mut self, objective: &mut impl Objective, weights: &mut [f32], random: &mut fastrand::Rng) {
        let (mut order, mut terms): (Vec<usize>, _) = ((0..objective.examples()).collect(), Vec::new());
        random.shuffle(&mut order);
        for example in order {
            objective.loss(example, weights, &mut terms);
            terms.iter().for_each(|&(index, term)| self.state[index as usize][0] += term);
            for (index, _) in terms.drain(..) {
                let [gradient, squares] = &mut self.state[index as usize];
                *squares += *gradient * *gradient;
                weights[index as usize] -= self.rate * std::mem::take(gradient) / squares.sqrt();
            }
        }
    }
}

/// The loss of all examples plus `l2 / 2` times the squared weights. Overwrites `gradient`.
pub fn penalised_loss(objective: &mut impl Objective, l2: f32, weights: &[f32], gradient: &mut [f32]) -> f64 {
    gradient.iter_mut().zip(weights).for_each(|(gradient, weight)| *gradient = l2 * weight);
    let (mut loss, mut terms) = (f64::from(l2) / 2.0 * dot(weights, weights), Vec::new());
    for example in 0..objective.examples() {
        loss += objective.loss(example, weights, &mut terms);
        terms.drain(..).for_each(|(index, term)| gradient[index as usize] += term);
    }
    loss
}

/// Lowers `function`, which also writes its gradient, from `point` by at most `iterations` steps.
pub fn minimise(point: &mut Vec<f32>, iterations: usize, mut function: impl FnMut(&[f32], &mut [f32]) -> f64) {
    let [mut gradient, mut trial, mut trial_gradient] = [(); 3].map(|()| vec![0.0; point.len()]);
    let mut value = function(point, &mut gradient);
    let mut memory = VecDeque::new();
    for _ in 0..iterations {
        let direction = descent(&memory, &gradient);
        let slope = dot(&direction, &gradient);
        // Backtracking, to the first step that gains a fair share of what the slope promises.
        let accepted = (0..20).take_while(|_| slope < 0.0).find_map(|halvings| {
            let length = 0.5_f64.powi(halvings);
            trial.copy_from_slice(point);
            add_scaled(&mut trial, length, &direction);
            Some(function(&trial, &mut trial_gradient)).filter(|&lower| lower <= value + 1e-4 * length * slope)
        });
        let Some(lower) = accepted else { return };
        let difference = |new: &[f32], old: &[f32]| new.iter().zip(old).map(|(new, old)| new - old).collect::<Vec<_>>();
        let (moved, turned) = (difference(&trial, point), difference(&trial_gradient, &gradient));
        let curvature = dot(&moved, &turned);
        if curvature > 0.0 {
            memory.truncate(MEMORY - 1);
            memory.push_front(Step { moved, turned, curvature });
        }
        std::mem::swap(point, &mut trial);
        std::mem::swap(&mut gradient, &mut trial_gradient);
        if std::mem::replace(&mut value, lower) - lower < TOLERANCE * lower.abs() {
            return;
        }
    }
}

/// How the point and the gradient changed in a step, and the product of the two.
struct Step {
    moved: Vec<f32>,
    turned: Vec<f32>,
    curvature: f64,
}

/// The two-loop recursion, over steps with the latest first.
fn descent(memory: &VecDeque<Step>, gradient: &[f32]) -> Vec<f32> {
    let mut direction: Vec<f32> = gradient.iter().map(|slope| -slope).collect();
    let mut shares = Vec::new();
    for step in memory {
        let share = dot(&step.moved, &direction) / step.curvature;
        add_scaled(&mut direction, -share, &step.turned);
        shares.push(share);
    }
    let scale = match memory.front() {
        Some(step) => step.curvature / dot(&step.turned, &step.turned),
        None => 1.0 / dot(gradient, gradient).sqrt().max(1.0),
    };
    direction.iter_mut().for_each(|part| *part *= scale as f32);
    for (step, share) in memory.iter().zip(shares).rev() {
        let correction = share - dot(&step.turned, &direction) / step.curvature;
        add_scaled(&mut direction, correction, &step.moved);
    }
    direction
}

fn add_scaled(sum: &mut [f32], scale: f64, term: &[f32]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += scale as f32 * term);
}

/// Summed in eight lanes, which the compiler can vectorise without changing the result.
fn dot(a: &[f32], b: &[f32]) -> f64 {
    let mut lanes = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        lanes.iter_mut().zip(a.iter().zip(b)).for_each(|(lane, (&a, &b))| *lane += f64::from(a) * f64::from(b));
    }
    lanes.iter().sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lbfgs_follows_rosenbrocks_valley() {
        let mut point = vec![-1.2, 1.0];
        minimise(&mut point, 1000, |point, gradient| {
            let (x, rise) = (point[0], point[1] - point[0] * point[0]);
            gradient.copy_from_slice(&[2.0 * (x - 1.0) - 400.0 * x * rise, 200.0 * rise]);
            f64::from((1.0 - x).powi(2) + 100.0 * rise * rise)
        });
        assert!(point.iter().all(|part| (part - 1.0).abs() < 1e-2), "{point:?}");
    }

    /// Half the squared distance of one weight from each target.
    struct Targets([f32; 3]);

    impl Objective for Targets {
        fn examples(&self) -> usize {
            self.0.len()
        }

        fn loss(&mut self, example: usize, weights: &[f32], gradient: &mut Vec<(u32, f32)>) -> f64 {
            let error = weights[0] - self.0[example];
            gradient.extend([(0, error / 2.0); 2]);
            f64::from(error * error / 2.0)
        }
    }

    #[test]
    fn adagrad_finds_the_mean_and_the_penalty_shrinks_it() {
        let (mut targets, mut weights) = (Targets([1.0, 2.0, 6.0]), vec![0.0]);
        let (mut adagrad, mut random) = (AdaGrad::new(1, 0.5), fastrand::Rng::with_seed(1));
        (0..500).for_each(|_| adagrad.epoch(&mut targets, &mut weights, &mut random));
        assert!((weights[0] - 3.0).abs() < 0.05);
        minimise(&mut weights, 50, |weights, gradient| penalised_loss(&mut targets, 1.0, weights, gradient));
        assert!((weights[0] - 2.25).abs() < 1e-3);
    }
}
