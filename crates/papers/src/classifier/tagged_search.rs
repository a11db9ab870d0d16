//! The search of the character-based maximum entropy taggers: a beam at each gap, over candidate
//! words and their tags. All the characters of a word share its tag, and the history before it.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Part, key};
use duanci_core::simd::{Engine, Simd, dispatch, rows};

use super::candidates::{LONGEST_WORD, SeenWords, has_length};
use super::features::{Characters, NO_LABEL, Observed, history_keys, word_context_key};
use super::logarithm::{BIT, log_softmax};
use super::scheme::{ANY, Gap, Labels, Marks};
use super::settings::{Order, Settings};
use super::weights::Weights;

/// An unseen word is not made longer once its start is this unlikely under every tag.
const HOPELESS: i64 = -24 * BIT as i64;

#[derive(Clone, Copy, Debug)]
struct Hypothesis {
    score: i64,
    /// The labels of the last two characters, the later first.
    history: [u16; 2],
    class: u16,
    /// The hypothesis before the last word, as an index into [`Beams::slots`].
    parent: usize,
}

const VACANT: Hypothesis = Hypothesis { score: i64::MIN, history: [NO_LABEL; 2], class: 0, parent: 0 };

/// The best hypotheses that end at each gap, best first.
struct Beams {
    width: usize,
    slots: Vec<Hypothesis>,
}

impl Beams {
    /// Offers `word` after `parent` under each class, whose scores are `totals`. Hypotheses with the
    /// same history merge. Of equal scores, the one offered first stays.
    fn offer(&mut self, labels: &Labels, parent: usize, word: Range<usize>, fixed: u16, totals: &[i64]) {
        let before = self.slots[parent];
        let beam = &mut self.slots[word.end * self.width..][..self.width];
        for (class, total) in totals.iter().enumerate() {
            let score = before.score + total;
            if score <= beam[beam.len() - 1].score || (fixed != ANY && usize::from(fixed) != class) {
                continue;
            }
            let label = |after: usize| labels.label(class, place(labels, word.len() - 1 - after, after)) as u16;
            let history = [label(0), if word.len() > 1 { label(1) } else { before.history[0] }];
            let replaced = beam.iter().position(|old| old.history == history).unwrap_or(beam.len() - 1);
            if score > beam[replaced].score {
                let rank = beam.partition_point(|old| old.score >= score);
                beam[rank..=replaced].rotate_right(1);
                beam[rank] = Hypothesis { score, history, class: class as u16, parent };
            }
        }
    }
}

#[inline(always)]
fn place(labels: &Labels, before: usize, after: usize) -> usize {
    labels.scheme.place(before, after, [false; 2])
}

pub struct TaggedSearch {
    labels: Labels,
    table: Weights,
    seen: SeenWords,
    engine: Engine,
    beams: Beams,
    keys: Vec<u64>,
    /// A row for each character: the sums of the features that need no word and no history.
    own: Vec<i32>,
    history: Vec<i32>,
    scores: Vec<i32>,
    /// For each class, the score of a whole word, and of the start of an unseen one.
    totals: Vec<i64>,
    unfinished: Vec<i64>,
}

impl TaggedSearch {
    pub fn open(part: &Part, settings: &Settings, engine: Engine) -> Result<Self> {
        let labels = settings.labels();
        let (row, by_class) = (vec![0; rows::width(labels.len())], vec![0; labels.classes]);
        Ok(Self {
            labels,
            table: Weights::open(part, labels.len())?,
            seen: SeenWords::open(part)?,
            engine,
            beams: Beams { width: settings.beam.into(), slots: Vec::new() },
            keys: Vec::new(),
            own: Vec::new(),
            history: row.clone(),
            scores: row,
            totals: by_class.clone(),
            unfinished: by_class,
        })
    }

    /// Decides what `marks` leaves open. A class is fixed only for a whole word, and is one of the model's.
    pub fn decide(&mut self, characters: &Characters, marks: &mut Marks) {
        dispatch!(self.engine, |simd| self.search(simd, characters, marks));
        let (mut end, mut last) = (marks.len(), marks.len() * self.beams.width);
        while end > 0 {
            let Hypothesis { class, parent, .. } = self.beams.slots[last];
            let start = parent / self.beams.width;
            marks.gaps[start] = Gap::Cut;
            marks.gaps[start + 1..end].fill(Gap::Join);
            marks.classes[start..end].fill(class);
            (end, last) = (start, parent);
        }
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, characters: &Characters, marks: &Marks) {
        let (symbols, width) = (characters.symbols(), self.beams.width);
        self.own.clear();
        self.own.checked_resize(symbols.len() * self.scores.len(), 0);
        for (at, sums) in self.own.chunks_mut(self.scores.len()).enumerate() {
            self.keys.clear();
            characters.keys(at, &mut self.keys);
            self.table.add(simd, &self.keys, sums);
        }
        self.beams.slots.clear();
        self.beams.slots.checked_resize(marks.gaps.len() * width, VACANT);
        self.beams.slots[0].score = 0;
        for start in (0..symbols.len()).filter(|&start| marks.gaps[start] != Gap::Join) {
            let reach = start..furthest_end(&marks.gaps, start);
            let seen = self.seen.lengths(&symbols[reach.clone()]);
            for parent in start * width..(start + 1) * width {
                if self.beams.slots[parent].score != VACANT.score {
                    self.extend(simd, symbols, marks, parent, reach.clone(), seen);
                }
            }
        }
    }

    /// Offers the words that start at `reach.start` after one hypothesis.
    #[inline(always)]
    fn extend<S: Simd>(
        &mut self,
        simd: S,
        symbols: &[u16],
        marks: &Marks,
        parent: usize,
        reach: Range<usize>,
        seen: u32,
    ) {
        let (start, labels, fixed) = (reach.start, self.labels, marks.classes[reach.start]);
        self.history.fill(0);
        self.table.add(simd, &history_keys(Order::Second, self.beams.slots[parent].history), &mut self.history);
        self.unfinished.fill(0);
        let (mut scored, mut offered) = (start, false);
        for end in (start + 1..=reach.end).filter(|&end| marks.gaps[end] != Gap::Join) {
            if has_length(seen, end - start) {
                let word = key::symbols(&symbols[start..end]);
                self.totals.fill(0);
                for (at, &symbol) in (start..).zip(&symbols[start..end]) {
                    self.score(simd, at, Some(word_context_key(word, symbol)));
                    add_place(&labels, &self.scores, place(&labels, at - start, end - 1 - at), &mut self.totals);
                }
            } else if offered && self.unfinished.iter().all(|&score| score < HOPELESS) {
                continue;
            } else {
                // Unseen words with one start differ only in where they end, and share the rest.
                for at in scored..end {
                    self.score(simd, at, None);
                    self.totals.copy_from_slice(&self.unfinished);
                    add_place(&labels, &self.scores, place(&labels, at - start, 1), &mut self.unfinished);
                }
                add_place(&labels, &self.scores, place(&labels, end - 1 - start, 0), &mut self.totals);
                scored = end;
            }
            self.beams.offer(&labels, parent, start..end, fixed, &self.totals);
            offered = true;
        }
    }

    /// Sets `scores` to the log probabilities of a character's labels.
    #[inline(always)]
    fn score<S: Simd>(&mut self, simd: S, at: usize, word_context: Option<u64>) {
        self.scores.copy_from_slice(&self.history);
        rows::add(simd, &mut self.scores, &self.own[at * self.history.len()..]);
        self.table.add(simd, word_context.as_slice(), &mut self.scores);
        log_softmax(&mut self.scores[..self.labels.len()]);
    }
}

/// Adds to each class's total the score of its label for `place`.
#[inline(always)]
fn add_place(labels: &Labels, scores: &[i32], place: usize, totals: &mut [i64]) {
    for (class, total) in totals.iter_mut().enumerate() {
        *total += i64::from(scores[labels.label(class, place)]);
    }
}

/// The end of the longest candidate that starts at `start`. A candidate may end at any gap up to
/// there that is not joined.
#[inline(always)]
fn furthest_end(gaps: &[Gap], start: usize) -> usize {
    let mut furthest = start;
    for (end, &gap) in gaps.iter().enumerate().skip(start + 1) {
        if end - start > LONGEST_WORD && furthest > start {
            break;
        }
        match gap {
            Gap::Cut => return end,
            Gap::Open => furthest = end,
            Gap::Join => {}
        }
    }
    furthest
}
