//! Corpus formats.

mod dialects;
mod known;
mod read;

pub use known::KnownWords;
pub use read::parse;
pub use read::{Column, read};

/// A sentence or paragraph of a corpus. Each list but `words` is empty or has an entry a word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sentence {
    /// At least one, and none empty.
    pub words: Vec<String>,
    pub tags: Vec<String>,
    pub universal_tags: Vec<String>,
    /// Chunk labels, in IOB2.
    pub chunks: Vec<String>,
    /// The head of each word, counted from 1. The root's is 0. They need not form a tree.
    pub heads: Vec<u32>,
    pub relations: Vec<String>,
    /// Whether a space follows the word in the original text.
    pub spaced: Vec<bool>,
}

impl Sentence {
    /// The text as it was before it was split, and where each word lies in it.
    pub fn text(&self) -> (String, Vec<std::ops::Range<usize>>) {
        let (mut text, mut spans) = (String::new(), Vec::new());
        for (index, word) in self.words.iter().enumerate() {
            if index > 0 && self.spaced.get(index - 1) == Some(&true) {
                text.push(' ');
            }
            spans.push(text.len()..text.len() + word.len());
            text.push_str(word);
        }
        (text, spans)
    }
}
