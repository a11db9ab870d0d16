//! The targets of the search layer.

pub mod highlights;
#[path = "../../../../crates/core/tests/search/index.rs"]
mod index;
pub mod plans;
pub mod synonyms;
pub mod terms;

use duanci::search::{Form, Indexing, Occurrence, Plan, QueryOptions, Searcher, Term, for_each_term};

use super::files::{BUILTIN, model};
use super::handles::with_kept;
use super::{mostly_short, pick, split_line};

fn indexing(choice: u8) -> Indexing {
    pick(&[Indexing::PAIRS, Indexing::PAIRS_WITH_PINYIN, Indexing::default(), Indexing::PINYIN], choice)
}

/// The start of the first line as a query, and the other lines. Planning takes most of a target's time.
fn split_query(content: &[u8]) -> (&[u8], &[u8]) {
    let (line, rest) = split_line(content);
    (mostly_short(line), rest)
}

fn query_options(choice: u8) -> QueryOptions {
    let form = pick(&[Form::All, Form::Any, Form::Phrase, Form::Prefix], choice >> 2);
    QueryOptions::new(form, indexing(choice)).with_fuzzy(choice & 16 != 0).with_character_hints(choice & 32 != 0)
}

/// A target that changes its searcher's lists must have a `number` of its own.
fn with_searcher<T>(number: u8, work: impl FnOnce(&mut Searcher) -> T) -> T {
    with_kept(BUILTIN, [number, 0], || Searcher::new(model(BUILTIN), &Default::default()), work).unwrap()
}

/// A run loses its last character to what might be a combining mark, since the two are then one character.
fn han_runs(text: &[u8]) -> impl Iterator<Item = &str> + Clone {
    let is_han = |c: char| ('一'..='龥').contains(&c);
    let pieces = text.utf8_chunks().flat_map(move |chunk| chunk.valid().split_inclusive(move |c| !is_han(c)));
    let runs = pieces.map(move |piece| match piece.char_indices().next_back() {
        Some((end, c)) if c.is_ascii() || "，。、：".contains(c) => &piece[..end],
        Some((end, c)) if !is_han(c) => &piece[..end.saturating_sub(3)],
        _ => piece,
    });
    runs.filter(|run| !run.is_empty())
}
