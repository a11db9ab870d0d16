//! The tokens of one call, and what is derived from them afterwards.

use super::options::{Offsets, Options};
use super::token::{Span, Token};
use crate::error::{Error, Result};
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::character::{decode, normalize};
use crate::text::{Gaps, Kind, Units, symbol};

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

    /// Tokens are the only memory that grows with the text, so running out of it must be an error.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.tokens.len() < self.len + more {
            self.tokens.try_reserve(self.len + more - self.tokens.len()).map_err(|_| out_of_memory())?;
            self.tokens.resize(self.len + more, Token::new(0, 0, 0, Kind::Word));
        }
        Ok(())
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
            self.bounds.resize(units.len() + 3 * LANES, 0);
            self.kinds.resize(units.len() + 3 * LANES, 0);
        }
        let (symbols, offsets): (_, &[i32]) = (units.padded_symbols(), bytemuck::cast_slice(units.padded_offsets()));
        let (bounds, kinds, mut found) = (&mut self.bounds[..], &mut self.kinds[..], 0);
        for at in (0..units.len() + 1).step_by(LANES) {
            let (cut, first_kinds) = (cuts.window(at), symbol::kinds(simd, window(symbols, at)));
            simd.compress(cut as u16, simd.load(window(offsets, at)), window_mut(bounds, found));
            simd.compress(cut as u16, first_kinds, window_mut(kinds, found));
            // A token has its first unit's kind, unless that is no word and more units follow.
            let mut doubtful = simd.greater_mask(first_kinds, simd.splat(0)) & (cut & !(cut >> 1)) as u16;
            doubtful &= ((1_u32 << (units.len() - at).min(LANES)) - 1) as u16;
            while doubtful != 0 {
                let lane = doubtful.trailing_zeros() as usize;
                doubtful &= doubtful - 1;
                if let Some(end) = cuts.after(at + lane) {
                    kinds[found + (cut & ((1 << lane) - 1)).count_ones() as usize] =
                        Kind::of_token(&symbols[at + lane..end]) as i32;
                }
            }
            found += (cut as u16).count_ones() as usize;
        }
        let count = found - 1;
        let [.., rest]: [i32; 4] = bytemuck::cast(Token::new(0, 0, 0, Kind::Word));
        for at in (0..count).step_by(LANES) {
            let positions = ramp(simd, (self.next_position as usize + at) as i32, 1);
            let rest = simd.add(simd.load(window(kinds, at)), simd.splat(rest));
            let fields = [simd.load(window(bounds, at)), simd.load(window(bounds, at + 1)), positions, rest];
            *window_mut::<_, LANES>(&mut self.tokens, self.len + at) = bytemuck::cast(simd.interleave(fields));
        }
        self.len += count;
        self.next_position += count as u32;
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
        self.spans.try_reserve(self.len).map_err(|_| out_of_memory())?;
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

#[cold]
fn out_of_memory() -> Error {
    Error::too_large("there is no memory for this many tokens")
}
