//! The scores of word pairs, in a lossy table that costs one multiplication and one load a lookup.

use super::entry::CANDIDATES;
use crate::error::Result;
use crate::model::{Array, Part};

/// How far a pair moves each candidate after the first, relative to the first.
pub type Differences = [i8; CANDIDATES - 1];

/// A slot is a check byte and [`Differences`]. Of two pairs that want one slot, the weaker is left out.
pub struct Pairs(Array<u32>);

/// The slot of a key, and its check.
#[inline(always)]
fn locate(key: u64, slots: usize) -> (usize, u8) {
    let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((((hash >> 32) * u64::from(slots as u32)) >> 32) as usize, (hash >> 32) as u8)
}

impl Pairs {
    pub fn open(part: &Part) -> Result<Self> {
        part.array("pairs").map(Self)
    }

    /// Zeros for a pair that is not stored, save for one in 256 that passes another's check.
    #[inline(always)]
    pub fn get(&self, key: u64) -> Differences {
        let (index, check) = locate(key, self.0.len());
        let slot = self.0.get(index).copied().unwrap_or(0);
        let [_, differences @ ..] = std::hint::select_unpredictable(slot as u8 == check, slot, 0).to_le_bytes();
        differences.map(u8::cast_signed)
    }

    /// Writes `slots` slots, from pairs that come strongest first.
    #[cfg(feature = "cli")]
    pub fn write(part: &mut crate::model::PartWriter, slots: usize, pairs: impl Iterator<Item = (u64, Differences)>) {
        let mut table = vec![0; slots];
        for (key, differences) in pairs {
            let (index, check) = locate(key, slots);
            if table[index] == 0 {
                let [second, third, fourth] = differences.map(i8::cast_unsigned);
                table[index] = u32::from_le_bytes([check, second, third, fourth]);
            }
        }
        part.array("pairs", &table);
    }
}
