//! The words that training saw, which scoring needs to tell known words from unknown ones.

use crate::error::Result;
use crate::model::{Part, PartWriter, key};
use crate::text::character::normalize;

/// Sorted 32-bit hashes of normal forms.
#[derive(Clone, Debug)]
pub struct KnownWords(Vec<u32>);

impl KnownWords {
    pub fn of<W: AsRef<str>>(words: impl IntoIterator<Item = W>) -> Self {
        let mut hashes: Vec<u32> = words.into_iter().map(|word| hash(word.as_ref())).collect();
        hashes.sort_unstable();
        hashes.dedup();
        Self(hashes)
    }

    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self(part.array("known")?.to_vec()))
    }

    pub fn write(&self, part: &mut PartWriter) {
        part.array("known", &self.0);
    }

    pub fn contains(&self, word: &str) -> bool {
        self.0.binary_search(&hash(word)).is_ok()
    }
}

fn hash(word: &str) -> u32 {
    let mut normal = Vec::with_capacity(word.len());
    normalize(word.as_bytes(), |piece| normal.extend_from_slice(piece));
    key::bytes(&normal) as u32
}
