//! The terms that search mode gives for a token.

use std::ops::Range;

use super::{Context, Refiner, inner};
use crate::error::Result;
use crate::segment::Token;
use crate::segment::blocks::Blocks;
use crate::segment::dictionary::look_up;
use crate::segment::output::Output;
use crate::text::{Kind, bits};

impl Refiner {
    /// Where the pairs of Han characters start in a token that training never saw. It is often a name, and a
    /// query for half of it is cut anywhere.
    #[inline(always)]
    pub(super) fn guessed_pairs(&self, context: &Context<'_>, word: Range<usize>, han: u64) -> u64 {
        let Blocks { units, vocabulary, .. } = context.blocks;
        let entry = match word.len() {
            1 => None,
            length @ ..=inner::LONGEST => self.inner.entry(word.start, length),
            _ => vocabulary.get(&units.symbols()[word]),
        };
        let is_trained = entry.is_some_and(|entry| entry.is_trained());
        std::hint::select_unpredictable(is_trained, 0, han & han >> 1)
    }

    /// Of the units that `wanted` picks from `first` on, those that make a word with the next, across a cut.
    #[inline(always)]
    pub(super) fn crossing_words(&self, context: &Context<'_>, first: usize, wanted: u64) -> u64 {
        let known = self.inner.crossing.window(first) & wanted;
        if context.dictionaries.is_empty() {
            return known;
        }
        bits(known).fold(known, |allowed, bit| {
            let rule = look_up(context.dictionaries, context.text, &context.blocks.units, first + bit..first + bit + 2);
            allowed ^ u64::from(rule.is_some_and(|(_, rule)| !rule.allows_token())) << bit
        })
    }

    /// [`Self::emit_terms`] for a token that is not all Han, with the runs inside its Latin words and addresses.
    #[inline(never)]
    pub(super) fn emit_mixed_terms(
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
    pub(super) fn emit_terms(
        &self,
        context: &Context<'_>,
        word: Range<usize>,
        [cuts, han]: [u64; 2],
        whole: Token,
        place: impl Fn(usize, usize) -> (Range<u32>, Kind),
        output: &mut Output,
    ) -> Result<()> {
        let units = &context.blocks.units;
        let (symbols, offsets) = (&units.symbols()[word.clone()], &units.offsets()[word.start..=word.end]);
        let pairs = self.guessed_pairs(context, word.clone(), han);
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
pub(super) fn add_crossing_word(context: &Context<'_>, unit: usize, output: &mut Output) -> Result<()> {
    let units = &context.blocks.units;
    let word = Token::new(units.offsets()[unit], units.offsets()[unit + 2], output.next_position - 1, Kind::Word);
    output.push(Token { position_length: 2, ..word })?;
    // Of terms that start together, the longer comes first.
    if let [.., before, last] = output.tokens_mut() {
        let is_tied = before.start == last.start;
        (*before, *last) = std::hint::select_unpredictable(is_tied, (*last, *before), (*before, *last));
    }
    Ok(())
}
