//! The `extern "C"` API. `cbindgen.toml` states the conventions that all of it follows.
//!
//! Each function passes its own safety rule, that pointers are what the header says, on to `pointer`.
#![allow(non_camel_case_types)]

mod types;

mod status;

mod model;

mod dictionary;

mod segmenter;

mod tagger;

mod search;

mod keywords;

mod entities;

mod analyses;
mod pointer;
mod results;

#[cfg(test)]
mod tests;
