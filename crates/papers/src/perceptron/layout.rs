//! The perceptron's tables, which its trainer fills and its decoder reads.
//!
//! Pairs and longer words are double arrays: the child of a node by a unit lies at the node's base
//! plus the unit's id, and holds that id as its check. No two nodes of a table share a base.

/// Each symbol has an id of this many bits, which is not zero. A head is a check, under a base.
pub const ID_BITS: u32 = 13;
/// The longest lexicon word, in units.
pub const LONGEST_WORD: usize = 6;

/// A unit with hundreds of pairs would leave a double array mostly empty. So the node of a pair is
/// a bucket. Their number is a power of two above every id, which lets a bucket and a check name one pair.
#[inline(always)]
pub const fn bucket_of([first, second]: [u32; 2], buckets: usize) -> usize {
    (first + second * 0x9E37) as usize & (buckets - 1)
}

/// How many gaps a pair's row scores, and a longer word's. Both start at the gap before the first unit's own.
pub const PAIR_GAPS: usize = 4;
pub const WORD_GAPS: usize = 8;

/// The sum of every feature of a unit, and of its pair with the next if that has a slot. Each word
/// has the own scores of two gaps and then their links to the next gaps, as bytes with [`BIAS`] added.
pub type Row = [u32; 2];
pub const BIAS: i16 = 128;

/// Two neighbouring units: a head whose base is among the longer words, a tail whose low byte is their
/// entry in the vocabulary or zero, and a [`Row`].
pub type Pair = [u32; 4];

/// A prefix of a longer word: a head, and a tail whose low half is its class. Class 0 is no word.
pub type Node = [u32; 2];

/// The high half of a tail is a filter, with this bit for each unit that can follow.
#[inline(always)]
pub const fn filter_bit(id: u32) -> u32 {
    16 + id % 16
}

/// The own scores and then the links of a class of longer words.
pub type ClassRow = [[i8; WORD_GAPS]; 2];
