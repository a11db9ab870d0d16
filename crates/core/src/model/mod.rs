//! The model file, and the mapped tables that methods store in it. Each writer sits beside its reader.

pub mod container;
pub mod key;
mod key_lanes;
mod key_table;
mod names;
mod part;
pub mod perfect_hash;
mod storage;
pub mod vocabulary;

use std::fs::File;
use std::path::Path;

use container::{Container, Content};
pub use key_lanes::Keys;
pub use key_table::{KeyTable, Place};
pub use names::{MOST_NAMES, Names};
pub use part::{Part, PartWriter};
pub use storage::Array;

use crate::error::{Error, Result};

/// Whether this build has the small model as its built-in one, and no method but the `ngram` segmenter.
pub const IS_SMALL_EDITION: bool = cfg!(small_edition);

/// The name in a file of the one method that this crate has.
pub const CORE_METHOD: &str = "ngram";

/// A job that a model may be able to do. Each has its own [`Part`] of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Segmenter,
    Tagger,
    Chunker,
}

impl Role {
    /// The prefix of the role's sections, without its dot.
    pub const fn prefix(self) -> &'static str {
        ["seg", "tag", "chunk"][self as usize]
    }

    pub const fn name(self) -> &'static str {
        ["segmenter", "tagger", "chunker"][self as usize]
    }
}

/// An immutable model. Clones share it, and any number of threads may use it.
#[derive(Clone)]
pub struct Model {
    container: Container,
}

impl Model {
    /// The model that is embedded in the library: the full one with the `builtin` feature, and the small one in the
    /// small edition.
    pub fn builtin() -> Result<Self> {
        #[cfg(feature = "builtin")]
        return Self::from_static(crate::embedded::embedded!(env!("DUANCI_MODELS"), "builtin.duanci"));
        #[cfg(all(not(feature = "builtin"), feature = "small-edition"))]
        return Self::small();
        #[cfg(not(any(feature = "builtin", feature = "small-edition")))]
        Err(Error::unsupported("this build has no built-in model; open a model file"))
    }

    /// The small model, which cuts words and has no tagger.
    #[cfg(feature = "small")]
    pub fn small() -> Result<Self> {
        Self::from_static(crate::embedded::embedded!(env!("DUANCI_MODELS"), "small.duanci"))
    }

    /// Maps a model file. Replace the file by a rename only: truncating or rewriting a mapped
    /// file can kill its reader. Where that cannot be ruled out, use [`Model::read`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Array::map(path.as_ref())?).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Copies a model file into memory, so that later changes to the file do not matter.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::new(Array::read(path.as_ref())?).map_err(|error| error.in_file(path.as_ref()))
    }

    /// Maps a model that lies inside a larger file, as an asset does in an app's package. `file` may be closed at
    /// once, and its position is left alone. What [`Model::open`] says of a changing file holds here too.
    ///
    /// `offset` should be a multiple of 8. A multiple of 4, which Android gives, serves a model that is only an `ngram`
    /// segmenter. In other cases the tables cannot be read where they lie, and the model is copied.
    pub fn open_at(file: &File, offset: u64, length: u64) -> Result<Self> {
        let mapped = Self::new(Array::map_range(file, offset, length)?)?;
        if offset.is_multiple_of(8) || (offset.is_multiple_of(4) && mapped.is_only_an_ngram_segmenter()) {
            Ok(mapped)
        } else {
            Self::from_bytes(mapped.as_bytes())
        }
    }

    fn is_only_an_ngram_segmenter(&self) -> bool {
        let method = self.part(Role::Segmenter).and_then(|part| part.text("method"));
        method.is_ok_and(|method| method == CORE_METHOD)
            && self.container.sections().all(|(name, _)| name.starts_with(Role::Segmenter.prefix().as_bytes()))
    }

    /// Copies a model from memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::new(Array::copy_of(bytes)?)
    }

    /// Uses a model in place. `bytes` must be aligned to 8, and is fastest when aligned to 64.
    pub fn from_static(bytes: &'static [u8]) -> Result<Self> {
        Self::new(Array::borrowed(bytes))
    }

    fn new(bytes: Array<u8>) -> Result<Self> {
        Ok(Self { container: Container::new(bytes, Content::Model)? })
    }

    /// Reads the whole model and compares it with its checksum, which opening does not.
    pub fn verify(&self) -> Result<()> {
        self.container.verify()
    }

    /// Writes the model to a file, which is replaced atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        container::write_atomically(path.as_ref(), self.container.bytes())
    }

    /// The bytes of the model's file, which [`Model::from_bytes`] takes.
    pub fn as_bytes(&self) -> &[u8] {
        self.container.bytes()
    }

    /// A hash of the model's content.
    pub fn fingerprint(&self) -> u64 {
        self.container.fingerprint()
    }

    #[doc(hidden)]
    pub fn has(&self, role: Role) -> bool {
        self.part(role).is_ok()
    }

    #[doc(hidden)]
    pub fn part(&self, role: Role) -> Result<Part> {
        let part = Part::new(&self.container, "").nested(role.prefix());
        if !part.has("method") {
            let name = role.name();
            let remedy = if IS_SMALL_EDITION && role != Role::Segmenter {
                "the small edition of duanci only cuts words, so install the full edition"
            } else {
                "`duanci pack` can add one"
            };
            return Err(Error::unsupported(format!("the model has no {name}; {remedy}")));
        }
        Ok(part)
    }

    #[doc(hidden)]
    pub fn container(&self) -> &Container {
        &self.container
    }
}

impl std::fmt::Debug for Model {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Model({:016x})", self.fingerprint())
    }
}
