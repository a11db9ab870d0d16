//! Search that never misses, for any engine: an index of characters or their pairs, queried by words.
//!
//! The [terms](for_each_term) of an index depend on no model and no dictionary, so it never needs a rebuild.
//! A [`Searcher`] turns what a user typed into a [`Plan`] of phrases, a [`Ranker`] scores the rows that match it, and
//! the plan marks its hits in their text.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! use duanci_core::search::{Form, Indexing, QueryOptions, Searcher, for_each_term};
//!
//! let mut terms = Vec::new();
//! for_each_term("火車站 Wi-Fi", Indexing::PAIRS, |term| terms.push(term.text.to_owned()))?;
//! assert_eq!(terms, ["火车", "车站", "站", "wifi", "wi", "fi"]);
//!
//! let mut searcher = Searcher::new(&duanci_core::Model::builtin()?, &Default::default())?;
//! let plan = searcher.plan_with("北京的火车站", QueryOptions::new(Form::All, Indexing::PAIRS))?;
//! assert_eq!(plan.to_string(), "北京 AND 火车 车站");
//! assert_eq!(plan.marks("去北京火車站")?, [3..18]);
//! # }
//! # Ok::<(), duanci_core::Error>(())
//! ```

mod cursor;
mod marking;
mod matching;
mod pairs;
mod pieces;
mod plan;
mod planner;
mod ranking;
mod searcher;
mod tables;
mod terms;
mod weighing;
mod word_lists;

pub use marking::{Excerpt, Markup};
pub use matching::Occurrence;
pub use plan::{Form, LONGEST_QUERY, Phrase, Plan, QueryOptions, QueryTerm, Tier};
pub use ranking::{Best, Ranker, Statistics};
pub use searcher::Searcher;
#[doc(hidden)]
pub use terms::try_for_each_term;
pub use terms::{Indexing, TERMS_REVISION, Term, for_each_term};
pub use weighing::Hit;
