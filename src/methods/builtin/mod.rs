//! The methods that the shipped models use.

pub mod constrained;
pub mod ngram;
pub mod perceptron;
