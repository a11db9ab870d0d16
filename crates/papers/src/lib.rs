//! duanci's methods, a folder each, with the decoders and learners that they share.
//!
//! Use them through the `duanci` crate: nothing here is a stable interface.

#![doc(hidden)]
// Each table's writer sits beside its reader, ungated. The linker drops what a lean build does not call.
#![cfg_attr(not(feature = "train"), allow(dead_code))]

pub mod common;
mod constraints;
#[cfg(feature = "train")]
pub mod corpus;
mod decode;
#[cfg(feature = "train")]
mod learn;

pub mod classifier;
pub mod constrained;
pub mod ends;
pub mod entities;
pub mod hmm;
pub mod hybrid;
pub mod ilp;
pub mod ngram;
pub mod perceptron;
mod ratnaparkhi;
pub mod rerank;
