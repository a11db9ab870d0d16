//! Ng and Low's consistency step: what is one word somewhere in a document is one word everywhere.

use std::collections::HashSet;
use std::ops::Range;

use super::dictionary::spelling_key;
use crate::error::memory::make_room;
use crate::text::{Gaps, Limits, Units};

const SHORTEST_WORD: usize = 3;
const MOST_PIECES: usize = 6;

/// The long words of a document.
#[derive(Debug, Default)]
pub struct Consistency {
    words: HashSet<u64>,
    longest: usize,
}

impl Consistency {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn take(&mut self) -> Self {
        self.words.clear();
        Self { longest: 0, ..std::mem::take(self) }
    }

    /// Remembers the long words of a block.
    pub fn note_long_words(&mut self, text: &[u8], units: &Units, cuts: &Gaps) {
        for word in cuts.spans().filter(|word| word.len() >= SHORTEST_WORD) {
            self.longest = self.longest.max(word.len());
            make_room(&mut self.words, 1);
            self.words.insert(spelling_key(text, units, word));
        }
    }

    /// Joins two to six words that spell a remembered one, leftmost and longest first.
    pub fn apply(&self, text: &[u8], units: &Units, limits: &Limits, cuts: &mut Gaps) {
        let mut start = 0;
        while let Some(first_end) = cuts.after(start) {
            let is_known = |word: &Range<usize>| {
                word.len() >= SHORTEST_WORD && self.words.contains(&spelling_key(text, units, word.clone()))
            };
            let ends =
                std::iter::successors(Some(first_end), |&end| cuts.after(end).filter(|_| !limits.cut.contains(end)));
            let words =
                ends.take(MOST_PIECES).skip(1).map(|end| start..end).take_while(|word| word.len() <= self.longest);
            let end = words.filter(is_known).last().map_or(first_end, |word| word.end);
            (first_end..end).for_each(|gap| cuts.remove(gap));
            start = end;
        }
    }
}
