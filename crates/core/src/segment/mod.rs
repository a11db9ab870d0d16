//! Segmenters: the handle, user dictionaries and search modes.

pub mod batch;
pub mod blocks;
mod consistency;
pub mod dictionary;
pub mod explain;
mod known;
pub mod lists;
pub mod methods;
pub mod mixed;
mod modes;
mod options;
pub mod output;
mod request;
pub mod segmenter;
#[cfg(feature = "builtin")]
pub mod shared;
pub mod token;
pub mod view;

pub use dictionary::Dictionary;
pub use options::{Mode, Offsets, Options, OptionsBuilder};
pub use output::normal_form;
pub use request::Request;
pub use segmenter::Segmenter;
pub use token::{Analysis, Span, Token};
pub use view::{TokenView, Tokens};
