//! The ids of words: one each for the frequent, and shared ones for the rare and the unknown.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::common::train::tag_counts::TagCounts;
use crate::learn::FeatureIndex;
use crate::ngram::tagger::layout::{AMBIGUOUS, CANDIDATES};

/// An id's candidates are its commonest tags, until they cover more than this share.
const COVERAGE: f64 = 0.995;
/// The rest of the 16 bits are left for shared ids.
const MOST_FREQUENT: usize = 40_000;

/// The commonest tag, and the second if that is at least a sixth as common: a word's class.
fn leading_tags(counts: &TagCounts) -> Option<[u8; 2]> {
    let &(first, most) = counts.0.first()?;
    let second = counts.0.get(1).filter(|second| second.1 >= most.div_ceil(6)).map_or(first, |second| second.0);
    Some([first as u8, second as u8])
}

struct Profile {
    leading: [u8; 2],
    /// The tags that training met under this id.
    met: FxHashMap<u8, u32>,
}

pub struct Ids {
    /// The first is the edge's, and the next are those of unknown words.
    profiles: Vec<Profile>,
    frequent: FxHashMap<usize, u16>,
    shared: FxHashMap<([u8; 2], usize, bool), u16>,
}

impl Ids {
    pub fn new(tags: usize, counts: &[TagCounts], cutoff: u32) -> Self {
        let mut ids = Self { profiles: Vec::new(), frequent: FxHashMap::default(), shared: FxHashMap::default() };
        for tag in [0].into_iter().chain((0..tags as u8).flat_map(|tag| [tag; 3])) {
            ids.add([tag; 2]);
        }
        // The commonest words get the lowest ids, so that their entries share cache lines.
        let mut frequent = Vec::from_iter((0..counts.len()).filter(|&word| counts[word].total() > cutoff));
        frequent.sort_by_key(|&word| Reverse(counts[word].total()));
        for word in frequent.into_iter().take(MOST_FREQUENT) {
            let id = ids.add(leading_tags(&counts[word]).unwrap_or_default());
            ids.frequent.insert(word, id);
        }
        ids
    }

    fn add(&mut self, leading: [u8; 2]) -> u16 {
        self.profiles.push(Profile { leading, met: FxHashMap::default() });
        self.profiles.len() as u16 - 1
    }

    pub fn unknown(tag: u8, units: usize) -> u16 {
        3 * u16::from(tag) + units.clamp(1, 3) as u16
    }

    pub fn is_frequent(&self, word: usize) -> bool {
        self.frequent.contains_key(&word)
    }

    /// The id of a word that has these counts, if it has any. A `word` past the corpus's has no id of its own.
    pub fn known(&mut self, word: usize, counts: &TagCounts, units: usize) -> Option<u16> {
        if let Some(&id) = self.frequent.get(&word) {
            return Some(id);
        }
        let key = (leading_tags(counts)?, units.min(3), counts.total() > 2);
        if !self.shared.contains_key(&key) && self.profiles.len() < usize::from(u16::MAX) {
            let id = self.add(key.0);
            self.shared.insert(key, id);
        }
        Some(self.shared.get(&key).copied().unwrap_or(Self::unknown(key.0[0], units)))
    }

    pub fn meet(&mut self, id: u16, tag: u8) {
        *self.profiles[usize::from(id)].met.entry(tag).or_default() += 1;
    }

    /// Each id's distinct candidates, the leading ones first.
    pub fn candidates(&self) -> Vec<Vec<u8>> {
        let list = |Profile { leading, met }: &Profile| {
            let mut tags = Vec::from_iter(met.keys().chain(leading).copied());
            tags.sort_unstable_by_key(|tag| (*tag != leading[0], *tag != leading[1], Reverse(met.get(tag)), *tag));
            tags.dedup();
            let (total, mut covered) = (f64::from(met.values().sum::<u32>()), 0);
            tags.retain(|tag| {
                let is_needed = f64::from(covered) <= COVERAGE * total;
                covered += met.get(tag).copied().unwrap_or(0);
                is_needed
            });
            tags.truncate(CANDIDATES);
            tags
        };
        self.profiles.iter().map(list).collect()
    }

    pub fn briefs(&self, candidates: &[Vec<u8>]) -> Vec<u32> {
        let mut classes = FeatureIndex::default();
        let mut briefs = Vec::from_iter(self.profiles.iter().zip(candidates).map(|(profile, candidates)| {
            let class = classes.add(u16::from_le_bytes(profile.leading).into()) + 1;
            class << 16 | (AMBIGUOUS * u32::from(candidates.len() > 1)) | u32::from(candidates[0])
        }));
        briefs[0] = 0;
        briefs
    }
}
