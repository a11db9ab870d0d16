//! Numbering keys in the order that they first come.

use std::hash::{BuildHasher, RandomState};

use duanci_core::error::memory::reserve;
use duanci_core::error::{Error, Result};

const FEWEST_SLOTS: usize = 16;

/// A hash table from keys to their numbers. Unlike the standard one, it is emptied in time that
/// depends on the next text and not on the longest so far, and it fails softly when memory runs out.
#[derive(Clone, Debug)]
pub struct Index {
    /// A key's number plus one, or zero. The length is a power of two.
    slots: Vec<u32>,
    keys: Vec<u64>,
    /// Random, so that no text is slow by design. Numbers do not depend on it.
    seed: u64,
}

impl Default for Index {
    fn default() -> Self {
        Self { slots: vec![0; FEWEST_SLOTS], keys: Vec::new(), seed: RandomState::new().hash_one(0) }
    }
}

impl Index {
    /// Forgets every key, and makes room for about `expected`.
    pub fn reset(&mut self, expected: usize) -> Result<()> {
        self.keys.clear();
        self.rebuild((4 * expected).next_power_of_two().max(FEWEST_SLOTS))
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<usize> {
        self.search(key).ok()
    }

    /// The key's number. A new key gets the count of the keys before it.
    #[inline(always)]
    pub fn number(&mut self, key: u64) -> Result<usize> {
        let slot = match self.search(key) {
            Ok(number) => return Ok(number),
            Err(slot) => slot,
        };
        push(&mut self.keys, key)?;
        self.slots[slot] = self.keys.len() as u32;
        if 2 * self.keys.len() > self.slots.len() {
            self.rebuild(2 * self.slots.len())?;
        }
        Ok(self.keys.len() - 1)
    }

    pub fn key(&self, number: usize) -> u64 {
        self.keys[number]
    }

    /// The key's number, or else the free slot where it belongs.
    #[inline(always)]
    fn search(&self, key: u64) -> std::result::Result<usize, usize> {
        let product = u128::from(key ^ self.seed) * 0x9E37_79B9_7F4A_7C15;
        let mut slot = (product >> 64) as usize ^ (product as u64 >> 32) as usize;
        loop {
            slot &= self.slots.len() - 1;
            match self.slots[slot] as usize {
                0 => return Err(slot),
                filled if self.keys[filled - 1] == key => return Ok(filled - 1),
                _ => slot += 1,
            }
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, slots: usize) -> Result<()> {
        if self.keys.len() > i32::MAX as usize {
            return Err(Error::no_memory());
        }
        fill(&mut self.slots, slots, 0)?;
        for number in 0..self.keys.len() {
            if let Err(slot) = self.search(self.keys[number]) {
                self.slots[slot] = number as u32 + 1;
            }
        }
        Ok(())
    }
}

/// A push onto a list that grows with the text, for which running out of memory must be an error.
#[inline(always)]
pub fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

/// Makes `list` that many copies of `item`. On failure it is left as it was.
pub fn fill<T: Clone>(list: &mut Vec<T>, length: usize, item: T) -> Result<()> {
    reserve(list, length.saturating_sub(list.len()))?;
    list.clear();
    list.resize(length, item);
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_keep_their_numbers_as_the_table_grows() {
        let (mut index, mut random) = (Index::default(), fastrand::Rng::with_seed(1));
        for _ in 0..2 {
            let mut expected = std::collections::HashMap::new();
            for _ in 0..20_000 {
                let (key, next) = (random.u64(..5000) << 40, expected.len());
                assert_eq!(index.get(key), expected.get(&key).copied());
                assert_eq!(index.number(key).unwrap(), *expected.entry(key).or_insert(next));
            }
            index.reset(3).unwrap();
        }
    }
}
