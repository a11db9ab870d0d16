//! The tokens of one call, and what is derived from them afterwards.

use super::options::{Offsets, Options};
use super::token::{Span, Token};
use crate::error::memory::{self, Grow};
use crate::error::{Error, Result};
use crate::simd::{Kernels, LANES, WIDE, count_ones, ramp, window_mut};
use crate::text::character::{decode, normalize};
use crate::text::symbol::{FIRST_HAN, LAST_HAN};
use crate::text::{Gaps, Kind, Units, bits};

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

/// Marks the offset of a cut that a common Han character follows. No offset reaches this bit.
const BEFORE_HAN: i32 = i32::MIN;

#[derive(Debug, Default)]
pub struct Output {
    /// Only the first `len` count. The rest is room that need not be cleared again.
    tokens: Vec<Token>,
    len: usize,
    pub next_position: u32,
    spans: Vec<Span>,
    /// For one block: the offset of each cut, with [`BEFORE_HAN`].
    bounds: Vec<i32>,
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
    ///
    /// ```text
    /// pack:   for each cut:                           note its offset, and whether a Han character follows
    /// write:  for each two offsets:                   a word if one follows the first, and else punctuation
    /// mend:   for each token that may be neither:     find its kind from its symbols
    /// ```
    #[inline(always)]
    pub fn push_words<S: Kernels>(&mut self, simd: S, units: &Units, cuts: &Gaps) -> Result<()> {
        self.reserve(units.len() + LANES)?;
        if self.bounds.len() < units.len() + 3 * LANES {
            self.bounds.checked_resize(units.len() + 3 * LANES, 0);
        }
        let count = pack_bounds(simd, units, cuts, &mut self.bounds) - 1;
        let tokens = &mut self.tokens[self.len..][..count.next_multiple_of(LANES)];
        write_words(simd, &self.bounds, self.next_position, tokens);
        mend_kinds(simd, units, cuts, tokens);
        self.advance(count, count);
        Ok(())
    }

    /// Makes the words of a [`query`](crate::text::query) the only tokens. `cuts` has a bit for each of its gaps.
    #[inline(always)]
    pub fn set_query<S: Kernels>(&mut self, simd: S, cuts: u32) -> Result<()> {
        self.clear();
        let (wide, count, mut starts, mut ends) = (WIDE as i32, cuts.count_ones() as usize - 1, [0; LANES], [0; LANES]);
        simd.compress(cuts as u16, ramp(simd, 0, wide), &mut starts);
        simd.compress((cuts >> 1) as u16, ramp(simd, wide, wide), &mut ends);
        *window_mut(self.spare(LANES)?, 0) =
            Token::row(simd, [simd.load(&starts), simd.load(&ends)], ramp(simd, 0, 1), simd.splat(0));
        self.advance(count, count);
        Ok(())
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

/// Returns the number of cuts.
#[inline(always)]
fn pack_bounds<S: Kernels>(simd: S, units: &Units, cuts: &Gaps, bounds: &mut [i32]) -> usize {
    let masks = &bytemuck::cast_slice::<_, u16>(cuts.words())[..=units.len() / LANES];
    let offsets = bytemuck::cast_slice(units.padded_offsets()).as_chunks().0;
    let (below, above) = (simd.splat(-i32::from(FIRST_HAN)), simd.splat(-i32::from(LAST_HAN) - 1));
    let mut count = 0;
    for (&mask, (symbols, offsets)) in masks.iter().zip(units.padded_symbols().as_chunks().0.iter().zip(offsets)) {
        let symbols = simd.widen_symbols(symbols);
        // The two differences have unlike signs between the ends of the range.
        let is_han = simd.and(simd.xor(simd.add(symbols, below), simd.add(symbols, above)), simd.splat(BEFORE_HAN));
        simd.compress(mask, simd.add(simd.load(offsets), is_han), window_mut(bounds, count));
        count += count_ones::<S>(mask as u8) + count_ones::<S>((mask >> 8) as u8);
    }
    count
}

#[inline(always)]
fn write_words<S: Kernels>(simd: S, bounds: &[i32], first_position: u32, tokens: &mut [Token]) {
    let (mut positions, offset) = (ramp(simd, first_position as i32, 1), simd.splat(!BEFORE_HAN));
    let spans = bounds.as_chunks().0.iter().zip(bounds[1..].as_chunks().0);
    for (tokens, (starts, ends)) in tokens.as_chunks_mut::<LANES>().0.iter_mut().zip(spans) {
        let (starts, ends) = (simd.load(starts), simd.and(simd.load(ends), offset));
        let kinds = simd.where_greater(starts, simd.splat(-1), simd.splat(Kind::Punctuation as i32), simd.splat(0));
        *tokens = Token::row(simd, [simd.and(starts, offset), ends], positions, kinds);
        positions = simd.add(positions, simd.splat(LANES as i32));
    }
}

#[inline(always)]
fn mend_kinds<S: Kernels>(simd: S, units: &Units, cuts: &Gaps, tokens: &mut [Token]) {
    let mut earlier = 0;
    for (word, &cut) in cuts.words().iter().enumerate() {
        let classes = units.classes_at(simd, word);
        let is_long = !(cut >> 1);
        for bit in bits(cut & units.live_from(64 * word) & (classes.classed | is_long & !classes.han)) {
            // A block's last cut may have no token after it yet.
            let Some(end) = cuts.after(64 * word + bit) else { return };
            let kind = units.rules().kind_of_token(&units.symbols()[64 * word + bit..end]);
            tokens[earlier + (cut & ((1 << bit) - 1)).count_ones() as usize].kind = kind as u8;
        }
        earlier += cut.count_ones() as usize;
    }
}
