//! One thread's segmenter or tagger, and when a call on it lets other threads run.

use duanci::{Segmenter, Tagger};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Getting the GIL back from a busy thread takes milliseconds, so a call on fewer bytes keeps it.
const LONG_TEXT: usize = 4096;

#[inline]
pub fn detach_if_long<T: Send>(py: Python<'_>, bytes: usize, work: impl FnOnce() -> T + Send) -> T {
    if bytes < LONG_TEXT { work() } else { py.detach(work) }
}

pub enum Handle {
    Segmenter(Box<Segmenter>),
    Tagger(Box<Tagger>),
}

impl Handle {
    #[inline]
    pub fn run(&mut self, text: &[u8]) -> duanci::Result<&[duanci::Token]> {
        match self {
            Self::Segmenter(segmenter) => segmenter.segment(text),
            Self::Tagger(tagger) => tagger.tag(text),
        }
    }

    pub fn segmenter(&mut self) -> PyResult<&mut Segmenter> {
        match self {
            Self::Segmenter(segmenter) => Ok(segmenter),
            Self::Tagger(_) => Err(PyValueError::new_err("this call needs a segmenter")),
        }
    }

    pub fn tagger(&mut self) -> PyResult<&mut Tagger> {
        match self {
            Self::Tagger(tagger) => Ok(tagger),
            Self::Segmenter(_) => Err(PyValueError::new_err("this call needs a tagger")),
        }
    }
}
