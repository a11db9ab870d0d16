//! Fast Chinese word segmentation and part-of-speech tagging.
//!
//! A [`Model`] is immutable and shared. A [`Segmenter`] or [`Tagger`] is one thread's scratch.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! use duanci::{Model, Options, Tagger};
//!
//! assert_eq!(duanci::cut("我们明天去图书馆"), ["我们", "明天", "去", "图书馆"]);
//!
//! let mut tagger = Tagger::new(&Model::builtin()?, &Options::default())?;
//! let words: Vec<_> = tagger.cut("我们去图书馆")?.map(|token| (token.text(), token.tag())).collect();
//! assert_eq!(words, [("我们", Some("r")), ("去", Some("v")), ("图书馆", Some("n"))]);
//! # }
//! # Ok::<(), duanci::Error>(())
//! ```

#![cfg_attr(not(feature = "cli"), allow(dead_code))]

#[cfg(feature = "cli")]
mod command;
pub mod extract;
mod ffi;
mod fields;
mod methods;
mod tag;
#[cfg(feature = "train")]
pub mod train;

/// The command's allocator. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use command::allocator::Allocator as CommandAllocator;
/// The command's entry point. It is not part of the library's interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use command::main as run_command;
/// The same, for a host whose own arguments are not the command's.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use command::main_with as run_command_with;
#[cfg(feature = "builtin")]
pub use duanci_core::cut;
pub use duanci_core::{
    Analysis, Backend, Batch, Dictionary, DictionaryBuilder, Entry, Error, ErrorKind, Kind, Mode, Model, Offsets,
    Options, OptionsBuilder, Reading, Request, Result, Segmenter, Solver, Span, Token, TokenView, Tokens, normal_form,
    search,
};
pub use tag::{Tagger, Word};
