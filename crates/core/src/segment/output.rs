//! The tokens of one call, and what is derived from them afterwards.

use super::options::{Offsets, Options};
use super::token::{Span, Token};
use crate::error::memory::{self, Grow};
use crate::error::{Error, Result};
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::character::{decode, normalize};
use crate::text::symbol::{FIRST_HAN, LAST_HAN};
use crate::text::{Gaps, Kind, Units, bits, query, symbol};

/// The most bytes that one call takes.
pub const LONGEST_TEXT: usize = (1 << 31) - 1;

#[inline]
pub fn check_length(length: usize) -> Result<()> {
    if length > LONGEST_TEXT {
        return Err(Error::too_large(format!("the text has {length} bytes, and one call takes under 2 GiB")));
    }
    Ok(())
}

/// Appends the normal form of `text` to `out`: narrow, lower case and simplified. Invalid bytes pass unchanged.
pub fn normal_form(text: impl AsRef<[u8]>, out: &mut Vec<u8>) {
    normalize(text.as_ref(), |piece| out.extend_from_slice(piece));
}

#[derive(Debug, Default)]
pub struct Output {
    /// Only the first `len` count. The rest is room that need not be cleared again.
    tokens: Vec<Token>,
    len: usize,
    pub next_position: u32,
    spans: Vec<Span>,
    /// For one block: the offset of each cut, and the kind of the token after it.
    bounds: Vec<i32>,
    kinds: Vec<i32>,
}

impl Output {
    #[inline(always)]
    pub fn clear(&mut self) {
        (self.len, self.next_position) = (0, 0);
        self.spans.clear();
    }

    #[inline(always)]
    pub fn tokens(&self) -> &[Token] {
        &self.tokens[..self.len]
    }

    #[inline(always)]
    pub fn tokens_mut(&mut self) -> &mut [Token] {
        &mut self.tokens[..self.len]
    }

    pub fn spans(&self) -> &[Span] {
        &self.spans
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.tokens.len() < self.len + more { self.grow(self.len + more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, room: usize) -> Result<()> {
        let more = room - self.tokens.len();
        memory::reserve(&mut self.tokens, more)?;
        self.tokens.resize(room, Token::new(0, 0, 0, Kind::Word));
        Ok(())
    }

    /// Room for `most` more tokens, of which [`Self::advance`] then keeps some.
    #[inline(always)]
    pub fn spare(&mut self, most: usize) -> Result<&mut [Token]> {
        self.reserve(most)?;
        Ok(&mut self.tokens[self.len..][..most])
    }

    #[inline(always)]
    pub fn advance(&mut self, tokens: usize, positions: usize) {
        self.len += tokens;
        self.next_position += positions as u32;
    }

    #[inline(always)]
    pub fn push(&mut self, token: Token) -> Result<()> {
        self.reserve(1)?;
        self.tokens[self.len] = token;
        self.len += 1;
        Ok(())
    }

    /// Appends a token for each stretch between `cuts`.
    #[inline(always)]
    pub fn push_words<S: Kernels>(&mut self, simd: S, units: &Units, cuts: &Gaps) -> Result<()> {
        self.reserve(units.len() + LANES)?;
        if self.bounds.len() < units.len() + 3 * LANES {
            self.grow_scratch(units.len() + 3 * LANES);
        }
        let lanes = (units.len() + 1).next_multiple_of(LANES);
        let (symbols, offsets) = (&units.padded_symbols()[..lanes], bytemuck::cast_slice(units.padded_offsets()));
        let (bounds, words, mut found) = (&mut self.bounds[..], cuts.words(), 0);
        let kinds = &mut self.kinds[..bounds.len()];
        for (group, (first_symbols, offsets)) in symbols.as_chunks().0.iter().zip(offsets.as_chunks().0).enumerate() {
            let (cut, joined) = (words[group / 4] >> (group % 4 * LANES), !words[group / 4] >> (group % 4 * LANES));
            // A token whose second unit is a Han character, such as `3月`, is a word.
            let next_symbols = window(units.padded_symbols(), group * LANES + 1);
            let are_words = (joined >> 1) as u32 & simd.within(next_symbols, FIRST_HAN, LAST_HAN);
            let first_kinds = simd.clear(are_words as u16, symbol::kinds(simd, first_symbols));
            simd.compress(cut as u16, simd.load(offsets), window_mut(bounds, found));
            simd.compress(cut as u16, first_kinds, window_mut(kinds, found));
            // Any other has its first unit's kind, unless that is no word and more units follow.
            let live = (1_u64 << (units.len() - group * LANES).min(LANES)) - 1;
            let doubtful = u64::from(simd.greater_mask(first_kinds, simd.splat(0))) & cut & !(cut >> 1) & live;
            if doubtful != 0 {
                correct_kinds(units, cuts, group * LANES, doubtful, &mut kinds[found..]);
            }
            found += (cut as u16).count_ones() as usize;
        }
        let count = found - 1;
        let mut positions = ramp(simd, self.next_position as i32, 1);
        let tokens = self.tokens[self.len..][..count.next_multiple_of(LANES)].as_chunks_mut::<LANES>().0;
        let spans = bounds.as_chunks().0.iter().zip(bounds[1..].as_chunks().0);
        for (tokens, ((starts, ends), kinds)) in tokens.iter_mut().zip(spans.zip(kinds.as_chunks().0)) {
            *tokens = Token::row(simd, [simd.load(starts), simd.load(ends)], positions, simd.load(kinds));
            positions = simd.add(positions, simd.splat(LANES as i32));
        }
        self.advance(count, count);
        Ok(())
    }

    /// Makes the words of a [`query`] the only tokens. `cuts` has a bit for each of its gaps.
    #[inline(always)]
    pub fn set_query<S: Kernels>(&mut self, simd: S, cuts: u32) -> Result<()> {
        self.clear();
        let (width, mut starts, mut ends) = (query::WIDTH as i32, [0; LANES], [0; LANES]);
        simd.compress(cuts as u16, ramp(simd, 0, width), &mut starts);
        simd.compress((cuts >> 1) as u16, ramp(simd, width, width), &mut ends);
        *window_mut(self.spare(LANES)?, 0) =
            Token::row(simd, [simd.load(&starts), simd.load(&ends)], ramp(simd, 0, 1), simd.splat(0));
        self.advance(cuts.count_ones() as usize - 1, cuts.count_ones() as usize - 1);
        Ok(())
    }

    #[cold]
    fn grow_scratch(&mut self, room: usize) {
        self.bounds.checked_resize(room, 0);
        self.kinds.checked_resize(room, 0);
    }

    /// Applies the options that drop tokens and count offsets.
    #[inline(always)]
    pub fn finish(&mut self, text: &[u8], options: &Options) -> Result<()> {
        if options.drop_space || options.drop_punctuation {
            self.drop_kinds(
                u8::from(options.drop_space) << Kind::Space as u8
                    | u8::from(options.drop_punctuation) << Kind::Punctuation as u8,
            );
        }
        if options.offsets != Offsets::None {
            self.count_spans(text, options.offsets == Offsets::Utf16)?;
        }
        Ok(())
    }

    /// A dropped token leaves no hole in the positions. One inside a kept token stays, so that the graph holds.
    fn drop_kinds(&mut self, kinds: u8) {
        let (mut kept, mut dropped_positions, mut covered_to) = (0, 0, 0);
        for index in 0..self.len {
            let token = self.tokens[index];
            let is_outermost = token.start >= covered_to;
            covered_to = covered_to.max(token.end);
            let drop = kinds >> token.kind & 1 == 1 && is_outermost;
            self.tokens[kept] = Token { position: token.position - dropped_positions, ..token };
            kept += usize::from(!drop);
            dropped_positions += u32::from(drop);
        }
        self.len = kept;
    }

    /// Each byte that is not UTF-8 counts as one.
    fn count_spans(&mut self, text: &[u8], utf16: bool) -> Result<()> {
        let count = |from: u32, to: u32| {
            let (mut at, mut count) = (from as usize, 0);
            while at < to as usize {
                let length = decode(text, at).map_or(1, |(_, length)| length);
                (at, count) = (at + length, count + 1 + u32::from(utf16 && length == 4));
            }
            count
        };
        memory::reserve(&mut self.spans, self.len)?;
        let (mut byte, mut start) = (0, 0);
        for token in &self.tokens[..self.len] {
            // Only words that a host has split itself can go backwards.
            start = if token.start >= byte {
                start + count(byte, token.start)
            } else {
                start.saturating_sub(count(token.start, byte))
            };
            byte = token.start;
            self.spans.push(Span { start, end: start + count(token.start, token.end) });
        }
        Ok(())
    }
}

/// Sets the kinds of the tokens that start at the gaps `first + bit`. `kinds` starts at the first token from there.
#[inline(never)]
fn correct_kinds(units: &Units, cuts: &Gaps, first: usize, starts: u64, kinds: &mut [i32]) {
    for lane in bits(starts) {
        if let Some(end) = cuts.after(first + lane) {
            let earlier = cuts.window(first) & ((1 << lane) - 1);
            kinds[earlier.count_ones() as usize] =
                units.rules().kind_of_token(&units.symbols()[first + lane..end]) as i32;
        }
    }
}
