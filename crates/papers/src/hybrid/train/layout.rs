//! The templates of word nodes and of the edges between them, as places in the weight vector.
//!
//! The edge templates fall into four groups by what they read, and a model stores each group's sum.

use duanci_core::model::key::{self, feature};
use duanci_core::simd::LANES;
use duanci_core::text::symbol::Type;

use super::vocabulary::{Entry, Vocabulary};
use crate::decode::lattice::transition;
use crate::hybrid::features::TYPES;
use crate::hybrid::tables::join_index;
use crate::learn::FeatureIndex;

/// Longer words share the features of this length.
const LONGEST: usize = 8;

/// The keys of a word node's features: the word, its length, and its ends and their types, each
/// with and without the tag.
fn unigram_keys(entry: &Entry<'_>) -> Vec<u64> {
    let (Some(&first), Some(&last)) = (entry.symbols.first(), entry.symbols.last()) else { return Vec::new() };
    let length = entry.symbols.len().min(LONGEST) as u64;
    let rare = || vec![feature(3, [length]), feature(4, [length.min(2), (entry.siblings.len() > 1).into()])];
    let mut plain = if entry.is_rare { rare() } else { vec![feature(0, [key::symbols(entry.symbols)])] };
    for (template, [first, last]) in
        [(10, [first, last].map(u64::from)), (20, [first, last].map(|end| Type::of(end) as u64))]
    {
        if entry.symbols.len() == 1 {
            plain.push(feature(template, [first]));
        } else {
            plain.extend([
                feature(template + 1, [first]),
                feature(template + 2, [last]),
                feature(template + 3, [first, last]),
            ]);
        }
    }
    let tagged = [feature(1, []), feature(2, [length])];
    tagged.iter().chain(&plain).map(|&key| key::extend(key, entry.tag.into())).chain(plain.iter().copied()).collect()
}

/// Where an entry's weights lie.
pub struct Places {
    pub unigrams: Vec<u32>,
    /// The starts of rows by the next tag, for the word, the word with its tag, and its length.
    pub after: [u32; 3],
    /// The starts of rows by the previous tag, for the word, and the word with its tag.
    pub before: [u32; 2],
}

/// The weights whose number is known before training. Those of [`transition`] come first.
pub struct Layout {
    pub size: usize,
    /// The number of tags, with the boundary's.
    pub width: usize,
    pub places: Vec<Places>,
    /// The start of the table of each template of [`Layout::join`].
    joins: [usize; 8],
}

impl Layout {
    pub fn new(vocabulary: &Vocabulary<'_>, tags: usize) -> Self {
        let width = tags + 1;
        let mut size = transition::rows(width) * LANES;
        let mut take = |count: usize| {
            size += count;
            size - count
        };
        let joins = [(); 8].map(|()| take((TYPES * width).pow(2)));
        let lengths = take((LONGEST + 1) * width);
        let mut rows = || [(); 2].map(|()| take(width) as u32);
        let (rare_word, rare_entries) = (rows(), (0..tags).map(|_| rows()).collect::<Vec<_>>());
        let mut index = FeatureIndex::default();
        let mut places = Vec::new();
        for word in vocabulary.entries.chunk_by(|a, b| a.siblings == b.siblings) {
            let shared = if word.iter().all(|entry| entry.is_rare) { rare_word } else { rows() };
            for entry in word {
                let own = if entry.is_rare { rare_entries[usize::from(entry.tag)] } else { rows() };
                let length = lengths + entry.symbols.len().min(LONGEST) * width;
                places.push(Places {
                    unigrams: unigram_keys(entry).into_iter().map(|key| index.add(key)).collect(),
                    after: [shared[0], own[0], length as u32],
                    before: [shared[1], own[1]],
                });
            }
        }
        let unigrams = take(index.len()) as u32;
        places.iter_mut().flat_map(|places| &mut places.unigrams).for_each(|place| *place += unigrams);
        Self { size, width, places, joins }
    }

    /// The features of the two tags and the two character types at a gap.
    #[inline(always)]
    pub fn join(&self, [end, begin]: [usize; 2], [left, right]: [usize; 2]) -> [usize; 8] {
        let place = |template: usize, types, tags| self.joins[template] + join_index(self.width, types, tags);
        [
            place(0, [0, 0], [left, right]),
            place(1, [end, 0], [0, 0]),
            place(2, [end, 0], [0, right]),
            place(3, [end, 0], [left, right]),
            place(4, [end, begin], [0, 0]),
            place(5, [end, begin], [0, right]),
            place(6, [end, begin], [left, 0]),
            place(7, [end, begin], [left, right]),
        ]
    }
}

/// The features of two words, alone and with either tag or both, within the pair's own block of
/// weights. `ranks` count from each word's first entry.
#[inline(always)]
pub fn pair_features(block: usize, right_siblings: usize, ranks: [usize; 2]) -> [usize; 4] {
    let (row, column) = ((ranks[0] + 1) * (right_siblings + 1), ranks[1] + 1);
    [block, block + column, block + row, block + row + column]
}
