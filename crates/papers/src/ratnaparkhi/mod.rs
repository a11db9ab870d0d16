//! The tagger as published: constraints fix what they can, and Ratnaparkhi's features decide the rest.

pub mod search;
#[cfg(feature = "train")]
pub mod train;

use bytemuck::{Pod, Zeroable};
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Part, key};
use duanci_core::simd::{Engine, Simd, dispatch};
use duanci_core::text::Words;

use crate::common::ScoreTable;
use crate::common::spelling::Spelling;
use crate::common::{FREE, Input, Labeller};
use crate::constraints::{Constraints, Item};
use search::{MOST_EXACT_TAGS, Scorer, Search, WIDEST_BEAM};

pub const NAME: &str = "ratnaparkhi";

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Settings {
    /// The beam's width, or 0 for exact Viterbi.
    pub beam: u32,
    /// Non-zero if fixed tags to the right are features.
    pub lookahead: u32,
}

/// A word for the constraints. `tag_set` names the set of tags of a frequent word, and is `None` for a rare one.
#[inline]
pub fn item(words: &Words<'_>, word: usize, tag_set: impl FnOnce(u64) -> Option<u32>) -> Item {
    let key = key::word(words, word);
    let morph = tag_set(key).map_or_else(|| Spelling::of(words, word).morph() | RARE, u64::from);
    Item { word: key, morph: Some(morph) }
}

/// Set in the morph of a rare word, and in no tag set's.
const RARE: u64 = 1 << 63;

/// A sentence after the constraints have run.
#[derive(Clone, Copy)]
pub struct Sentence<'a> {
    pub words: Words<'a>,
    pub items: &'a [Item],
    /// The tags that lookahead features see. Empty if the model has no such features.
    pub ahead: &'a [u16],
}

impl Sentence<'_> {
    #[inline(always)]
    pub fn tag_ahead(&self, word: usize) -> u16 {
        self.ahead.get(word).copied().unwrap_or(FREE)
    }

    /// Visits the features of a word that do not depend on the tags chosen before it.
    #[inline(always)]
    pub fn for_each_feature(&self, word: usize, mut visit: impl FnMut(u64)) {
        for position in 0..5 {
            let item = self.items.get((word + position).wrapping_sub(2)).unwrap_or(&Item::EDGE);
            visit(key::feature(position as u64, [item.word]));
        }
        if self.items[word].morph.is_some_and(|morph| morph & RARE != 0) {
            Spelling::of(&self.words, word).for_each_feature(&mut visit);
        }
        let (next, after) = (self.tag_ahead(word + 1), self.tag_ahead(word + 2));
        if next != FREE {
            visit(key::feature(5, [next.into()]));
            if after != FREE {
                visit(key::feature(6, [next.into(), after.into()]));
            }
        }
    }
}

/// One thread's tagger.
pub struct Ratnaparkhi {
    tag_sets: KeyTable<1>,
    constraints: Constraints,
    weights: ScoreTable,
    looks_ahead: bool,
    engine: Engine,
    search: Search,
    items: Vec<Item>,
    fixed: Vec<u16>,
}

impl Ratnaparkhi {
    pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Self> {
        let settings: Settings = part.value("settings")?;
        if settings.beam > WIDEST_BEAM || settings.beam == 0 && tags > MOST_EXACT_TAGS {
            return Err(part.damaged("settings", "the search is too wide"));
        }
        Ok(Self {
            tag_sets: KeyTable::open(part, "tag_sets")?,
            constraints: Constraints::open(part, "constraints", tags)?,
            weights: ScoreTable::open(part, "weights", tags)?,
            looks_ahead: settings.lookahead != 0,
            engine,
            search: Search::new(tags, settings.beam as usize),
            items: Vec::new(),
            fixed: Vec::new(),
        })
    }
}

impl Labeller for Ratnaparkhi {
    fn label(&mut self, Input { words, .. }: Input<'_>, tags: &mut [u16]) {
        let tag_set = |key| self.tag_sets.get(key).map(|&[set]| set);
        self.items.clear();
        self.items.checked_extend((0..words.len()).map(|word| item(&words, word, tag_set)));
        self.fixed.clear();
        self.fixed.checked_extend(tags.iter().enumerate().map(|(word, &tag)| match tag {
            FREE => self.constraints.decide(&Item::window(&self.items, word)).unwrap_or(FREE),
            _ => tag,
        }));
        let sentence = Sentence { words, items: &self.items, ahead: if self.looks_ahead { &self.fixed } else { &[] } };
        let scorer = Mapped { sentence, weights: &self.weights };
        dispatch!(self.engine, |simd| self.search.run(simd, &scorer, &self.fixed, tags));
    }
}

struct Mapped<'a> {
    sentence: Sentence<'a>,
    weights: &'a ScoreTable,
}

impl Scorer for Mapped<'_> {
    #[inline(always)]
    fn add_word<S: Simd>(&self, simd: S, word: usize, row: &mut [i32]) {
        self.sentence.for_each_feature(word, |key| self.add_feature(simd, key, row));
    }

    #[inline(always)]
    fn add_feature<S: Simd>(&self, simd: S, key: u64, row: &mut [i32]) {
        simd.vectorize(
            #[inline(always)]
            || self.weights.add(simd, key, row),
        );
    }

    #[inline(always)]
    fn next_tag(&self, word: usize) -> u16 {
        self.sentence.tag_ahead(word + 1)
    }
}
