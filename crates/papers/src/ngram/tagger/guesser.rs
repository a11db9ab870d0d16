//! Ids for the words that the tagger does not store, from their spelling.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Keys, Part, key};
use duanci_core::simd::{Kernels, LANES, rows};
use duanci_core::text::Words;

use super::layout::{EDGE_ID, Tables};
use crate::common::ScoreTable;
use crate::common::spelling::Spelling;

/// Names and terms recur within a document, so a handle keeps its latest guesses.
const REMEMBERED: usize = 1 << 11;
/// A guess waits for four lookups in turn, so words are guessed together. The relatives of this many fill a row.
const BATCH: usize = LANES / 2;

/// Visits the features of a word. `tag_of` gives one more than the first tag of a known word, by its key, or else zero.
pub fn for_each_feature(words: &Words<'_>, word: usize, tag_of: impl Fn(u64) -> u64, mut visit: impl FnMut(u64)) {
    let spelling = Spelling::of(words, word);
    spelling.for_each_feature(&mut visit);
    features_of_relatives(words, word, spelling.relatives(words, word).map(tag_of)).into_iter().for_each(visit);
}

#[inline(always)]
fn features_of_relatives(words: &Words<'_>, word: usize, [front, back]: [u64; 2]) -> [u64; 3] {
    let length = words.units_of(word).len().min(5) as u64;
    [[0, length, front, 0], [1, length, 0, back], [2, length, front, back]].map(|values| key::feature(0, values))
}

/// The features of one word of a batch, and then their slots.
#[derive(Clone, Copy, Default)]
struct Features {
    keys: [u64; LANES],
    count: usize,
    places: [[i32; LANES]; 2],
    slots: [[u32; 4]; LANES],
}

impl Features {
    #[inline(always)]
    fn push(&mut self, key: u64) {
        self.keys[self.count] = key;
        self.count += 1;
    }
}

pub struct Guesser {
    scores: ScoreTable,
    /// For each tag, the ids of unknown words of one, two and more units that look like it.
    ids: Array<[u16; 3]>,
    batch: Vec<Features>,
    sums: Vec<i32>,
    /// A guess depends on the word's key alone, so this changes no result.
    latest: Vec<(u64, u16)>,
}

#[inline(always)]
fn place_in_latest(key: u64) -> usize {
    key::extend(0, key) as usize % REMEMBERED
}

impl Guesser {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        let (scores, ids) = (ScoreTable::open(part, "spelling", tags)?, part.array_of("unknown", tags)?);
        Ok(Self { scores, ids, batch: Vec::new(), sums: Vec::new(), latest: Vec::new() })
    }

    /// Allocates, so it is left until the first call.
    pub fn prepare(&mut self) {
        self.batch.checked_resize(BATCH, Features::default());
        self.sums.checked_resize(rows::width(self.ids.len()), 0);
        self.latest.checked_resize(REMEMBERED, (0, EDGE_ID));
    }

    /// The id of a word of so many units that has this tag, and of which nothing else is known.
    #[inline(always)]
    pub fn id_of(&self, tag: usize, units: usize) -> u16 {
        self.ids[tag.min(self.ids.len() - 1)][units.clamp(1, 3) - 1]
    }

    /// Sets the id of each word that `unknown` lists, and uses that list up.
    #[inline(always)]
    pub fn guess<S: Kernels>(
        &mut self,
        simd: S,
        tables: &Tables,
        words: &Words<'_>,
        unknown: &mut [i32],
        ids: &mut [u16],
    ) {
        let mut new = 0;
        for at in 0..unknown.len() {
            let key = key::word(words, unknown[at] as usize);
            let (remembered, id) = self.latest[place_in_latest(key)];
            (ids[unknown[at] as usize], unknown[new]) = (id, unknown[at]);
            new += usize::from(remembered != key);
        }
        for listed in unknown[..new].chunks(BATCH) {
            self.fetch_features(simd, tables, words, listed);
            for (&word, features) in listed.iter().zip(&self.batch) {
                self.sums.fill(0);
                self.sums[self.ids.len()..].fill(i32::MIN);
                self.scores.add_fetched(simd, &features.slots[..features.count], &mut self.sums);
                let (word, tag) = (word as usize, rows::argmax(simd, &self.sums).0);
                let key = key::word(words, word);
                ids[word] = self.id_of(tag, words.units_of(word).len());
                self.latest[place_in_latest(key)] = (key, ids[word]);
            }
        }
    }

    /// [`for_each_feature`] for a batch, in passes, each of which starts fetching what the next one reads.
    #[inline(always)]
    fn fetch_features<S: Kernels>(&mut self, simd: S, tables: &Tables, words: &Words<'_>, listed: &[i32]) {
        let (batch, mut relatives) = (&mut self.batch[..listed.len()], [[0; 2]; BATCH]);
        for ((&word, features), relatives) in listed.iter().zip(&mut *batch).zip(&mut relatives) {
            let spelling = Spelling::of(words, word as usize);
            features.count = 0;
            spelling.for_each_feature(|key| features.push(key));
            *relatives = spelling.relatives(words, word as usize);
        }
        let ids = tables.words.read(simd, tables.words.locate(simd, Keys::load(simd, &bytemuck::cast(relatives))));
        let [briefs] = simd.gather(&tables.briefs, ids);
        let tags = simd.add(simd.and(briefs, simd.splat(0xFF)), simd.splat(1));
        let tags = simd.store(simd.without(tags, simd.equal(ids, simd.splat(EDGE_ID.into()))));
        for ((&word, features), tags) in listed.iter().zip(&mut *batch).zip(tags.as_chunks().0) {
            for key in features_of_relatives(words, word as usize, tags.map(|tag| tag as u64)) {
                features.push(key);
            }
        }
        for features in &mut *batch {
            let [slots, checks] = self.scores.locate(simd, &features.keys);
            features.places = [simd.store(slots), simd.store(checks)];
        }
        for Features { places: [places, checks], slots, count, .. } in batch {
            *slots = self.scores.fetch(simd, [simd.load(places), simd.load(checks)], *count);
        }
    }
}
