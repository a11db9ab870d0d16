//! The scores of word pairs, in a lossy table that costs one multiplication and one load a lookup.

use super::entry::{CANDIDATES, PAIRS};
use crate::error::Result;
use crate::model::{Array, Part};

/// A slot is a check byte, under the digits of a signed number in base 256: how far the pair moves each
/// candidate but the first. The digits are small, so slots add up as whole numbers.
///
/// Of two pairs that want one slot, the weaker is left out. One absent pair in 256 passes another's check.
pub struct Pairs(Array<u32>);

/// The slot of a key, and its check.
#[inline(always)]
fn locate(key: u64, slots: usize) -> (usize, u32) {
    let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
    (((hash * u64::from(slots as u32)) >> 32) as usize, hash as u32 & 0xFF)
}

impl Pairs {
    pub fn open(part: &Part) -> Result<Self> {
        part.array("pairs").map(Self)
    }

    /// Loads the slot of a key for [`Pairs::check`], and does nothing that has to wait for it.
    #[inline(always)]
    pub fn fetch(&self, key: u64) -> u32 {
        let (index, check) = locate(key, self.0.len());
        self.0.get(index).copied().unwrap_or(0) ^ check
    }

    /// Clears the fetched slots that fail their checks. In a loop of its own, this compiles to no branch.
    #[inline(always)]
    pub fn check(fetched: &mut [[u32; PAIRS]]) {
        for slot in fetched.as_flattened_mut() {
            *slot = std::hint::select_unpredictable(*slot & 0xFF == 0, *slot, 0);
        }
    }

    /// What checked slots add to each candidate, with 128 more for all.
    #[inline(always)]
    pub fn sum(checked: [u32; PAIRS]) -> [u8; CANDIDATES] {
        checked.iter().fold(0x8080_8080_u32, |sum, &slot| sum.wrapping_add(slot)).to_le_bytes()
    }

    /// Writes `slots` slots. Pairs come strongest first, with a score for each candidate.
    #[cfg(feature = "cli")]
    pub fn write(
        part: &mut crate::model::PartWriter,
        slots: usize,
        pairs: impl IntoIterator<Item = (u64, [i16; CANDIDATES])>,
    ) {
        const LARGEST: i32 = 127 / PAIRS as i32;
        let mut table = vec![0; slots];
        for (key, scores) in pairs {
            let (index, check) = locate(key, slots);
            if table[index] == 0 {
                let digits = scores.map(|score| (i32::from(score) - i32::from(scores[0])).clamp(-LARGEST, LARGEST));
                table[index] = digits.iter().rev().fold(0, |number, digit| number * 256 + digit) as u32 | check;
            }
        }
        part.array("pairs", &table);
    }
}
