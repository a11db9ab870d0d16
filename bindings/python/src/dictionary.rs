//! User dictionaries.

use std::path::PathBuf;

use duanci::{Entry, Reading};
use duanci_core::error::Faults;
use duanci_core::error::memory::{self, Grow};
use duanci_core::segment::dictionary::{LONGEST_WORD, look_up, reader};
use duanci_core::simd::Scalar;
use duanci_core::text::{Units, encoding};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::error::{OrRaise, growing};
use crate::handle::detach_if_long;
use crate::objects::{list_of, string, tuple};
use crate::strings::encode;

#[pyclass(frozen, module = "duanci._native")]
pub struct Dictionary(pub duanci::Dictionary);

fn reading(lenient: bool, ignore_counts: bool) -> Reading {
    let mut reading = Reading::default();
    (reading.lenient, reading.ignore_counts) = (lenient, ignore_counts);
    reading
}

#[pymethods]
impl Dictionary {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf, mmap: bool, lenient: bool, ignore_counts: bool) -> PyResult<Self> {
        let open = if mmap { duanci::Dictionary::open_with } else { duanci::Dictionary::read_with };
        py.detach(|| open(path, reading(lenient, ignore_counts))).map(Self).or_raise()
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        detach_if_long(py, bytes.len(), || duanci::Dictionary::from_bytes(bytes)).map(Self).or_raise()
    }

    fn to_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    #[getter]
    fn fingerprint(&self) -> u64 {
        self.0.fingerprint()
    }

    #[getter]
    fn warnings(&self) -> Vec<&str> {
        self.0.warnings().collect()
    }

    /// Whether the word has an entry that lets it be a token.
    fn __contains__(&self, word: &Bound<'_, PyString>) -> PyResult<bool> {
        let (word, mut units) = (encode(word)?, Units::default());
        growing(|| units.scan(Scalar, &word, 0, LONGEST_WORD + 1))?;
        let entry = (!word.is_empty()).then(|| look_up(std::slice::from_ref(&self.0), &word, &units, 0..units.len()));
        Ok(entry.flatten().is_some_and(|(_, rule)| rule.allows_token()))
    }

    fn __len__(&self) -> usize {
        self.0.word_count()
    }
}

/// Each call holds the GIL throughout, so that neither a thread nor a `fork` meets one half done.
#[pyclass(module = "duanci._native")]
pub struct DictionaryBuilder(duanci::DictionaryBuilder);

#[pymethods]
impl DictionaryBuilder {
    #[new]
    #[pyo3(signature = (force=false, lenient=false, ignore_counts=false))]
    fn new(force: bool, lenient: bool, ignore_counts: bool) -> Self {
        let mut builder = duanci::DictionaryBuilder::new();
        builder.set_reading(reading(lenient, ignore_counts));
        if force {
            builder.force_all();
        }
        Self(builder)
    }

    /// `pieces` spell the word. If there are several, it is cut between them.
    fn add(&mut self, pieces: Vec<String>, tag: Option<String>, forbid: bool) -> PyResult<()> {
        let (mut entry, mut word) = (Entry::default(), String::new());
        (entry.tag, entry.forbid) = (tag, forbid);
        for piece in pieces.iter().filter(|piece| !piece.is_empty()) {
            entry.split.extend((!word.is_empty()).then_some(word.len()));
            word.push_str(piece);
        }
        self.0.add(&word, &entry).map(drop).or_raise()
    }

    fn add_file(&mut self, path: PathBuf, encoding: Option<&str>) -> PyResult<()> {
        self.0.add_file(path, encoding).map(drop).or_raise()
    }

    /// Gives the text's warnings.
    fn add_text(&mut self, bytes: &[u8], encoding: Option<&str>) -> PyResult<Vec<&str>> {
        let earlier = self.0.warnings().count();
        Ok(self.0.add_text(bytes, encoding).or_raise()?.warnings().skip(earlier).collect())
    }

    fn build(&self) -> PyResult<Dictionary> {
        self.0.build().map(Dictionary).or_raise()
    }
}

/// The word and the tag of each line of a text dictionary. The compiled form keeps no spellings.
#[pyfunction]
pub fn dictionary_lines<'py>(py: Python<'py>, bytes: &[u8], encoding: Option<&str>) -> PyResult<Bound<'py, PyList>> {
    let mut lines = Vec::new();
    let read = || {
        let text = encoding::decode(bytes, encoding.map(encoding::named).transpose()?)?;
        reader::read(&text, &mut Faults::new(true), |line| {
            lines.checked_push((memory::owned(line.word), line.tag.map(memory::owned)));
            Ok(())
        })
    };
    memory::guarded(read).or_raise()?;
    list_of(py, &lines, |(word, tag)| tuple(py, [string(py, Some(word))?, string(py, tag.as_deref())?]))
}

pub fn with_dictionaries(dictionaries: &[Bound<'_, Dictionary>]) -> duanci::Options {
    let mut options = duanci::Options::default();
    options.dictionaries.extend(dictionaries.iter().map(|dictionary| dictionary.get().0.clone()));
    options
}
