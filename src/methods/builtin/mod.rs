//! The methods that the shipped models use.

pub mod constrained;
pub mod perceptron;
