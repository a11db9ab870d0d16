//! Ranking: a level for how near a row comes to what was typed, and within it BM25 over weighed hits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::matching::{Matcher, Occurrence, span_of};
use super::plan::{Phrase, Plan, Role, Tier, copied};
use super::searcher::Searcher;
use super::terms::Indexing;
use super::weighing::Weighed;
use crate::error::Result;
use crate::error::memory::{self, Grow};
use crate::segment::output::check_length;

const SATURATION: f64 = 1.2;
const LENGTH_SHARE: f64 = 0.75;
/// What a hint counts for beside a word, and what a hit gains where it meets a later word of the query.
const HINT_SHARE: f64 = 0.5;
const ADJACENT_GAIN: f32 = 1.5;

/// What BM25 needs to know of an index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// The number of rows.
    pub rows: u64,
    /// Their mean number of positions.
    pub mean_length: f64,
}

impl Statistics {
    /// What a phrase that `matching` rows have adds to the score of a row of `length` positions, in which its hits
    /// weigh `weight` in all. Higher is better.
    pub fn score(&self, matching: u64, length: u64, weight: f64) -> f64 {
        self.rarity(matching) * weight * (SATURATION + 1.0) / (weight + self.damping(length))
    }

    fn rarity(&self, matching: u64) -> f64 {
        (1.0 + (self.rows.saturating_sub(matching) as f64 + 0.5) / (matching as f64 + 0.5)).ln()
    }

    fn damping(&self, length: u64) -> f64 {
        SATURATION * (1.0 - LENGTH_SHARE + LENGTH_SHARE * length as f64 / self.mean_length.max(1.0))
    }
}

/// How a row has the query's words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Nearness {
    Scattered,
    Adjacent,
    AsTyped,
}

/// What BM25 sums over: a clause, a hint, or a phrase from outside the query.
#[derive(Clone, Debug)]
struct Word {
    rarity: f64,
    /// For a clause, the positions between the one before and this in the query.
    distance: i64,
    /// The rest are of the row in hand.
    weight: f64,
    tier: Option<Tier>,
    is_near_last: bool,
}

/// A hit in the row in hand. Before it has a place, it says what a phrase's hits have in common.
#[derive(Clone, Copy, Debug)]
struct Spot {
    column: u32,
    position: u32,
    word: u32,
    tier: Tier,
    phrase: u32,
    span: u32,
    is_hint: bool,
    weight: f32,
    meets_another: bool,
    /// Whether the query's words up to this one stand before it as they were typed.
    is_in_order: bool,
}

/// Scores the rows of one query. Higher is better.
///
/// A score's whole part is the row's level: first by the latest [`Tier`] that it needs, and then by whether it has the
/// text as typed, its words adjacent, or its words scattered. Its fraction grows with BM25. Where any word will do,
/// a row with only some of them, or with them apart, has level 0.
#[derive(Clone, Debug)]
pub struct Ranker {
    statistics: Statistics,
    indexing: Indexing,
    needs_all: bool,
    /// What a row's text must hold to count as typed, where the positions of its hits cannot tell.
    typed: Option<Phrase>,
    phrases: Vec<Phrase>,
    kinds: Vec<Spot>,
    words: Vec<Word>,
    clauses: usize,
    /// The most positions between the starts of two hits that are adjacent.
    reach: i64,
    weights: Vec<f64>,
    spots: Vec<Spot>,
    matcher: Matcher,
}

impl Ranker {
    /// `matching` gives the number of rows that have the phrase with a number among [`Plan::phrases`]. It is called
    /// only where that counts: never for a plan of one word, whose rarity changes no order.
    pub fn new(plan: &Plan, statistics: Statistics, mut matching: impl FnMut(usize, &Phrase) -> u64) -> Result<Self> {
        memory::guarded(|| {
            let (phrases, clauses) = (copied(plan.phrases())?, plan.clauses.len());
            let blank = Word { rarity: 1.0, distance: 0, weight: 0.0, tier: None, is_near_last: false };
            let mut words = memory::filled(blank, clauses + plan.hints.len() + plan.extras.len());
            for (word, two) in words.iter_mut().skip(1).zip(plan.places.windows(2)) {
                word.distance = i64::from(two[1].start) - i64::from(two[0].end);
            }
            let (mut kinds, mut sums) = (Vec::new(), memory::filled(0_u64, words.len()));
            let mut counts = Vec::<(&Phrase, u64)>::new();
            for (number, (phrase, role)) in phrases.iter().zip(plan.roles()).enumerate() {
                let other = (number + words.len()).wrapping_sub(phrases.len());
                let (word, tier) =
                    if let Role::Clause(clause, tier) = role { (clause, tier) } else { (other, Tier::Typed) };
                kinds.checked_push(Spot::of(number, word, tier, span_of(phrase, plan.indexing), role == Role::Hint));
                // Pinyin's many accidents do not make the word itself common.
                if words.len() > 1 && (tier <= Tier::Variant || sums[word] == 0) {
                    let equal = counts.iter().find(|(other, _)| role != Role::Extra && *other == phrase);
                    let count = equal.map_or_else(|| matching(number, phrase), |&(_, count)| count);
                    counts.checked_push((phrase, count));
                    sums[word] = sums[word].saturating_add(count);
                    words[word].rarity = statistics.rarity(sums[word].min(statistics.rows))
                        * if role == Role::Hint { HINT_SHARE } else { 1.0 };
                }
            }
            let longest = kinds.iter().map(|kind| i64::from(kind.span)).max().unwrap_or(0);
            Ok(Self {
                statistics,
                indexing: plan.indexing,
                needs_all: plan.needs_all,
                typed: copied(plan.typed.iter().filter(|_| plan.has_holes))?.pop(),
                reach: longest + 1 + words.iter().map(|word| word.distance).max().unwrap_or(0),
                phrases,
                kinds,
                words,
                clauses,
                weights: Vec::new(),
                spots: Vec::new(),
                matcher: Matcher::default(),
            })
        })
    }

    /// What a hit counts for in each column. The others have 1, and a column with 0 or less does not count.
    pub fn set_weights(&mut self, weights: &[f64]) -> Result<()> {
        self.weights.clear();
        memory::reserve(&mut self.weights, weights.len()).map(|()| self.weights.extend(weights))
    }

    /// The score of a row, from the text of its columns alone.
    pub fn score(&mut self, searcher: &mut Searcher, columns: &[impl AsRef<[u8]>]) -> Result<f64> {
        memory::guarded(|| {
            let (mut hits, mut length) = (Vec::new(), 0);
            for (column, text) in (0..).zip(columns) {
                check_length(text.as_ref().len())?;
                length += u64::from(self.matcher.find_all(text.as_ref(), self.indexing, &self.phrases));
                let found = self.matcher.found.iter();
                hits.checked_extend(found.map(|own| Occurrence { phrase: own.phrase, column, position: own.position }));
            }
            self.score_hits(searcher, columns, &hits, length)
        })
    }

    /// The same, from the hits that an engine found in a row of `length` positions, in any order. Only the columns
    /// with hits are read. Where a text is empty or missing, each hit counts in full.
    pub fn score_hits(
        &mut self,
        searcher: &mut Searcher,
        columns: &[impl AsRef<[u8]>],
        hits: &[Occurrence],
        length: u64,
    ) -> Result<f64> {
        memory::guarded(|| {
            let length = length.max(self.place(hits));
            let mut nearness = self.relate();
            let (mut lacks_typed, mut start) = (nearness == Nearness::AsTyped && self.typed.is_some(), 0);
            while let Some(column) = self.spots.get(start).map(|spot| spot.column) {
                let end = start + self.spots[start..].partition_point(|spot| spot.column == column);
                let text = columns.get(column as usize).map_or(&[][..], AsRef::as_ref);
                check_length(text.len())?;
                if !text.is_empty() {
                    self.weigh(searcher, text, start..end)?;
                }
                if lacks_typed {
                    self.matcher.find_all(text, self.indexing, self.typed.as_slice());
                    lacks_typed = !text.is_empty() && self.matcher.found.is_empty();
                }
                start = end;
            }
            if lacks_typed {
                nearness = Nearness::Adjacent;
            }
            Ok(self.total(nearness, length))
        })
    }

    /// The most that [`Self::score_hits`] can give a row with these hits. It reads no text. A `length` of 0 stands for
    /// one that is not known yet, and gives a higher bound.
    pub fn bound(&mut self, hits: &[Occurrence], length: u64) -> Result<f64> {
        memory::guarded(|| {
            let length = length.max(self.place(hits));
            let nearness = self.relate();
            Ok(self.total(nearness, length))
        })
    }

    fn column_weight(&self, column: u32) -> f64 {
        self.weights.get(column as usize).copied().unwrap_or(1.0)
    }

    /// Takes a row's hits, of which one counts for a word at a position. Gives the least length that the row can have.
    fn place(&mut self, hits: &[Occurrence]) -> u64 {
        self.spots.clear();
        memory::make_room(&mut self.spots, hits.len());
        for &Occurrence { phrase, column, position } in hits {
            if let Some(kind) = self.kinds.get(phrase as usize).filter(|_| self.column_weight(column) > 0.0) {
                self.spots.push(Spot { column, position, ..*kind });
            }
        }
        if self.spots.len() > 1 {
            self.spots.sort_unstable_by_key(|spot| (spot.column, spot.position, spot.word, spot.tier, spot.phrase));
            self.spots.dedup_by_key(|spot| (spot.column, spot.position, spot.word));
        }
        let columns = self.spots.chunk_by(|a, b| a.column == b.column);
        columns.filter_map(<[Spot]>::last).map(|last| u64::from(last.position) + u64::from(last.span)).sum()
    }

    /// Notes which hits meet, and each word's best tier.
    fn relate(&mut self) -> Nearness {
        self.words.iter_mut().for_each(|word| (word.tier, word.is_near_last) = (None, false));
        for spot in &self.spots {
            let tier = &mut self.words[spot.word as usize].tier;
            *tier = Some(tier.map_or(spot.tier, |tier| tier.min(spot.tier)));
        }
        if self.words.len() == 1 {
            return Nearness::AsTyped;
        }
        let latest = self.latest_tier().map_or(Tier::Fuzzy, |tier| tier.max(Tier::Variant));
        let (clauses, mut is_as_typed) = (self.clauses as u32, false);
        for end in 1..=self.spots.len() {
            let Some((own, earlier)) = self.spots[..end].split_last_mut().filter(|(own, _)| !own.is_hint) else {
                continue;
            };
            own.is_in_order = own.word == 0 && own.tier <= latest;
            for other in earlier.iter_mut().rev() {
                let apart = i64::from(own.position) - i64::from(other.position);
                if other.column != own.column || apart > self.reach {
                    break;
                }
                let between = apart - i64::from(other.span);
                if between == 0 && other.word < own.word && !other.is_hint {
                    (own.meets_another, other.meets_another) = (true, true);
                }
                let later = own.word.max(other.word);
                if own.word.abs_diff(other.word) == 1 && later < clauses && own.tier.max(other.tier) <= latest {
                    let word = &mut self.words[later as usize];
                    word.is_near_last |= between <= word.distance.max(0) + 1;
                    // One phrase may stand for several words, as spaced pinyin does.
                    let is_shared = apart == 0 && own.tier == other.tier && own.tier > Tier::Typed;
                    own.is_in_order |=
                        later == own.word && other.is_in_order && (between == word.distance || is_shared);
                }
            }
            is_as_typed |= own.is_in_order && own.word + 1 == clauses;
        }
        match is_as_typed {
            true => Nearness::AsTyped,
            false if self.words[..self.clauses].iter().skip(1).all(|word| word.is_near_last) => Nearness::Adjacent,
            false => Nearness::Scattered,
        }
    }

    /// The latest tier that the row needs to meet every clause, if it does.
    fn latest_tier(&self) -> Option<Tier> {
        self.words[..self.clauses].iter().try_fold(Tier::Typed, |latest, word| Some(latest.max(word.tier?)))
    }

    fn weigh(&mut self, searcher: &mut Searcher, text: &[u8], spots: std::ops::Range<usize>) -> Result<()> {
        let (spots, scales) = (&mut self.spots[spots], &mut searcher.scales);
        self.matcher.starts.clear();
        self.matcher
            .starts
            .checked_extend(spots.iter().filter(|own| !own.is_hint).map(|own| (own.position, own.phrase)));
        self.matcher.find_at_starts(text, self.indexing, &self.phrases);
        scales.hits.clear();
        for found in &self.matcher.found {
            let key = (found.position, self.kinds[found.phrase as usize].word);
            if let Ok(number) = spots.binary_search_by_key(&key, |spot| (spot.position, spot.word)) {
                let is_two_characters = found.bytes.len() == 6 && text[found.bytes.start] >= 0xE0;
                scales.hits.checked_push(Weighed {
                    bytes: found.bytes.clone(),
                    is_two_characters,
                    weight: 1.0,
                    number,
                });
            }
        }
        scales.weigh(text, true)?;
        scales.hits.iter().for_each(|hit| spots[hit.number].weight = hit.weight);
        Ok(())
    }

    fn total(&mut self, nearness: Nearness, length: u64) -> f64 {
        const HEAVIEST: f64 = 1e100;
        if self.spots.iter().all(|spot| spot.is_hint) {
            return 0.0;
        }
        self.words.iter_mut().for_each(|word| word.weight = 0.0);
        for spot in &self.spots {
            let weight = spot.weight * spot.tier.share() * if spot.meets_another { ADJACENT_GAIN } else { 1.0 };
            self.words[spot.word as usize].weight += f64::from(weight) * self.column_weight(spot.column).min(HEAVIEST);
        }
        // Each step is written so that rounding cannot take a score above its bound.
        let damping = self.statistics.damping(length);
        let found = self.words.iter().filter(|word| word.weight > 0.0);
        let sum: f64 = found.map(|word| word.rarity * (SATURATION + 1.0) / (1.0 + damping / word.weight)).sum();
        let has_level = self.clauses > 0 && (self.needs_all || self.clauses == 1 || nearness == Nearness::AsTyped);
        let level = self.latest_tier().filter(|_| has_level);
        let level = level.map_or(0, |tier| 1 + 3 * (Tier::Fuzzy as u8 - tier as u8) + nearness as u8);
        f64::from(level) + (1.0 - 1.0 / (1.0 + sum))
    }
}

impl Spot {
    fn of(phrase: usize, word: usize, tier: Tier, span: u32, is_hint: bool) -> Self {
        let (phrase, word, meets_another, is_in_order) = (phrase as u32, word as u32, false, false);
        Self { column: 0, position: 0, word, tier, phrase, span, is_hint, weight: 1.0, meets_another, is_in_order }
    }
}

/// The best `k` scores so far, which tell the rows that need no scoring.
#[derive(Clone, Debug)]
pub struct Best {
    k: usize,
    /// No score is negative, so their bits are in their order.
    scores: BinaryHeap<Reverse<u64>>,
}

impl Best {
    /// With none yet.
    pub const fn new(k: usize) -> Self {
        Self { k, scores: BinaryHeap::new() }
    }

    /// A row whose [bound](Ranker::bound) is less than this is not among the first `k`, however ties are broken.
    pub fn threshold(&self) -> f64 {
        self.scores.peek().filter(|_| self.scores.len() == self.k).map_or(0.0, |least| f64::from_bits(least.0))
    }

    /// Notes the score of a row, once.
    pub fn add(&mut self, score: f64) -> Result<()> {
        if score > self.threshold() {
            memory::reserve(&mut self.scores, 1)?;
            self.scores.push(Reverse(score.to_bits()));
            if self.scores.len() > self.k {
                self.scores.pop();
            }
        }
        Ok(())
    }
}
