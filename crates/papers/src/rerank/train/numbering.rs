//! Turning N-best lists into the numbered lists that boosting takes.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::common::train::Example;
use crate::hmm::train::SCALE;
use crate::learn::FeatureIndex;
use crate::learn::boosting::{Candidate, Lists};
use crate::rerank::contrast::{Changes, Contrast};
use crate::rerank::lister::List;

/// How many lists are contrasted at once, which bounds the memory that their features take.
const BATCH: usize = 512;

/// A list, compared with the gold tags.
pub struct Graded {
    list: List,
    /// The number of right tags in each candidate.
    hits: Vec<u32>,
}

impl Graded {
    pub fn all(example: &Example<'_>, lists: Vec<List>) -> impl Iterator<Item = Self> {
        let mut rest = &example.tags[..];
        lists.into_iter().map(move |list| {
            let gold;
            (gold, rest) = rest.split_at(list.own().len());
            let hits = |tags: &[u16]| tags[list.own()].iter().zip(gold).filter(|(a, b)| a == b).count() as u32;
            Self { hits: list.candidates.iter().map(|candidate| hits(&candidate.tags)).collect(), list }
        })
    }

    /// The most accurate candidate, and of those the HMM's favourite.
    fn best(&self) -> usize {
        (0..self.hits.len()).rev().max_by_key(|&candidate| self.hits[candidate]).unwrap_or(0)
    }

    fn contrast(&self, keep: impl Fn(u64) -> bool) -> Contrast {
        Contrast::of(&self.list, self.best(), keep)
    }
}

/// The features that tell candidates apart in at least `cutoff` lists.
pub fn frequent_features(lists: &[Graded], cutoff: u32) -> FxHashSet<u64> {
    let distinct = |graded: &Graded| {
        let shifts = Changes::of(&graded.list, graded.best(), |_| true).shifts.concat();
        shifts.iter().map(|shift| shift.key).collect::<FxHashSet<u64>>()
    };
    let mut keys = Vec::new();
    for batch in lists.chunks(BATCH) {
        keys.extend(batch.par_iter().map(distinct).collect::<Vec<_>>().into_iter().flatten());
    }
    keys.par_sort_unstable();
    keys.chunk_by(|a, b| a == b).filter(|same| same.len() >= cutoff as usize).map(|same| same[0]).collect()
}

/// Numbers the features of `lists` that are among `kept`, adding to `index`.
pub fn number(lists: &[Graded], kept: &FxHashSet<u64>, index: &mut FeatureIndex) -> Lists {
    let mut numbered = Lists::default();
    for batch in lists.chunks(BATCH) {
        let contrasts: Vec<Contrast> =
            batch.par_iter().map(|graded| graded.contrast(|key| kept.contains(&key))).collect();
        for (graded, contrast) in batch.iter().zip(contrasts) {
            let (best, candidates) = (graded.best(), &graded.list.candidates);
            let candidate = |number: usize| Candidate {
                base: ((candidates[number].score - candidates[best].score) as f64 / SCALE) as f32,
                shortfall: graded.hits[best] - graded.hits[number],
                edits: &contrast.candidates[number],
            };
            let edit =
                |edit: &Vec<(u64, bool)>| edit.iter().map(|&(key, is_on)| (index.add(key), is_on)).collect::<Vec<_>>();
            numbered.push(contrast.edits.iter().map(edit), (0..candidates.len()).map(candidate));
        }
    }
    numbered
}
