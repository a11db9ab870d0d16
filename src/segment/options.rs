//! The settings of a handle, and the fingerprint that covers them.

use super::Dictionary;
use crate::model::key;
use crate::simd::Backend;

/// How fine the tokens are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The model's words.
    #[default]
    Default,
    /// The smallest sensible words, with no overlap.
    Fine,
    /// The default and the fine tokens, and the other words that a query might ask for.
    Search,
}

/// What [`Span`](crate::Span)s count, beside the bytes that tokens count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Offsets {
    /// No spans are made.
    #[default]
    None,
    /// Code points.
    Characters,
    /// UTF-16 code units.
    Utf16,
}

/// The settings of a segmenter or tagger. Start from `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How fine the tokens are. A tagger does not take [`Mode::Search`].
    pub mode: Mode,
    /// The instruction set.
    pub backend: Backend,
    /// User dictionaries. Where several have a word, the last one's entry counts.
    pub dictionaries: Vec<Dictionary>,
    /// Leaves out white space.
    pub drop_space: bool,
    /// Leaves out punctuation.
    pub drop_punctuation: bool,
    /// Also gives each token's span in these units.
    pub offsets: Offsets,
    /// Joins words that together spell a word of three or more characters found elsewhere in the text.
    pub consistent: bool,
    /// A tagger gives Universal POS tags.
    pub universal_tags: bool,
    /// A tagger joins a surname and the given name after it.
    pub join_names: bool,
}

/// Goes up whenever a release gives other tokens for the same model, dictionaries and options.
const RULES_REVISION: u64 = 1;

impl Options {
    /// Covers all that decides a segmenter's tokens, and so neither the back end nor the offsets.
    pub(crate) fn fingerprint(&self, model: u64) -> u64 {
        let switches = [self.drop_space, self.drop_punctuation, self.consistent].map(u64::from);
        let settings = key::feature(RULES_REVISION, [model, self.mode as u64, key::feature(0, switches)]);
        self.dictionaries.iter().map(Dictionary::fingerprint).fold(settings, key::extend)
    }
}
