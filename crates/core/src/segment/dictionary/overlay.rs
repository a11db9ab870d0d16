//! Laying user words over the cuts of any method.

use std::cmp::Reverse;
use std::ops::Range;

use super::candidates::Candidates;
use super::{Dictionary, Rule, look_up};
use crate::cutter::Cutter;
use crate::error::memory::Grow;
use crate::model::vocabulary::Vocabulary;
use crate::simd::{Engine, Scalar, dispatch};
use crate::text::symbol::is_alphanumeric;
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
    candidates: Candidates,
    matches: Vec<Match>,
    firm: Gaps,
    /// The gaps inside the user words that have won.
    taken: Gaps,
    pub winners: Vec<Range<usize>>,
    as_written: (Units, Gaps),
}

impl Overlay {
    /// Lays the user words over `cuts`, which the cutter has just made within `limits`.
    pub fn apply(
        &mut self,
        engine: Engine,
        dictionaries: &[Dictionary],
        (cutter, vocabulary): (&dyn Cutter, &Vocabulary),
        text: &[u8],
        (units, limits): (&Units, &Limits),
        cuts: &mut Gaps,
    ) {
        if units.is_revised() {
            self.apply_as_written(engine, dictionaries, vocabulary, text, units, cuts);
        }
        self.firm.reset(units.len());
        cutter.firm_joins(&mut self.firm);
        for ((firm, cut), grouped) in self.firm.words_mut().iter_mut().zip(cuts.words()).zip(limits.join.words()) {
            *firm = (*firm | grouped) & !cut;
        }
        self.settle(engine, dictionaries, vocabulary, text, units, cuts);
        // A word that wins a part of a group leaves no mark hanging on the rest, as `-turbo` would.
        for word in &self.winners {
            let is_loose = |gap: usize, mark: usize| {
                limits.join.contains(gap)
                    && !self.taken.contains(mark)
                    && !self.taken.contains(mark + 1)
                    && !is_alphanumeric(units.symbols()[mark])
            };
            if word.start > 0 && is_loose(word.start, word.start - 1) {
                cuts.insert(word.start - 1);
            }
            if is_loose(word.end, word.end) {
                cuts.insert(word.end + 1);
            }
        }
    }

    /// Finds the entries that themselves hold look-alikes or invisible marks, which are spelled in revision 1's units.
    #[cold]
    fn apply_as_written(
        &mut self,
        engine: Engine,
        dictionaries: &[Dictionary],
        vocabulary: &Vocabulary,
        text: &[u8],
        units: &Units,
        cuts: &mut Gaps,
    ) {
        let (mut written, mut its_cuts) = std::mem::take(&mut self.as_written);
        let offsets = units.offsets();
        written.scan(Scalar, &text[..offsets[units.len()] as usize], offsets[0] as usize, 4 * units.len());
        let shared = || {
            (0..).zip(offsets).filter_map(|(gap, offset)| Some((gap, written.offsets().binary_search(offset).ok()?)))
        };
        its_cuts.reset(written.len());
        shared().for_each(|(gap, same)| its_cuts.insert_if(same, cuts.contains(gap)));
        its_cuts.insert(written.len());
        self.firm.reset(written.len());
        self.settle(engine, dictionaries, vocabulary, text, &written, &mut its_cuts);
        for word in &self.winners {
            let [start, end] =
                [word.start, word.end].map(|gap| offsets.partition_point(|&offset| offset < written.offsets()[gap]));
            let is_read_alike = written.symbols()[word.clone()] == units.symbols()[start..end];
            for gap in (start..=end).filter(|_| !is_read_alike) {
                let is_cut = written.offsets().binary_search(&offsets[gap]).is_ok_and(|same| its_cuts.contains(same));
                if is_cut || gap == start || gap == end { cuts.insert(gap) } else { cuts.remove(gap) }
            }
        }
        self.as_written = (written, its_cuts);
    }

    /// Forced words go first, then the others, each leftmost and then longest. A word that overlaps
    /// a winner loses. Forbidden words are cut up last.
    fn settle(
        &mut self,
        engine: Engine,
        dictionaries: &[Dictionary],
        vocabulary: &Vocabulary,
        text: &[u8],
        units: &Units,
        cuts: &mut Gaps,
    ) {
        self.find_matches(engine, dictionaries, text, units, cuts);
        self.winners.clear();
        if self.matches.is_empty() {
            return;
        }
        self.taken.reset(units.len());
        let is_user_word =
            |word: Range<usize>| look_up(dictionaries, text, units, word).is_some_and(|(_, rule)| !rule.forbid);
        for forced in [true, false] {
            for Match { word, rule } in
                self.matches.iter().filter(|found| !found.rule.forbid && found.rule.force == forced)
            {
                let mut inside = word.start + 1..word.end;
                let is_free = self.taken.window(word.start) << (64 - word.len()) == 0 && !self.taken.contains(word.end);
                if is_free && (forced || wins_contest(word, units.padded_symbols(), cuts, vocabulary, is_user_word)) {
                    cuts.insert(word.start);
                    cuts.insert(word.end);
                    for gap in &mut inside {
                        self.taken.insert(gap);
                        if rule.split >> (gap - word.start) & 1 == 1 { cuts.insert(gap) } else { cuts.remove(gap) }
                    }
                    self.winners.checked_push(word.clone());
                }
            }
        }
        // The pieces of a word come after it in the order, so forbidden pieces are cut up too.
        for Match { word, .. } in self.matches.iter().filter(|found| found.rule.forbid) {
            if cuts.contains(word.start) && cuts.after(word.start) == Some(word.end) {
                let cost = |piece: Range<usize>| vocabulary.cost(&units.symbols()[piece]);
                let best = (word.start + 1..word.end).min_by_key(|&gap| cost(word.start..gap) + cost(gap..word.end));
                best.into_iter().for_each(|gap| cuts.insert(gap));
                self.winners.checked_push(word.clone());
            }
        }
    }

    /// Decides in `limits` the gaps that the dictionaries settled in `cuts`, unless the host has said otherwise.
    /// The words that it requires are in order.
    pub fn add_limits(&self, cuts: &Gaps, required: &[Range<usize>], forbidden: &[Range<usize>], limits: &mut Limits) {
        let overlaps_required = |word: &Range<usize>| {
            let next = required.partition_point(|other| other.end <= word.start);
            required.get(next).is_some_and(|other| other.start < word.end)
        };
        for word in self.winners.iter().filter(|word| !forbidden.contains(word) && !overlaps_required(word)) {
            if !(word.start..=word.end).any(|gap| limits.join.contains(gap)) {
                let ends = (word.start + 1..=word.end).filter(|&gap| cuts.contains(gap));
                ends.fold(word.start, |start, end| {
                    limits.require(start, end);
                    end
                });
            }
        }
    }

    /// Lists the matches by start and then longest first, but for the plain ones that are a token
    /// already, or are short and tear a firm join.
    fn find_matches(&mut self, engine: Engine, dictionaries: &[Dictionary], text: &[u8], units: &Units, cuts: &Gaps) {
        let Self { candidates, matches, firm, .. } = self;
        matches.clear();
        for table in dictionaries.iter().map(Dictionary::table) {
            dispatch!(engine, |simd| candidates.find(
                simd,
                table,
                (text, units),
                [cuts, firm],
                |start, length, rule| {
                    matches.checked_push(Match { word: start..start + length, rule });
                }
            ));
        }
        if dictionaries.len() > 1 {
            matches.sort_unstable_by_key(|found| (found.word.start, Reverse(found.word.end)));
            matches.dedup_by_key(|found| found.word.clone());
            // The last dictionary's entry counts, though the masks may have dropped it.
            for Match { word, rule } in &mut *matches {
                *rule = look_up(dictionaries, text, units, word.clone()).map_or(*rule, |(_, last)| last);
            }
        }
        matches.retain(|Match { word, rule }| {
            let is_token = cuts.contains(word.start) & (cuts.window(word.start + 1) << (64 - word.len()) == 1 << 63);
            let tears = (word.len() <= 2) & (firm.contains(word.start) | firm.contains(word.end));
            rule.is_strict() | !(is_token | tears)
        });
    }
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
    let leftover = |piece: Range<usize>| if piece.is_empty() { 0 } else { vocabulary.cost_at(symbols, piece) };
    let known = |piece: Range<usize>| vocabulary.get(&symbols[piece]).filter(|entry| entry.is_trained());
    let is_inside_one = cuts.after(start) == Some(end);
    if word.len() > 1 && is_inside_one && known(start..end).is_none_or(|entry| entry.cost() > RAREST_SURE) {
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
        let cost = vocabulary.cost_at(symbols, token.clone());
        if is_user_word(token.clone()) { cost.min(as_user_word(&token)) } else { cost }
    };
    challenger < tokens().map(|token| vocabulary.cost_at(symbols, token)).sum()
        && challenger < tokens().map(defended).sum()
}
