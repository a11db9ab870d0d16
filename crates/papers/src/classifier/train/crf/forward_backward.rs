//! The probabilities of labels under a linear chain, over valid paths alone.

use crate::classifier::scheme::{ANY, Gap, Labels, Places};
use crate::classifier::train::{Normaliser, exponentiate, rescale};

/// A label with less forward probability than this leads nowhere, unless it is the gold one. A step
/// costs the square of the labels that are left, so where they are many the bar is higher.
fn negligible(labels: usize) -> f32 {
    if labels <= 100 { 1e-7 } else { 1e-3 }
}

/// Its weights are a row of transitions from each label, and a last row from the start.
pub struct ForwardBackward {
    labels: usize,
    /// The labels that may follow each label, and the start.
    successors: Vec<Vec<u16>>,
    may_end: Vec<bool>,
    /// The exponentials of the transitions, and zero for those that are not valid.
    factors: Vec<f32>,
    /// How much oftener than in the gold path each transition is expected.
    excess: Vec<f32>,
    /// Which rows of `factors` and `excess` this sentence has used.
    used: Vec<bool>,
    /// For each item: a row of forward probabilities, and what it was divided by.
    forward: Vec<f32>,
    scales: Vec<f32>,
}

/// The labels that may follow each label, and the start; and whether each may end a sentence.
pub fn valid_steps(labels: &Labels) -> (Vec<Vec<u16>>, Vec<bool>) {
    let count = labels.len();
    let next = |previous: usize, places: Places| {
        let mut next = Vec::new();
        let previous = (previous < count).then_some(previous);
        labels.for_each_next(previous, Gap::Open, places, ANY, |label| next.push(label as u16));
        next
    };
    let mut may_end = vec![false; count];
    (0..=count).flat_map(|label| next(label, labels.last_places())).for_each(|l| may_end[usize::from(l)] = true);
    ((0..=count).map(|previous| next(previous, Places::MAX)).collect(), may_end)
}

impl ForwardBackward {
    pub fn new(labels: &Labels) -> Self {
        let count = labels.len();
        let (successors, may_end) = valid_steps(labels);
        Self {
            labels: count,
            successors,
            may_end,
            factors: vec![0.0; (count + 1) * count],
            excess: vec![0.0; (count + 1) * count],
            used: vec![false; count + 1],
            forward: Vec::new(),
            scales: Vec::new(),
        }
    }

    /// Exponentiates the transitions from a label when a sentence first needs them.
    fn prepare(&mut self, previous: usize, weights: &[f32]) {
        if !std::mem::replace(&mut self.used[previous], true) {
            for at in self.successors[previous].iter().map(|&label| previous * self.labels + usize::from(label)) {
                self.factors[at] = weights[at].clamp(-20.0, 20.0).exp();
            }
        }
    }

    /// Exponentiates `sums`, fills `forward` and `scales`, and returns the loss.
    fn go_forward(&mut self, weights: &[f32], sums: &mut [f32], gold: &[u16]) -> f64 {
        let (count, mut loss) = (self.labels, 0.0);
        let (mut row, negligible) = (vec![0.0; count], negligible(count));
        self.forward.clear();
        self.scales.clear();
        for (at, emission) in sums.chunks_mut(count).enumerate() {
            row.fill(0.0);
            for previous in if at == 0 { count..count + 1 } else { 0..count } {
                let reach = if at == 0 { 1.0 } else { self.forward[(at - 1) * count + previous] };
                if reach > 0.0 {
                    self.prepare(previous, weights);
                    row.iter_mut()
                        .zip(&self.factors[previous * count..])
                        .for_each(|(sum, factor)| *sum += reach * factor);
                }
            }
            let label = usize::from(gold[at]);
            let transition = if at == 0 { count } else { usize::from(gold[at - 1]) } * count + label;
            self.excess[transition] -= 1.0;
            loss -= f64::from(emission[label] + weights[transition]);
            loss += f64::from(exponentiate(emission));
            if at + 1 == gold.len() {
                emission.iter_mut().zip(&self.may_end).for_each(|(factor, &may)| *factor *= f32::from(may));
            }
            row.iter_mut().zip(&*emission).for_each(|(sum, factor)| *sum *= factor);
            let scale = rescale(&mut row);
            loss += f64::from(scale).ln();
            self.scales.push(scale);
            self.forward.extend(row.iter().map(|&reach| if reach < negligible { 0.0 } else { reach }));
            self.forward[at * count + label] = row[label].max(negligible);
        }
        loss
    }
}

impl Normaliser for ForwardBackward {
    fn weights(&self) -> usize {
        self.factors.len()
    }

    fn normalise(&mut self, weights: &[f32], sums: &mut [f32], gold: &[u16], gradient: &mut Vec<(u32, f32)>) -> f64 {
        let (count, loss) = (self.labels, self.go_forward(weights, sums, gold));
        let (mut backward, mut ahead) = (vec![1.0; count + 1], Vec::new());
        for (at, row) in sums.chunks_mut(count).enumerate().rev() {
            ahead.clear();
            for (label, (value, &reach)) in row.iter_mut().zip(&self.forward[at * count..]).enumerate() {
                if reach > 0.0 {
                    ahead.push((label, *value * backward[label] / self.scales[at]));
                }
                *value = reach * backward[label];
            }
            for previous in if at == 0 { count..count + 1 } else { 0..count } {
                let reach = if at == 0 { 1.0 } else { self.forward[(at - 1) * count + previous] };
                let mut total = 0.0;
                for &(label, rest) in if reach > 0.0 { &ahead[..] } else { &[] } {
                    let onward = self.factors[previous * count + label] * rest;
                    total += onward;
                    self.excess[previous * count + label] += reach * onward;
                }
                backward[previous] = total;
            }
        }
        for previous in (0..=count).filter(|&previous| std::mem::take(&mut self.used[previous])) {
            let row = self.successors[previous].iter().map(|&label| previous * count + usize::from(label));
            gradient
                .extend(row.map(|at| (at as u32, std::mem::take(&mut self.excess[at]))).filter(|term| term.1 != 0.0));
        }
        loss
    }
}
