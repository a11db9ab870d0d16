//! Numbering feature keys densely.

use rustc_hash::FxHashMap;

/// Numbers keys in the order that they first come, so that the same corpus gives the same numbers.
#[derive(Clone, Debug, Default)]
pub struct FeatureIndex {
    numbers: FxHashMap<u64, u32>,
    keys: Vec<u64>,
    counts: Vec<u32>,
}

impl FeatureIndex {
    /// Counts one occurrence of `key`, and returns its number.
    #[inline]
    pub fn add(&mut self, key: u64) -> u32 {
        let number = *self.numbers.entry(key).or_insert_with(|| {
            self.keys.push(key);
            self.counts.push(0);
            self.keys.len() as u32 - 1
        });
        self.counts[number as usize] += 1;
        number
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<u32> {
        self.numbers.get(&key).copied()
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    /// The key of each number.
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// How often each number was added.
    pub fn counts(&self) -> &[u32] {
        &self.counts
    }

    /// The keys that were added at least `least` times, numbered anew.
    pub fn frequent(&self, least: u32) -> Self {
        let (keys, counts): (Vec<u64>, Vec<u32>) =
            self.keys.iter().zip(&self.counts).filter(|(_, count)| **count >= least).unzip();
        Self { numbers: keys.iter().copied().zip(0..).collect(), keys, counts }
    }
}
