//! A token with its place in characters.

use duanci::Kind;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple};

use crate::strings::starts_character;

/// A token. `start` and `end` count characters, so that `text[token.start:token.end] == token.text`.
#[pyclass(frozen, get_all, module = "duanci")]
pub struct Token {
    pub text: Py<PyString>,
    pub start: usize,
    pub end: usize,
    pub kind: Py<PyString>,
    pub position: u32,
    pub position_length: u32,
    pub tag: Option<Py<PyString>>,
}

#[pymethods]
impl Token {
    #[new]
    #[pyo3(signature = (text, start, end, kind, position, position_length=1, tag=None))]
    fn new(
        text: Py<PyString>,
        start: usize,
        end: usize,
        kind: Py<PyString>,
        position: u32,
        position_length: u32,
        tag: Option<Py<PyString>>,
    ) -> Self {
        Self { text, start, end, kind, position, position_length, tag }
    }

    fn __getnewargs__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (&self.text, self.start, self.end, &self.kind, self.position, self.position_length, &self.tag).into_pyobject(py)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        (py.get_type::<Self>(), self.__getnewargs__(py)?).into_pyobject(py)
    }

    fn __eq__(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        self.__getnewargs__(py)?.eq(other.__getnewargs__(py)?)
    }

    fn __hash__(&self, py: Python<'_>) -> PyResult<isize> {
        self.__getnewargs__(py)?.hash()
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let layout = "Token(text=%r, start=%r, end=%r, kind=%r, position=%r, position_length=%r, tag=%r)";
        PyString::new(py, layout).rem(self.__getnewargs__(py)?)
    }
}

pub fn kind_name(py: Python<'_>, kind: Kind) -> Py<PyString> {
    let name = match kind {
        Kind::Number => intern!(py, "number"),
        Kind::Latin => intern!(py, "latin"),
        Kind::Punctuation => intern!(py, "punctuation"),
        Kind::Space => intern!(py, "space"),
        Kind::Url => intern!(py, "url"),
        Kind::Emoji => intern!(py, "emoji"),
        Kind::Invalid => intern!(py, "invalid"),
        _ => intern!(py, "word"),
    };
    name.clone().unbind()
}

/// Turns byte offsets into Python's, quickly when each is near the one before. The library's own count
/// would take a lone surrogate for three characters.
pub struct Characters<'a> {
    text: &'a [u8],
    byte: usize,
    character: usize,
}

impl<'a> Characters<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, byte: 0, character: 0 }
    }

    pub fn at(&mut self, byte: usize) -> usize {
        let between = &self.text[byte.min(self.byte)..byte.max(self.byte)];
        let count = between.iter().filter(|&&byte| starts_character(byte)).count();
        self.character = if byte < self.byte { self.character - count } else { self.character + count };
        self.byte = byte;
        self.character
    }
}
