//! Weights with their running average, for the perceptron and MIRA.

/// A weight vector that can give the mean of its values over all steps so far, at no cost a step.
#[derive(Clone, Debug, Default)]
pub struct Averaged {
    current: Vec<f32>,
    /// Each update, times the number of steps that had passed without it.
    missed: Vec<f64>,
    steps: u64,
}

impl Averaged {
    pub fn new(size: usize) -> Self {
        Self { current: vec![0.0; size], missed: vec![0.0; size], steps: 0 }
    }

    /// Appends zero weights until there are `size`.
    pub fn grow(&mut self, size: usize) {
        if size > self.current.len() {
            self.current.resize(size, 0.0);
            self.missed.resize(size, 0.0);
        }
    }

    #[inline(always)]
    pub fn current(&self) -> &[f32] {
        &self.current
    }

    #[inline(always)]
    pub fn update(&mut self, index: usize, change: f32) {
        self.current[index] += change;
        self.missed[index] += f64::from(change) * self.steps as f64;
    }

    /// Ends a step: call it once after each example.
    #[inline(always)]
    pub fn tick(&mut self) {
        self.steps += 1;
    }

    pub fn mean(&self) -> Vec<f32> {
        let steps = self.steps.max(1) as f64;
        self.current.iter().zip(&self.missed).map(|(&weight, missed)| weight - (missed / steps) as f32).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mean_is_over_every_step() {
        let (mut random, mut weights, mut sums) = (fastrand::Rng::with_seed(8), Averaged::new(3), [0.0; 3]);
        for _ in 0..100 {
            weights.update(random.usize(..3), random.f32() - 0.5);
            weights.tick();
            sums.iter_mut().zip(weights.current()).for_each(|(sum, weight)| *sum += weight);
        }
        assert!(weights.mean().iter().zip(sums).all(|(mean, sum)| (mean - sum / 100.0).abs() < 1e-4));
    }
}
