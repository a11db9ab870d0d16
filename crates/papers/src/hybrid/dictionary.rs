//! The known words, with every prefix of each so that a search knows when to stop.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::model::{KeyTable, Part, key};

/// Longer words are left to character nodes.
const LONGEST_WORD: usize = 24;

/// Maps a word to its entries, one a tag. A value is the first entry, eight bits of their count,
/// and a bit that says whether a longer word starts so.
#[derive(Clone)]
pub struct Dictionary(KeyTable<1>);

impl Dictionary {
    pub fn open(part: &Part) -> Result<Self> {
        KeyTable::open(part, "words").map(Self)
    }

    /// Asks for the slots of the shortest strings, which are most of what [`Self::prefixes_of`] reads.
    #[inline(always)]
    pub fn prefetch(&self, symbols: &[u16]) {
        let locator = self.0.locator();
        for pair in symbols.windows(2) {
            locator.locate(key::symbols(&pair[..1]));
            locator.locate(key::symbols(pair));
        }
    }

    /// Calls `visit(length, entries)` for each word that `symbols` start with, shortest first.
    #[inline(always)]
    pub fn prefixes_of(&self, symbols: &[u16], mut visit: impl FnMut(usize, Range<u32>)) {
        for length in 1..=symbols.len().min(LONGEST_WORD) {
            let Some(&[value]) = self.0.get(key::symbols(&symbols[..length])) else { return };
            visit(length, value >> 9..(value >> 9) + (value >> 1 & 0xFF));
            if value & 1 == 0 {
                return;
            }
        }
    }

    /// Writes words of under 256 entries each, and under 2^23 in all.
    pub fn write<'a>(
        part: &mut duanci_core::model::PartWriter,
        words: impl IntoIterator<Item = (&'a [u16], Range<u32>)>,
    ) {
        let mut values = std::collections::HashMap::<u64, [u32; 1]>::default();
        for (word, entries) in words.into_iter().filter(|(word, _)| word.len() <= LONGEST_WORD) {
            values.entry(key::symbols(word)).or_default()[0] |= entries.start << 9 | (entries.len() as u32) << 1;
            (1..word.len()).for_each(|length| values.entry(key::symbols(&word[..length])).or_default()[0] |= 1);
        }
        KeyTable::write(part, "words", values);
    }
}
