//! The second-order HMM of Huang, Harper and Wang (2007), whose words depend on both neighbours' tags.

pub mod emissions;
mod pair_rows;
pub mod spelling;
#[cfg(feature = "train")]
pub mod train;
pub mod transitions;

use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::simd::{Engine, Kernels, Simd, dispatch};
use duanci_core::text::Words;

use crate::common::{Input, Labeller, Labelling, Method, trainer};
use crate::decode::trigram::Trigram;
use crate::decode::trigram_rows::TrigramRows;
use emissions::{Choices, Emissions, Entry};
use pair_rows::{Lanes, MOST_TERMS, PairRows};
use transitions::TransitionTable;

pub const METHOD: Method =
    Method { name: "hmm", layout: 1, cutter: None, labeller: Some(open), trainer: trainer!(train::Recipe) };

/// The transition table has a row number for each pair of tags.
pub const MOST_TAGS: usize = 1024;

pub struct Hmm {
    engine: Engine,
    /// The tag beyond both ends of the text: one more than the highest real one.
    edge: u16,
    transitions: TransitionTable,
    emissions: Emissions,
    trigram: Trigram,
    rows: Box<(TrigramRows, PairRows)>,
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
            emissions: Emissions::open(part, tags)?,
            trigram: Trigram::default(),
            rows: Box::default(),
            entries: Vec::new(),
            choices: Default::default(),
        })
    }

    /// Up to `count` taggings that keep the `fixed` tags, best first.
    pub fn list(&mut self, words: Words<'_>, fixed: &[u16], count: usize) -> Vec<Labelling> {
        self.forward(words, fixed);
        let paths = self.trigram.best_paths(&self.transitions, count);
        paths.into_iter().map(|(score, tags)| Labelling { score, tags }).collect()
    }

    fn forward(&mut self, words: Words<'_>, fixed: &[u16]) {
        dispatch!(self.engine, |simd| self.forward_with(simd, words, fixed));
    }

    /// A word's emission given the next tag is added one step late, when that tag is at hand.
    #[inline(always)]
    fn forward_with<S: Simd>(&mut self, simd: S, words: Words<'_>, fixed: &[u16]) {
        let [mut previous, mut current] = self.choices.each_mut();
        self.emissions.look_up(&words, &mut self.entries);
        self.trigram.start(self.edge);
        previous.only(self.edge, 0);
        for word in 0..=words.len() {
            match fixed.get(word) {
                Some(&tag) => self.emissions.choose(&words, word, self.entries[word], tag, current),
                None => current.only(self.edge, 0),
            }
            let pair = self.emissions.pair_scores(previous, current);
            self.trigram.step(simd, &self.transitions, current.tags(), pair);
            std::mem::swap(&mut previous, &mut current);
        }
    }

    /// The same best path, with a word's choices as lanes.
    #[inline(always)]
    fn label_by_rows<S: Kernels>(&mut self, simd: S, words: Words<'_>, tags: &mut [u16]) {
        let ([mut previous, mut current], (trigram, pairs)) = (self.choices.each_mut(), &mut *self.rows);
        self.emissions.look_up(&words, &mut self.entries);
        trigram.start(self.edge);
        previous.only(self.edge, 0);
        let mut lanes = [Lanes::of(simd, previous); 2];
        for word in 0..=words.len() {
            match tags.get(word) {
                Some(&tag) => self.emissions.choose(&words, word, self.entries[word], tag, current),
                None => current.only(self.edge, 0),
            }
            lanes = [lanes[1], Lanes::of(simd, current)];
            let pairs = pairs.score(simd, &self.emissions, [previous, current], lanes);
            trigram.step(simd, &self.transitions, lanes[1].tags, current.choices.len(), pairs);
            std::mem::swap(&mut previous, &mut current);
        }
        trigram.best_path(tags);
    }

    #[inline(always)]
    fn label_with<S: Kernels>(&mut self, simd: S, words: Words<'_>, tags: &mut [u16]) {
        if S::IS_WIDE && (0..words.len()).all(|word| words.units_of(word).len() < MOST_TERMS) {
            return self.label_by_rows(simd, words, tags);
        }
        self.forward(words, tags);
        self.trigram.best_path(tags);
    }
}

impl Labeller for Hmm {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        dispatch!(self.engine, |simd| self.label_with(simd, input.words, tags));
    }

    fn n_best(&mut self, input: Input<'_>, fixed: &[u16], count: usize) -> Result<Vec<Labelling>> {
        Ok(self.list(input.words, fixed, count))
    }
}
