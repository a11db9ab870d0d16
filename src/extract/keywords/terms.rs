//! A text as the words that keywords are made of.

use std::f32::consts::LN_2;

use super::options::{KeywordOptions, Method};
use super::rarities::Rarities;
use super::roles::{Role, Roles};
use super::spelling::{Reading, Spelling};
use super::stop_words::{Listed, StopWords};
use super::words::words;
use crate::error::Result;
use crate::error::memory::reserve;
use crate::model::vocabulary::Vocabulary;
use crate::model::{self, Model, key};
use crate::text::Rules;
use crate::{Kind, Token};

/// The natural logarithm of the number of words in a typical passage. Taking it from a word's cost
/// gives the inverse document frequency over such passages, on the scale of jieba's table.
pub const PASSAGE: f32 = 3.5;
const RAREST: f32 = 13.0;
const COMMONEST: f32 = 0.5;
/// The model knows Latin words only by their class. Longer ones are more often terms.
const FOREIGN_RARITIES: [f32; 3] = [4.0, 8.0, 10.0];
const LONGEST_KNOWN: usize = 16;

#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub spelling: Spelling,
    pub start: u32,
    pub end: u32,
    pub rarity: f32,
    /// Its key in the vocabulary, if that is to give its rarity, or else zero.
    key: u64,
    pub tag: u16,
    /// In Han characters, where a foreign word counts as two or three.
    pub length: u8,
    pub role: Role,
    pub is_vague: bool,
}

/// What tells terms from the other tokens, and how rare they are.
#[derive(Clone)]
pub struct Reader {
    pub roles: Roles,
    pub stop_words: StopWords,
    rarities: Option<Rarities>,
    vocabulary: Vocabulary,
    rules: Rules,
    takes_characters: bool,
}

impl Reader {
    pub fn new(model: &Model, roles: Roles, options: &KeywordOptions) -> Result<Self> {
        let part = model.part(model::Role::Segmenter)?;
        Ok(Self {
            roles,
            stop_words: StopWords::new(options)?,
            rarities: options.rarities.clone(),
            vocabulary: Vocabulary::open(&part)?,
            rules: part.rules()?,
            takes_characters: options.method == Method::Phrase,
        })
    }

    /// Lists a term for each word, and one that is [`Role::Outside`] for whatever lies between words.
    pub fn read(&self, text: &[u8], tokens: &[Token], terms: &mut Vec<Term>) -> Result<()> {
        terms.clear();
        reserve(terms, tokens.len())?;
        for (token, bytes) in words(text, tokens) {
            let mut term = Term {
                spelling: Spelling::EMPTY,
                start: bytes.start as u32,
                end: bytes.end as u32,
                rarity: 0.0,
                key: 0,
                tag: token.tag,
                length: 0,
                role: Role::Outside,
                is_vague: false,
            };
            let role = match (token.kind(), self.roles.of(token.tag)) {
                (Kind::Word, role) | (Kind::Latin, role @ Role::Name) => role,
                (Kind::Latin, role) if role != Role::Outside || !self.roles.are_chosen => Role::Foreign,
                _ => Role::Outside,
            };
            if role != Role::Outside {
                self.describe(&text[bytes], token.kind() == Kind::Latin, role, &mut term);
            }
            terms.push(term);
        }
        // In a pass of their own, with no branch, the cache misses overlap.
        for term in terms {
            term.rarity += self.model_rarity(term.key) * f32::from(term.key != 0);
        }
        Ok(())
    }

    #[inline(always)]
    fn describe(&self, bytes: &[u8], is_foreign: bool, role: Role, term: &mut Term) {
        let word = Reading::read(bytes);
        let listed = self.stop_words.listed(word.spelling.key);
        if listed == Listed::Stop || (word.characters < 2 && !self.takes_characters) {
            return;
        }
        term.spelling = word.spelling;
        term.is_vague = listed == Listed::Vague;
        term.role = if word.characters == 1 { role.shortened() } else { role };
        term.length = word.characters.min(if is_foreign { FOREIGN_RARITIES.len() } else { 63 }) as u8;
        match (&self.rarities, word.packed) {
            (Some(rarities), _) => term.rarity = rarities.of_key(word.spelling.key),
            (None, Some(packed)) => term.key = packed,
            (None, None) if is_foreign => term.rarity = FOREIGN_RARITIES[usize::from(term.length.max(1)) - 1],
            (None, None) => term.key = self.symbols_key(bytes),
        }
    }

    /// A word's rarity, if the table in use lists it.
    pub fn listed_rarity(&self, word: &str) -> Option<f64> {
        if let Some(rarities) = &self.rarities {
            return rarities.get(word);
        }
        let is_known_by_class = self.rules.units(word.as_bytes()).any(|(symbol, _)| Kind::of(symbol) != Kind::Word);
        let key = self.symbols_key(word.as_bytes());
        (!is_known_by_class && self.vocabulary.probe(key).0).then(|| self.model_rarity(key).into())
    }

    #[inline(always)]
    fn model_rarity(&self, key: u64) -> f32 {
        let (found, entry) = self.vocabulary.probe(key);
        let cost = std::hint::select_unpredictable(found, entry.cost(), u8::MAX);
        (f32::from(cost) * (LN_2 / 2.0) - PASSAGE).clamp(COMMONEST, RAREST)
    }

    #[inline(never)]
    fn symbols_key(&self, word: &[u8]) -> u64 {
        let mut symbols = [0; LONGEST_KNOWN];
        let length = symbols.iter_mut().zip(self.rules.units(word)).map(|(slot, unit)| *slot = unit.0).count();
        key::symbols(&symbols[..length])
    }
}
