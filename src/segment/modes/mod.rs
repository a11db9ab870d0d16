//! The fine and search modes: the words inside words.

mod fine;
mod inner;
mod terms;

use std::ops::Range;

use fine::{LONGEST_DIVIDED, MOST_PARTS, Splitter, runs_of_a_class};
use inner::InnerWords;
use terms::add_crossing_word;

use super::blocks::Blocks;
use super::dictionary::{Dictionary, look_up};
use super::output::Output;
use super::{Mode, Token};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::simd::{Kernels, LANES, dispatch, window};
use crate::text::{Gaps, Kind, Rules, bits, surnames, symbol};

/// In the vocabulary's half bits.
const RAREST_NAME_LIKE: u8 = 42;

/// Scratch for both modes.
#[derive(Debug, Default)]
pub struct Refiner {
    /// The block's tokens in the default mode.
    words: Output,
    inner: InnerWords,
    /// The units that are Han characters, and those that are Latin words or addresses.
    han: Gaps,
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

    /// Most tokens have no parts. Masks tell which, and those are copied in runs.
    #[inline(always)]
    fn refine<S: Kernels>(&mut self, simd: S, context: &Context<'_>, output: &mut Output) -> Result<()> {
        let Blocks { units, cuts, .. } = context.blocks;
        self.classify(simd, units.padded_symbols(), units.len());
        self.inner.locate(simd, context.blocks, &self.han, context.mode == Mode::Search);
        self.words.clear();
        self.words.push_words(simd, units, cuts)?;
        self.inner.read(simd, context.blocks);
        let (end, mut copied, mut earlier) = (cuts.at_or_before(units.len()).unwrap_or(0), 0, 0);
        for first in (0..end).step_by(64) {
            let (starts, single) =
                (cuts.window(first) & u64::MAX >> (64 - (end - first).min(64)), cuts.window(first + 1));
            let two_han = self.han.window(first) & self.han.window(first + 1);
            let pairs = starts & !single & cuts.window(first + 2) & two_han;
            let triples = match context.mode {
                Mode::Search if context.dictionaries.is_empty() => {
                    !single & !cuts.window(first + 2) & cuts.window(first + 3) & two_han & self.han.window(first + 2)
                }
                _ => 0,
            };
            // A query for a common word comes out as that word, so its characters need no terms.
            let settled = match context.mode {
                Mode::Search => pairs & self.inner.settled.window(first),
                _ if units.rules() == Rules::One => pairs,
                _ => bits(pairs).fold(pairs, |rest, bit| {
                    rest ^ u64::from(surnames::is_single(units.symbols()[first + bit])) << bit
                }),
            };
            let (divided, crossing) =
                (starts & !settled & (!single | self.spelled.window(first)), self.inner.crossing.window(first));
            for bit in bits(divided | crossing) {
                // The number of tokens that start up to here.
                let (start, begun) = (first + bit, earlier + (starts << (63 - bit)).count_ones() as usize);
                if divided >> bit & 1 == 0 {
                    copy_tokens(simd, &self.words, copied..begun, output)?;
                    add_crossing_word(context, start, output)?;
                } else {
                    copy_tokens(simd, &self.words, copied..begun - 1, output)?;
                    let whole = Token { position: output.next_position, ..self.words.tokens()[begun - 1] };
                    let may_be_name = units.rules() == Rules::Two && surnames::is_single(units.symbols()[start]);
                    if pairs >> bit & 1 == 1 && !may_be_name {
                        let middle = units.offsets()[start + 1];
                        let terms = [whole, Token { end: middle, ..whole }, Token { start: middle, ..whole }];
                        output.spare(3)?.copy_from_slice(&terms);
                        output.advance(3, 1);
                    } else if triples >> bit & 1 == 1 {
                        self.divide_three(context, start, whole, output)?;
                    } else {
                        self.divide(context, start..cuts.after(start).unwrap_or(end), whole, output)?;
                    }
                }
                copied = begun;
            }
            earlier += starts.count_ones() as usize;
        }
        copy_tokens(simd, &self.words, copied..earlier, output)
    }

    #[inline(always)]
    fn classify<S: Kernels>(&mut self, simd: S, symbols: &[u16], units: usize) {
        self.han.reset(units);
        self.spelled.reset(units);
        for at in (0..units).step_by(LANES) {
            let bit = simd.shift_right(simd.splat(0x80), symbol::kinds(simd, window(symbols, at)));
            for (set, kinds) in [
                (&mut self.han, 0x80 >> Kind::Word as u32),
                (&mut self.spelled, 0x80 >> Kind::Latin as u32 | 0x80 >> Kind::Url as u32),
            ] {
                let members = simd.greater_mask(simd.and(bit, simd.splat(kinds)), simd.splat(0));
                set.words_mut()[at / 64] |= u64::from(members) << (at % 64);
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
        let cuts = match surname_in(context, word.clone(), han) {
            Some(surname) => 1 | 1 << surname | 1 << word.len(),
            None => Splitter { symbols: units.symbols(), vocabulary, inner: &self.inner }.cuts(word.clone(), han),
        };
        // A rare word of three characters that starts with a surname, and holds no other word, is a name too.
        let is_name = (cuts == 0b1001)
            & (han == 0b111)
            & (units.rules() == Rules::Two)
            & surnames::is_single(units.symbols()[word.start])
            & (self.inner.entry(word.start, 3).cost() >= RAREST_NAME_LIKE);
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

/// Appends some tokens of `words` at the next positions. It copies whole groups, so that most runs take no branch.
#[inline(always)]
fn copy_tokens<S: Kernels>(simd: S, words: &Output, run: Range<usize>, output: &mut Output) -> Result<()> {
    const GROUP: usize = 8;
    const POSITIONS: [[i32; 4]; 4] = [[0, 0, -1, 0]; 4];
    let (shift, room) = (output.next_position.wrapping_sub(run.start as u32), (run.len() / GROUP + 1) * GROUP);
    let shift = simd.and(simd.splat(shift as i32), simd.load(&bytemuck::cast(POSITIONS)));
    let (from, to) = (&words.padded_tokens()[run.start..][..room], output.spare(room)?);
    for (from, to) in from.as_chunks::<GROUP>().0.iter().zip(to.as_chunks_mut::<GROUP>().0) {
        let [front, back]: [[i32; LANES]; 2] = bytemuck::cast(*from);
        let (front, back) = (simd.add(simd.load(&front), shift), simd.add(simd.load(&back), shift));
        *to = bytemuck::cast([simd.store(front), simd.store(back)]);
    }
    output.advance(run.len(), run.len());
    Ok(())
}
