//! What the recipes of maximum entropy, the SVM and the CRF share.

mod instances;
mod likelihood;
mod plan;
#[cfg(test)]
mod tests;

pub use instances::{Collector, Instances};
pub use likelihood::{Descent, Likelihood, Normaliser, exponentiate, rescale};
pub use plan::{ChainFlags, Plan};

use super::learn::quantize;
use crate::segment::classifier::logarithm::BIT;

/// Each feature's key, with its scores by label.
pub type Rows = Vec<(u64, Vec<(u16, i16)>)>;

/// A natural logarithm as a score. One too small to matter becomes zero, and takes no room.
pub fn score_of(weight: f32) -> i16 {
    const SMALLEST: f32 = 0.08;
    if weight.abs() < SMALLEST { 0 } else { quantize(weight, BIT as f32 * std::f32::consts::LOG2_E) }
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
