//! How often each string is a word in training.

use duanci_core::model::{KeyTable, PartWriter, key};
use rustc_hash::FxHashMap;

use super::FOLDS;
use crate::common::train::Job;
use crate::ilp::features::COUNT_CLASSES;

/// The counts of each word in each fold.
#[derive(Default)]
pub struct WordCounts(FxHashMap<u64, [u32; FOLDS]>);

/// The paper's `floor(5 ln count)`, after a class for zero.
fn class(count: u32) -> u8 {
    if count == 0 { 0 } else { (1 + (5.0 * f64::from(count).ln()) as usize).min(COUNT_CLASSES - 1) as u8 }
}

impl WordCounts {
    pub fn of(job: &Job<'_>) -> Self {
        let mut counts = Self::default();
        for (number, example) in job.train.iter().enumerate() {
            let (words, fold) = (example.words.words(), job.fold_of(number, FOLDS));
            (0..words.len())
                .for_each(|word| counts.0.entry(key::symbols(words.symbols_of(word))).or_default()[fold] += 1);
        }
        counts
    }

    /// A sentence sees the counts of the other folds. With its own, no word of it would be unknown.
    pub fn class_outside(&self, word: u64, fold: usize) -> u8 {
        self.0.get(&word).map_or(0, |counts| class(counts.iter().sum::<u32>() - counts[fold]))
    }

    pub fn write(&self, part: &mut PartWriter) {
        let classes = self.0.iter().map(|(&word, counts)| (word, [class(counts.iter().sum()).into()]));
        KeyTable::write(part, "count_classes", classes);
    }
}
