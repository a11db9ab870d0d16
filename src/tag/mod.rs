//! Taggers and chunkers: the handle, and the methods behind it.

pub mod classifier;
pub mod constrained;
pub mod hmm;
pub mod hybrid;
pub mod method;
mod people;
pub mod rerank;
pub mod tag_set;
mod tagger;

pub use tagger::{Tagger, Word};
