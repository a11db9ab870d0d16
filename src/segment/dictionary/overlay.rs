//! Laying user words over the cuts of any method.

use std::cmp::Reverse;
use std::ops::Range;

use super::table::{LONG, PLAIN_BIT, Rule, STRICT_BIT, spelling_key};
use super::{Dictionary, Table, look_up, look_up_key};
use crate::model::vocabulary::Vocabulary;
use crate::segment::method::Cutter;
use crate::simd::{Engine, Kernels, LANES, dispatch};
use crate::text::{Gaps, Limits, Units};

/// What a user word costs, in the vocabulary's half bits, by its length. A longer match is less
/// likely to be chance.
const USER_WORD_COSTS: [u32; 4] = [40, 24, 14, 8];
/// A single character that training never saw as a word is news to the model, unlike the others.
const NEW_CHARACTER_COST: u32 = 16;
/// The model is sure of a word that training saw about five times in a million, or more.
const RAREST_SURE: u8 = 35;

#[derive(Clone, Debug)]
struct Match {
    word: Range<usize>,
    rule: Rule,
}

/// Scratch, and what the last block's matches came to.
#[derive(Debug, Default)]
pub struct Overlay {
    /// The start, length and key of what passed the filters.
    candidates: Vec<(u32, u8, u64)>,
    matches: Vec<Match>,
    firm: Gaps,
    /// The gaps inside the user words that have won.
    taken: Gaps,
    winners: Vec<Range<usize>>,
}

impl Overlay {
    /// Forced words go first, then the others, each leftmost and then longest. A word that overlaps
    /// a winner loses. Forbidden words are cut up last.
    pub fn apply(
        &mut self,
        engine: Engine,
        dictionaries: &[Dictionary],
        (cutter, vocabulary): (&dyn Cutter, &Vocabulary),
        text: &[u8],
        units: &Units,
        cuts: &mut Gaps,
    ) {
        self.firm.reset(units.len());
        cutter.firm_joins(&mut self.firm);
        self.candidates.clear();
        for table in dictionaries.iter().map(Dictionary::table) {
            let first = self.candidates.len();
            let mut kept = first;
            dispatch!(engine, |simd| self.find_candidates(simd, table, text, units, cuts));
            for index in first..self.candidates.len() {
                self.candidates[kept] = self.candidates[index];
                kept += usize::from(table.has(self.candidates[index].2));
            }
            self.candidates.truncate(kept);
        }
        if dictionaries.len() > 1 {
            self.candidates.sort_unstable_by_key(|&(start, length, _)| (start, Reverse(length)));
            self.candidates.dedup();
        }
        self.matches.clear();
        for &(start, length, key) in &self.candidates {
            let word = start as usize..start as usize + usize::from(length);
            self.matches.extend(look_up_key(dictionaries, key).map(|(_, rule)| Match { word, rule }));
        }

        self.winners.clear();
        self.taken.reset(units.len());
        let is_user_word =
            |word: Range<usize>| look_up(dictionaries, text, units, word).is_some_and(|(_, rule)| !rule.forbid);
        for forced in [true, false] {
            for Match { word, rule } in
                self.matches.iter().filter(|found| !found.rule.forbid && found.rule.force == forced)
            {
                let mut inside = word.start + 1..word.end;
                let is_free = !(word.start..=word.end).any(|gap| self.taken.contains(gap));
                if is_free && (forced || wins_contest(word, units.symbols(), cuts, vocabulary, is_user_word)) {
                    cuts.insert(word.start);
                    cuts.insert(word.end);
                    for gap in &mut inside {
                        self.taken.insert(gap);
                        if rule.split >> (gap - word.start) & 1 == 1 { cuts.insert(gap) } else { cuts.remove(gap) }
                    }
                    self.winners.push(word.clone());
                }
            }
        }
        // The pieces of a word come after it in the order, so forbidden pieces are cut up too.
        for Match { word, .. } in self.matches.iter().filter(|found| found.rule.forbid) {
            if cuts.contains(word.start) && cuts.after(word.start) == Some(word.end) {
                let cost = |piece: Range<usize>| vocabulary.cost(&units.symbols()[piece]);
                let best = (word.start + 1..word.end).min_by_key(|&gap| cost(word.start..gap) + cost(gap..word.end));
                best.into_iter().for_each(|gap| cuts.insert(gap));
                self.winners.push(word.clone());
            }
        }
    }

    /// Decides in `limits` the gaps that the dictionaries settled in `cuts`, unless the host has said otherwise.
    pub fn add_limits(&self, cuts: &Gaps, forbidden: &[Range<usize>], limits: &mut Limits) {
        for word in self.winners.iter().filter(|word| !forbidden.contains(word)) {
            if !(word.start..=word.end).any(|gap| limits.join.contains(gap)) {
                let ends = (word.start + 1..=word.end).filter(|&gap| cuts.contains(gap));
                ends.fold(word.start, |start, end| {
                    limits.require(start, end);
                    end
                });
            }
        }
    }

    /// Lists matches by start and then longest first. Most are a token already, or are short and tear
    /// a firm one, and are dropped before any lookup.
    #[inline(always)]
    fn find_candidates<S: Kernels>(&mut self, simd: S, table: &Table, text: &[u8], units: &Units, cuts: &Gaps) {
        let symbols = units.padded_symbols();
        for at in (0..units.len()).step_by(LANES) {
            let live = (1_u32 << (units.len() - at).min(LANES)) - 1;
            let (cut, open) = (cuts.window(at), !self.firm.window(at));
            let one = if table.summary.single_units > 0 { table.filter(simd, symbols, at, 1) } else { simd.splat(0) };
            let (two, three) = (table.filter(simd, symbols, at, 2), table.filter(simd, symbols, at, 3));
            let singles = having(simd, one, 1 << STRICT_BIT)
                | having(simd, one, 1 << PLAIN_BIT) & open & open >> 1 & !(cut & cut >> 1);
            let pairs = having(simd, two, 1 << STRICT_BIT)
                | having(simd, two, 1 << PLAIN_BIT) & open & open >> 2 & !(cut & !cut >> 1 & cut >> 2);
            let (mut starts, longer) = ((singles | pairs | having(simd, three, 0xFC)) & live, simd.store(three));
            while starts != 0 {
                let lane = starts.trailing_zeros() as usize % LANES;
                starts &= starts - 1;
                let start = at + lane;
                let mut lengths =
                    u64::from(singles >> lane & 1 | (pairs >> lane & 1) << 1 | longer[lane] as u32 & 0x7C);
                if longer[lane] & 0x80 != 0 && start + LONG <= units.len() {
                    lengths |= table.lengths_after(spelling_key(text, units, start..start + LONG));
                }
                if table.summary.strict_longer == 0 {
                    let token_length = (cut >> lane >> 1 | 1 << 15).trailing_zeros();
                    lengths &= !(u64::from(cut >> lane & 1) << token_length & 0x7FFC);
                }
                lengths &= u64::MAX >> (64 - (units.len() - start).min(64));
                while lengths != 0 {
                    let length = u64::BITS - lengths.leading_zeros();
                    lengths ^= 1 << (length - 1);
                    self.candidates.push((
                        start as u32,
                        length as u8,
                        spelling_key(text, units, start..start + length as usize),
                    ));
                }
            }
        }
    }
}

/// The lanes that have any of `bits`.
#[inline(always)]
fn having<S: Kernels>(simd: S, filter: S::Row, bits: i32) -> u32 {
    simd.greater_mask(simd.and(filter, simd.splat(bits)), simd.splat(0)).into()
}

/// A user word wins if it only joins tokens, or lies inside one that the model is not sure of.
/// Otherwise it and the leftovers must be a likelier reading than the tokens that they replace.
fn wins_contest(
    word: &Range<usize>,
    symbols: &[u16],
    cuts: &Gaps,
    vocabulary: &Vocabulary,
    is_user_word: impl Fn(Range<usize>) -> bool,
) -> bool {
    let (start, end) = (cuts.at_or_before(word.start).unwrap_or(0), cuts.after(word.end - 1).unwrap_or(word.end));
    if (start, end) == (word.start, word.end) {
        return true;
    }
    let as_user_word = |word: &Range<usize>| USER_WORD_COSTS[word.len().min(USER_WORD_COSTS.len()) - 1];
    let leftover = |piece: Range<usize>| if piece.is_empty() { 0 } else { vocabulary.cost(&symbols[piece]) };
    let known = |piece: Range<usize>| vocabulary.get(&symbols[piece]).filter(|entry| entry.trained);
    let is_inside_one = cuts.after(start) == Some(end);
    if word.len() > 1 && is_inside_one && known(start..end).is_none_or(|entry| entry.cost > RAREST_SURE) {
        return !is_user_word(start..end);
    }
    let own = if word.len() == 1 && known(word.clone()).is_none() { NEW_CHARACTER_COST } else { as_user_word(word) };
    let challenger = own + leftover(start..word.start) + leftover(word.end..end);
    let tokens = || {
        std::iter::successors(Some(start..start), |last| {
            Some(last.end..cuts.after(last.end)?).filter(|next| next.end <= end)
        })
        .skip(1)
    };
    // A token that is itself a user word defends itself as one, which only matters if it would lose otherwise.
    let defended = |token: Range<usize>| {
        let cost = vocabulary.cost(&symbols[token.clone()]);
        if is_user_word(token.clone()) { cost.min(as_user_word(&token)) } else { cost }
    };
    challenger < tokens().map(|token| vocabulary.cost(&symbols[token])).sum()
        && challenger < tokens().map(defended).sum()
}
