//! Search that never misses, for any engine: an index of characters, queried by words.
//!
//! The [terms](for_each_term) of an index depend on no model and no dictionary, so it never needs a rebuild.
//! A [`Searcher`] turns what a user typed into a [`Plan`] of phrases, and weighs the hits in a matched row.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! use duanci_core::search::{Form, Indexing, Searcher, for_each_term};
//!
//! let mut terms = Vec::new();
//! for_each_term("火車站 Wi-Fi", Indexing::default(), |term| terms.push(term.text.to_owned()))?;
//! assert_eq!(terms, ["火", "车", "站", "wifi", "wi", "fi"]);
//!
//! let mut searcher = Searcher::new(&duanci_core::Model::builtin()?, &Default::default())?;
//! let plan = searcher.plan("北京的车站", Form::All)?;
//! assert_eq!(plan.to_string(), "北 京 AND 车 站");
//! # }
//! # Ok::<(), duanci_core::Error>(())
//! ```

mod pieces;
mod pinyin;
mod plan;
mod planner;
mod ranking;
mod searcher;
mod tables;
mod terms;
mod word_lists;

pub use plan::{Form, LONGEST_QUERY, Phrase, Plan, QueryTerm};
pub use ranking::{Hit, Statistics};
pub use searcher::Searcher;
#[doc(hidden)]
pub use terms::try_for_each_term;
pub use terms::{Indexing, TERMS_REVISION, Term, for_each_term};
