//! Training sentences, with their character features numbered and their reference paths.

use std::ops::Range;

use duanci_core::text::symbol::ends_sentence;
use rustc_hash::FxHashMap;

use super::vocabulary::{Spelling, Vocabulary, tagged_words};
use crate::common::train::Example;
use crate::decode::lattice::Position;
use crate::hybrid::features::{GRAMS, SHIFTS, WINDOW, classify, grams, places};

/// A node apart from its place in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Entry(u32),
    Character(Position, u8),
}

pub const BOUNDARY: Label = Label::Entry(0);

/// The nodes of a path by the unit that each starts at, with the closing boundary last.
pub type Path = Vec<(usize, Label)>;

/// Numbers character features, with those of one gram in a run.
#[derive(Default)]
pub struct Grams {
    /// The key and template of each gram, in the order of their numbers.
    pub keys: Vec<(u64, usize)>,
    pub features: usize,
    first_numbers: FxHashMap<u64, u32>,
}

impl Grams {
    fn add(&mut self, key: u64, template: usize) -> u32 {
        *self.first_numbers.entry(key).or_insert_with(|| {
            self.keys.push((key, template));
            self.features += SHIFTS[template].len();
            (self.features - SHIFTS[template].len()) as u32
        })
    }
}

/// One sentence of an example. A whole paragraph would get a single update, for a few of its errors.
pub struct Sample<'a> {
    pub symbols: &'a [u16],
    pub types: Vec<u8>,
    pub fold: u8,
    /// The length of each word, and its spellings.
    words: Vec<(usize, Spelling)>,
    /// The first feature number of each place's grams.
    grams: Vec<[u32; GRAMS]>,
}

impl<'a> Sample<'a> {
    /// Cuts an example after each sentence. The closing mark also opens the next sample, as its context.
    pub fn split(example: &'a Example<'_>, fold: u8, vocabulary: &Vocabulary<'a>, index: &mut Grams) -> Vec<Self> {
        let (words, symbols, mut types) = (example.words.words(), example.words.symbols(), Vec::new());
        classify(symbols, &mut types);
        let spellings: Vec<Spelling> = tagged_words(example).map(|word| vocabulary.spellings[&word]).collect();
        let mut sample = |sentence: Range<usize>| {
            let units = words.units_of(sentence.start).start..words.units_of(sentence.end - 1).end;
            let words = sentence.map(|word| (words.units_of(word).len(), spellings[word])).collect();
            let numbered = places(units.clone()).map(|place| {
                let keys = grams(symbols, &types, place);
                std::array::from_fn(|template| index.add(keys[template], template))
            });
            let mut sample =
                Sample { grams: numbered.collect(), symbols: &symbols[units], types: Vec::new(), fold, words };
            classify(sample.symbols, &mut sample.types);
            sample
        };
        let (mut samples, mut start) = (Vec::new(), 0);
        for word in 0..words.len() {
            if word + 1 == words.len()
                || (word > start && matches!(words.symbols_of(word), &[mark] if ends_sentence(mark)))
            {
                samples.push(sample(start..word + 1));
                start = word;
            }
        }
        samples
    }

    /// The entries of its artificial unknown words.
    pub fn rare_entries(&self) -> impl Iterator<Item = u32> {
        self.words.iter().filter_map(|(_, spelling)| spelling.slot.and(spelling.entry))
    }

    /// The reference path, in which the artificial unknown words that `hide` picks are character nodes.
    pub fn reference(&self, mut hide: impl FnMut(u32) -> bool) -> Path {
        let (mut path, mut start) = (Path::new(), 0);
        for &(length, Spelling { entry, slot }) in &self.words {
            let span = start..start + length;
            match slot.filter(|_| entry.is_none_or(&mut hide)) {
                Some(slot) => {
                    path.extend(span.clone().map(|unit| (unit, Label::Character(Position::of(unit, &span), slot))))
                }
                None => path.extend(entry.map(|id| (start, Label::Entry(id)))),
            }
            start = span.end;
        }
        path.push((start, BOUNDARY));
        path
    }

    /// The numbers of a unit's character features.
    #[inline(always)]
    pub fn features(&self, unit: usize) -> [u32; 21] {
        let (mut numbers, mut count) = ([0; 21], 0);
        for (template, shifts) in SHIFTS.iter().enumerate() {
            for shift in shifts.start..shifts.end {
                numbers[count] = self.grams[unit + WINDOW - 1 - shift][template] + (shift - shifts.start) as u32;
                count += 1;
            }
        }
        numbers
    }
}
