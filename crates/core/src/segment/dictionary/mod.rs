//! User dictionaries: immutable tables that are laid over any method's cuts.

mod builder;
mod candidates;
mod overlay;
pub mod reader;
mod table;

use std::path::Path;
use std::sync::Arc;

pub use builder::{DictionaryBuilder, Entry, Reading};
pub use overlay::Overlay;
pub use table::{LONGEST_WORD, Rule, Table, spelling_key};

use crate::error::{Result, Warnings, memory};
use crate::model::Array;
use crate::model::container::{Container, Content, populate, read_whole, write_atomically};
use crate::text::Units;

/// A user dictionary. Clones share it, and any number of threads may use it.
#[derive(Clone)]
pub struct Dictionary(Arc<Opened>);

struct Opened {
    table: Table,
    warnings: Warnings,
}

impl Dictionary {
    /// Maps a compiled dictionary, or reads a text one in any shape and encoding that can be detected.
    /// What [`crate::Model::open`] says of mapped files holds here too.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, Reading::default())
    }

    /// Like [`Self::open`], with a say in how text is read.
    pub fn open_with(path: impl AsRef<Path>, reading: Reading) -> Result<Self> {
        let path = path.as_ref();
        if Self::is_compiled(path) {
            return Self::compiled(Array::map(path)?, Warnings::default()).map_err(|error| error.in_file(path));
        }
        Self::read_with(path, reading)
    }

    /// Like [`Self::open`], but by copy, so that later changes to the file do not matter.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, Reading::default())
    }

    /// Like [`Self::read`], with a say in how text is read.
    pub fn read_with(path: impl AsRef<Path>, reading: Reading) -> Result<Self> {
        let path = path.as_ref();
        Self::copied(&read_whole(path)?, reading, Some(path)).map_err(|error| error.in_file(path))
    }

    /// Copies a compiled dictionary from memory, or reads a text one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes_with(bytes, Reading::default())
    }

    /// Like [`Self::from_bytes`], with a say in how text is read.
    pub fn from_bytes_with(bytes: &[u8], reading: Reading) -> Result<Self> {
        Self::copied(bytes, reading, None)
    }

    fn copied(bytes: &[u8], reading: Reading, path: Option<&Path>) -> Result<Self> {
        if Container::recognizes(bytes) {
            return Self::compiled(Array::copy_of(bytes)?, Warnings::default());
        }
        let mut builder = DictionaryBuilder::new();
        builder.set_reading(reading).add_source(bytes, None, path)?;
        builder.build()
    }

    #[doc(hidden)]
    pub fn is_compiled(path: &Path) -> bool {
        let mut start = [0; 8];
        // Peeking at a pipe would use its first bytes up.
        path.is_file()
            && std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start)).is_ok()
            && Container::recognizes(&start)
    }

    fn compiled(bytes: Array<u8>, warnings: Warnings) -> Result<Self> {
        let table = memory::guarded(|| Table::open(Container::new(bytes, Content::Dictionary)?))?;
        Ok(Self(Arc::new(Opened { table, warnings })))
    }

    /// Writes the compiled form, which opens in constant time. The file is replaced atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.table().container.bytes())
    }

    /// Reads the whole dictionary and compares it with its checksum, which opening does not.
    pub fn verify(&self) -> Result<()> {
        self.table().container.verify()
    }

    /// A hash of the entries, whatever their order and encoding were.
    pub fn fingerprint(&self) -> u64 {
        self.table().container.fingerprint()
    }

    /// The number of entries.
    pub fn word_count(&self) -> usize {
        self.table().summary.words as usize
    }

    /// What reading a text dictionary passed over or found doubtful, each with its line and cause.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.0.warnings.iter()
    }

    #[doc(hidden)]
    pub fn c_warning(&self, index: usize) -> Option<&std::ffi::CStr> {
        self.0.warnings.c_message(index)
    }

    /// Brings a mapped dictionary into memory now, so that no later call waits for the disk.
    pub fn populate(&self) {
        populate(self.table().container.bytes());
    }

    #[doc(hidden)]
    pub fn table(&self) -> &Table {
        &self.0.table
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
    let key = (!dictionaries.is_empty() && word.len() <= LONGEST_WORD).then(|| spelling_key(text, units, word))?;
    dictionaries.iter().enumerate().rev().find_map(|(number, dictionary)| Some((number, dictionary.table().get(key)?)))
}

impl std::fmt::Debug for Dictionary {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Dictionary({:016x})", self.fingerprint())
    }
}
