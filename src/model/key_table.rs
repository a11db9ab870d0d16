//! A mapped table from keys to a few 32-bit words.

use super::part::{Part, PartWriter};
use super::perfect_hash::{Hash, PerfectHash};
use super::storage::Array;
use crate::error::Result;

/// Maps a key to `N` words. A slot also holds a 31-bit check, so `N` of 1, 3, 7 or 15 keeps it
/// within a cache line, and an absent key passes for a stored one once in two billion lookups.
#[derive(Clone)]
pub struct KeyTable<const N: usize> {
    hash: PerfectHash,
    words: Array<u32>,
    slots: usize,
}

impl<const N: usize> KeyTable<N> {
    pub fn open(part: &Part, name: &str) -> Result<Self> {
        let part = part.nested(name);
        let words = part.array::<u32>("slots")?;
        if words.is_empty() || !words.len().is_multiple_of(N + 1) {
            return Err(part.damaged("slots", "not a whole number of slots"));
        }
        Ok(Self { hash: PerfectHash::open(&part)?, slots: words.len() / (N + 1), words })
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<&[u32; N]> {
        let (found, value) = self.probe(key);
        found.then_some(value)
    }

    /// Whether `key` is stored, and its slot's words either way: a lookup with no branch on the result.
    #[inline(always)]
    pub fn probe(&self, key: u64) -> (bool, &[u32; N]) {
        let hash = Hash::of(key);
        let slot = &self.words[self.hash.slot(hash, self.slots) * (N + 1)..][..N + 1];
        (slot[0] == hash.check(), slot.last_chunk().unwrap_or(&[0; N]))
    }

    /// The bytes depend on the entries and not on their order, unless a key repeats: the first counts.
    pub fn write(part: &mut PartWriter, name: &str, entries: impl IntoIterator<Item = (u64, [u32; N])>) {
        let mut table = PartWriter::default();
        let mut words = Vec::new();
        for slot in PerfectHash::write(&mut table, entries) {
            let (check, value) = slot.map_or((0, [0; N]), |(hash, value)| (hash.check(), value));
            words.push(check);
            words.extend(value);
        }
        table.array("slots", &words);
        part.nest(name, table);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_keys_are_found_and_others_are_not() {
        for size in [0, 1, 2, 7, 100, 50_000] {
            let mut writer = PartWriter::default();
            KeyTable::write(&mut writer, "table", (0..size).map(|key| (u64::from(key) << 16, [key])));
            let table = KeyTable::<1>::open(&writer.to_part().unwrap(), "table").unwrap();
            for key in 0..size + 1000 {
                assert_eq!(table.get(u64::from(key) << 16), (key < size).then_some(&[key]));
            }
        }
    }
}
