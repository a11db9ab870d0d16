//! A text as the words that keywords are made of.

use std::f32::consts::LN_2;
use std::hint::select_unpredictable;
use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;
use duanci_core::model::vocabulary::{Rarity, Vocabulary};
use duanci_core::model::{self, Model, Place, key};
use duanci_core::text::Rules;

use super::options::{KeywordOptions, Method};
use super::rarities::Rarities;
use super::roles::{Role, Roles};
use super::spelling::{Reading, Spelling};
use super::stop_words::{Listed, StopWords};
use super::words::words;
use crate::extract::index::fill;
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
    pub tag: u16,
    /// In Han characters, where a foreign word counts as two or three.
    pub length: u8,
    pub role: Role,
    pub is_vague: bool,
}

impl Term {
    #[inline(always)]
    fn outside(bytes: Range<usize>, tag: u16) -> Self {
        let (start, end) = (bytes.start as u32, bytes.end as u32);
        Self {
            spelling: Spelling::EMPTY,
            start,
            end,
            rarity: 0.0,
            tag,
            length: 0,
            role: Role::Outside,
            is_vague: false,
        }
    }
}

/// A word whose tag lets it be part of a keyword.
#[derive(Clone, Copy, Debug)]
pub struct Content {
    /// Its place in the vocabulary, if that is to give its rarity.
    place: Option<Place>,
    term: u32,
    role: Role,
    is_foreign: bool,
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
    /// No pass branches on a word's role, or waits for the vocabulary.
    pub fn read(&self, text: &[u8], tokens: &[Token], terms: &mut Vec<Term>, content: &mut Vec<Content>) -> Result<()> {
        terms.clear();
        reserve(terms, tokens.len())?;
        fill(content, tokens.len(), Content { place: None, term: 0, role: Role::Outside, is_foreign: false })?;
        let mut count = 0;
        for (token, bytes) in words(text, tokens) {
            let (role, is_foreign) = (self.roles.of(token.tag), token.kind() == Kind::Latin);
            let role = match role {
                Role::Name if is_foreign => role,
                _ if is_foreign && (role != Role::Outside || !self.roles.are_chosen) => Role::Foreign,
                _ => select_unpredictable(token.kind() == Kind::Word, role, Role::Outside),
            };
            content[count] = Content { place: None, term: terms.len() as u32, role, is_foreign };
            count += usize::from(role != Role::Outside);
            terms.push(Term::outside(bytes, token.tag));
        }
        for word in &mut content[..count] {
            self.describe(text, word, &mut terms[word.term as usize]);
        }
        for word in &content[..count] {
            let rarity = model_rarity(self.vocabulary.read(word.place.unwrap_or_default()));
            terms[word.term as usize].rarity += rarity * f32::from(word.place.is_some());
        }
        Ok(())
    }

    #[inline(always)]
    fn describe(&self, text: &[u8], Content { place, role, is_foreign, .. }: &mut Content, term: &mut Term) {
        let bytes = term.start as usize..term.end as usize;
        let word = Reading::read(text, bytes.clone());
        let listed = self.stop_words.listed(word.spelling.key);
        if listed == Listed::Stop || (!self.takes_characters && word.characters < 2) {
            return;
        }
        term.spelling = word.spelling;
        term.is_vague = listed == Listed::Vague;
        term.role = select_unpredictable(word.characters == 1, role.shortened(), *role);
        term.length = word.characters.min(if *is_foreign { FOREIGN_RARITIES.len() } else { 63 }) as u8;
        match (&self.rarities, word.packed) {
            (Some(rarities), _) => term.rarity = rarities.of_key(word.spelling.key),
            (None, Some(packed)) => *place = Some(self.vocabulary.locate(packed)),
            (None, None) if *is_foreign => term.rarity = FOREIGN_RARITIES[usize::from(term.length.max(1)) - 1],
            (None, None) => *place = Some(self.vocabulary.locate(self.symbols_key(&text[bytes]))),
        }
    }

    /// A word's rarity, if the table in use lists it.
    pub fn listed_rarity(&self, word: &str) -> Option<f64> {
        if let Some(rarities) = &self.rarities {
            return rarities.get(word);
        }
        let is_known_by_class = self.rules.units(word.as_bytes()).any(|(symbol, _)| Kind::of(symbol) != Kind::Word);
        let (found, entry) = self.vocabulary.probe(self.symbols_key(word.as_bytes()));
        (found && !is_known_by_class).then(|| model_rarity((found, entry)).into())
    }

    #[inline(never)]
    fn symbols_key(&self, word: &[u8]) -> u64 {
        let mut symbols = [0; LONGEST_KNOWN];
        let length = symbols.iter_mut().zip(self.rules.units(word)).map(|(slot, unit)| *slot = unit.0).count();
        key::symbols(&symbols[..length])
    }
}

#[inline(always)]
fn model_rarity((found, entry): (bool, Rarity)) -> f32 {
    let cost = select_unpredictable(found, entry.cost(), u8::MAX);
    (f32::from(cost) * (LN_2 / 2.0) - PASSAGE).clamp(COMMONEST, RAREST)
}
