//! The words that a segmenter knows, with how rare each is. Search modes and user dictionaries read it.

use super::key;
use super::part::Part;
use super::perfect_hash::{Hash, PerfectHash};
use super::storage::Array;
use crate::error::Result;

/// What is known of a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The negated base-2 logarithm of its probability, in half bits, below 64.
    pub cost: u8,
    /// Whether it is a word by the training corpus's own standard, rather than a lexicon's.
    pub trained: bool,
    /// Whether the model leaves it whole when it stands alone, as a query does. Known for two units only.
    pub whole_alone: bool,
}

/// A slot is a 24-bit check, then an [`Entry`].
#[derive(Clone)]
pub struct Vocabulary {
    hash: PerfectHash,
    slots: Array<u32>,
}

const ENTRY_BITS: u32 = 8;

impl Vocabulary {
    pub fn open(part: &Part) -> Result<Self> {
        let part = part.nested("vocabulary");
        Ok(Self { hash: PerfectHash::open(&part)?, slots: part.array("slots")? })
    }

    #[inline(always)]
    pub fn get(&self, symbols: &[u16]) -> Option<Entry> {
        let (found, entry) = self.probe(key::symbols(symbols));
        found.then_some(entry)
    }

    /// Whether a key is stored, and its slot's entry either way: a lookup with no branch on the result.
    #[inline(always)]
    pub fn probe(&self, key: u64) -> (bool, Entry) {
        let hash = Hash::of(key);
        let slot = self.slots.get(self.hash.slot(hash, self.slots.len())).copied().unwrap_or(0);
        (
            (slot ^ hash.check()) >> ENTRY_BITS == 0,
            Entry { cost: slot as u8 & 63, trained: slot & 64 != 0, whole_alone: slot & 128 != 0 },
        )
    }

    /// The cost of any string as a word. One that is not known costs more than any that is.
    #[inline]
    pub fn cost(&self, symbols: &[u16]) -> u32 {
        match self.get(symbols) {
            Some(entry) => u32::from(entry.cost) + if entry.trained { 0 } else { 4 },
            None => 44 + 6 * symbols.len() as u32,
        }
    }

    /// Writes entries keyed by [`key::symbols`].
    #[cfg(feature = "cli")]
    pub fn write(part: &mut super::PartWriter, entries: impl IntoIterator<Item = (u64, Entry)>) {
        let pack = |(hash, entry): (Hash, Entry)| {
            hash.check() >> ENTRY_BITS << ENTRY_BITS
                | u32::from(entry.whole_alone) << 7
                | u32::from(entry.trained) << 6
                | u32::from(entry.cost.min(63))
        };
        let mut table = super::PartWriter::default();
        let slots: Vec<u32> =
            PerfectHash::write(&mut table, entries).into_iter().map(|slot| slot.map_or(0, pack)).collect();
        table.array("slots", &slots);
        part.nest("vocabulary", table);
    }
}
