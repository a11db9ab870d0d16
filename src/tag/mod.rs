//! The handle that tags and chunks, and its tag sets.

mod people;
pub mod tag_set;
mod tagger;

pub use tagger::{Tagger, Word};
