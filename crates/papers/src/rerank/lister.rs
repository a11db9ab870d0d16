//! Splitting text into sentences, and listing the HMM's best taggings of each with what features need.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::model::{Array, KeyTable, Part, key};
use duanci_core::segment::lists::MOST_PATHS;
use duanci_core::simd::Engine;
use duanci_core::text::Words;
use duanci_core::text::symbol::{self, Kind};

use super::parser::{Arc, Parser};
use crate::common::{Input, Labeller, Labelling};
use crate::hmm::Hmm;
use crate::hmm::spelling::Affix;

/// A list holds this many words on either side of its sentence, with the HMM's best tags.
pub const CONTEXT: usize = 2;
/// A longer sentence is cut, after punctuation if it has some.
const LONGEST_SENTENCE: usize = 64;
/// The most tags that an affix is listed with.
pub const MOST_AFFIX_TAGS: usize = 32;

/// The flags of feature groups. Dependencies are used where the model has a parser.
pub const NGRAMS: u32 = 1;
pub const AFFIXES: u32 = 2;
pub const AFFIX_TAGS: u32 = 4;

/// The keys of a word's prefixes and of its suffixes, shortest first.
pub fn affix_keys(words: &Words<'_>, word: usize) -> [impl Iterator<Item = u64>; 2] {
    let [prefix, suffix] = Affix::both(words, word);
    [prefix.keys(key::feature(1, [])), suffix.keys(key::feature(2, []))]
}

/// What is known of a rare word's spelling.
#[derive(Clone, Debug, Default)]
pub struct Morphology {
    pub affixes: Vec<u64>,
    /// The tags that training saw with its first character first, and with its last one last.
    pub affix_tags: Vec<Vec<u16>>,
}

/// The taggings of one sentence. Every position counts the [`CONTEXT`] before it.
#[derive(Clone, Debug, Default)]
pub struct List {
    pub words: Vec<u64>,
    /// At least one, in the HMM's order.
    pub candidates: Vec<Labelling>,
    pub has_ngrams: bool,
    /// The rare words, by position.
    pub morphology: Vec<(usize, Morphology)>,
    pub arcs: Vec<Arc>,
}

impl List {
    /// The positions of the sentence's own words.
    pub fn own(&self) -> Range<usize> {
        CONTEXT..self.words.len() - CONTEXT
    }

    /// Parses the sentence under the HMM's best tags.
    pub fn parse(&mut self, parser: &mut Parser) {
        let arcs = parser.parse(&self.words[self.own()], &self.candidates[0].tags[self.own()]);
        let shift = |arc: Arc| Arc { dependent: arc.dependent + CONTEXT, head: arc.head + CONTEXT, ..arc };
        self.arcs = arcs.into_iter().map(shift).collect();
    }
}

pub struct Lister {
    hmm: Hmm,
    edge: u16,
    length: usize,
    groups: u32,
    common_words: KeyTable<0>,
    /// Where an affix's tags start in `tag_sets`, after their count.
    affixes: KeyTable<1>,
    tag_sets: Array<u16>,
}

impl Lister {
    pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Self> {
        let length = part.value::<u32>("list_length")? as usize;
        if !(1..=MOST_PATHS).contains(&length) {
            return Err(part.damaged("list_length", format_args!("is not from 1 to {MOST_PATHS}")));
        }
        Ok(Self {
            hmm: Hmm::open(&part.nested("hmm"), tags, engine)?,
            edge: tags as u16,
            length,
            groups: part.value("groups")?,
            common_words: KeyTable::open(part, "common_words")?,
            affixes: KeyTable::open(part, "affixes")?,
            tag_sets: part.array("tag_sets")?,
        })
    }

    /// Visits the list of each sentence in turn. A second-order model sees two tags away, so with
    /// the context fixed, the candidates differ in score just as they do within the whole text.
    pub fn for_each_list(&mut self, words: Words<'_>, fixed: &[u16], mut visit: impl FnMut(List)) {
        let mut best = fixed.to_vec();
        self.hmm.label(Input { words, given: &[] }, &mut best);
        let mut start = 0;
        while start < words.len() {
            let end = sentence_end(&words, start);
            let seen = start.saturating_sub(CONTEXT)..words.len().min(end + CONTEXT);
            let tags = [&best[seen.start..start], &fixed[start..end], &best[end..seen.end]].concat();
            let mut candidates = self.hmm.list(words.slice(seen.clone()), &tags, self.length);
            let (missing, size) = (CONTEXT - (start - seen.start), end - start + 2 * CONTEXT);
            let mut keys: Vec<u64> = seen.map(|word| key::word(&words, word)).collect();
            pad(&mut keys, missing, size, symbol::EDGE.into());
            candidates.iter_mut().for_each(|candidate| pad(&mut candidate.tags, missing, size, self.edge));
            let morphology = (start..end)
                .map(|word| (word - start + CONTEXT, word))
                .filter(|&(at, _)| self.common_words.get(keys[at]).is_none())
                .map(|(at, word)| (at, self.morphology(&words, word)))
                .collect();
            visit(List {
                words: keys,
                candidates,
                has_ngrams: self.groups & NGRAMS != 0,
                morphology,
                arcs: Vec::new(),
            });
            start = end;
        }
    }

    fn morphology(&self, words: &Words<'_>, word: usize) -> Morphology {
        let mut morphology = Morphology::default();
        if self.groups & AFFIXES != 0 {
            morphology.affixes.extend(affix_keys(words, word).into_iter().flatten());
        }
        if self.groups & AFFIX_TAGS != 0 {
            let tags_of = |key: u64| {
                let (&count, rest) = self.tag_sets.get(self.affixes.get(key)?[0] as usize..)?.split_first()?;
                Some(rest.get(..MOST_AFFIX_TAGS.min(count.into()))?.to_vec())
            };
            let sets = affix_keys(words, word).map(|mut keys| keys.next().and_then(tags_of).unwrap_or_default());
            morphology.affix_tags.extend(sets);
        }
        morphology
    }
}

/// Puts `front` fillers before the items, and enough behind them to make `size`.
fn pad<T: Copy>(items: &mut Vec<T>, front: usize, size: usize, filler: T) {
    items.reserve_exact(size - items.len());
    items.resize(size, filler);
    items.rotate_right(front);
}

/// Where the sentence that begins at word `start` ends.
fn sentence_end(words: &Words<'_>, start: usize) -> usize {
    let limit = words.len().min(start + LONGEST_SENTENCE);
    let closes = |&word: &usize| words.symbols_of(word).last().is_some_and(|&last| symbol::ends_sentence(last));
    let pause = || (start..limit).rfind(|&word| words.kind_of(word) == Kind::Punctuation);
    let last = (start..limit).find(closes).or_else(|| if limit < words.len() { pause() } else { None });
    last.map_or(limit, |word| word + 1)
}
