//! Character nodes: their positions in a word, and the table of their edges.

use std::ops::Range;

use duanci_core::simd::LANES;

/// Where a character stands in its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Single,
    Begin,
    Inside,
    End,
}

impl Position {
    pub const ALL: [Position; 4] = [Position::Single, Position::Begin, Position::Inside, Position::End];

    #[inline(always)]
    pub fn of(unit: usize, word: &Range<usize>) -> Self {
        match (unit == word.start, unit + 1 == word.end) {
            (true, true) => Position::Single,
            (true, false) => Position::Begin,
            (false, false) => Position::Inside,
            (false, true) => Position::End,
        }
    }

    #[inline(always)]
    pub fn opens(self) -> bool {
        matches!(self, Position::Single | Position::Begin)
    }

    #[inline(always)]
    pub fn closes(self) -> bool {
        matches!(self, Position::Single | Position::End)
    }
}

/// A score for each position and slot of one unit.
pub type CharacterScores = [[i32; LANES]; 4];

/// The sum of `scores[unit][position]` over a word.
#[inline(always)]
pub fn spelled(scores: &[[i32; 4]], word: Range<usize>) -> i64 {
    word.clone().map(|unit| i64::from(scores[unit][Position::of(unit, &word) as usize])).sum()
}

/// The rows of the table that scores each edge with a character node at either end.
pub mod transition {
    use super::{LANES, Position};

    const ACROSS: usize = 4;
    const WORDS: usize = ACROSS + 4 * LANES;

    /// The size of the table, for word tags below `tags`.
    #[inline(always)]
    pub const fn rows(tags: usize) -> usize {
        WORDS + 4 * tags
    }

    /// Within a word. The lane is the slot of both nodes.
    #[inline(always)]
    pub fn within(from: Position, to: Position) -> usize {
        2 * usize::from(from == Position::Inside) + usize::from(to == Position::End)
    }

    /// From a word's last character to the next one's first. The lane is the slot of `to`.
    #[inline(always)]
    pub fn across(from: Position, slot: usize, to: Position) -> usize {
        ACROSS + 4 * slot + 2 * usize::from(from == Position::End) + usize::from(to == Position::Begin)
    }

    /// From a word node. The lane is the slot of `to`.
    #[inline(always)]
    pub fn from_word(tag: u16, to: Position) -> usize {
        rows(tag.into()) + usize::from(to == Position::Begin)
    }

    /// To a word node. The lane is the slot of `from`.
    #[inline(always)]
    pub fn to_word(from: Position, tag: u16) -> usize {
        rows(tag.into()) + 2 + usize::from(from == Position::End)
    }
}
