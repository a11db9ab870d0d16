//! The mapped sections of a hybrid model.

use bytemuck::{Pod, Zeroable};
use duanci_core::error::Result;
use duanci_core::model::{Array, KeyTable, Part};
use duanci_core::simd::LANES;

use super::characters::Characters;
use super::dictionary::Dictionary;
use super::features::TYPES;
use crate::decode::lattice::transition;

/// The table of tag pairs grows with the square of this.
pub const MOST_TAGS: usize = 255;

/// A known word with one tag. Entry 0 is the boundary, whose tag is one past the model's.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct Entry {
    /// The sum of its unigram features.
    pub score: i32,
    /// Where its scores by the next word's tag start, in the section `neighbours`.
    pub after: u32,
    /// The same for the previous word's tag.
    pub before: u32,
    pub tag: u16,
    /// How many entries its word has.
    pub siblings: u16,
}

pub struct Tables {
    pub tags: usize,
    /// The tag of each slot of the character nodes.
    pub slots: Array<u16>,
    pub dictionary: Dictionary,
    pub entries: Array<Entry>,
    pub characters: Characters,
    pub neighbours: Array<i16>,
    /// See [`join_index`].
    pub joins: Array<i16>,
    /// From [`pair_key`] to a block of `pair_scores`, with a row for each entry of the left word.
    pub pairs: KeyTable<1>,
    pub pair_scores: Array<i16>,
    pub transitions: Array<[i16; LANES]>,
}

/// The place of the score for the types at a gap and the tags around it, of `width` with the boundary's.
#[inline(always)]
pub fn join_index(width: usize, types: [usize; 2], tags: [usize; 2]) -> usize {
    ((types[0] * TYPES + types[1]) * width + tags[0]) * width + tags[1]
}

/// Names two words by their first entries.
#[inline(always)]
pub fn pair_key(left: u32, right: u32) -> u64 {
    u64::from(left) << 32 | u64::from(right)
}

impl Tables {
    pub fn open(part: &Part) -> Result<Self> {
        let tags = part.value::<u32>("tag_count")? as usize;
        if !(1..=MOST_TAGS).contains(&tags) {
            return Err(part.damaged("tag_count", format_args!("is not between 1 and {MOST_TAGS}")));
        }
        let slots = part.array::<u16>("unknown_tags")?;
        if !(1..=LANES).contains(&slots.len()) || slots.iter().any(|&tag| usize::from(tag) >= tags) {
            return Err(part.damaged("unknown_tags", format_args!("is not 1 to {LANES} of the model's tags")));
        }
        Ok(Self {
            tags,
            slots,
            dictionary: Dictionary::open(part)?,
            entries: part.array("entries")?,
            characters: Characters::open(part)?,
            neighbours: part.array("neighbours")?,
            joins: part.array_of("joins", (TYPES * (tags + 1)).pow(2))?,
            pairs: KeyTable::open(part, "pairs")?,
            pair_scores: part.array("pair_scores")?,
            transitions: part.array_of("transitions", transition::rows(tags + 1))?,
        })
    }
}
