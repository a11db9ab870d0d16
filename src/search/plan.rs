//! What an engine is to look for.

use std::fmt;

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
