//! How often each word has each tag, in the whole corpus or with one fold left out.

use std::cmp::Reverse;

use duanci_core::model::key;

use super::Job;
use crate::learn::FeatureIndex;

/// A word's tags with their counts, commonest first. An unknown word has none.
#[derive(Clone, Debug, Default)]
pub struct TagCounts(pub Vec<(u16, u32)>);

impl TagCounts {
    pub fn total(&self) -> u32 {
        self.0.iter().map(|entry| entry.1).sum()
    }
}

/// The corpus's words, numbered in order of appearance.
pub struct CorpusWords {
    pub index: FeatureIndex,
    /// The number of each word of each example.
    pub examples: Vec<Vec<u32>>,
    /// The example and the place in it where each word first occurs.
    pub first: Vec<(usize, usize)>,
}

impl CorpusWords {
    pub fn of(job: &Job<'_>) -> Self {
        let mut own = Self { index: FeatureIndex::default(), examples: Vec::new(), first: Vec::new() };
        for (example, words) in job.train.iter().map(|example| example.words.words()).enumerate() {
            let number = |word| {
                let number = own.index.add(key::word(&words, word));
                own.first.resize(own.index.len(), (example, word));
                number
            };
            own.examples.push((0..words.len()).map(number).collect());
        }
        own
    }

    /// The counts of each word, over the examples that are `wanted`.
    pub fn count(&self, job: &Job<'_>, wanted: impl Fn(usize) -> bool) -> Vec<TagCounts> {
        let mut counts = vec![TagCounts::default(); self.index.len()];
        for example in (0..job.train.len()).filter(|&example| wanted(example)) {
            for (&word, &tag) in self.examples[example].iter().zip(&job.train[example].tags) {
                let seen = &mut counts[word as usize].0;
                match seen.iter_mut().find(|entry| entry.0 == tag) {
                    Some(entry) => entry.1 += 1,
                    None => seen.push((tag, 1)),
                }
            }
        }
        counts.iter_mut().for_each(|seen| seen.0.sort_by_key(|&(tag, count)| (Reverse(count), tag)));
        counts
    }
}
