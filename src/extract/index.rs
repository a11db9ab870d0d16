//! Numbering keys in the order that they first come.

use std::hash::{BuildHasher, RandomState};
use std::hint::select_unpredictable;

use duanci_core::error::memory::{self, reserve};
use duanci_core::error::{Error, Result};

const FEWEST_SLOTS: usize = 16;

/// A hash table from keys to their numbers. Unlike the standard one, it is emptied in time that
/// depends on the next text and not on the longest so far, and it fails softly when memory runs out.
#[derive(Clone, Debug)]
pub struct Index {
    /// A key's number plus one, or zero. The length is a power of two.
    slots: Vec<u32>,
    /// Each key, at its number plus one.
    keys: Vec<u64>,
    /// Random, so that no text is slow by design. Numbers do not depend on it.
    seed: u64,
}

impl Default for Index {
    fn default() -> Self {
        Self { slots: vec![0; FEWEST_SLOTS], keys: vec![0], seed: RandomState::new().hash_one(0) }
    }
}

impl Index {
    /// Forgets every key, and makes room for about `expected`.
    pub fn reset(&mut self, expected: usize) -> Result<()> {
        self.keys.truncate(1);
        self.rebuild((4 * expected).next_power_of_two().max(FEWEST_SLOTS))
    }

    #[inline(always)]
    fn len(&self) -> usize {
        self.keys.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<usize> {
        (self.slots[self.slot_of(key)] as usize).checked_sub(1)
    }

    /// The key's number. A new key gets the count of the keys before it. Nothing branches on whether it is new, and
    /// a failure changes nothing.
    #[inline(always)]
    pub fn number(&mut self, key: u64) -> Result<usize> {
        if 2 * self.len() >= self.slots.len() {
            self.rebuild(2 * self.slots.len())?;
        }
        let (slot, next) = (self.slot_of(key), self.keys.len());
        let found = self.slots[slot] as usize;
        let own = select_unpredictable(found == 0, next, found);
        push_if(found == 0, &mut self.keys, key)?;
        self.slots[slot] = own as u32;
        Ok(own - 1)
    }

    /// A clone for which running out of memory unwinds to [`memory::guarded`].
    pub fn copy(&self) -> Self {
        Self { slots: memory::copied(&self.slots), keys: memory::copied(&self.keys), seed: self.seed }
    }

    pub fn key(&self, number: usize) -> u64 {
        self.keys[number + 1]
    }

    /// The key's slot, or else the free one where it belongs.
    #[inline(always)]
    fn slot_of(&self, key: u64) -> usize {
        let product = u128::from(key ^ self.seed) * 0x9E37_79B9_7F4A_7C15;
        let mut slot = (product >> 64) as usize ^ (product as u64 >> 32) as usize;
        loop {
            slot &= self.slots.len() - 1;
            let filled = self.slots[slot] as usize;
            // One test, which only a collision fails.
            if (self.keys[filled] ^ key).min(filled as u64) == 0 {
                return slot;
            }
            slot += 1;
        }
    }

    #[inline(never)]
    fn rebuild(&mut self, slots: usize) -> Result<()> {
        if self.keys.len() > i32::MAX as usize {
            return Err(Error::no_memory());
        }
        fill(&mut self.slots, slots, 0)?;
        for own in 1..self.keys.len() {
            let slot = self.slot_of(self.keys[own]);
            self.slots[slot] = own as u32;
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

/// [`push`] with no branch on whether the item is wanted.
#[inline(always)]
pub fn push_if<T: Copy>(is_wanted: bool, list: &mut Vec<T>, item: T) -> Result<()> {
    let length = list.len() + usize::from(is_wanted);
    push(list, item)?;
    list.truncate(length);
    Ok(())
}

/// Makes `list` that many copies of `item`. On failure it is left as it was.
pub fn fill<T: Clone>(list: &mut Vec<T>, length: usize, item: T) -> Result<()> {
    reserve(list, length.saturating_sub(list.len()))?;
    list.clear();
    list.resize(length, item);
    Ok(())
}

/// Makes `list` at least that long, for scratch that each use overwrites.
#[inline(always)]
pub fn lengthen<T: Clone + Default>(list: &mut Vec<T>, length: usize) -> Result<()> {
    if list.len() < length { fill(list, length, T::default()) } else { Ok(()) }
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
