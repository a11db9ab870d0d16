//! Fast Chinese word segmentation and part-of-speech tagging.
#![allow(dead_code, unused_imports)]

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
