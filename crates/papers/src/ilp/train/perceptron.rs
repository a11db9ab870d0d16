//! The averaged perceptron, with the lattice or a character tagger as its decoder.

use std::ops::Range;

use duanci_core::model::{PartWriter, key};
use duanci_core::text::{Gaps, Limits};

use super::counts::WordCounts;
use crate::common::ScoreTable;
use crate::common::train::Example;
use crate::decode::lattice::{Lattice, Node, Position, Step};
use crate::ilp::features::{
    CHARACTER_FEATURES, COUNT_CLASSES, COUNT_ROWS, LEFT_EDGE, RIGHT_EDGE, character_keys, length_row, straddling,
};
use crate::ilp::pruning::for_each_candidate;
use crate::learn::{Averaged, FeatureIndex, quantize, scale_to};

/// How far the right position of each unit must lead, in updates of one weight.
const MARGIN: i32 = 20;
/// The share of character features that each step hides, so that none is relied on alone.
const DROPOUT: f32 = 0.2;
/// Classes of counts also share a weight with their neighbours, in runs of this many.
const CLASSES_A_BAND: usize = 5;
/// The count weights come first: those of the classes, then those of the bands.
const COUNT_WEIGHTS: usize = 2 * COUNT_ROWS * COUNT_CLASSES;

fn count_features(row: usize, class: u8) -> [usize; 2] {
    let class = usize::from(class);
    [row * COUNT_CLASSES + class, (COUNT_ROWS + row) * COUNT_CLASSES + class.div_ceil(CLASSES_A_BAND)]
}

fn character_feature(number: u32, position: Position) -> usize {
    COUNT_WEIGHTS + 4 * number as usize + position as usize
}

/// An example with its features numbered.
pub struct Sample<'a> {
    symbols: &'a [u16],
    fold: usize,
    cuts: Gaps,
    decided: Limits,
    features: Vec<[u32; CHARACTER_FEATURES]>,
}

pub struct Perceptron<'a> {
    counts: Option<&'a WordCounts>,
    longest_word: usize,
    index: FeatureIndex,
    weights: Averaged,
    pub random: fastrand::Rng,
    /// For each unit of the current sample: its right position, the features dropped, and its scores.
    reference: Vec<Position>,
    dropped: Vec<u16>,
    positions: Vec<[i32; 4]>,
    lattice: Lattice,
    path: Vec<u32>,
}

impl<'a> Perceptron<'a> {
    pub fn new(counts: Option<&'a WordCounts>, longest_word: usize, seed: u64) -> Self {
        Self {
            counts,
            longest_word,
            index: FeatureIndex::default(),
            weights: Averaged::new(COUNT_WEIGHTS),
            random: fastrand::Rng::with_seed(seed),
            reference: Vec::new(),
            dropped: Vec::new(),
            positions: Vec::new(),
            lattice: Lattice::default(),
            path: Vec::new(),
        }
    }

    /// Numbers an example's features. Where `decided` is wrong the gap is left open, so that the
    /// right answer stays among the candidates.
    pub fn sample<'e>(&mut self, example: &'e Example<'_>, fold: usize, mut decided: Limits) -> Sample<'e> {
        let (symbols, cuts) = (example.words.symbols(), example.words.cuts());
        for gap in 0..symbols.len() {
            if cuts.contains(gap) { decided.join.remove(gap) } else { decided.cut.remove(gap) }
        }
        let features =
            (0..symbols.len()).map(|unit| character_keys(symbols, unit).map(|key| self.index.add(key))).collect();
        self.weights.grow(COUNT_WEIGHTS + 4 * self.index.len());
        Sample { symbols, fold, cuts, decided, features }
    }

    fn kept_features(dropped: u16, numbers: &[u32]) -> impl Iterator<Item = u32> {
        numbers.iter().enumerate().filter(move |(bit, _)| dropped >> bit & 1 == 0).map(|(_, &number)| number)
    }

    /// Scores each position of each unit, with the margin added to the wrong ones.
    fn score_positions(&mut self, sample: &Sample<'_>) {
        self.reference.clear();
        self.reference
            .extend(sample.cuts.spans().flat_map(|word| word.clone().map(move |unit| Position::of(unit, &word))));
        self.dropped.clear();
        self.positions.clear();
        for (numbers, &right) in sample.features.iter().zip(&self.reference) {
            let dropped = (0..CHARACTER_FEATURES).fold(0, |bits, _| bits << 1 | u16::from(self.random.f32() < DROPOUT));
            let mut sums = [0.0; 4];
            for number in Self::kept_features(dropped, numbers) {
                let row = &self.weights.current()[character_feature(number, Position::Single)..][..4];
                sums.iter_mut().zip(row).for_each(|(sum, weight)| *sum += weight);
            }
            self.dropped.push(dropped);
            self.positions.push(
                Position::ALL.map(|position| sums[position as usize] as i32 + MARGIN * i32::from(position != right)),
            );
        }
    }

    fn correct(&mut self, sample: &Sample<'_>, unit: usize, found: Position) {
        if found != self.reference[unit] {
            for number in Self::kept_features(self.dropped[unit], &sample.features[unit]) {
                self.weights.update(character_feature(number, self.reference[unit]), 1.0);
                self.weights.update(character_feature(number, found), -1.0);
            }
        }
    }

    /// One step as a character tagger. No feature reads a neighbour's label and every sequence of
    /// labels is allowed, so the Viterbi path is the best label of each unit.
    pub fn learn_labels(&mut self, sample: &Sample<'_>) {
        self.score_positions(sample);
        for unit in 0..sample.symbols.len() {
            let best = Position::ALL.into_iter().max_by_key(|&position| self.positions[unit][position as usize]);
            self.correct(sample, unit, best.unwrap_or(Position::Single));
        }
        self.weights.tick();
    }

    /// One step with the best cover by the sample's candidate words.
    pub fn learn_words(&mut self, sample: &Sample<'_>) {
        self.score_positions(sample);
        let counts = self.counts;
        let class_of = |word: u64| counts.map_or(0, |counts| counts.class_outside(word, sample.fold));
        let edges: Vec<u8> = (0..=sample.symbols.len()).map(|gap| class_of(straddling(sample.symbols, gap))).collect();
        let features_of = |word: &Range<usize>| {
            let own = (length_row(word.len()), class_of(key::symbols(&sample.symbols[word.clone()])));
            let all = [own, (LEFT_EDGE, edges[word.start]), (RIGHT_EDGE, edges[word.end])];
            all.into_iter().flat_map(|(row, class)| count_features(row, class)).filter(|_| counts.is_some())
        };
        self.lattice.start(sample.symbols.len(), Node::default());
        for_each_candidate(&sample.decided, &self.positions, self.longest_word, |span, spelled| {
            let score = spelled + features_of(&span).map(|feature| self.weights.current()[feature]).sum::<f32>() as i64;
            self.lattice.push_word(span, 0, [Node { score, ..Node::default() }]);
            true
        });
        self.lattice.forward_plain();
        self.lattice.best_path(&[], &mut self.path);

        let mut found = sample.decided.cut.clone();
        for &node in &self.path {
            if let Step::Word(word, _) = self.lattice.step(node) {
                found.insert(word.span().end);
            }
        }
        for (own, other, change) in [(&sample.cuts, &found, 1.0), (&found, &sample.cuts, -1.0)] {
            for word in
                own.spans().filter(|word| !other.contains(word.start) || other.after(word.start) != Some(word.end))
            {
                features_of(&word).for_each(|feature| self.weights.update(feature, change));
            }
        }
        found
            .spans()
            .for_each(|word| word.clone().for_each(|unit| self.correct(sample, unit, Position::of(unit, &word))));
        self.weights.tick();
    }

    pub fn write(&self, part: &mut PartWriter) {
        let mean = self.weights.mean();
        // A count's score is the sum of two weights.
        let scale = scale_to(f32::from(i16::MAX / 2), mean.iter().copied());
        let rounded = |feature: usize| quantize(mean[feature], scale);
        let row_of = |number: u32| Position::ALL.map(|position| rounded(character_feature(number, position)));
        ScoreTable::write(
            part,
            "characters",
            4,
            self.index.keys().iter().zip(0..).map(|(&key, number)| (key, row_of(number))),
        );
        let count_row =
            |row: usize| std::array::from_fn(|class| count_features(row, class as u8).map(rounded).iter().sum());
        part.array::<[i16; COUNT_CLASSES]>("count_scores", &std::array::from_fn::<_, COUNT_ROWS, _>(count_row));
    }
}
