//! The keys by which a word's spelling speaks for it, in training and in tagging.

use duanci_core::model::key;
use duanci_core::text::Words;
use duanci_core::text::character::{Case, case_of};
use duanci_core::text::symbol::{self, Kind};

pub const LONGEST_AFFIX: usize = 4;

/// The key that every word has, for when nothing else about it was seen.
pub const ANY_WORD: u64 = 0;

pub fn character(symbol: u16) -> u64 {
    key::feature(1, [symbol.into()])
}

/// A word's first or last few characters, outermost first.
#[derive(Clone, Copy, Debug, Default)]
pub struct Affix {
    characters: [u32; LONGEST_AFFIX],
    length: usize,
}

impl Affix {
    fn of(characters: impl Iterator<Item = u32>) -> Self {
        let mut affix = Self::default();
        for character in characters.take(LONGEST_AFFIX) {
            affix.characters[affix.length] = character;
            affix.length += 1;
        }
        affix
    }

    /// The prefix and the suffix. A Latin word is one symbol, so a word with letters goes by its text.
    pub fn both(words: &Words<'_>, word: usize) -> [Self; 2] {
        let symbols = words.symbols_of(word);
        let has_letters = symbols.iter().any(|&symbol| Kind::of(symbol) == Kind::Latin);
        match has_letters.then(|| std::str::from_utf8(words.text_of(word))) {
            Some(Ok(text)) => [Self::of(text.chars().map(u32::from)), Self::of(text.chars().rev().map(u32::from))],
            _ => {
                let symbols = symbols.iter().map(|&symbol| u32::from(symbol));
                [Self::of(symbols.clone()), Self::of(symbols.rev())]
            }
        }
    }

    /// The key of each length from one up, under `seed`.
    pub fn keys(self, seed: u64) -> impl Iterator<Item = u64> {
        self.characters.into_iter().take(self.length).scan(seed, |key, character| {
            *key = key::extend(*key, character.into());
            Some(*key)
        })
    }
}

/// The key of whether a word has digits, a capital first and a hyphen.
pub fn shape(words: &Words<'_>, word: usize) -> u64 {
    let text = words.text_of(word);
    let is_number = |&symbol: &u16| (symbol::INTEGER..=symbol::PERCENTAGE).contains(&symbol);
    let has_digits = words.symbols_of(word).iter().any(is_number) || text.iter().any(u8::is_ascii_digit);
    let first = text.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
    key::feature(
        2,
        [has_digits, first.is_some_and(|first| case_of(first) == Case::Upper), text.contains(&b'-')].map(u64::from),
    )
}

/// The keys of a word's suffixes with its shape, shortest first.
pub fn suffixes(words: &Words<'_>, word: usize, longest: usize) -> impl Iterator<Item = u64> {
    Affix::both(words, word)[1].keys(shape(words, word)).take(longest)
}
