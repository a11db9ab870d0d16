//! Tokens, laid out as the C header declares them.

use std::ops::Range;

use crate::plain_data::plain_data;
use crate::simd::{Kernels, LANES};
use crate::text::Kind;

/// The tag of a token that was not tagged.
pub const NO_TAG: u16 = u16::MAX;

/// A span of the caller's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Token {
    #[doc(hidden)]
    pub start: u32,
    #[doc(hidden)]
    pub end: u32,
    #[doc(hidden)]
    pub position: u32,
    #[doc(hidden)]
    pub kind: u8,
    #[doc(hidden)]
    pub position_length: u8,
    #[doc(hidden)]
    pub tag: u16,
}

plain_data!(Token { start, end, position, kind, position_length, tag });

impl Token {
    #[inline(always)]
    #[doc(hidden)]
    pub fn new(start: u32, end: u32, position: u32, kind: Kind) -> Self {
        Self { start, end, position, kind: kind as u8, position_length: 1, tag: NO_TAG }
    }

    /// [`Self::new`] in each lane.
    #[inline(always)]
    #[doc(hidden)]
    pub fn row<S: Kernels>(simd: S, [starts, ends]: [S::Row; 2], positions: S::Row, kinds: S::Row) -> [Self; LANES] {
        let [.., rest]: [i32; 4] = bytemuck::cast(Self::new(0, 0, 0, Kind::Word));
        bytemuck::cast(simd.interleave([starts, ends, positions, simd.add(kinds, simd.splat(rest))]))
    }

    /// The token's bytes in the text. If the text is UTF-8, these are character boundaries.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// What the token is made of.
    #[inline]
    pub fn kind(&self) -> Kind {
        Kind::ALL[usize::from(self.kind & 7)]
    }

    /// The position at which the token starts, counted from 0.
    #[inline]
    pub fn position(&self) -> u32 {
        self.position
    }

    /// How many positions the token covers. Only search mode gives more than one.
    #[inline]
    pub fn position_length(&self) -> u32 {
        self.position_length.into()
    }

    /// The tag's number, which [`crate::Tagger::tag_name`] names.
    #[inline]
    pub fn tag(&self) -> Option<u16> {
        (self.tag != NO_TAG).then_some(self.tag)
    }
}

/// One entry of an N-best list.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// Higher is better. Scores compare within one list only.
    pub score: i64,
    /// The tokens.
    pub tokens: Vec<Token>,
}

impl Analysis {
    #[doc(hidden)]
    pub fn new(score: i64, tokens: Vec<Token>) -> Self {
        Self { score, tokens }
    }
}

/// A token's place in characters or UTF-16 units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Span {
    /// Where the token starts.
    pub start: u32,
    /// One past where it ends.
    pub end: u32,
}

plain_data!(Span { start, end });
