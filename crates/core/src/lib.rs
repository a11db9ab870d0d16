//! Fast Chinese word segmentation, and search that never misses: the part of duanci that an app embeds.
//!
//! It opens models of the `ngram` method. The `duanci` crate has the same types, and adds the other methods, tagging,
//! keywords, training and the C API.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! assert_eq!(duanci_core::cut("我们明天去图书馆"), ["我们", "明天", "去", "图书馆"]);
//! # }
//! ```
//!
//! What these pages do not show is for duanci's other crates, and may change in any release.

#![allow(clippy::len_without_is_empty, reason = "only duanci's own crates use the types that lack it")]

#[doc(hidden)]
pub mod cutter;
mod embedded;
#[doc(hidden)]
pub mod error;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod ngram;
mod plain_data;
pub mod search;
#[doc(hidden)]
pub mod segment;
#[doc(hidden)]
pub mod simd;
#[doc(hidden)]
pub mod text;

#[doc(inline)]
pub use cutter::Solver;
#[doc(inline)]
pub use error::{Error, ErrorKind, Result};
#[doc(inline)]
pub use model::Model;
#[doc(inline)]
pub use segment::batch::Batch;
#[doc(inline)]
pub use segment::dictionary::{Dictionary, DictionaryBuilder, Entry, Reading};
#[cfg(feature = "builtin")]
#[doc(inline)]
pub use segment::shared::cut;
#[doc(inline)]
pub use segment::{
    Analysis, Mode, Offsets, Options, OptionsBuilder, Request, Segmenter, Span, Token, TokenView, Tokens, normal_form,
};
#[doc(inline)]
pub use simd::Backend;
#[doc(inline)]
pub use text::Kind;
