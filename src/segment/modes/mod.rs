//! The fine and search modes: the words inside words.

mod fine;
mod inner;

use std::ops::Range;

use fine::{LONGEST_DIVIDED, MOST_PARTS, Splitter, runs_of_a_class};
use inner::InnerWords;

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
        self.inner.find(simd, context.blocks, &self.han, context.mode == Mode::Search);
        self.words.clear();
        self.words.push_words(simd, units, cuts)?;
        let (end, mut copied, mut earlier) = (cuts.at_or_before(units.len()).unwrap_or(0), 0, 0);
        for first in (0..end).step_by(64) {
            let (starts, single) =
                (cuts.window(first) & u64::MAX >> (64 - (end - first).min(64)), cuts.window(first + 1));
            let pairs = starts & !single & cuts.window(first + 2) & self.han.window(first) & self.han.window(first + 1);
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
        let Blocks { units, vocabulary, .. } = context.blocks;
        let (mut cuts, mut han) = (0, 0);
        self.parts.clear();
        // Without its signs, `C++` would be another word.
        let is_signed = whole.kind() == Kind::Latin && matches!(units.symbols()[word.end - 1], 0x2B | 0x23);
        if word.len() <= LONGEST_DIVIDED && whole.kind() != Kind::Punctuation && !is_signed {
            if !context.dictionaries.is_empty() {
                self.inner.overrule(context.dictionaries, context.text, units, word.clone());
            }
            han = self.han.window(word.start) & ((1 << word.len()) - 1);
            cuts = match surname_in(context, word.clone(), han) {
                Some(surname) => 1 | 1 << surname | 1 << word.len(),
                None => Splitter { symbols: units.symbols(), vocabulary, inner: &self.inner }.cuts(word.clone(), han),
            };
            // A rare word of three characters that starts with a surname, and holds no other word, is a name too.
            if cuts == 0b1001
                && han == 0b111
                && units.rules() == Rules::Two
                && surnames::is_single(units.symbols()[word.start])
            {
                cuts |= u64::from(self.inner.entry(word.start, 3).cost() >= RAREST_NAME_LIKE) << 1;
            }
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

    /// [`Self::emit_terms`] for a token that is not all Han, with the runs inside its Latin words and addresses.
    #[inline(never)]
    fn emit_mixed_terms(
        &self,
        context: &Context<'_>,
        word: Range<usize>,
        masks: [u64; 2],
        whole: Token,
        output: &mut Output,
    ) -> Result<()> {
        let (symbols, first) = (&context.blocks.units.symbols()[word.clone()], output.tokens().len());
        let place = |from: usize, to: usize| {
            let start = self.touched[from].start.min(self.parts.len() as u32 - 1);
            (
                start..self.touched[to - 1].end.max(start + 1),
                context.blocks.units.rules().kind_of_token(&symbols[from..to]),
            )
        };
        self.emit_terms(context, word, masks, whole, place, output)?;
        let order = |term: &Token| (term.start, !term.end);
        for (&part, position) in self.parts.iter().zip(whole.position..) {
            if let Err(place) = output.tokens()[first..].binary_search_by_key(&order(&part), order) {
                output.push(Token { position, ..part })?;
                output.tokens_mut()[first + place..].rotate_right(1);
            }
        }
        Ok(())
    }

    /// Appends a token and its terms, by start and then longest first. `place` gives the fine parts
    /// that a stretch of the token's units touches, and its kind.
    #[inline(always)]
    fn emit_terms(
        &self,
        context: &Context<'_>,
        word: Range<usize>,
        [cuts, han]: [u64; 2],
        whole: Token,
        place: impl Fn(usize, usize) -> (Range<u32>, Kind),
        output: &mut Output,
    ) -> Result<()> {
        let Blocks { units, vocabulary, .. } = context.blocks;
        let (symbols, offsets) = (&units.symbols()[word.clone()], &units.offsets()[word.start..=word.end]);
        let is_trained = if word.len() <= inner::LONGEST {
            (self.inner.lengths(word.start, word.end) >> word.len() == 1)
                & self.inner.entry(word.start, word.len()).is_trained()
        } else {
            vocabulary.get(symbols).is_some_and(|entry| entry.is_trained())
        };
        // An unknown word is often a name, and a query for half of it is cut anywhere.
        let pairs = std::hint::select_unpredictable(is_trained, 0, han & han >> 1);
        let (terms, mut count) = (output.spare((inner::LONGEST + 2) * word.len())?, 0);
        for (unit, &symbol) in symbols.iter().enumerate() {
            let is_term = (han >> unit & 1 == 1) || !matches!(Kind::of(symbol), Kind::Space | Kind::Punctuation);
            let part = (cuts & han) >> unit & 1;
            let mut lengths = self.inner.lengths(word.start + unit, word.end)
                | u64::from(unit == 0) << word.len()
                | part << ((cuts >> unit >> 1).trailing_zeros() + 1)
                | (pairs >> unit & 1) << 2
                | u64::from(is_term) << 1;
            while lengths != 0 {
                let end = unit + lengths.ilog2() as usize;
                lengths ^= 1 << (end - unit);
                let (parts, kind) = place(unit, end);
                let term = Token::new(offsets[unit], offsets[end], whole.position + parts.start, kind);
                terms[count] = Token { position_length: parts.len() as u8, ..term };
                count += 1;
            }
        }
        output.advance(count, place(0, word.len()).0.len());
        Ok(())
    }
}

/// Adds the word of `unit` and the next, once the token that ends with `unit` is out.
#[inline(always)]
fn add_crossing_word(context: &Context<'_>, unit: usize, output: &mut Output) -> Result<()> {
    let units = &context.blocks.units;
    let rule = look_up(context.dictionaries, context.text, units, unit..unit + 2);
    if rule.is_some_and(|(_, rule)| rule.forbid || rule.split != 0) {
        return Ok(());
    }
    let word = Token::new(units.offsets()[unit], units.offsets()[unit + 2], output.next_position - 1, Kind::Word);
    output.push(Token { position_length: 2, ..word })?;
    // Of terms that start together, the longer comes first.
    if let [.., before, last] = output.tokens_mut() {
        let is_tied = before.start == last.start;
        (*before, *last) = std::hint::select_unpredictable(is_tied, (*last, *before), (*before, *last));
    }
    Ok(())
}

/// The length of the surname in a token that is taken for a person's name: one shaped so that no word list has.
#[inline(always)]
fn surname_in(context: &Context<'_>, word: Range<usize>, han: u64) -> Option<usize> {
    let Blocks { units, vocabulary, .. } = context.blocks;
    let symbols = &units.symbols()[word.clone()];
    let is_listed = || {
        let user_word = look_up(context.dictionaries, context.text, units, word.clone());
        vocabulary.get(symbols).is_some() || (user_word.is_some() && word.len() == 2)
    };
    let may_be_name = units.rules() == Rules::Two && han.count_ones() as usize == word.len();
    may_be_name.then(|| surnames::length_in(symbols))?.filter(|_| !is_listed())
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
