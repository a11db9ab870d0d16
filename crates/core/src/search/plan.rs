//! What an engine is to look for.

use std::fmt;
use std::ops::Range;

use super::terms::{Indexing, for_each_term};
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
}

impl Plan {
    /// The bytes of `text` that the clauses' phrases match, in order, with those that touch joined. It is for an
    /// engine whose own highlighter marks terms and not phrases.
    pub fn highlights(&self, text: impl AsRef<[u8]>, indexing: Indexing) -> Result<Vec<Range<usize>>> {
        memory::guarded(|| {
            // A match under way: the position of its next term, its first byte, and the terms that it still needs.
            let (mut open, mut found) = (Vec::<(u32, usize, &[QueryTerm])>::new(), Vec::<Range<usize>>::new());
            for_each_term(text, indexing, |term| {
                if !term.is_alternative {
                    open.retain(|&(position, ..)| position == term.position);
                    open.checked_extend(
                        self.clauses.iter().flatten().map(|phrase| (term.position, term.range.start, &phrase[..])),
                    );
                }
                for (position, start, needed) in &mut open {
                    let Some((next, rest)) = needed.split_first().filter(|_| *position == term.position) else {
                        continue;
                    };
                    if term.text == next.text || (next.is_prefix && term.text.starts_with(&next.text)) {
                        (*position, *needed) = (term.position + 1, rest);
                        found.checked_extend(rest.is_empty().then_some(*start..term.range.end));
                    }
                }
            })?;
            found.sort_unstable_by_key(|bytes| bytes.start);
            found.dedup_by(|next, last| {
                let touches = next.start <= last.end;
                last.end = if touches { last.end.max(next.end) } else { last.end };
                touches
            });
            Ok(found)
        })
    }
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
