//! Fast Chinese word segmentation and part-of-speech tagging.
//!
//! A [`Model`] is immutable and shared. A [`Segmenter`] or [`Tagger`] is one thread's scratch.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! use duanci::{Model, Options, Segmenter};
//!
//! let mut segmenter = Segmenter::new(&Model::builtin()?, &Options::default())?;
//! let text = "我们明天去图书馆";
//! let words: Vec<&str> = segmenter.segment(text)?.iter().map(|token| &text[token.range()]).collect();
//! assert_eq!(words, ["我们", "明天", "去", "图书馆"]);
//! # }
//! # Ok::<(), duanci::Error>(())
//! ```

#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod corpus;
mod decode;
mod error;
mod ffi;
mod model;
mod segment;
mod simd;
mod tag;
mod text;
#[cfg(feature = "cli")]
mod train;

/// The command's entry point. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use command::main as run_command;
pub use error::{Error, ErrorKind, Result};
pub use model::Model;
pub use segment::{
    Analysis, Dictionary, DictionaryBuilder, Entry, Mode, Offsets, Options, Request, Segmenter, Solver, Span, Token,
    normal_form,
};
pub use simd::Backend;
pub use tag::{Tagger, Word};
pub use text::Kind;
/// The fuzzer's way into training. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use train::fuzz::fuzz_corpus;
