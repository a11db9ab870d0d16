//! The known words, with every prefix of each so that a search knows when to stop.

use std::hint::select_unpredictable;
use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Part, key};
use duanci_core::simd::Kernels;

use super::lookups::Lookups;

/// Longer words are left to character nodes.
const LONGEST_WORD: usize = 24;

/// Maps a word to its entries, one a tag. A value is the first entry, eight bits of their count,
/// and a bit that says whether a longer word starts so.
#[derive(Clone)]
pub struct Dictionary(KeyTable<1>);

/// The dictionary's values for the strings of one text.
#[derive(Default)]
pub struct Matches {
    /// The strings of one unit by their starts, and then the longer ones.
    strings: Vec<Match>,
}

#[derive(Clone, Copy, Default)]
struct Match {
    start: u32,
    value: u32,
    /// The number of the string that is one unit longer, or `u32::MAX`.
    longer: u32,
}

impl Match {
    #[inline(always)]
    fn entries(&self) -> Range<u32> {
        self.value >> 9..(self.value >> 9) + (self.value >> 1 & 0xFF)
    }
}

impl Matches {
    /// The length and the entries of each string from `start`, shortest first. One that is no word has none.
    #[inline(always)]
    pub fn at(&self, start: usize) -> impl Iterator<Item = (usize, Range<u32>)> {
        let strings = std::iter::successors(self.strings.get(start), |string| self.strings.get(string.longer as usize));
        (1..).zip(strings.map(Match::entries))
    }

    /// The entries of every string.
    #[inline(always)]
    pub fn all(&self) -> impl Iterator<Item = Range<u32>> {
        self.strings.iter().map(Match::entries)
    }
}

impl Dictionary {
    pub fn open(part: &Part) -> Result<Self> {
        KeyTable::open(part, "words").map(Self)
    }

    /// Finds the words of a text that cross only gaps which `may_join`. It takes all strings of one length at a time, so
    /// that their cache misses overlap.
    #[inline(always)]
    pub fn find<S: Kernels>(
        &self,
        simd: S,
        symbols: &[u16],
        may_join: impl Fn(usize) -> bool,
        lookups: &mut Lookups,
        matches: &mut Matches,
    ) {
        let strings = &mut matches.strings;
        strings.clear();
        strings.checked_extend((0..symbols.len() as u32).map(|start| Match { start, ..Match::default() }));
        let mut level = 0..strings.len();
        for length in 1..=LONGEST_WORD {
            lookups.keys.checked_resize(level.len(), 0);
            for (key, string) in lookups.keys.iter_mut().zip(&strings[level.clone()]) {
                *key = key::symbols_at(symbols, string.start as usize..string.start as usize + length);
            }
            let places = lookups.locate(simd, &self.0);
            strings.checked_resize(level.end + level.len(), Match::default());
            let mut next = level.end;
            for (number, &place) in level.clone().zip(places) {
                let ((is_stored, &[value]), start) = (self.0.read(place), strings[number].start);
                let (value, end) = (value * u32::from(is_stored), start as usize + length);
                let goes_on = (value & 1 == 1) & (end < symbols.len()) & may_join(end) & (length < LONGEST_WORD);
                strings[number] = Match { start, value, longer: select_unpredictable(goes_on, next as u32, u32::MAX) };
                strings[next].start = start;
                next += usize::from(goes_on);
            }
            strings.truncate(next);
            level = level.end..next;
            if level.is_empty() {
                return;
            }
        }
    }

    /// Writes words of under 256 entries each, and under 2^23 in all.
    pub fn write<'a>(
        part: &mut duanci_core::model::PartWriter,
        words: impl IntoIterator<Item = (&'a [u16], Range<u32>)>,
    ) {
        let mut values = std::collections::HashMap::<u64, [u32; 1]>::default();
        for (word, entries) in words.into_iter().filter(|(word, _)| word.len() <= LONGEST_WORD) {
            values.entry(key::symbols(word)).or_default()[0] |= entries.start << 9 | (entries.len() as u32) << 1;
            (1..word.len()).for_each(|length| values.entry(key::symbols(&word[..length])).or_default()[0] |= 1);
        }
        KeyTable::write(part, "words", values);
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::model::PartWriter;
    use duanci_core::simd::{Engine, dispatch};

    use super::*;

    #[test]
    fn the_matches_are_the_words_that_cross_no_cut() {
        let mut random = fastrand::Rng::with_seed(26);
        let text: Vec<u16> = (0..300).map(|_| random.u16(1..4)).collect();
        let mut words = Vec::from_iter((0..200).map(|start| &text[start..][..random.usize(1..30)]));
        words.sort_unstable();
        words.dedup();
        let mut part = PartWriter::default();
        Dictionary::write(&mut part, words.iter().zip(0..).map(|(&word, id)| (word, id..id + 1)));
        let (dictionary, may_join) = (Dictionary::open(&part.to_part().unwrap()).unwrap(), |gap| gap % 41 != 0);
        let (mut lookups, mut matches) = (Lookups::default(), Matches::default());
        for engine in Engine::available() {
            dispatch!(engine, |simd| dictionary.find(simd, &text, may_join, &mut lookups, &mut matches));
            for start in 0..text.len() {
                let fits = |word: &[u16]| word.len() <= LONGEST_WORD && (start + 1..start + word.len()).all(may_join);
                let expected = words.iter().zip(0..).filter(|(word, _)| text[start..].starts_with(word) && fits(word));
                let found = matches.at(start).filter(|(_, entries)| !entries.is_empty());
                assert!(found.eq(expected.map(|(word, id)| (word.len(), id..id + 1))), "{engine:?} {start}");
            }
        }
    }
}
