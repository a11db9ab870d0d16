//! What the recipes of maximum entropy, the SVM and the CRF share.

pub mod crf;
mod instances;
mod likelihood;
pub mod maxent;
mod plan;
pub mod svm;
#[cfg(test)]
mod tests;

pub use instances::{Collector, Instances};
pub use likelihood::{Descent, Likelihood, Normaliser, exponentiate, rescale};
pub use plan::{ChainFlags, Plan};

use super::logarithm::BIT;
use super::scheme::Scheme;
use super::settings::Order;
use crate::common::train::{Job, choices, settings};
use crate::learn::quantize;

/// Each feature's key, with its scores by label.
pub type Rows = Vec<(u64, Vec<(u16, i16)>)>;

/// Natural logarithms as scores. Those too small to matter beside the largest become zero, and take no room.
pub fn scores_of(weights: &[f32]) -> Vec<i16> {
    let largest = weights.iter().fold(0.0_f32, |largest, weight| largest.max(weight.abs()));
    let (smallest, scale) = ((largest / 50.0).min(0.08), BIT as f32 * std::f32::consts::LOG2_E);
    weights.iter().map(|&weight| if weight.abs() < smallest { 0 } else { quantize(weight, scale) }).collect()
}

settings! {
    /// The flag that limits a model's size.
    #[derive(Clone, Copy, Debug)]
    pub struct Cutoff {
        /// Leave out features seen fewer times than this [default: 2, or 1 in a corpus under 300,000 words]
        cutoff: Option<u32> = named("N").at_least(1),
    }
}

impl Cutoff {
    /// A small corpus cannot spare its rare features, and in a large one they are most of the table.
    pub fn of(self, job: &Job<'_>) -> u32 {
        let words: usize = job.train.iter().map(|example| example.sentence.words.len()).sum();
        let cutoff = self.cutoff.unwrap_or(if words < 300_000 { 1 } else { 2 });
        job.record("cutoff", cutoff);
        cutoff
    }
}

pub fn positive(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|value| (1e-6..=100.0).contains(value)).ok_or("not a number from 0.000001 to 100")
}

pub fn share(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|value| (0.0..1.0).contains(value)).ok_or("not a number from 0 to below 1")
}

choices! {
    impl Scheme {
        /// Inside, and begin only after a span of the same class
        Iob1 = "iob1",
        /// Begin, inside
        Iob2 = "iob2",
        /// Inside, and end only before a span of the same class
        Ioe1 = "ioe1",
        /// Inside, end
        Ioe2 = "ioe2",
        /// Begin, middle, end, single
        Bmes = "bmes",
        /// BMES with the second and the last but one apart
        Six = "six",
        /// BMES with the second and the third apart
        BBies = "b-bies",
        /// BMES with the last but one and the last but two apart
        EBies = "e-bies",
    }
}

choices! {
    impl Order {
        /// None
        Zero = "0",
        /// One
        First = "1",
        /// Two, searching over pairs of labels
        Second = "2",
        /// Two, taking the earlier from the best path to the later
        Greedy = "greedy",
    }
}
