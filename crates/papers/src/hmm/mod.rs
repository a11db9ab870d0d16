//! The second-order HMM of Huang, Harper and Wang (2007), whose words depend on both neighbours' tags.

mod choices;
mod guesser;
mod records;
pub mod spelling;
#[cfg(feature = "train")]
pub mod train;
pub mod transitions;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Keys, Part};
use duanci_core::simd::{Engine, Kernels, LANES, dispatch};
use duanci_core::text::Words;

use crate::common::{FREE, Input, Labeller, Labelling, Method, trainer};
use crate::decode::trigram::Trigram;
use choices::{Choice, Choices, MOST_CHOICES};
use guesser::Guesser;
use records::{Entry, Records};
use transitions::TransitionTable;

pub const METHOD: Method =
    Method { name: "hmm", layout: 1, cutter: None, labeller: Some(open), trainer: trainer!(train::Recipe) };

/// The transition table has a row number for each pair of tags.
pub const MOST_TAGS: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wanted {
    /// The best tags alone, for which a score that every path has may be left out.
    Tags,
    Scores,
}

pub struct Hmm {
    engine: Engine,
    /// The tag beyond both ends of the text: one more than the highest real one.
    edge: u16,
    transitions: TransitionTable,
    /// Where each known word's entry starts.
    words: KeyTable<1>,
    records: Records,
    guesser: Guesser,
    trigram: Trigram,
    /// The slot and the check of each of the text's words.
    places: Vec<[[i32; LANES]; 2]>,
    /// Those of the text's words. An unknown word's has no records.
    entries: Vec<Entry>,
    choices: [Choices; 2],
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    Ok(Box::new(Hmm::open(part, tags, engine)?))
}

impl Hmm {
    pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Self> {
        Ok(Self {
            engine,
            edge: tags as u16,
            transitions: TransitionTable::open(part, tags)?,
            words: KeyTable::open(part, "words")?,
            records: Records::open(part, tags)?,
            guesser: Guesser::open(part, tags)?,
            trigram: Trigram::default(),
            places: Vec::new(),
            entries: Vec::new(),
            choices: Default::default(),
        })
    }

    /// Up to `count` taggings that keep the `fixed` tags, best first.
    pub fn list(&mut self, words: Words<'_>, fixed: &[u16], count: usize) -> Vec<Labelling> {
        self.forward(words, fixed, Wanted::Scores);
        let paths = self.trigram.best_paths(self.transitions.rows(self.transitions.width()), count);
        paths.into_iter().map(|(score, tags)| Labelling { score, tags }).collect()
    }

    fn forward(&mut self, words: Words<'_>, fixed: &[u16], wanted: Wanted) {
        self.choices.iter_mut().for_each(|choices| choices.prepare(self.transitions.width()));
        dispatch!(self.engine, |simd| self.look_up(simd, &words));
        // The usual tag sets have these widths, and a constant one unrolls each loop over a row.
        match self.transitions.width() {
            32 => dispatch!(self.engine, |simd| self.search(simd, fixed, wanted, 32)),
            48 => dispatch!(self.engine, |simd| self.search(simd, fixed, wanted, 48)),
            64 => dispatch!(self.engine, |simd| self.search(simd, fixed, wanted, 64)),
            width => dispatch!(self.engine, |simd| self.search(simd, fixed, wanted, width)),
        }
    }

    /// Finds the entries of each word. Each pass asks for what the next will read, so that the cache misses overlap.
    #[inline(always)]
    fn look_up<S: Kernels>(&mut self, simd: S, words: &Words<'_>) {
        self.places.clear();
        for first in (0..words.len()).step_by(LANES) {
            let [slots, checks] = self.words.locate_lanes(simd, Keys::of_words(simd, words, first));
            self.places.checked_push([simd.store(slots), simd.store(checks)]);
        }
        self.entries.clear();
        for [slots, checks] in &self.places {
            let [is_known, starts] = self.words.read_lanes(simd, [simd.load(slots), simd.load(checks)]);
            let (is_known, starts) = (simd.store(is_known), simd.store(starts));
            starts.iter().for_each(|&start| self.records.prefetch(start as u32, 5));
            let entry = |lane: usize| Entry { start: starts[lane] as u32, count: is_known[lane] as u16 };
            self.entries.checked_extend_from_slice(&std::array::from_fn::<_, LANES, _>(entry));
        }
        self.entries.truncate(words.len());
        self.entries.iter_mut().for_each(|entry| entry.count &= self.records.entry(entry.start).count);
        self.guesser.clear();
        for (word, _) in self.entries.iter().enumerate().filter(|(_, entry)| entry.count == 0) {
            self.guesser.expect(&self.records, words, word);
        }
    }

    /// A word's emission given the next tag is added one step late, when that tag is at hand.
    #[inline(always)]
    fn search<S: Kernels>(&mut self, simd: S, fixed: &[u16], wanted: Wanted, width: usize) {
        let ([mut previous, mut current], transitions) = (self.choices.each_mut(), self.transitions.rows(width));
        self.trigram.start(transitions, self.edge);
        previous.only(self.edge, width);
        for word in 0..=self.entries.len() {
            let tag = fixed.get(word).copied().unwrap_or(self.edge);
            let is_sure = |word: usize| self.entries.get(word).is_none_or(|entry| entry.count == 1);
            // Between two words of one tag each, a score decides nothing.
            let matters = |other: usize| (wanted == Wanted::Scores) | !(is_sure(word) & is_sure(other));
            let sides = [matters(word.wrapping_sub(1)), matters(word + 1)];
            current.clear();
            match self.entries.get(word) {
                Some(Entry { count: 0, .. }) => self.guesser.guess(simd, &self.records, tag, width, current),
                Some(&Entry { start, count }) => {
                    for record in self.records.of(Entry { start, count: count.min(MOST_CHOICES as u16) }) {
                        if tag == FREE || tag == record.tag {
                            let choice = Choice { tag: record.tag, base: record.base.into(), terms: 1 };
                            self.records.add_lists(simd, record, sides, current.push(choice, width));
                        }
                    }
                }
                None => {}
            }
            if current.tags.is_empty() {
                current.only(if tag == FREE { 0 } else { tag }, width);
            }
            previous.meet(current, width);
            self.trigram.step(
                simd,
                transitions,
                &current.tags,
                #[inline(always)]
                |place| current.after(previous, place, width),
            );
            std::mem::swap(&mut previous, &mut current);
        }
    }
}

impl Labeller for Hmm {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        self.forward(input.words, tags, Wanted::Tags);
        self.trigram.best_path(self.transitions.rows(self.transitions.width()), tags);
    }

    fn n_best(&mut self, input: Input<'_>, fixed: &[u16], count: usize) -> Result<Vec<Labelling>> {
        Ok(self.list(input.words, fixed, count))
    }
}
