//! Learning to guess a tag from a word's spelling, by an averaged perceptron over rare words.

use duanci_core::model::PartWriter;

use crate::common::ScoreTable;
use crate::learn::{Averaged, FeatureIndex, quantize};

const EPOCHS: usize = 6;
/// A feature must be seen in this share of the words, and a score be this large, to earn its room.
const RAREST: usize = 50_000;
const WEAKEST: i16 = 6;
const SCALE: f32 = 8.0;

pub struct Guesses {
    index: FeatureIndex,
    rows: Vec<Vec<i16>>,
    tags: usize,
}

impl Guesses {
    /// Each word is its features and its tag.
    pub fn learn(words: &[(&[u64], u8)], tags: usize, random: &mut fastrand::Rng) -> Self {
        let mut index = FeatureIndex::default();
        words.iter().flat_map(|word| word.0).for_each(|&feature| _ = index.add(feature));
        let index = index.frequent((words.len() / RAREST) as u32 + 2);
        let starts =
            |features: &[u64]| Vec::from_iter(features.iter().filter_map(|&key| Some(index.get(key)? as usize * tags)));
        let mut samples = Vec::from_iter(words.iter().map(|&(features, tag)| (starts(features), usize::from(tag))));
        let (mut weights, mut sums) = (Averaged::new(index.len() * tags), vec![0.0; tags]);
        for _ in 0..EPOCHS {
            random.shuffle(&mut samples);
            for (starts, right) in &samples {
                sums.fill(0.0);
                for &start in starts {
                    sums.iter_mut().zip(&weights.current()[start..]).for_each(|(sum, weight)| *sum += weight);
                }
                sums[*right] -= 0.5;
                let found = (0..tags).max_by(|&a, &b| sums[a].total_cmp(&sums[b])).unwrap_or(0);
                for &start in starts.iter().filter(|_| found != *right) {
                    weights.update(start + right, 1.0);
                    weights.update(start + found, -1.0);
                }
                weights.tick();
            }
        }
        let score = |&weight: &f32| {
            Some(quantize(weight, SCALE)).filter(|score| score.unsigned_abs() >= WEAKEST as u16).unwrap_or(0)
        };
        let rows = weights.mean().chunks(tags).map(|row| row.iter().map(score).collect()).collect();
        Self { index, rows, tags }
    }

    /// What the written table would guess.
    pub fn guess(&self, features: &[u64]) -> u8 {
        let mut sums = vec![0; self.tags];
        for row in features.iter().filter_map(|&key| self.rows.get(self.index.get(key)? as usize)) {
            sums.iter_mut().zip(row).for_each(|(sum, &score)| *sum += i32::from(score));
        }
        (0..self.tags).rev().max_by_key(|&tag| sums[tag]).unwrap_or(0) as u8
    }

    pub fn write(&self, part: &mut PartWriter) {
        ScoreTable::write(part, "spelling", self.tags, self.index.keys().iter().copied().zip(&self.rows));
    }
}
