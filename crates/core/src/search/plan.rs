//! What an engine is to look for.

use std::fmt;
use std::ops::Range;

use super::terms::Indexing;
use crate::error::Result;
use crate::error::memory::{self, Grow};

/// The most characters that a query may have.
pub const LONGEST_QUERY: usize = 512;

/// What a row must have of a query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Every word.
    #[default]
    All,
    /// Any word. With a ranking, this suits questions.
    Any,
    /// The text as it is.
    Phrase,
    /// Every word, of which the last may be unfinished.
    Prefix,
}

/// A term of the index to look for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct QueryTerm {
    /// The term, which must not be analysed again.
    pub text: String,
    /// Whether any term that starts with it will do. Only a phrase's last term is so.
    pub is_prefix: bool,
}

impl QueryTerm {
    pub(super) fn exact(text: impl Into<String>) -> Self {
        Self { text: text.into(), is_prefix: false }
    }
}

/// One or more terms at consecutive positions.
pub type Phrase = Vec<QueryTerm>;

/// How near a phrase is to what was typed. A row that needs a later tier ranks below one that does not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Tier {
    /// The word itself.
    #[default]
    Typed,
    /// A synonym, the word with other spaces or signs, or the end of a long number.
    Variant,
    /// Pinyin in full syllables.
    Pinyin,
    /// Pinyin with initials.
    Initials,
    /// Pinyin that sounds alike.
    Fuzzy,
}

impl Tier {
    /// What a hit counts for beside one of the word itself.
    pub fn share(self) -> f32 {
        [1.0, 0.6, 0.2, 0.08, 0.05][self as usize]
    }
}

/// How to read a query, and for which index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryOptions {
    /// What a row must have.
    pub form: Form,
    /// The index's terms. Without its pinyin, letters are only letters.
    pub indexing: Indexing,
    /// Whether pinyin also finds what sounds alike: z, c and s with or without h, n and l, and -n and -ng.
    pub fuzzy: bool,
    /// Whether the hints for revision 2 include single characters. They rank the answers to questions a little better,
    /// but each is a prefix of many terms.
    pub character_hints: bool,
}

impl QueryOptions {
    /// With no fuzzy pinyin, and no character hints.
    pub const fn new(form: Form, indexing: Indexing) -> Self {
        Self { form, indexing, fuzzy: false, character_hints: false }
    }

    /// With fuzzy pinyin, or without.
    #[must_use]
    pub const fn with_fuzzy(self, fuzzy: bool) -> Self {
        Self { fuzzy, ..self }
    }

    /// With character hints, or without.
    #[must_use]
    pub const fn with_character_hints(self, character_hints: bool) -> Self {
        Self { character_hints, ..self }
    }
}

/// A query in the terms of the index. With no clauses, it matches nothing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// A row meets a clause if it has any one of its phrases.
    pub clauses: Vec<Vec<Phrase>>,
    /// Whether a row must meet all the clauses, or else any.
    pub needs_all: bool,
    /// Phrases that match no row by themselves, but raise the rank of one that has them.
    pub hints: Vec<Phrase>,
    /// The tier of each phrase of each clause.
    pub tiers: Vec<Vec<Tier>>,
    /// The whole text as typed, unless that is the only clause or very long. A row that has it ranks first.
    pub typed: Option<Phrase>,
    /// The index that it is for.
    pub indexing: Indexing,
    /// The positions of each clause in the query.
    pub(super) places: Vec<Range<u32>>,
    /// Whether the query holds more than its clauses, such as stop words.
    pub(super) has_holes: bool,
    /// Phrases that an engine's own syntax has put beside the query.
    pub(super) extras: Vec<Phrase>,
}

/// What a phrase is to its plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Clause(usize, Tier),
    Hint,
    Extra,
}

impl Plan {
    /// The phrases in the order of their numbers: those of each clause, and then the hints.
    pub fn phrases(&self) -> impl Iterator<Item = &Phrase> {
        self.clauses.iter().flatten().chain(&self.hints).chain(&self.extras)
    }

    /// The tier of a clause's phrase.
    pub fn tier(&self, clause: usize, phrase: usize) -> Tier {
        self.tiers.get(clause).and_then(|tiers| tiers.get(phrase)).copied().unwrap_or_default()
    }

    pub(super) fn roles(&self) -> impl Iterator<Item = Role> {
        let of_clause = move |(clause, phrases): (usize, &Vec<Phrase>)| {
            (0..phrases.len()).map(move |phrase| Role::Clause(clause, self.tier(clause, phrase)))
        };
        let others = self.hints.iter().map(|_| Role::Hint).chain(self.extras.iter().map(|_| Role::Extra));
        self.clauses.iter().enumerate().flat_map(of_clause).chain(others)
    }

    /// Gives the next numbers to phrases from outside the query, whose hits then count and are marked.
    #[doc(hidden)]
    pub fn add_phrases_of(&mut self, other: &Self) -> Result<()> {
        memory::guarded(|| copied(other.phrases()).map(|phrases| self.extras.checked_extend(phrases)))
    }

    /// The same, for one phrase of which only the number of terms is known.
    #[doc(hidden)]
    pub fn add_unknown(&mut self, terms: usize) -> Result<()> {
        memory::guarded(|| {
            self.extras.checked_push(memory::filled(QueryTerm { text: String::new(), is_prefix: true }, terms));
            Ok(())
        })
    }
}

pub(super) fn copied<'a>(phrases: impl Iterator<Item = &'a Phrase>) -> Result<Vec<Phrase>> {
    let phrases = memory::collected(phrases);
    memory::check_for(phrases.iter().flat_map(|phrase| phrase.iter()).map(|term| 128 + term.text.len()).sum())?;
    Ok(memory::collected(phrases.into_iter().cloned()))
}

/// Shows the clauses for a person to read.
impl fmt::Display for Plan {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let term = |term: &QueryTerm| format!("{}{}", term.text, if term.is_prefix { "*" } else { "" });
        let phrase = |phrase: &Phrase| Vec::from_iter(phrase.iter().map(term)).join(" ");
        let clause = |clause: &Vec<Phrase>| Vec::from_iter(clause.iter().map(phrase)).join(" | ");
        formatter.write_str(&Vec::from_iter(self.clauses.iter().map(clause)).join(if self.needs_all {
            " AND "
        } else {
            " OR "
        }))
    }
}
