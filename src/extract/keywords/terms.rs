//! A text as the words that keywords are made of. No pass branches on a word's role or length, or waits for the vocabulary.
//!
//! ```text
//! list:      for each word:          its role, by its tag and kind
//! pack:      for each content word:  the key of its symbols, if it is up to four Han characters, as nearly all are
//! describe:  for each of those:      its spelling, and whether it is a stop word; then the other words, one by one
//! weigh:     for each of those:      its rarity in the vocabulary
//! ```

use std::f32::consts::LN_2;
use std::hint::select_unpredictable;

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;
use duanci_core::model::perfect_hash::Lookups;
use duanci_core::model::vocabulary::{Rarity, Vocabulary};
use duanci_core::model::{self, Keys, Model};
use duanci_core::simd::{Engine, Kernels, LANES, dispatch, halves, window};
use duanci_core::text::character::revised_symbol_table;
use duanci_core::text::{Rules, bits};
use duanci_papers::ends::Ends;

use super::options::{KeywordOptions, Method};
use super::rarities::Rarities;
use super::roles::{Role, Roles};
use super::spelling::Spelling;
use super::stop_words::{Listed, StopWords};
use super::words::words;
use crate::extract::index::lengthen;
use crate::{Kind, Token};

/// The natural logarithm of the number of words in a typical passage. Taking it from a word's cost
/// gives the inverse document frequency over such passages, on the scale of jieba's table.
pub const PASSAGE: f32 = 3.5;
const RAREST: f32 = 13.0;
const COMMONEST: f32 = 0.5;
/// The model knows Latin words only by their class. Longer ones are more often terms.
const FOREIGN_RARITIES: [f32; 3] = [4.0, 8.0, 10.0];
const LONGEST_KNOWN: usize = 16;
/// So that a phrase's length fits a byte.
const LONGEST_COUNTED: usize = 63;

/// The most words in a phrase.
pub const MOST_WORDS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Term {
    /// It is empty for a word that is no content.
    pub spelling: Spelling,
    pub start: u32,
    pub end: u32,
    pub rarity: f32,
    pub tag: u16,
    /// In Han characters, where a foreign word counts as two or three.
    pub length: u8,
    pub role: Role,
    pub is_vague: bool,
    is_foreign: bool,
}

impl Term {
    /// What lies beyond the text.
    pub const EDGE: Self = Self {
        spelling: Spelling::EMPTY,
        start: 0,
        end: 0,
        rarity: 0.0,
        tag: 0,
        length: 0,
        role: Role::Break,
        is_vague: false,
        is_foreign: false,
    };
}

/// A term for each word, and for whatever lies between words.
#[derive(Debug, Default)]
pub struct Terms {
    /// The terms, and then [`MOST_WORDS`] edges.
    list: Vec<Term>,
    /// The numbers of those whose tags let them into a keyword. These lists only grow, and `count` items are in use.
    content: Vec<u32>,
    starts: Vec<i32>,
    lengths: Vec<i32>,
    count: usize,
    lookups: Vec<Lookups>,
    /// For each row of content words, those that have been packed.
    packed: Vec<u16>,
}

impl Terms {
    pub fn all(&self) -> &[Term] {
        &self.list[..self.list.len().saturating_sub(MOST_WORDS)]
    }

    #[inline(always)]
    pub fn padded(&self) -> &[Term] {
        &self.list
    }

    /// The numbers of the content words, among which some may have proved to be stop words.
    pub fn content(&self) -> &[u32] {
        &self.content[..self.count]
    }

    fn list(&mut self, roles: &Roles, text: &[u8], tokens: &[Token]) -> Result<()> {
        let Self { list, content, starts, lengths, count, lookups, packed } = self;
        let room = tokens.len() + LANES;
        lengthen(content, room)?;
        lengthen(starts, room)?;
        lengthen(lengths, room)?;
        lengthen(lookups, room / LANES)?;
        lengthen(packed, room / LANES)?;
        list.clear();
        reserve(list, tokens.len() + MOST_WORDS)?;
        let (content, starts, lengths, mut listed) =
            (&mut content[..room], &mut starts[..room], &mut lengths[..room], 0);
        for (token, bytes) in words(text, tokens) {
            let (role, is_foreign) = (roles.of(&token), token.kind == Kind::Latin as u8);
            (content[listed], starts[listed], lengths[listed]) =
                (list.len() as u32, bytes.start as i32, bytes.len() as i32);
            listed += usize::from(role.is_content());
            list.push(Term {
                start: bytes.start as u32,
                end: bytes.end as u32,
                tag: token.tag,
                role,
                is_foreign,
                ..Term::EDGE
            });
        }
        list.extend([Term::EDGE; MOST_WORDS]);
        *count = listed;
        Ok(())
    }
}

/// What tells terms from the other tokens, and how rare they are.
#[derive(Clone)]
pub struct Reader {
    pub roles: Roles,
    pub stop_words: StopWords,
    rarities: Option<Rarities>,
    vocabulary: Vocabulary,
    rules: Rules,
    engine: Engine,
    takes_characters: bool,
}

impl Reader {
    pub fn new(model: &Model, engine: Engine, roles: Roles, options: &KeywordOptions) -> Result<Self> {
        let part = model.part(model::Role::Segmenter)?;
        Ok(Self {
            roles,
            stop_words: StopWords::new(options)?,
            rarities: options.rarities.clone(),
            vocabulary: Vocabulary::open(&part)?,
            rules: part.rules()?,
            engine,
            takes_characters: options.method == Method::Phrase,
        })
    }

    pub fn read(&self, text: &[u8], tokens: &[Token], terms: &mut Terms) -> Result<()> {
        terms.list(&self.roles, text, tokens)?;
        dispatch!(self.engine, |simd| self.read_content(simd, text, terms));
        Ok(())
    }

    #[inline(always)]
    fn read_content<S: Kernels>(&self, simd: S, text: &[u8], terms: &mut Terms) {
        let Terms { list, content, starts, lengths, count, lookups, packed } = terms;
        let (list, rows) = (&mut list[..], content[..*count].chunks(LANES));
        for (row, numbers) in rows.clone().enumerate() {
            let (starts, bytes) = (simd.load(window(starts, LANES * row)), simd.load(window(lengths, LANES * row)));
            let ends = Ends::read(simd, revised_symbol_table(), text, starts, bytes);
            let keys = ends.keys(simd);
            packed[row] = ends.short_han(simd) & u16::MAX >> (LANES - numbers.len());
            lookups[row] = self.vocabulary.start(simd, Keys::of_halves(simd, keys));
            let keys = halves::joined(simd, keys);
            for lane in bits(packed[row].into()) {
                self.describe(&mut list[numbers[lane] as usize], Spelling::of_packed(keys[lane % LANES]));
            }
            for lane in bits(u64::from(!packed[row]) & ((1 << numbers.len()) - 1)) {
                self.describe_any(text, &mut list[numbers[lane] as usize]);
            }
        }
        if let Some(rarities) = &self.rarities {
            for &number in &content[..*count] {
                list[number as usize].rarity = rarities.of_key(list[number as usize].spelling.key);
            }
            return;
        }
        self.vocabulary.read_rows(
            simd,
            &mut lookups[..rows.len()],
            #[inline(always)]
            |row, entries| {
                let (numbers, rarities) =
                    (window::<_, LANES>(content, LANES * row), entries.map(|entry| model_rarity(Rarity(entry as u8))));
                for lane in bits(packed[row].into()) {
                    list[numbers[lane % LANES] as usize].rarity = rarities[lane % LANES];
                }
            },
        );
    }

    #[inline(always)]
    fn describe(&self, term: &mut Term, (spelling, characters): (Spelling, usize)) {
        let listed = self.stop_words.listed(spelling.key);
        let is_left_out = (listed == Listed::Stop) | (!self.takes_characters & (characters < 2));
        let role = select_unpredictable(characters == 1, term.role.shortened(), term.role);
        term.role = select_unpredictable(is_left_out, Role::Link, role);
        term.spelling = Spelling { key: select_unpredictable(is_left_out, 0, spelling.key), ..spelling };
        (term.is_vague, term.length) = (listed == Listed::Vague, characters.min(LONGEST_COUNTED) as u8);
    }

    #[inline(never)]
    fn describe_any(&self, text: &[u8], term: &mut Term) {
        let word = &text[term.start as usize..term.end as usize];
        self.describe(term, Spelling::with_length(word));
        if term.is_foreign {
            term.length = term.length.min(FOREIGN_RARITIES.len() as u8);
            term.rarity = FOREIGN_RARITIES[usize::from(term.length.max(1)) - 1];
        } else if self.rarities.is_none() {
            term.rarity = model_rarity(self.entry(word).unwrap_or_default());
        }
    }

    /// A word's rarity, if the table in use lists it.
    pub fn listed_rarity(&self, word: &str) -> Option<f64> {
        if let Some(rarities) = &self.rarities {
            return rarities.get(word);
        }
        let is_known_by_class = self.rules.units(word.as_bytes()).any(|(symbol, _)| Kind::of(symbol) != Kind::Word);
        self.entry(word.as_bytes()).filter(|_| !is_known_by_class).map(|entry| model_rarity(entry).into())
    }

    fn entry(&self, word: &[u8]) -> Option<Rarity> {
        let mut symbols = [0; LONGEST_KNOWN];
        let length = symbols.iter_mut().zip(self.rules.units(word)).map(|(slot, unit)| *slot = unit.0).count();
        self.vocabulary.get(&symbols[..length])
    }
}

/// An entry of zero is that of an unknown word.
#[inline(always)]
fn model_rarity(entry: Rarity) -> f32 {
    let cost = select_unpredictable(entry.0 == 0, u8::MAX, entry.cost());
    (f32::from(cost) * (LN_2 / 2.0) - PASSAGE).clamp(COMMONEST, RAREST)
}
