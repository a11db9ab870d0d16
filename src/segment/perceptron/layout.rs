//! The perceptron's tables, which its trainer fills and its decoder reads.
//!
//! Both tables are double arrays: the child of a node by a unit lies at the node's base plus the
//! unit's id, and holds that id as its check. No two nodes of a table share a base.

/// A symbol's entry is, from the low end, its id, a shift and its first bucket. No id is zero.
///
/// A unit with hundreds of pairs would leave a double array mostly empty, so its pairs are spread
/// over `MOST_BUCKETS >> shift` nodes by the low bits of the second id. A table gives their bases.
pub const ID_BITS: u32 = 13;
pub const SHIFT_BITS: u32 = 3;
pub const MOST_BUCKETS: u32 = 128;
/// A node's second word is its base, then this many bits of class.
pub const CLASS_BITS: u32 = 12;
/// The longest lexicon word, in units.
pub const LONGEST_WORD: usize = 6;

/// How many gaps a pair's row scores, and a longer word's. Both start at the gap before the first unit's own.
#[cfg(feature = "cli")]
pub const PAIR_GAPS: usize = 4;
pub const WORD_GAPS: usize = 8;

/// Two neighbouring units: a head, the base of their node among the longer words, and their row.
/// The slot whose number is a unit's id has the row for when its pair has none.
///
/// A row is the sum of every feature of the first unit and the pair. Each of its two words has the
/// own scores of two gaps and then their links to the next gaps, as bytes with [`BIAS`] added.
pub type Pair = [u32; 4];
pub const BIAS: i16 = 128;

/// A prefix of a longer word: a head, then a base and a class. Class 0 scores nothing.
pub type Node = [u32; 2];

/// The own scores and then the links of a class of longer words.
pub type ClassRow = [[i8; WORD_GAPS]; 2];

/// A head is a 16-bit check, under a filter with this bit set for each unit that can follow.
#[inline(always)]
pub const fn follower_bit(id: u32) -> u32 {
    1 << (16 + id % 16)
}
