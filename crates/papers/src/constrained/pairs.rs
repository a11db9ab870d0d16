//! The scores of word pairs, in a lossy table that costs one multiplication and one load a lookup.

use duanci_core::error::Result;
use duanci_core::model::{Array, Part};
use duanci_core::simd::{Kernels, LANES};

use super::entry::{CANDIDATES, PAIRS};

pub const GROUP: usize = LANES / PAIRS;

/// A slot is a check byte, under the digits of a signed number in base 256: how far the pair moves each
/// candidate but the first. The digits are small, so slots add up as whole numbers.
///
/// Of two pairs that want one slot, the weaker is left out. One absent pair in 256 passes another's check.
pub struct Pairs(Array<u32>);

/// Slots are numbered in 16 bits. With more the table falls out of the cache, and gains nothing on a million words.
pub const MOST_SLOTS: usize = 1 << 16;

/// The slot of a key in a table whose size is a power of two, and its check.
#[inline(always)]
fn locate(key: u64, slots: usize) -> (usize, u32) {
    let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40;
    ((hash >> 8) as usize & (slots - 1), hash as u32 & 0xFF)
}

impl Pairs {
    pub fn open(part: &Part) -> Result<Self> {
        part.filled_array("pairs").map(Self)
    }

    /// Loads the slots of some keys for [`Pairs::check`], and does nothing that has to wait for them.
    #[inline(always)]
    pub fn fetcher(&self) -> impl Fn([u64; PAIRS]) -> [u32; PAIRS] {
        let slots = &self.0[..];
        assert!(!slots.is_empty());
        move |keys| {
            keys.map(|key| {
                let (index, check) = locate(key, slots.len());
                slots[index] ^ check
            })
        }
    }

    /// Clears the fetched slots that fail their checks, in whole groups of [`GROUP`] words.
    #[inline(always)]
    pub fn check<S: Kernels>(simd: S, fetched: &mut [[u32; PAIRS]]) {
        for slots in bytemuck::cast_slice_mut(fetched).as_chunks_mut().0 {
            let loaded = simd.load(slots);
            *slots = simd.store(simd.and(loaded, simd.equal(simd.and(loaded, simd.splat(0xFF)), simd.splat(0))));
        }
    }

    /// What checked slots add to each candidate, with 128 more for all.
    #[inline(always)]
    pub fn sum(checked: [u32; PAIRS]) -> [u8; CANDIDATES] {
        checked.iter().fold(0x8080_8080_u32, |sum, &slot| sum.wrapping_add(slot)).to_le_bytes()
    }

    /// Writes `slots` slots, a power of two. Pairs come strongest first, with a score for each candidate.
    pub fn write(
        part: &mut duanci_core::model::PartWriter,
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
