//! What a tagging or chunking method must do.

use duanci_core::error::{Error, Result};
use duanci_core::text::Words;

/// In a list of tags: the method decides this one.
pub const FREE: u16 = u16::MAX;

/// A sentence or paragraph to label, of at least one word.
#[derive(Clone, Copy, Debug)]
pub struct Input<'a> {
    pub words: Words<'a>,
    /// For a chunker, [`duanci_core::model::key::bytes`] of each word's part-of-speech tag. Otherwise empty.
    pub given: &'a [u64],
}

/// One method's tables and scratch.
///
/// Whatever the tables hold, a method returns in time linear in the input and does not panic.
/// Once its scratch has grown, [`Labeller::label`] allocates nothing.
pub trait Labeller: Send {
    /// Replaces each [`FREE`] in `tags`, which has an entry a word. The others are fixed, and
    /// are below the number of tags, but a word need never have had them in training.
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]);

    /// Up to `count` distinct results that keep the `fixed` tags, best first.
    fn n_best(&mut self, _input: Input<'_>, _fixed: &[u16], _count: usize) -> Result<Vec<Labelling>> {
        Err(Error::unsupported("this tagger gives no N-best lists; the hmm, rerank and hybrid methods do"))
    }
}

/// One entry of an N-best list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labelling {
    pub score: i64,
    pub tags: Vec<u16>,
}
