//! An averaged perceptron with a margin: first with a row for every feature, and then with those that won a slot.

use std::ops::Range;

use duanci_core::simd::Scalar;
use rustc_hash::FxHashMap;

use super::Example;
use crate::entities::Chunk;
use crate::entities::decoder::{Decoder, Scores, label_in};
use crate::entities::features::{self, CHECK, FEATURES, GROUP, Row, TAKEN, in_group};
use crate::entities::gate::{Gate, place};
use crate::learn::Averaged;

/// At 16 bytes each.
const MOST_ROWS: usize = 150_000;
const LABELS: usize = 4 * GROUP;
/// How many updates' worth a word outside any name must be right by, and then one inside.
const MARGINS: [i16; 2] = [16, 32];
/// Of 256 features, each pass hides so many.
const DROPOUT: u8 = 40;
/// The steps of a stored weight in one update.
const STEPS: f32 = 4.0;

/// The runs to learn from.
#[derive(Default)]
pub struct Samples {
    types: usize,
    /// The words of each run, among those of all runs.
    runs: Vec<Range<usize>>,
    /// For each word and group of types, the numbers of its features.
    features: Vec<[u32; FEATURES]>,
    /// For each word in a name, its type times four, plus its label.
    labels: Vec<Option<u16>>,
    are_taken: Vec<bool>,
    /// Each feature's hash, and how often it occurs.
    seen: Vec<(u32, u32)>,
}

fn set_labels(labels: &mut [Option<u16>], first: usize, chunk: &Chunk) {
    chunk.words.clone().for_each(|word| labels[word - first] = Some(4 * chunk.kind + label_in(chunk, word) as u16));
}

impl Samples {
    pub fn of(examples: &[Example], gate: &mut Gate, types: usize) -> Self {
        let mut this = Self { types, ..Self::default() };
        let (mut runs, mut numbers) = (Vec::new(), FxHashMap::default());
        for example in examples {
            gate.find_runs(Scalar, &example.line, &mut runs);
            for run in &runs {
                let overlaps = |words: &Range<usize>| words.start < run.end && run.start < words.end;
                let chunks = example.chunks.iter().filter(|chunk| overlaps(&chunk.words));
                let juts = |chunk: &Chunk| chunk.words.start < run.start || chunk.words.end > run.end;
                if example.doubtful.iter().any(overlaps) || chunks.clone().any(juts) {
                    continue;
                }
                let first = this.labels.len();
                this.runs.push(first..first + run.len());
                this.are_taken.extend(example.line[run.clone()].iter().map(|word| word.taken != 0));
                this.labels.resize(first + run.len(), None);
                chunks.for_each(|chunk| set_labels(&mut this.labels[first..], run.start, chunk));
                for own in run.clone().map(|word| features::of(&example.line, word, run)) {
                    for group in 0..types.div_ceil(GROUP) {
                        this.features.push(own.map(|feature| {
                            let hash = in_group(feature, group);
                            let number = *numbers.entry(hash).or_insert_with(|| {
                                this.seen.push((hash, 0));
                                this.seen.len() as u32 - 1
                            });
                            this.seen[number as usize].1 += 1;
                            number
                        }));
                    }
                }
            }
        }
        this
    }

    pub fn words(&self) -> usize {
        self.labels.len()
    }

    pub fn train(mut self, epochs: u32, random: &mut fastrand::Rng, log: &dyn Fn(std::fmt::Arguments<'_>)) -> Vec<Row> {
        let slots = (4 * self.seen.len()).clamp(1, MOST_ROWS);
        // Where there is room, a feature that occurs once is worth having.
        let fewest = if self.seen.len() > 4 * MOST_ROWS { 3 } else { 1 };
        let kept =
            Vec::from_iter((0..self.seen.len() as u32).filter(|&feature| self.seen[feature as usize].1 >= fewest));
        self.keep(&kept);
        let exact = self.learn(epochs.div_ceil(2), random, &|message| log(format_args!("exact tables, {message}")));

        let mut owners = vec![None; slots];
        for (feature, (&(hash, count), weights)) in (0..).zip(self.seen.iter().zip(exact.chunks(LABELS))) {
            let worth = weights.iter().map(|weight| weight * weight).sum::<f32>() * (count as f32).sqrt();
            let owner = &mut owners[place(hash, slots)];
            if owner.is_none_or(|(_, best)| worth > best) {
                *owner = Some((feature, worth));
            }
        }
        self.keep(&Vec::from_iter(owners.into_iter().flatten().map(|(feature, _)| feature)));
        let (mut rows, weights) = (vec![Row::default(); slots], self.learn(epochs, random, log));
        for (&(hash, _), weights) in self.seen.iter().zip(weights.chunks(LABELS)) {
            let row = &mut rows[place(hash, slots)];
            row.iter_mut().zip(weights).for_each(|(byte, weight)| *byte = (weight * STEPS).round() as i8);
            row[CHECK] = hash as i8;
        }
        rows
    }

    /// Numbers these features anew. The others get the number after the last.
    fn keep(&mut self, kept: &[u32]) {
        let mut numbers = vec![kept.len() as u32; self.seen.len() + 1];
        kept.iter().zip(0..).for_each(|(&old, new)| numbers[old as usize] = new);
        self.features.as_flattened_mut().iter_mut().for_each(|feature| *feature = numbers[*feature as usize]);
        self.seen = kept.iter().map(|&feature| self.seen[feature as usize]).collect();
    }

    /// [`LABELS`] weights for each feature.
    fn learn(&mut self, epochs: u32, random: &mut fastrand::Rng, log: &dyn Fn(std::fmt::Arguments<'_>)) -> Vec<f32> {
        let (groups, absent) = (self.types.div_ceil(GROUP), self.seen.len() as u32);
        let mut weights = Averaged::new(LABELS * (self.seen.len() + 1));
        let (mut decoder, mut shown, mut scores, mut chunks, mut found) =
            (Decoder::default(), vec![], vec![], vec![], vec![]);
        for epoch in 1..=epochs {
            random.shuffle(&mut self.runs);
            let mut mistakes = 0;
            for run in &self.runs {
                shown.clear();
                shown.extend(self.features[groups * run.start..groups * run.end].iter().map(|features| {
                    features.map(|feature| std::hint::select_unpredictable(random.u8(..) < DROPOUT, absent, feature))
                }));
                scores.clear();
                for (features, word) in shown.chunks(groups).zip(run.clone()) {
                    let first = scores.len();
                    scores
                        .extend(features.iter().flat_map(|features| sum(weights.current(), features)).take(self.types));
                    let own = scores[first..].as_flattened_mut();
                    if self.are_taken[word] {
                        own.iter_mut().for_each(|score| *score -= TAKEN / STEPS as i16);
                    }
                    match self.labels[word] {
                        None => own.iter_mut().for_each(|score| *score += MARGINS[0]),
                        Some(label) => own[usize::from(label)] -= MARGINS[1],
                    }
                }
                chunks.clear();
                decoder.decode(&scores, self.types, 0, &mut chunks);
                found.clear();
                found.resize(run.len(), None);
                chunks.iter().for_each(|chunk| set_labels(&mut found, 0, chunk));
                let words = shown.chunks(groups).zip(self.labels[run.clone()].iter().zip(&found));
                for (features, (right, found)) in words.filter(|(_, (right, found))| right != found) {
                    mistakes += 1;
                    for (label, change) in [(right, 1.0), (found, -1.0)] {
                        let Some(label) = label.map(usize::from) else { continue };
                        for &feature in features[label / LABELS].iter().filter(|&&feature| feature != absent) {
                            weights.update(LABELS * feature as usize + label % LABELS, change);
                        }
                    }
                }
                weights.tick();
            }
            log(format_args!("epoch {epoch}, {mistakes} words within the margin"));
        }
        weights.mean()
    }
}

#[inline]
fn sum(weights: &[f32], features: &[u32; FEATURES]) -> [Scores; GROUP] {
    let (rows, mut sums) = (weights.as_chunks::<LABELS>().0, [0.0; LABELS]);
    for &feature in features {
        sums.iter_mut().zip(&rows[feature as usize]).for_each(|(sum, weight)| *sum += weight);
    }
    bytemuck::cast(sums.map(|sum| sum.clamp(-30_000.0, 30_000.0) as i16))
}
