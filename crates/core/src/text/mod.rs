//! Text before any model sees it: encodings, characters, and the units that rules keep whole.

mod address;
pub mod character;
pub mod class;
pub mod encoding;
mod gaps;
pub mod groups;
#[cfg(any(small_edition, target_family = "wasm", test))]
mod packed_symbols;
pub mod query;
mod quick;
mod revision;
pub mod rules;
mod scan;
pub mod surnames;
pub mod symbol;
mod units;
mod words;

pub use gaps::{Gaps, Limits, bits};
pub use revision::Rules;
pub use symbol::Kind;
pub use units::Units;
pub use words::{WordBuffer, WordSpan, Words, key_length};
