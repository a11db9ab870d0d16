//! Looking words up, for the Python package's forms of jieba's calls. None of it is part of the library's interface.

use std::ops::Range;

use super::dictionary::{Dictionary, look_up};
use super::output::check_length;
use super::segmenter::Segmenter;
use crate::error::Result;

/// The longest word that is looked for in a text, in units.
const LONGEST: usize = 12;

/// What a segmenter's model and dictionaries say of a word.
#[derive(Clone, Copy, Debug, Default)]
pub struct Listing<'a> {
    /// Its share of the words of the model's training text.
    pub share: Option<f64>,
    /// If a dictionary has an entry for it, whether that lets it be a token.
    pub is_user_word: Option<bool>,
    /// The entry's tag.
    pub tag: Option<&'a str>,
}

impl Segmenter {
    #[doc(hidden)]
    pub fn look_up_word(&mut self, word: &[u8]) -> Result<Listing<'_>> {
        self.scan_all(word)?;
        let (units, dictionaries) = (&self.blocks.units, &self.options.dictionaries);
        if word.is_empty() {
            return Ok(Listing::default());
        }
        let entry = look_up(dictionaries, word, units, 0..units.len());
        Ok(Listing {
            share: self.blocks.vocabulary.get(units.symbols()).map(|entry| (-0.5 * f64::from(entry.cost())).exp2()),
            is_user_word: entry.map(|(_, rule)| rule.allows_token()),
            tag: entry
                .and_then(|(number, rule)| dictionaries[number].table().tags.c_name(rule.tag?.into())?.to_str().ok()),
        })
    }

    /// Finds the bytes of each listed word of two or more units, by start and then shortest first.
    #[doc(hidden)]
    pub fn find_known_words(&mut self, text: &[u8], mut found: impl FnMut(Range<usize>)) -> Result<()> {
        self.scan_all(text)?;
        let (units, dictionaries) = (&self.blocks.units, &self.options.dictionaries);
        for start in 0..units.len() {
            for end in start + 2..=units.len().min(start + LONGEST) {
                let is_word = match look_up(dictionaries, text, units, start..end) {
                    Some((_, rule)) => rule.allows_token(),
                    None => self.blocks.vocabulary.get(&units.symbols()[start..end]).is_some(),
                };
                if is_word {
                    found(units.offsets()[start] as usize..units.offsets()[end] as usize);
                }
            }
        }
        Ok(())
    }

    fn scan_all(&mut self, text: &[u8]) -> Result<()> {
        check_length(text.len())?;
        self.blocks.scan_whole(text, text.len(), "a look-up")
    }
}

impl Dictionary {
    /// The bytes of the compiled form, which [`Dictionary::from_bytes`] takes.
    pub fn as_bytes(&self) -> &[u8] {
        self.table().container.bytes()
    }
}
