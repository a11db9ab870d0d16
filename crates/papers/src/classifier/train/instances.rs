//! A corpus as numbered features and a label for each item.

use std::ops::Range;

use crate::learn::FeatureIndex;

pub struct Instances {
    /// The key of each feature.
    pub keys: Vec<u64>,
    pub features: Vec<u32>,
    /// Where each item starts in `features`, and where the last ends.
    pub starts: Vec<usize>,
    pub labels: Vec<u16>,
    /// The items of each sentence.
    pub sentences: Vec<Range<usize>>,
}

impl Instances {
    #[inline]
    pub fn features_of(&self, item: usize) -> &[u32] {
        &self.features[self.starts[item]..self.starts[item + 1]]
    }
}

#[derive(Default)]
pub struct Collector {
    index: FeatureIndex,
    features: Vec<u32>,
    ends: Vec<usize>,
    labels: Vec<u16>,
    sentences: Vec<Range<usize>>,
}

impl Collector {
    /// Adds an item, and empties `keys` for the next.
    pub fn push(&mut self, keys: &mut Vec<u64>, label: u16) {
        self.features.extend(keys.drain(..).map(|key| self.index.add(key)));
        self.ends.push(self.features.len());
        self.labels.push(label);
    }

    pub fn end_sentence(&mut self) {
        self.sentences.push(self.sentences.last().map_or(0, |last| last.end)..self.labels.len());
    }

    /// Drops the features seen under `cutoff` times. The commonest come first, to share cache lines.
    pub fn finish(self, cutoff: u32) -> Instances {
        let Self { index, mut features, ends, labels, sentences } = self;
        let mut kept: Vec<usize> = (0..index.len()).filter(|&feature| index.counts()[feature] >= cutoff).collect();
        kept.sort_by_key(|&feature| std::cmp::Reverse(index.counts()[feature]));
        let mut numbers = vec![None; index.len()];
        (0..).zip(&kept).for_each(|(number, &feature)| numbers[feature] = Some(number));
        let (mut starts, mut read, mut written) = (vec![0], 0, 0);
        for end in ends {
            for at in std::mem::replace(&mut read, end)..end {
                if let Some(number) = numbers[features[at] as usize] {
                    features[written] = number;
                    written += 1;
                }
            }
            starts.push(written);
        }
        features.truncate(written);
        let keys = kept.into_iter().map(|feature| index.keys()[feature]).collect();
        Instances { keys, features, starts, labels, sentences }
    }
}
