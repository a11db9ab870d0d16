//! What maximum entropy and the CRF share: a log-linear model whose loss is its negated log likelihood.

use super::instances::Instances;
use super::{Rows, positive, scores_of, share};
use crate::classifier::weights::FEW_LABELS;
use crate::common::train::{Job, settings};
use crate::learn::lbfgs::{AdaGrad, Objective, minimise, penalised_loss};

/// A smaller difference between a label's probability and its truth is left out of the gradient.
const NEGLIGIBLE: f32 = 1e-4;

settings! {
    /// The optimiser's flags.
    #[derive(Clone, Copy, Debug)]
    pub struct Descent {
        /// Passes of AdaGrad over the corpus
        pub epochs: u16 = named("N").or(Self::USUAL.epochs),
        /// AdaGrad's step size
        pub rate: f32 = named("X").or(Self::USUAL.rate).checked(positive),
        /// The share of features that AdaGrad leaves out at random
        pub dropout: f32 = named("X").or(Self::USUAL.dropout).checked(share),
        /// The most steps of L-BFGS, which starts where AdaGrad ends
        pub iterations: u16 = named("N").or(Self::USUAL.iterations),
        /// The penalty on squared weights in L-BFGS: one over the variance of their prior
        pub l2: f32 = named("X").or(Self::USUAL.l2).checked(positive),
    }
}

impl Descent {
    pub const USUAL: Self = Self { epochs: 12, rate: 0.3, dropout: 0.15, iterations: 0, l2: 0.1 };

    /// The weights that make the corpus likely, as scores.
    pub fn fit<M: Normaliser>(&self, job: &Job<'_>, likelihood: &mut Likelihood<'_, M>) -> Vec<i16> {
        let bar = job.progress("fitting", usize::from(self.epochs) + usize::from(self.iterations));
        let (mut weights, mut random) = (vec![0.0; likelihood.weights()], fastrand::Rng::with_seed(job.seed));
        let mut adagrad = AdaGrad::new(weights.len(), self.rate);
        (likelihood.dropout, likelihood.random) = (self.dropout, random.fork());
        for _ in 0..self.epochs {
            adagrad.epoch(likelihood, &mut weights, &mut random);
            bar.inc(1);
        }
        likelihood.dropout = 0.0;
        if self.iterations > 0 {
            minimise(&mut weights, self.iterations.into(), |weights, gradient| {
                bar.inc(1);
                penalised_loss(likelihood, self.l2, weights, gradient)
            });
        }
        scores_of(&weights)
    }
}

/// Turns the sums of a sentence into probabilities: item by item, or over whole paths.
pub trait Normaliser {
    /// The number of weights of its own, which come before the features'.
    fn weights(&self) -> usize;

    /// Replaces a row of sums for each item by the probabilities of its labels, appends the
    /// gradient of its own weights, and returns the loss of `gold`.
    fn normalise(&mut self, weights: &[f32], sums: &mut [f32], gold: &[u16], gradient: &mut Vec<(u32, f32)>) -> f64;
}

pub struct Likelihood<'a, M> {
    instances: &'a Instances,
    labels: usize,
    normaliser: M,
    /// Where each feature's weights start. A feature has one for every label, or for those it was seen with.
    offsets: Vec<u32>,
    /// The label of each weight.
    owners: Vec<u16>,
    dropout: f32,
    random: fastrand::Rng,
    /// A sentence's features after dropout, and where those of each item end.
    kept: Vec<u32>,
    ends: Vec<usize>,
    sums: Vec<f32>,
    wrong: Vec<(u32, f32)>,
}

impl<'a, M: Normaliser> Likelihood<'a, M> {
    pub fn new(instances: &'a Instances, labels: usize, normaliser: M) -> Self {
        // Weights against a label help, but for rare features and many labels they take too much room.
        let (mut seen, mut counts) = (vec![Vec::new(); instances.keys.len()], vec![0; instances.keys.len()]);
        let is_full = |count: usize| labels <= FEW_LABELS || 2 * count >= labels;
        for (item, label) in instances.labels.iter().enumerate() {
            for feature in instances.features_of(item).iter().map(|&feature| feature as usize) {
                counts[feature] += 1;
                if !is_full(counts[feature]) && !seen[feature].contains(label) {
                    seen[feature].push(*label);
                }
            }
        }
        let mut owners = vec![0; normaliser.weights()];
        let mut offsets = vec![owners.len() as u32];
        for (seen, count) in seen.into_iter().zip(counts) {
            if is_full(count) {
                owners.extend(0..labels as u16)
            } else {
                owners.extend(seen)
            }
            offsets.push(owners.len() as u32);
        }
        let (random, (kept, ends, sums, wrong)) = (fastrand::Rng::with_seed(0), Default::default());
        Self { instances, labels, normaliser, offsets, owners, dropout: 0.0, random, kept, ends, sums, wrong }
    }

    pub fn weights(&self) -> usize {
        self.owners.len()
    }

    #[inline]
    fn weights_of(&self, feature: u32) -> std::ops::Range<usize> {
        self.offsets[feature as usize] as usize..self.offsets[feature as usize + 1] as usize
    }

    /// The features' share of what [`Descent::fit`] gave.
    pub fn rows(&self, scores: &[i16]) -> Rows {
        let row = |feature| self.weights_of(feature).map(|at| (self.owners[at], scores[at]));
        let keyed = |(feature, &key)| (key, row(feature).filter(|pair| pair.1 != 0).collect());
        (0..).zip(&self.instances.keys).map(keyed).collect()
    }
}

impl<M: Normaliser> Objective for Likelihood<'_, M> {
    fn examples(&self) -> usize {
        self.instances.sentences.len()
    }

    fn loss(&mut self, sentence: usize, weights: &[f32], gradient: &mut Vec<(u32, f32)>) -> f64 {
        let (items, mut sums) = (self.instances.sentences[sentence].clone(), std::mem::take(&mut self.sums));
        sums.clear();
        sums.resize(items.len() * self.labels, 0.0);
        self.kept.clear();
        self.ends.clear();
        for (item, row) in items.clone().zip(sums.chunks_mut(self.labels)) {
            let start = self.kept.len();
            self.kept.extend(self.instances.features_of(item).iter().filter(|_| self.random.f32() >= self.dropout));
            self.ends.push(self.kept.len());
            for own in self.kept[start..].iter().map(|&feature| self.weights_of(feature)) {
                if own.len() == row.len() {
                    row.iter_mut().zip(&weights[own]).for_each(|(sum, weight)| *sum += weight);
                } else {
                    own.for_each(|at| row[usize::from(self.owners[at])] += weights[at]);
                }
            }
        }
        let gold = &self.instances.labels[items];
        let (loss, mut start) = (self.normaliser.normalise(weights, &mut sums, gold, gradient), 0);
        for ((errors, &label), &end) in sums.chunks_mut(self.labels).zip(gold).zip(&self.ends) {
            errors[usize::from(label)] -= 1.0;
            self.wrong.clear();
            self.wrong.extend((0..).zip(errors.iter().copied()).filter(|term| term.1.abs() > NEGLIGIBLE));
            let features = &self.kept[std::mem::replace(&mut start, end)..end];
            for own in features.iter().filter(|_| !self.wrong.is_empty()).map(|&feature| self.weights_of(feature)) {
                if own.len() == errors.len() {
                    gradient.extend(self.wrong.iter().map(|&(label, error)| (own.start as u32 + label, error)));
                } else {
                    gradient.extend(own.map(|at| (at as u32, errors[usize::from(self.owners[at])])));
                }
            }
        }
        self.sums = sums;
        loss
    }
}

/// Replaces sums by their exponentials, less the highest sum, which it returns.
pub fn exponentiate(sums: &mut [f32]) -> f32 {
    // The floor spares most calls when labels are many, and keeps products clear of denormal numbers.
    const FLOOR: f32 = -20.0;
    let (highest, least) = (sums.iter().fold(f32::MIN, |highest, &sum| highest.max(sum)), FLOOR.exp());
    sums.iter_mut().for_each(|sum| *sum = if *sum - highest > FLOOR { (*sum - highest).exp() } else { least });
    highest
}

/// Scales `values` to add up to one, and returns what they added up to.
pub fn rescale(values: &mut [f32]) -> f32 {
    let total: f32 = values.iter().sum();
    values.iter_mut().for_each(|value| *value /= total);
    total
}
