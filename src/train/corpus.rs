//! A corpus as a host holds it.

use std::path::Path;

use duanci_core::error::Result;
use duanci_core::text::encoding;
use duanci_papers::corpus::{self, Column, Sentence};

/// Sentences that are split into words, and perhaps tagged. The format is detected: split words,
/// `word/tag`, `word_tag`, CoNLL-U or columns.
#[derive(Clone, Debug, Default)]
pub struct Corpus {
    pub(crate) sentences: Vec<Sentence>,
    pub(crate) column: Option<Column>,
}

impl Corpus {
    /// Reads a file in any encoding that can be detected.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, None, Column::Xpos)
    }

    /// Like [`Self::open`], with an encoding's label such as `gbk`, and the CoNLL-U column that holds the tags.
    pub fn open_with(path: impl AsRef<Path>, encoding: Option<&str>, column: Column) -> Result<Self> {
        let sentences = corpus::read(path.as_ref(), encoding.map(encoding::named).transpose()?, column)?;
        Ok(Self { sentences, column: Some(column) })
    }

    /// Reads a corpus from memory.
    pub fn parse(text: &str) -> Result<Self> {
        Ok(Self { sentences: corpus::parse(text, Column::Xpos)?, column: Some(Column::Xpos) })
    }

    /// Adds the sentences of another corpus.
    pub fn append(&mut self, mut other: Corpus) {
        self.sentences.append(&mut other.sentences);
        self.column = self.column.or(other.column);
    }

    /// The number of sentences.
    pub fn len(&self) -> usize {
        self.sentences.len()
    }

    /// Whether there are no sentences.
    pub fn is_empty(&self) -> bool {
        self.sentences.is_empty()
    }
}
