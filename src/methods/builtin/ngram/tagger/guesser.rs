//! Ids for the words that the tagger does not store, from their spelling.

use super::layout::{EDGE_ID, Tables};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::methods::common::spelling::Spelling;
use crate::model::{Array, Part, ScoreTable, key};
use crate::simd::{Kernels, LANES, rows};
use crate::text::Words;

/// Names and terms recur within a document, so a handle keeps its latest guesses.
const REMEMBERED: usize = 1 << 11;

/// Visits the features of a word. `tag_of` gives one more than the first tag of a known word, by its key, or else zero.
#[inline(always)]
pub fn for_each_feature(words: &Words<'_>, word: usize, tag_of: impl Fn(u64) -> u64, mut visit: impl FnMut(u64)) {
    let spelling = Spelling::of(words, word);
    spelling.for_each_feature(&mut visit);
    let [front, back] = spelling.relatives(words, word);
    let (front, back) = (tag_of(front), tag_of(back));
    let length = words.units_of(word).len().min(5) as u64;
    [[0, length, front, 0], [1, length, 0, back], [2, length, front, back]]
        .into_iter()
        .for_each(|values| visit(key::feature(0, values)));
}

pub struct Guesser {
    scores: ScoreTable,
    /// For each tag, the ids of unknown words of one, two and more units that look like it.
    ids: Array<[u16; 3]>,
    sums: Vec<i32>,
    /// A guess depends on the word's key alone, so this changes no result.
    latest: Vec<(u64, u16)>,
}

impl Guesser {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        let scores = ScoreTable::open(part, "spelling", tags)?;
        Ok(Self { scores, ids: part.array_of("unknown", tags)?, sums: Vec::new(), latest: Vec::new() })
    }

    /// Allocates, so it is left until the first call.
    pub fn prepare(&mut self) {
        self.sums.checked_resize(rows::width(self.ids.len()), 0);
        self.latest.checked_resize(REMEMBERED, (0, EDGE_ID));
    }

    /// The id of a word of so many units that has this tag, and of which nothing else is known.
    #[inline(always)]
    pub fn id_of(&self, tag: usize, units: usize) -> u16 {
        self.ids[tag.min(self.ids.len() - 1)][units.clamp(1, 3) - 1]
    }

    #[inline(always)]
    pub fn guess<S: Kernels>(&mut self, simd: S, tables: &Tables, words: &Words<'_>, word: usize) -> u16 {
        let key = key::word(words, word);
        let slot = key::extend(0, key) as usize % REMEMBERED;
        if self.latest[slot].0 != key {
            let find = tables.words.finder();
            self.sums.fill(0);
            self.sums[self.ids.len()..].fill(i32::MIN);
            let (mut features, mut count) = ([0; LANES], 0);
            for_each_feature(
                words,
                word,
                #[inline(always)]
                |key| {
                    let id = find(key);
                    (u64::from(tables.brief(id) as u8) + 1) * u64::from(id != EDGE_ID)
                },
                |feature| {
                    features[count] = feature;
                    count += 1;
                },
            );
            self.scores.add_all(simd, &features, count, &mut self.sums);
            self.latest[slot] = (key, self.id_of(rows::argmax(simd, &self.sums).0, words.units_of(word).len()));
        }
        self.latest[slot].1
    }
}
