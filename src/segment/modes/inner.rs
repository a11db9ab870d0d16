//! The known words that lie within tokens.

use std::ops::Range;

use crate::error::memory::Grow;
use crate::model::vocabulary::{Rarity, Vocabulary};
use crate::model::{Keys, key};
use crate::segment::blocks::Blocks;
use crate::segment::dictionary::{Dictionary, look_up};
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::{Gaps, Rules, Units, bits};

/// The longest word that is looked for inside another, in units.
pub const LONGEST: usize = 6;
/// What a user word costs as a part, in the vocabulary's half bits.
const USER_PART: u8 = 24;
/// Rarer words get a term for each character, since a query may well be cut otherwise.
const RAREST_SETTLED: u8 = 38;
const RAREST_CROSSING: u8 = 63;

/// The words of three units and more that start at one unit.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(8))]
struct Start {
    /// Bit `n` is set if `n` units are a word. Bits beyond the token's end are stale.
    lengths: u8,
    entries: [Rarity; LONGEST + 1],
}

#[derive(Debug, Default)]
pub struct InnerWords {
    /// The entry of each unit with the next, or zero.
    pairs: Vec<i32>,
    starts: Vec<Start>,
    /// Where two units start that a query would leave whole, and that are common.
    pub settled: Gaps,
    /// Where two units start that a query would leave whole, though a cut lies between them. Only revision 2 has them.
    pub crossing: Gaps,
    doubtful: Gaps,
}

impl InnerWords {
    /// Looks up each stretch of two or more units within a token. No branch waits for a lookup, so they overlap.
    #[inline(always)]
    pub fn find<S: Kernels>(&mut self, simd: S, blocks: &Blocks, han: &Gaps, is_search: bool) {
        let Blocks { cutter, vocabulary, units, cuts, .. } = blocks;
        if self.starts.len() < units.len() {
            self.starts.checked_resize(units.len(), Start::default());
            self.pairs.checked_resize(units.len() + LANES, 0);
        }
        let end = cuts.at_or_before(units.len()).unwrap_or(0).saturating_sub(1);
        let known_pairs = cutter.pair_entries().filter(|_| !units.is_revised());
        self.doubtful.reset(units.len());
        self.crossing.reset(units.len());
        if is_search && units.rules() == Rules::Two {
            cutter.doubtful_cuts(&mut self.doubtful);
        }
        for first in (0..units.len()).step_by(64) {
            // The block's last cut may have no token after it yet.
            let is_followed = if first + 64 <= end { u64::MAX } else { (1 << end.saturating_sub(first)) - 1 };
            let across = self.doubtful.window(first + 1)
                & cuts.window(first + 1)
                & han.window(first)
                & han.window(first + 1)
                & is_followed;
            self.crossing.words_mut()[first / 64] = across;
            let (symbols, starts) = (&units.padded_symbols()[first..], &mut self.starts[first..]);
            let mut within = !cuts.window(first + 1) & u64::MAX >> (64 - (units.len() - first).min(64));
            let skipped = if is_search { 0 } else { cuts.window(first) & cuts.window(first + 2) };
            let wanted = if known_pairs.is_none() { within & !skipped | across } else { 0 };
            let mut located = [[simd.splat(0); 2]; 64 / LANES];
            let located = &mut located[..((u64::BITS - wanted.leading_zeros()) as usize).div_ceil(LANES)];
            if S::IS_WIDE {
                locate_pairs(simd, vocabulary, symbols, wanted, located);
            } else {
                find_pairs_singly(vocabulary, symbols, wanted, &mut self.pairs[first..]);
            }
            for length in 3..=LONGEST {
                within &= !cuts.window(first + length - 1);
                if within == 0 {
                    break;
                }
                find_longer(vocabulary, symbols, within, length, starts);
            }
            for (group, &places) in located.iter().enumerate().filter(|_| S::IS_WIDE) {
                *window_mut(&mut self.pairs, first + group * LANES) = simd.store(vocabulary.entries(simd, places));
            }
        }
        self.settled.reset(units.len());
        for at in (0..units.len()).step_by(LANES) {
            let entries = simd.load(window(known_pairs.unwrap_or(&self.pairs), at));
            let entries = simd.and(entries, simd.splat(0xFF));
            *window_mut(&mut self.pairs, at) = simd.store(entries);
            let settled = Rarity::common_and_whole_alone(simd, entries, RAREST_SETTLED);
            self.settled.words_mut()[at / 64] |= u64::from(settled) << (at % 64);
            let unknown = !Rarity::common_and_whole_alone(simd, entries, RAREST_CROSSING);
            self.crossing.words_mut()[at / 64] &= !(u64::from(unknown) << (at % 64));
        }
    }

    /// Lets the user's words count as known inside `word`, and takes out those that they forbid or split.
    pub fn overrule(&mut self, dictionaries: &[Dictionary], text: &[u8], units: &Units, word: Range<usize>) {
        for start in word.clone() {
            for length in 2..=LONGEST.min(word.end - start).min(word.len() - 1) {
                if let Some((_, rule)) = look_up(dictionaries, text, units, start..start + length) {
                    let (is_word, entry) = (!rule.forbid && rule.split == 0, Rarity::new(USER_PART, false, false));
                    if length == 2 {
                        self.pairs[start] = i32::from(entry.0) * i32::from(is_word);
                    } else {
                        let Start { lengths, entries } = &mut self.starts[start];
                        (*lengths, entries[length]) = (*lengths & !(1 << length) | u8::from(is_word) << length, entry);
                    }
                }
            }
        }
    }

    /// Bit `n` is set if the `n` units from `start` are a word that ends by `end`, which is within their token.
    #[inline(always)]
    pub fn lengths(&self, start: usize, end: usize) -> u64 {
        let lengths = self.starts[start].lengths | u8::from(self.pairs[start] != 0) << 2;
        u64::from(lengths) & ((2 << (end - start).min(LONGEST)) - 1)
    }

    /// The entry of a word that [`Self::lengths`] lists.
    #[inline(always)]
    pub fn entry(&self, start: usize, length: usize) -> Rarity {
        std::hint::select_unpredictable(
            length == 2,
            Rarity(self.pairs[start] as u8),
            self.starts[start].entries[length],
        )
    }
}

#[inline(always)]
fn locate_pairs<S: Kernels>(
    simd: S,
    vocabulary: &Vocabulary,
    symbols: &[u16],
    wanted: u64,
    located: &mut [[S::Row; 2]],
) {
    for (at, places) in (0..).step_by(LANES).zip(located) {
        // The other lanes all read one cached slot.
        let is_wanted = simd.and(simd.shift_right(simd.splat((wanted >> at) as i32), ramp(simd, 0, 1)), simd.splat(1));
        let keys = simd.and(key::pairs(simd, window(symbols, at)), simd.equal(is_wanted, simd.splat(1)));
        *places = vocabulary.locate(simd, Keys::short(simd, keys));
    }
}

#[inline(never)]
fn find_pairs_singly(vocabulary: &Vocabulary, symbols: &[u16], wanted: u64, pairs: &mut [i32]) {
    for unit in bits(wanted) {
        let (found, entry) = vocabulary.probe(key::symbols(&symbols[unit..unit + 2]));
        pairs[unit] = i32::from(entry.0) * i32::from(found);
    }
}

#[inline(never)]
fn find_longer(vocabulary: &Vocabulary, symbols: &[u16], wanted: u64, length: usize, starts: &mut [Start]) {
    for unit in bits(wanted) {
        let (found, entry) = vocabulary.probe(key::symbols_at(symbols, unit..unit + length));
        starts[unit].lengths = starts[unit].lengths & !(1 << length) | u8::from(found) << length;
        starts[unit].entries[length] = entry;
    }
}
