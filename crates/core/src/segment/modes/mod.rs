//! The fine and search modes: the words inside words.
//!
//! ```text
//! inner:   look up the stretches within each token of the block
//! short:   for a window of short tokens, which nearly all are, find the parts and terms by masks
//! write:   make a token of each bit of those masks
//! any:     for each other token, find its parts (`fine`) and write its terms (`terms`) one by one
//! ```

mod fine;
mod inner;
mod short;
mod terms;
mod write;

use std::ops::Range;

use fine::{LONGEST_DIVIDED, MOST_PARTS, Splitter, runs_of_a_class};
use inner::InnerWords;
use terms::add_crossing_word;
use write::Writer;

use super::blocks::Blocks;
use super::dictionary::{Dictionary, look_up};
use super::output::Output;
use super::{Mode, Token};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::simd::{Kernels, dispatch, window, within_64};
use crate::text::symbol::{INTEGER, LATIN_WORD, LETTER, PERCENTAGE, URL};
use crate::text::{Gaps, Kind, Rules, Units, bits, surnames};

/// In the vocabulary's half bits.
const RAREST_NAME_LIKE: u8 = 42;

/// Scratch for both modes.
#[derive(Debug, Default)]
pub struct Refiner {
    inner: InnerWords,
    writer: Writer,
    /// The units that are Han characters, numbers, and Latin words or addresses.
    han: Gaps,
    numbers: Gaps,
    spelled: Gaps,
    /// The fine parts of the current token, and for each of its units those that it touches.
    parts: Vec<Token>,
    touched: Vec<Range<u32>>,
}

struct Context<'a> {
    mode: Mode,
    text: &'a [u8],
    blocks: &'a Blocks,
    dictionaries: &'a [Dictionary],
}

impl Refiner {
    /// Appends the block's tokens in the fine or the search mode.
    pub fn emit(
        &mut self,
        mode: Mode,
        blocks: &Blocks,
        dictionaries: &[Dictionary],
        text: &[u8],
        output: &mut Output,
    ) -> Result<()> {
        dispatch!(blocks.engine, |simd| self.refine(simd, &Context { mode, text, blocks, dictionaries }, output))
    }

    #[inline(always)]
    fn refine<S: Kernels>(&mut self, simd: S, context: &Context<'_>, output: &mut Output) -> Result<()> {
        let Blocks { units, cuts, .. } = context.blocks;
        self.classify(simd, units);
        self.inner.find(simd, context.blocks, &self.han, context.mode == Mode::Search);
        let (mut start, end) = (0, cuts.at_or_before(units.len()).unwrap_or(0));
        while start < end {
            start += match self.emit_short(simd, context, start, output)? {
                0 => self.emit_any(context, start..cuts.after(start).unwrap_or(end), output)?,
                units => units,
            };
        }
        Ok(())
    }

    /// Appends what the mode gives for one token of any shape, and returns the number of its units.
    #[inline(never)]
    fn emit_any(&mut self, context: &Context<'_>, word: Range<usize>, output: &mut Output) -> Result<usize> {
        let units = &context.blocks.units;
        let kind = units.rules().kind_of_token(&units.symbols()[word.clone()]);
        let whole = Token::new(units.offsets()[word.start], units.offsets()[word.end], output.next_position, kind);
        self.divide(context, word.clone(), whole, output)?;
        if self.crossing_words(context, word.end - 1, 1) != 0 {
            add_crossing_word(context, word.end - 1, output)?;
        }
        Ok(word.len())
    }

    #[inline(always)]
    fn classify<S: Kernels>(&mut self, simd: S, units: &Units) {
        self.han.reset(units.len());
        self.numbers.reset(units.len());
        self.spelled.reset(units.len());
        for word in 0..=units.len() / 64 {
            let (classes, symbols) = (units.classes_at(simd, word), window(units.padded_symbols(), 64 * word));
            self.han.words_mut()[word] = classes.han;
            if classes.classed != 0 {
                self.numbers.words_mut()[word] = within_64(simd, symbols, INTEGER..=PERCENTAGE);
                self.spelled.words_mut()[word] =
                    within_64(simd, symbols, LETTER..=LATIN_WORD) | within_64(simd, symbols, URL..=URL);
            }
        }
    }

    /// Appends the parts or the terms of one token.
    #[inline(always)]
    fn divide(&mut self, context: &Context<'_>, word: Range<usize>, whole: Token, output: &mut Output) -> Result<()> {
        let (units, mut cuts, mut han) = (&context.blocks.units, 0, 0);
        self.parts.clear();
        // Without its signs, `C++` would be another word.
        let is_signed = whole.kind() == Kind::Latin && matches!(units.symbols()[word.end - 1], 0x2B | 0x23);
        if word.len() <= LONGEST_DIVIDED && whole.kind() != Kind::Punctuation && !is_signed {
            if !context.dictionaries.is_empty() {
                self.inner.overrule(context.dictionaries, context.text, units, word.clone());
            }
            han = self.han.window(word.start) & ((1 << word.len()) - 1);
            cuts = self.fine_cuts(context, word.clone(), han);
            if context.mode == Mode::Fine || han.count_ones() as usize != word.len() {
                self.collect_parts(context, word.start, cuts);
            } else {
                // Han characters alone need no lists: their parts are counted in `cuts`.
                let touched = |unit: usize| (cuts & ((2 << unit) - 1)).count_ones();
                let place = |from: usize, to: usize| (touched(from) - 1..touched(to - 1), Kind::Word);
                return self.emit_terms(context, word, [cuts, han], whole, place, output);
            }
        }
        if !(1..=MOST_PARTS).contains(&self.parts.len()) {
            self.parts.clear();
            self.parts.checked_push(whole);
        } else if context.mode == Mode::Search {
            return self.emit_mixed_terms(context, word, [cuts, han], whole, output);
        }
        for ((token, &part), position) in
            output.spare(self.parts.len())?.iter_mut().zip(&self.parts).zip(whole.position..)
        {
            *token = Token { position, ..part };
        }
        output.advance(self.parts.len(), self.parts.len());
        Ok(())
    }

    /// The gaps at which the fine mode cuts a token whose Han characters are `han`, with both its ends.
    #[inline(always)]
    fn fine_cuts(&self, context: &Context<'_>, word: Range<usize>, han: u64) -> u64 {
        let Blocks { units, vocabulary, .. } = context.blocks;
        // Few tokens are unknown, so that is asked first.
        let entry = (3..=4).contains(&word.len()).then(|| self.inner.entry(word.start, word.len())).flatten();
        if entry.is_none()
            && let Some(surname) = surname_in(context, word.clone(), han)
        {
            return 1 | 1 << surname | 1 << word.len();
        }
        let cuts = Splitter { symbols: units.symbols(), vocabulary, inner: &self.inner }.cuts(word.clone(), han);
        // A rare word of three characters that starts with a surname, and holds no other word, is a name too.
        let is_name = (cuts == 0b1001)
            & (han == 0b111)
            & (units.rules() == Rules::Two)
            & surnames::is_single(units.symbols()[word.start])
            & entry.is_some_and(|entry| entry.cost() >= RAREST_NAME_LIKE);
        cuts | u64::from(is_name) << 1
    }

    /// Lists the fine parts of the token at unit `first`. White space and punctuation inside it are no parts.
    fn collect_parts(&mut self, context: &Context<'_>, first: usize, cuts: u64) {
        let (symbols, offsets) = (&context.blocks.units.symbols()[first..], &context.blocks.units.offsets()[first..]);
        self.touched.clear();
        for (start, end) in bits(cuts).zip(bits(cuts & !1)) {
            let earlier = self.parts.len() as u32;
            match Kind::of(symbols[start]) {
                Kind::Latin | Kind::Url => runs_of_a_class(context.text, offsets[start], offsets[end], &mut self.parts),
                Kind::Space | Kind::Punctuation => {}
                kind => self.parts.checked_push(Token::new(offsets[start], offsets[end], 0, kind)),
            }
            self.touched.checked_resize(end, earlier..self.parts.len() as u32);
        }
    }
}

/// The length of the surname in a token that is taken for a person's name: one shaped so that no word list has.
#[inline(always)]
fn surname_in(context: &Context<'_>, word: Range<usize>, han: u64) -> Option<usize> {
    let Blocks { units, vocabulary, .. } = context.blocks;
    let symbols = &units.symbols()[word.clone()];
    let may_be_name = units.rules() == Rules::Two && han.count_ones() as usize == word.len();
    let surname = if may_be_name { surnames::length_in(symbols)? } else { return None };
    let is_user_word = word.len() == 2 && look_up(context.dictionaries, context.text, units, word).is_some();
    (vocabulary.get(symbols).is_none() && !is_user_word).then_some(surname)
}
