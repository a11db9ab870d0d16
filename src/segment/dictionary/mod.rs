//! User dictionaries: immutable tables that are laid over any method's cuts.

mod builder;
mod candidates;
pub mod line;
mod overlay;
mod table;

use std::path::Path;
use std::sync::Arc;

pub use builder::DictionaryBuilder;
pub use overlay::Overlay;
pub use table::{LONGEST_WORD, Rule, Table, spelling_key};

use crate::error::Result;
use crate::model::Array;
use crate::model::container::{Container, Content, write_atomically};
use crate::text::Units;

/// What the crate exports from here.
pub mod public {
    pub use super::Dictionary;
    pub use super::builder::{DictionaryBuilder, Entry};
}

/// A user dictionary. Clones share it, and any number of threads may use it.
#[derive(Clone)]
pub struct Dictionary(Arc<Table>);

impl Dictionary {
    /// Maps a compiled dictionary, or reads a text one in any encoding that can be detected.
    /// What [`crate::Model::open`] says of mapped files holds here too.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if Self::is_compiled(path) {
            return Self::compiled(Array::map(path)?).map_err(|error| error.in_file(path));
        }
        DictionaryBuilder::new().add_file(path, None)?.build()
    }

    /// Like [`Self::open`], but by copy, so that later changes to the file do not matter.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|error| crate::Error::io(path, &error))?;
        Self::from_bytes(&bytes).map_err(|error| error.in_file(path))
    }

    /// Copies a compiled dictionary from memory, or reads a text one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        if Container::recognizes(bytes) {
            Self::compiled(Array::copy_of(bytes)?)
        } else {
            DictionaryBuilder::new().add_text(bytes, None)?.build()
        }
    }

    pub(crate) fn is_compiled(path: &Path) -> bool {
        let mut start = [0; 8];
        // Peeking at a pipe would use its first bytes up.
        path.is_file()
            && std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start)).is_ok()
            && Container::recognizes(&start)
    }

    fn compiled(bytes: Array<u8>) -> Result<Self> {
        Ok(Self(Arc::new(Table::open(Container::new(bytes, Content::Dictionary)?)?)))
    }

    /// Writes the compiled form, which opens in constant time. The file is replaced atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.0.container.bytes())
    }

    /// Reads the whole dictionary and compares it with its checksum, which opening does not.
    pub fn verify(&self) -> Result<()> {
        self.0.container.verify()
    }

    /// A hash of the entries, whatever their order and encoding were.
    pub fn fingerprint(&self) -> u64 {
        self.0.container.fingerprint()
    }

    /// The number of entries.
    pub fn word_count(&self) -> usize {
        self.0.summary.words as usize
    }

    pub(crate) fn table(&self) -> &Table {
        &self.0
    }
}

/// The entry for some units in the last of `dictionaries` that has one, and that dictionary's number.
#[inline(always)]
pub fn look_up(
    dictionaries: &[Dictionary],
    text: &[u8],
    units: &Units,
    word: std::ops::Range<usize>,
) -> Option<(usize, Rule)> {
    (!dictionaries.is_empty() && word.len() <= LONGEST_WORD)
        .then(|| look_up_key(dictionaries, spelling_key(text, units, word)))?
}

#[inline]
fn look_up_key(dictionaries: &[Dictionary], key: u64) -> Option<(usize, Rule)> {
    dictionaries.iter().enumerate().rev().find_map(|(number, dictionary)| Some((number, dictionary.table().get(key)?)))
}

impl std::fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Dictionary({:016x})", self.fingerprint())
    }
}
