//! Segmenters: the handle, the methods behind it, user dictionaries and search modes.

pub mod blocks;
pub mod classifier;
mod consistency;
pub mod dictionary;
pub mod hybrid;
pub mod ilp;
pub mod method;
mod modes;
mod options;
pub mod output;
pub mod perceptron;
mod request;
pub mod segmenter;
pub mod token;

pub use dictionary::{Dictionary, DictionaryBuilder, Entry};
pub use options::{Mode, Offsets, Options};
pub use output::normal_form;
pub use request::{Request, Solver};
pub use segmenter::Segmenter;
pub use token::{Analysis, Span, Token};
