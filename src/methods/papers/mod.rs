//! The five papers' methods. `docs/methods` has a page for each paper.

pub mod classifier;
pub mod hmm;
pub mod hybrid;
pub mod ilp;
pub mod ratnaparkhi;
pub mod rerank;
