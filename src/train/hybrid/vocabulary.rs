//! The corpus's words with their tags, and which of them stand in for unknown words.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::PartWriter;
use crate::segment::hybrid::dictionary::Dictionary;
use crate::train::Example;

/// A word with one tag.
pub type TaggedWord<'a> = (&'a [u16], u16);

/// A known word with one tag.
pub struct Entry<'a> {
    pub symbols: &'a [u16],
    pub tag: u16,
    /// All the entries of its word.
    pub siblings: Range<u32>,
}

/// How a reference path spells a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    Entry(u32),
    /// An artificial unknown word, by character nodes of this slot. The dictionary leaves it out.
    Characters(u8),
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
    pub fn new(
        examples: &[&'a Example<'_>],
        tags: usize,
        cutoff: u32,
        most_slots: usize,
        missed: &FxHashSet<TaggedWord<'_>>,
    ) -> Self {
        let mut counts = FxHashMap::<TaggedWord<'a>, u32>::default();
        examples
            .iter()
            .flat_map(|example| tagged_words(example))
            .for_each(|word| *counts.entry(word).or_default() += 1);
        let mut counts: Vec<_> = counts.into_iter().collect();
        counts.sort_unstable();
        let is_unknown = |(word, count): &(TaggedWord<'a>, u32)| *count <= cutoff || missed.contains(word);

        let mut by_tag = BTreeMap::<u16, (u32, u32)>::new();
        for counted in &counts {
            let (unknown, words) = by_tag.entry(counted.0.1).or_default();
            *unknown += if is_unknown(counted) { counted.1 } else { 0 };
            *words += 1;
        }
        let mut slots: Vec<u16> = by_tag.keys().copied().collect();
        slots.sort_by_key(|tag| std::cmp::Reverse(by_tag[tag]));
        slots.truncate(most_slots);

        let (mut spellings, mut known) = (FxHashMap::default(), Vec::new());
        for counted @ &(word, _) in &counts {
            let slot = slots.iter().position(|&open| open == word.1).filter(|_| is_unknown(counted));
            known.extend(slot.is_none().then_some(word));
            spellings.insert(
                word,
                slot.map_or(Spelling::Entry(known.len() as u32), |slot| Spelling::Characters(slot as u8)),
            );
        }
        let mut entries = vec![Entry { symbols: &[], tag: tags as u16, siblings: 0..1 }];
        for word in known.chunk_by(|a, b| a.0 == b.0) {
            let siblings = entries.len() as u32..(entries.len() + word.len()) as u32;
            entries.extend(word.iter().map(|&(symbols, tag)| Entry { symbols, tag, siblings: siblings.clone() }));
        }
        Self { entries, slots, spellings }
    }

    pub fn write_dictionary(&self, part: &mut PartWriter) {
        Dictionary::write(part, self.entries[1..].iter().map(|entry| (entry.symbols, entry.siblings.clone())));
    }
}
