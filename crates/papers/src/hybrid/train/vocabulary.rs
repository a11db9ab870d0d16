//! The corpus's words with their tags, and which of them stand in for unknown words.

use std::collections::BTreeMap;
use std::ops::Range;

use duanci_core::model::PartWriter;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Recipe;
use crate::common::train::Example;
use crate::hybrid::dictionary::Dictionary;

/// A word with one tag.
pub type TaggedWord<'a> = (&'a [u16], u16);

/// A known word with one tag.
pub struct Entry<'a> {
    pub symbols: &'a [u16],
    pub tag: u16,
    /// All the entries of its word.
    pub siblings: Range<u32>,
    /// Whether it is an artificial unknown word. Such words share features instead of having their own.
    pub is_rare: bool,
    /// The fold in which a rare word has no word node, because no other fold has the word.
    pub hidden_in: Option<u8>,
}

/// The ways, at least one, in which a reference path may spell a word.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub entry: Option<u32>,
    /// The slot of its character nodes, if it is an artificial unknown word.
    pub slot: Option<u8>,
}

/// Which tenth of the corpus holds an example.
pub fn fold_of(example: usize, examples: usize) -> u8 {
    (example * 10 / examples) as u8
}

pub struct Vocabulary<'a> {
    /// The boundary, then the known words in sorted order.
    pub entries: Vec<Entry<'a>>,
    /// The tags that character nodes may have: those with the most artificial unknown words.
    pub slots: Vec<u16>,
    pub spellings: FxHashMap<TaggedWord<'a>, Spelling>,
}

pub fn tagged_words<'a>(example: &'a Example<'_>) -> impl Iterator<Item = TaggedWord<'a>> {
    example.tags.iter().enumerate().map(|(word, &tag)| (example.words.words().symbols_of(word), tag))
}

impl<'a> Vocabulary<'a> {
    /// The artificial unknown words are those seen at most `cutoff` times, and the `missed` ones.
    /// A word whose tag has no slot stays known.
    pub fn new(recipe: &Recipe, examples: &[&'a Example<'_>], tags: usize, missed: &FxHashSet<TaggedWord<'_>>) -> Self {
        let mut counts = FxHashMap::<TaggedWord<'a>, (u32, Option<u8>)>::default();
        for (number, example) in examples.iter().enumerate() {
            let fold = Some(fold_of(number, examples.len()));
            for word in tagged_words(example) {
                let (count, only_fold) = counts.entry(word).or_insert((0, fold));
                *count += 1;
                only_fold.take_if(|only| Some(*only) != fold);
            }
        }
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        let is_unknown = |word: TaggedWord<'a>, count: u32| count <= recipe.cutoff || missed.contains(&word);

        let mut by_tag = BTreeMap::<u16, (u32, u32)>::new();
        for &(word, (count, _)) in &counts {
            let (unknown, words) = by_tag.entry(word.1).or_default();
            *unknown += if is_unknown(word, count) { count } else { 0 };
            *words += 1;
        }
        let mut slots: Vec<u16> = by_tag.keys().copied().collect();
        slots.sort_by_key(|tag| std::cmp::Reverse(by_tag[tag]));
        slots.truncate(recipe.unknown_tags.into());

        let mut spellings = FxHashMap::default();
        let mut entries =
            vec![Entry { symbols: &[], tag: tags as u16, siblings: 0..1, is_rare: false, hidden_in: None }];
        for (word @ (symbols, tag), (count, only_fold)) in counts {
            let slot = slots.iter().position(|&open| open == tag).filter(|_| is_unknown(word, count));
            let entry = (slot.is_none() || !recipe.no_rare_words).then_some(entries.len() as u32);
            let (is_rare, hidden_in) = (slot.is_some(), slot.and(only_fold));
            entries.extend(entry.map(|_| Entry { symbols, tag, siblings: 0..0, is_rare, hidden_in }));
            spellings.insert(word, Spelling { entry, slot: slot.map(|slot| slot as u8) });
        }
        let mut next = 0;
        for word in entries.chunk_by_mut(|a, b| a.symbols == b.symbols) {
            let siblings = next..next + word.len() as u32;
            word.iter_mut().for_each(|entry| entry.siblings = siblings.clone());
            next = siblings.end;
        }
        Self { entries, slots, spellings }
    }

    pub fn write_dictionary(&self, part: &mut PartWriter) {
        Dictionary::write(part, self.entries[1..].iter().map(|entry| (entry.symbols, entry.siblings.clone())));
    }
}
