//! The `ngram` method's tagger, and its training. Its segmenter is the core's.

pub mod tagger;
#[cfg(feature = "train")]
pub mod train;

use duanci_core::ngram;

use crate::common::{Method, trainer};

pub const METHOD: Method = Method {
    name: ngram::NAME,
    layout: ngram::LAYOUT,
    cutter: Some(ngram::open),
    labeller: Some(tagger::open),
    trainer: trainer!(train::Recipe),
};
