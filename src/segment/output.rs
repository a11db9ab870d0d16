//! The tokens of one call, and what is derived from them afterwards.

use super::options::{Offsets, Options};
use super::token::{Span, Token};
use crate::error::{Error, Result};
use crate::text::character::{decode, normalize};
use crate::text::{Gaps, Kind, Units};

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
    pub fn push_words(&mut self, units: &Units, cuts: &Gaps) -> Result<()> {
        self.reserve(units.len())?;
        let (symbols, offsets) = (units.padded_symbols(), units.offsets());
        let room = &mut self.tokens[self.len..];
        let (mut count, mut start, mut first, position) = (0, offsets[0], 0, self.next_position);
        for (index, &word) in cuts.words().iter().enumerate() {
            let mut ends = word & !u64::from(index == 0);
            while ends != 0 {
                let gap = 64 * index + ends.trailing_zeros() as usize;
                ends &= ends - 1;
                let end = offsets[gap];
                room[count] = Token::new(start, end, position + count as u32, Kind::of_token(&symbols[first..gap]));
                (count, start, first) = (count + 1, end, gap);
            }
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
