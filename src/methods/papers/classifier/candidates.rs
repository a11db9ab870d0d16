//! The candidate words of the maximum entropy searches, and which of them training saw.

use crate::error::Result;
use crate::model::{KeyTable, Part, key};

/// The longest candidate, unless the marks leave no shorter one.
pub const LONGEST_WORD: usize = 20;

const IS_WORD: u32 = 1;
const IS_PREFIX: u32 = 2;

/// The words that have word-context features, and their prefixes.
pub struct SeenWords(Option<KeyTable<1>>);

impl SeenWords {
    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self(part.has("words.slots").then(|| KeyTable::open(part, "words")).transpose()?))
    }

    /// The lengths of the words that `symbols` starts with, a bit each.
    #[inline(always)]
    pub fn lengths(&self, symbols: &[u16]) -> u32 {
        let Some(table) = &self.0 else { return 0 };
        let mut lengths = 0;
        for length in 1..=symbols.len().min(LONGEST_WORD) {
            let [flags] = table.get(key::symbols(&symbols[..length])).copied().unwrap_or_default();
            lengths |= (flags & IS_WORD) << length;
            if flags & IS_PREFIX == 0 {
                break;
            }
        }
        lengths
    }

    pub fn write<'a>(part: &mut crate::model::PartWriter, words: impl IntoIterator<Item = &'a [u16]>) {
        let mut entries = std::collections::BTreeMap::<u64, [u32; 1]>::new();
        for word in words {
            for length in 1..=word.len() {
                let flag = if length == word.len() { IS_WORD } else { IS_PREFIX };
                entries.entry(key::symbols(&word[..length])).or_default()[0] |= flag;
            }
        }
        KeyTable::write(part, "words", entries);
    }
}

/// Whether a result of [`SeenWords::lengths`] has `length`.
#[inline(always)]
pub fn has_length(lengths: u32, length: usize) -> bool {
    length <= LONGEST_WORD && lengths >> length & 1 == 1
}
