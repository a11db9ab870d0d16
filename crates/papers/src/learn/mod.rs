//! Learners. They see feature numbers and scores, and know no method.

mod averaged;
pub mod boosting;
pub mod constraints;
mod feature_index;
pub mod lbfgs;
pub mod mira;
pub mod svm;

pub use averaged::Averaged;
pub use feature_index::FeatureIndex;

/// The factor that takes the largest of `weights` to `limit`: training is in floats, and decoding in integers.
pub fn scale_to(limit: f32, weights: impl IntoIterator<Item = f32>) -> f32 {
    limit / weights.into_iter().fold(1e-6, |largest, weight| weight.abs().max(largest))
}

/// Rounds a scaled weight, saturating.
pub fn quantize(weight: f32, scale: f32) -> i16 {
    (weight * scale).round() as i16
}
