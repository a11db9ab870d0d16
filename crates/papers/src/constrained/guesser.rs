//! Entries for the words that the compact tagger's lexicon lacks.

use std::hint::select_unpredictable;

use bytemuck::{Zeroable, cast};
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Part, Place, key};
use duanci_core::simd::prefetch;
use duanci_core::text::Words;

use super::entry::{self, EDGE_CLASS, Entry, Identity, row};
use crate::common::spelling::Spelling;

/// Names and terms recur within a document, so a handle keeps its latest guesses.
const REMEMBERED: usize = 1 << 11;
/// The most features that a spelling has.
const MOST_FEATURES: usize = 16;

pub struct Guesser<const W: usize> {
    /// The class of an unknown word, by its morph.
    morphs: KeyTable<1>,
    /// The number of each spelling feature's row. Row 0 is zeros.
    spelling: KeyTable<1>,
    rows: Array<[i8; W]>,
    /// What a favourable context adds to each tag, for choosing candidates without one.
    prior: Array<i16>,
    reach: u16,
    /// A guess depends on the word's key alone, so this changes no result.
    latest: Vec<(u64, Entry)>,
}

impl<const W: usize> Guesser<W> {
    pub fn open(part: &Part, reach: u16) -> Result<Self> {
        Ok(Self {
            morphs: KeyTable::open(part, "morphs")?,
            spelling: KeyTable::open(part, "spelling")?,
            rows: part.array("spelling_rows")?,
            prior: part.array_of("prior", W)?,
            reach,
            latest: Vec::new(),
        })
    }

    /// Allocates, so it is left until the first call.
    pub fn prepare(&mut self) {
        self.latest.checked_resize(REMEMBERED, (0, Entry::zeroed()));
    }

    #[inline(always)]
    pub fn entry(&mut self, lexicon: &KeyTable<3>, words: &Words<'_>, word: usize) -> Entry {
        let key = key::word(words, word);
        let slot = key::extend(0, key) as usize % REMEMBERED;
        if self.latest[slot].0 != key {
            self.latest[slot] = (key, self.guess(lexicon, words, word));
        }
        self.latest[slot].1
    }

    #[inline(always)]
    fn guess(&self, lexicon: &KeyTable<3>, words: &Words<'_>, word: usize) -> Entry {
        let spelling = Spelling::of(words, word);
        let [front, back] = spelling.relatives(words, word);
        let (relatives, morph) = ([lexicon.locate(front), lexicon.locate(back)], self.morphs.locate(spelling.morph()));
        let (mut places, mut count) = ([Place::default(); MOST_FEATURES], 0);
        let mut add = |key: u64| {
            places[count] = self.spelling.locate(key);
            count += 1;
        };
        spelling.for_each_feature(&mut add);
        let relatives = relatives.map(|place| {
            let (is_known, &slot) = lexicon.read(place);
            select_unpredictable(is_known, cast::<_, Entry>(slot).identity.class(), EDGE_CLASS)
        });
        entry::relative_features(&spelling, relatives, false).into_iter().for_each(add);

        let (mut numbers, mut sums) = ([0; MOST_FEATURES], [0_i16; W]);
        for (number, &place) in numbers.iter_mut().zip(&places[..count]) {
            let (is_stored, &[stored]) = self.spelling.read(place);
            *number = select_unpredictable(is_stored, stored as usize, 0);
            prefetch(&self.rows, *number);
        }
        for &number in &numbers[..count] {
            let row = row(&self.rows, number);
            for tag in 0..W {
                sums[tag] += i16::from(row[tag]);
            }
        }
        let (has_class, &[class]) = self.morphs.read(morph);
        let class = select_unpredictable(has_class, class as u16, spelling.shape());
        Entry::likeliest(&sums, &self.prior[..W], self.reach, Identity::new(class, class, spelling.shape()))
    }
}
