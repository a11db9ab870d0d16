//! A linear SVM with squared hinge loss, by dual coordinate descent with shrinking (Hsieh et al., 2008).

/// The most passes over the examples that are still active.
const MOST_PASSES: usize = 500;
/// Examples are shuffled in runs of this many, which memory serves much faster than single ones.
const RUN: usize = 16;
const SET_ASIDE: u32 = u32::MAX;

/// Examples of binary features, each of which occurs in an example at most once.
pub struct Problem<'a> {
    pub features: &'a [u32],
    /// Where each example starts in `features`, and where the last ends.
    pub starts: &'a [usize],
    pub dimensions: usize,
    /// The weight of the loss against half the squared weights.
    pub cost: f32,
}

impl Problem<'_> {
    fn example(&self, example: usize) -> &[u32] {
        &self.features[self.starts[example]..self.starts[example + 1]]
    }

    /// The weights that tell the examples that `is_positive` from the rest, and the dual variables.
    /// It stops when the projected gradients of a pass over all examples lie within `tolerance`.
    pub fn solve(&self, is_positive: impl Fn(usize) -> bool, tolerance: f32, seed: u64) -> (Vec<f32>, Vec<f32>) {
        let (examples, ridge) = (self.starts.len() - 1, 0.5 / self.cost);
        let (mut weights, mut duals) = (vec![0.0_f32; self.dimensions], vec![0.0_f32; examples]);
        let mut random = fastrand::Rng::with_seed(seed);
        // An example that lies further beyond the margin than this is set aside until the rest converge.
        let (mut active, mut runs, mut far) = (Vec::new(), Vec::new(), 1.0);
        for _ in 0..MOST_PASSES {
            if active.is_empty() {
                active.extend(0..examples as u32);
            }
            let was_whole = active.len() == examples;
            runs.clear();
            runs.extend((0..active.len()).step_by(RUN));
            random.shuffle(&mut runs);
            let (mut highest, mut lowest) = (0.0_f32, 0.0_f32);
            for &run in &runs {
                for entry in active[run..].iter_mut().take(RUN) {
                    let example = *entry as usize;
                    let (features, dual) = (self.example(example), &mut duals[example]);
                    let sign = if is_positive(example) { 1.0 } else { -1.0 };
                    let margin = sign * features.iter().map(|&feature| weights[feature as usize]).sum::<f32>();
                    let gradient = margin - 1.0 + ridge * *dual;
                    if *dual > 0.0 || gradient < 0.0 {
                        (highest, lowest) = (highest.max(gradient), lowest.min(gradient));
                        let moved = (*dual - gradient / (features.len() as f32 + ridge)).max(0.0);
                        let change = sign * (moved - std::mem::replace(dual, moved));
                        features.iter().for_each(|&feature| weights[feature as usize] += change);
                    } else if gradient > far {
                        *entry = SET_ASIDE;
                    }
                }
            }
            active.retain(|&example| example != SET_ASIDE);
            far = (highest / 2.0).min(1.0);
            if highest - lowest <= tolerance {
                if was_whole {
                    break;
                }
                active.clear();
            }
        }
        (weights, duals)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_duality_gap_closes() {
        let mut random = fastrand::Rng::with_seed(3);
        let features: Vec<u32> = (0..1200).map(|at| at % 4 * 10 + random.u32(..10)).collect();
        let starts: Vec<usize> = (0..=300).map(|example| 4 * example).collect();
        let positive: Vec<bool> =
            features.chunks(4).map(|own| (own[0] + own[1] < 18) ^ (random.u8(..20) == 0)).collect();
        for cost in [0.05, 1.25] {
            let problem = Problem { features: &features, starts: &starts, dimensions: 40, cost };
            let gap = |tolerance: f32| {
                let (weights, duals) = problem.solve(|example| positive[example], tolerance, 1);
                let (mut loss, mut implied) = (0.0, [0.0; 40]);
                for (example, own) in features.chunks(4).enumerate() {
                    let sign = if positive[example] { 1.0 } else { -1.0 };
                    let margin = sign * own.iter().map(|&feature| weights[feature as usize]).sum::<f32>();
                    loss += (1.0 - margin).max(0.0).powi(2);
                    own.iter().for_each(|&feature| implied[feature as usize] += sign * duals[example]);
                }
                let squares = |values: &[f32]| values.iter().map(|value| value * value).sum::<f32>();
                assert!(duals.iter().all(|&dual| dual >= 0.0));
                let primal = squares(&weights) / 2.0 + cost * loss;
                let dual = duals.iter().sum::<f32>() - squares(&implied) / 2.0 - squares(&duals) / (4.0 * cost);
                (primal - dual) / primal
            };
            assert!(gap(1e-3).abs() < 1e-4 && gap(100.0) > 1e-2, "{} {}", gap(1e-3), gap(100.0));
        }
    }
}
