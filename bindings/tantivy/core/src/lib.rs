//! Chinese search that never misses, for tantivy: an index of pairs of characters, queried by words.
//!
//! Call `register` on an index's tokenizers, give a field the tokenizer [`PAIRS`] with positions, and search it with
//! a `Planner`.

#[cfg(feature = "query")]
mod planner;
#[cfg(feature = "query")]
mod query;
mod tokenizers;

pub use duanci_core;
pub use duanci_core::search::{Form, Indexing, Markup, QueryOptions};
#[cfg(feature = "query")]
pub use planner::{Planner, register, text_options};
#[cfg(feature = "query")]
pub use query::to_query;
pub use tokenizers::{TextTokenizer, Tokens, WordTokenizer};

/// The name of the [`TextTokenizer`] of [`Indexing::PAIRS`]. Choose it for a new index.
pub const PAIRS: &str = "duanci_pairs";
/// The name of that of [`Indexing::PAIRS_WITH_PINYIN`].
pub const PAIRS_WITH_PINYIN: &str = "duanci_pairs_pinyin";
/// The name of the default [`TextTokenizer`], with the terms of revision 1.
pub const TEXT: &str = "duanci_text";
/// The name of that of [`Indexing::PINYIN`].
pub const TEXT_WITH_PINYIN: &str = "duanci_text_pinyin";
/// The name of the default [`WordTokenizer`].
pub const WORDS: &str = "duanci_words";
