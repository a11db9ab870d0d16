//! Training sentences, with their character features numbered and their reference paths.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::vocabulary::{Spelling, Vocabulary, tagged_words};
use crate::decode::lattice::Position;
use crate::segment::hybrid::features::{GRAMS, SHIFTS, WINDOW, classify, grams, places};
use crate::text::symbol::ends_sentence;
use crate::train::Example;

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
    pub reference: Path,
    /// The first feature number of each place's grams.
    grams: Vec<[u32; GRAMS]>,
}

impl<'a> Sample<'a> {
    /// Cuts an example after each sentence. The closing mark also opens the next sample, as its context.
    pub fn split(example: &'a Example<'_>, vocabulary: &Vocabulary<'a>, index: &mut Grams) -> Vec<Self> {
        let (words, symbols, mut types) = (example.words.words(), example.words.symbols(), Vec::new());
        classify(symbols, &mut types);
        let spellings: Vec<Spelling> = tagged_words(example).map(|word| vocabulary.spellings[&word]).collect();
        let mut sample = |sentence: Range<usize>| {
            let units = words.units_of(sentence.start).start..words.units_of(sentence.end - 1).end;
            let mut reference = Path::new();
            for word in sentence {
                let span = words.units_of(word);
                match spellings[word] {
                    Spelling::Entry(id) => reference.push((span.start - units.start, Label::Entry(id))),
                    Spelling::Characters(slot) => {
                        let node =
                            |unit: usize| (unit - units.start, Label::Character(Position::of(unit, &span), slot));
                        reference.extend(span.clone().map(node));
                    }
                }
            }
            reference.push((units.len(), BOUNDARY));
            let numbered = places(units.clone()).map(|place| {
                let keys = grams(symbols, &types, place);
                std::array::from_fn(|template| index.add(keys[template], template))
            });
            let mut sample =
                Sample { grams: numbered.collect(), symbols: &symbols[units], types: Vec::new(), reference };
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
