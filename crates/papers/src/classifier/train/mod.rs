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
use crate::common::train::Job;
use crate::common::train::flag_values;
use crate::learn::quantize;

/// Each feature's key, with its scores by label.
pub type Rows = Vec<(u64, Vec<(u16, i16)>)>;

/// Natural logarithms as scores. Those too small to matter beside the largest become zero, and take no room.
pub fn scores_of(weights: &[f32]) -> Vec<i16> {
    let largest = weights.iter().fold(0.0_f32, |largest, weight| largest.max(weight.abs()));
    let (smallest, scale) = ((largest / 50.0).min(0.08), BIT as f32 * std::f32::consts::LOG2_E);
    weights.iter().map(|&weight| if weight.abs() < smallest { 0 } else { quantize(weight, scale) }).collect()
}

/// The flag that limits a model's size.
#[derive(clap::Args, Clone, Copy, Debug)]
pub struct Cutoff {
    /// Leave out features seen fewer times than this [default: 2, or 1 in a corpus under 300,000 words]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    cutoff: Option<u32>,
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

/// A flag's value as the command spells it.
pub fn name_of(value: impl clap::ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub fn positive(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|value| (1e-6..=100.0).contains(value)).ok_or("not a number from 0.000001 to 100")
}

pub fn share(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|value| (0.0..1.0).contains(value)).ok_or("not a number from 0 to below 1")
}

flag_values!(Scheme {
    Iob1 = ("iob1", "Inside, and begin only after a span of the same class"),
    Iob2 = ("iob2", "Begin, inside"),
    Ioe1 = ("ioe1", "Inside, and end only before a span of the same class"),
    Ioe2 = ("ioe2", "Inside, end"),
    Bmes = ("bmes", "Begin, middle, end, single"),
    Six = ("six", "BMES with the second and the last but one apart"),
    BBies = ("b-bies", "BMES with the second and the third apart"),
    EBies = ("e-bies", "BMES with the last but one and the last but two apart"),
});

flag_values!(Order {
    Zero = ("0", "None"),
    First = ("1", "One"),
    Second = ("2", "Two, searching over pairs of labels"),
    Greedy = ("greedy", "Two, taking the earlier from the best path to the later"),
});
