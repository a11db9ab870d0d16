//! Counting tag n-grams, and writing the transition table.

use duanci_core::model::PartWriter;
use duanci_core::simd::rows;
use rustc_hash::FxHashMap;

use super::{smooth, to_score};
use crate::common::train::Example;

/// Counts over the tags and the edge, which is the last label.
pub struct TagCounts {
    pub labels: usize,
    singles: Vec<u32>,
    pairs: Vec<u32>,
    triples: FxHashMap<[u16; 2], Vec<u32>>,
}

impl TagCounts {
    pub fn of(examples: &[&Example<'_>], tags: usize) -> Self {
        let (labels, edge) = (tags + 1, tags as u16);
        let (mut singles, mut pairs) = (vec![0; labels], vec![0; labels * labels]);
        let mut triples: FxHashMap<[u16; 2], Vec<u32>> = FxHashMap::default();
        for example in examples {
            let mut history = [edge; 2];
            for &tag in example.tags.iter().chain([&edge]) {
                singles[usize::from(tag)] += 1;
                pairs[usize::from(history[1]) * labels + usize::from(tag)] += 1;
                triples.entry(history).or_insert_with(|| vec![0; labels])[usize::from(tag)] += 1;
                history = [history[1], tag];
            }
        }
        Self { labels, singles, pairs, triples }
    }

    pub fn single(&self, tag: u16) -> u32 {
        self.singles[usize::from(tag)]
    }

    pub fn pair(&self, first: u16, second: u16) -> u32 {
        self.pairs[usize::from(first) * self.labels + usize::from(second)]
    }

    pub fn write(&self, part: &mut PartWriter) {
        // One is added, since a fold may lack a tag altogether.
        let total: f64 = self.singles.iter().map(|&count| f64::from(count) + 1.0).sum();
        let priors: Vec<f64> = self.singles.iter().map(|&count| (f64::from(count) + 1.0) / total).collect();
        let (mut scores, mut row_of_pair) = (Vec::<i32>::new(), vec![0_u32; self.pairs.len()]);
        let width = rows::width(self.labels);
        let mut add_row = |estimates: &[f64]| {
            let (start, sum) = (scores.len(), estimates.iter().sum::<f64>());
            scores.extend(estimates.iter().map(|estimate| i32::from(to_score((estimate / sum).ln()))));
            scores.resize(start + width, 0);
            (start / width) as u32
        };
        for (previous, counts) in self.pairs.chunks(self.labels).enumerate() {
            let bigram = smooth_row(counts, &priors);
            let shared = add_row(&bigram);
            for before in 0..self.labels {
                let seen = self.triples.get(&[before as u16, previous as u16]);
                row_of_pair[before * self.labels + previous] =
                    seen.map_or(shared, |counts| add_row(&smooth_row(counts, &bigram)));
            }
        }
        part.array("transitions", &scores);
        part.array("pairs", &row_of_pair);
        part.array("priors", &priors[..self.labels - 1].iter().map(|prior| to_score(prior.ln())).collect::<Vec<_>>());
    }
}

fn smooth_row(counts: &[u32], lower: &[f64]) -> Vec<f64> {
    let total = counts.iter().sum();
    counts.iter().zip(lower).map(|(&count, &lower)| smooth(count, total, lower)).collect()
}
