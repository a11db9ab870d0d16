//! Outside word lists that a segmenter learns from.

/// A word of a `--lexicon` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexiconEntry {
    pub symbols: Vec<u16>,
    /// At least 1.
    pub frequency: u32,
    pub tag: Option<String>,
}
