//! The entities and keywords of a document, and the new words of a field.
//!
//! ```
//! # #[cfg(feature = "builtin")] {
//! use duanci::extract::{Extractor, KeywordOptions};
//! use duanci::{Model, Options};
//!
//! let text = "神经网络的训练很慢，所以我们压缩了神经网络。";
//! let mut extractor = Extractor::new(&Model::builtin()?, &Options::default(), &KeywordOptions::default())?;
//! let best = extractor.extract(text, 5)?[0];
//! assert_eq!((&text[best.range()], best.count()), ("神经网络", 2));
//! # }
//! # Ok::<(), duanci::Error>(())
//! ```

#[cfg(feature = "train")]
mod discover;
pub(crate) mod entities;
mod index;
mod keywords;
mod spans;

#[cfg(feature = "train")]
pub use discover::{Discoverer, NewWord};
pub use entities::{Entity, Recognizer};
#[cfg(feature = "train")]
pub use entities::{EntityScore, EntityTrainer, MarkedText};
pub use keywords::{
    Extractor, Keyword, KeywordOptions, KeywordOptionsBuilder, Method, Rarities, RarityCounter, read_stop_words,
};
