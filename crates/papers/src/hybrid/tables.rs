//! The mapped sections of a hybrid model, and the edge scores that they give.

use bytemuck::{Pod, Zeroable};
use duanci_core::error::Result;
use duanci_core::model::{Array, KeyTable, Part};
use duanci_core::simd::{LANES, prefetch};

use super::characters::Characters;
use super::dictionary::Dictionary;
use super::features::{TYPES, types_at_gap};
use crate::decode::lattice::{Lattice, Links, Node, Word, transition};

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
    neighbours: Array<i16>,
    /// See [`join_index`].
    joins: Array<i16>,
    /// From [`pair_key`] to a block of `pair_scores`, with a row for each entry of the left word.
    pairs: KeyTable<1>,
    pair_scores: Array<i16>,
    transitions: Array<[i16; LANES]>,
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

    /// Asks for what the lattice's edges will need, since the forward pass cannot overlap its cache misses.
    #[inline(always)]
    pub fn prefetch(&self, lattice: &Lattice) {
        lattice.for_each_pair(
            #[inline(always)]
            |left, right| _ = self.pairs.locate(pair_key(left.id, right.id)),
        );
        for entry in lattice.nodes().iter().filter_map(|node| self.entries.get(node.id as usize)) {
            for start in [entry.after, entry.before] {
                prefetch(&self.neighbours, (start as usize).wrapping_add(self.tags / 2));
            }
        }
    }
}

/// The edges of one text.
pub struct Edges<'a> {
    pub tables: &'a Tables,
    pub types: &'a [u8],
}

pub struct Pair<'a> {
    joins: &'a [i16],
    scores: &'a [i16],
    first_entries: [u32; 2],
}

impl<'a> Links for Edges<'a> {
    type Pair = Pair<'a>;

    #[inline(always)]
    fn pair(&self, left: &Word, right: &Word) -> Pair<'a> {
        let tables = self.tables;
        let block = tables.pairs.get(pair_key(left.id, right.id));
        Pair {
            joins: &tables.joins[join_index(tables.tags + 1, types_at_gap(self.types, right.start), [0, 0])..],
            scores: block.and_then(|&[start]| tables.pair_scores.get(start as usize..)).unwrap_or(&[]),
            first_entries: [left.id, right.id],
        }
    }

    #[inline(always)]
    fn edge(&self, pair: &Pair<'a>, left: &Node, right: &Node) -> i32 {
        let tables = self.tables;
        let read = |scores: &[i16], index: usize| scores.get(index).map_or(0, |&score| i32::from(score));
        let tags = [usize::from(left.tag), usize::from(right.tag)];
        let mut score = read(pair.joins, join_index(tables.tags + 1, [0, 0], tags));
        if let Some(entry) = tables.entries.get(left.id as usize) {
            score += read(&tables.neighbours, (entry.after as usize).wrapping_add(tags[1]));
        }
        if let Some(entry) = tables.entries.get(right.id as usize) {
            score += read(&tables.neighbours, (entry.before as usize).wrapping_add(tags[0]));
            let row = left.id.wrapping_sub(pair.first_entries[0]).wrapping_mul(entry.siblings.into());
            score += read(pair.scores, row.wrapping_add(right.id.wrapping_sub(pair.first_entries[1])) as usize);
        }
        score
    }

    #[inline(always)]
    fn transitions(&self) -> &[[i16; LANES]] {
        &self.tables.transitions
    }
}
