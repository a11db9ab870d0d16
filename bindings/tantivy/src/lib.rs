//! Chinese search that never misses, for tantivy: an index of characters, queried by words.
//!
//! Call [`register`] on an index's tokenizers, give a field the tokenizer [`TEXT`] with positions, and search it
//! with a [`Planner`]. `examples/search.rs` shows the whole way.

#[cfg(feature = "query")]
mod query;
mod tokenizers;

pub use duanci;
pub use duanci::search::Form;
#[cfg(feature = "query")]
pub use query::{Planner, register, text_options, to_query};
pub use tokenizers::{TextTokenizer, Tokens, WordTokenizer};

/// The name of the [`TextTokenizer`] without pinyin.
pub const TEXT: &str = "duanci_text";
/// The name of the [`TextTokenizer`] with pinyin.
pub const TEXT_WITH_PINYIN: &str = "duanci_text_pinyin";
/// The name of the default [`WordTokenizer`].
pub const WORDS: &str = "duanci_words";
