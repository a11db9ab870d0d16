//! The different words of some text or file, each as it was first written.

use duanci_core::error::Result;
use duanci_core::error::memory::{self, reserve};

use super::spelling::Spelling;
use crate::extract::index::Index;

#[derive(Debug, Default)]
pub struct WordList {
    index: Index,
    /// The words one after another, and where each ends.
    text: String,
    ends: Vec<usize>,
}

impl WordList {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// The number of the word with this [`Spelling`]'s key.
    #[inline(always)]
    pub fn find(&self, key: u64) -> Option<usize> {
        self.index.get(key)
    }

    pub fn word(&self, number: usize) -> &str {
        &self.text[number.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[number]]
    }

    /// A word's number, in any script or case. A new one gets the next. On failure the list is as it was.
    pub fn number(&mut self, word: &[u8]) -> Result<usize> {
        let key = Spelling::of(word).key;
        if let Some(number) = self.index.get(key) {
            return Ok(number);
        }
        reserve(&mut self.text, char::REPLACEMENT_CHARACTER.len_utf8() * word.len())?;
        reserve(&mut self.ends, 1)?;
        let number = self.index.number(key)?;
        for chunk in word.utf8_chunks() {
            // A user word may match across a line end, which a file could not hold.
            self.text.extend(chunk.valid().chars().map(|c| if matches!(c, '\n' | '\r') { ' ' } else { c }));
            self.text.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
        }
        self.ends.push(self.text.len());
        Ok(number)
    }

    /// Running out of memory unwinds to [`memory::guarded`].
    pub fn copy(&self) -> Self {
        Self { index: self.index.copy(), text: memory::owned(&self.text), ends: memory::copied(&self.ends) }
    }
}
