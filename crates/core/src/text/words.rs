//! A sentence that is already split into words: the input of taggers, and of training.

use std::ops::Range;

use super::gaps::Gaps;
use super::revision::Rules;
use super::symbol::Kind;
use crate::error::memory::Grow;
use crate::plain_data::plain_data;
use crate::simd::WIDE;

/// Where a word lies in the text and in the symbols of its [`Words`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct WordSpan {
    pub start: u32,
    pub end: u32,
    pub first_unit: u32,
    pub end_unit: u32,
}

plain_data!(WordSpan { start, end, first_unit, end_unit });

/// Words of at least one unit each. White space is not among them.
#[derive(Clone, Copy, Debug)]
pub struct Words<'a> {
    pub text: &'a [u8],
    pub symbols: &'a [u16],
    pub spans: &'a [WordSpan],
}

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// A word as it was written, which need not be UTF-8.
    #[inline(always)]
    pub fn text_of(&self, word: usize) -> &'a [u8] {
        let span = self.spans[word];
        &self.text[span.start as usize..span.end as usize]
    }

    #[inline(always)]
    pub fn units_of(&self, word: usize) -> Range<usize> {
        let span = self.spans[word];
        span.first_unit as usize..span.end_unit as usize
    }

    #[inline(always)]
    pub fn symbols_of(&self, word: usize) -> &'a [u16] {
        &self.symbols[self.units_of(word)]
    }

    #[inline(always)]
    pub fn kind_of(&self, word: usize) -> Kind {
        let units = self.units_of(word);
        Kind::spanning(self.symbols[units.start], self.symbols[units.end - 1])
    }

    pub fn slice(&self, words: Range<usize>) -> Words<'a> {
        Words { spans: &self.spans[words], ..*self }
    }
}

/// The number of symbols in the key of one to four.
#[inline(always)]
pub fn key_length(symbols: u64) -> usize {
    4 - (symbols | 1).leading_zeros() as usize / 16
}

/// Owns what a [`Words`] borrows. Its symbols are those of its words, with nothing between.
#[derive(Clone, Debug, Default)]
pub struct WordBuffer {
    rules: Rules,
    text: Vec<u8>,
    symbols: Vec<u16>,
    spans: Vec<WordSpan>,
}

impl WordBuffer {
    pub fn new(rules: Rules) -> Self {
        Self { rules, ..Self::default() }
    }

    pub fn of<W: AsRef<[u8]>>(rules: Rules, words: impl IntoIterator<Item = W>) -> Self {
        let mut buffer = Self::new(rules);
        words.into_iter().for_each(|word| buffer.push(word.as_ref()));
        buffer
    }

    /// Empties the buffer, for words that `rules` will read.
    pub fn reset(&mut self, rules: Rules) {
        self.rules = rules;
        self.clear();
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.symbols.clear();
        self.spans.clear();
    }

    /// Appends a word, which must not be empty.
    pub fn push(&mut self, word: &[u8]) {
        let (start, first_unit) = (self.text.len() as u32, self.symbols.len() as u32);
        self.text.checked_extend_from_slice(word);
        self.symbols.checked_extend(self.rules.units(word).map(|(symbol, _)| symbol));
        self.spans.checked_push(WordSpan {
            start,
            end: self.text.len() as u32,
            first_unit,
            end_unit: self.symbols.len() as u32,
        });
    }

    /// [`Self::push`] for a word of one to four wide characters, given the key of their symbols. `rest` is the text from
    /// its start. Nothing branches on its length.
    #[inline(always)]
    pub fn push_packed(&mut self, rest: &[u8], symbols: u64) {
        let units = key_length(symbols);
        let Some(bytes) = rest.first_chunk::<{ 4 * WIDE }>() else { return self.push(&rest[..WIDE * units]) };
        let (start, first_unit) = (self.text.len(), self.symbols.len());
        let (end, end_unit) = (start + WIDE * units, first_unit + units);
        self.text.checked_extend_from_slice(bytes);
        self.text.truncate(end);
        self.symbols.checked_extend_from_slice(&[0, 16, 32, 48].map(|shift| (symbols >> shift) as u16));
        self.symbols.truncate(end_unit);
        self.spans.checked_push(bytemuck::cast([start, end, first_unit, end_unit].map(|place| place as u32)));
    }

    /// Like [`Self::push`], but only the ends of a very long word count, so that tagging it takes little memory.
    pub fn push_abridged(&mut self, word: &[u8]) {
        const LONGEST: usize = 1 << 10;
        const KEPT: usize = 96;
        if word.len() <= LONGEST {
            return self.push(word);
        }
        let boundary = |at: usize| (at..at + 3).find(|&at| word[at] & 0xC0 != 0x80).unwrap_or(at);
        let (head, tail, mut ends) = (&word[..boundary(KEPT)], &word[boundary(word.len() - KEPT)..], [0; 2 * KEPT + 3]);
        ends.iter_mut().zip(head.iter().chain(tail)).for_each(|(place, &byte)| *place = byte);
        self.push(&ends[..head.len() + tail.len()]);
    }

    pub fn words(&self) -> Words<'_> {
        Words { text: &self.text, symbols: &self.symbols, spans: &self.spans }
    }

    pub fn symbols(&self) -> &[u16] {
        &self.symbols
    }

    /// The gaps between the words, and both ends.
    pub fn cuts(&self) -> Gaps {
        let mut cuts = Gaps::default();
        cuts.reset(self.symbols.len());
        cuts.insert(0);
        self.spans.iter().for_each(|span| cuts.insert(span.end_unit as usize));
        cuts
    }
}

impl<W: AsRef<[u8]>> FromIterator<W> for WordBuffer {
    fn from_iter<I: IntoIterator<Item = W>>(words: I) -> Self {
        Self::of(Rules::NEWEST, words)
    }
}
