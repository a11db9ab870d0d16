//! `duanci._native`. The package's Python code gives these calls their defaults, documents and pickles.

mod batch;
mod columns;
mod dictionary;
mod engine;
mod entities;
mod error;
mod extract;
mod handle;
mod jieba;
mod model;
mod objects;
mod pool;
mod query;
mod search;
#[cfg(sqlite)]
mod sqlite;
mod strings;
mod token;
mod train;

use pyo3::prelude::*;

// Batches pause the collector, which only the GIL makes safe.
#[pymodule(gil_used = true)]
mod _native {
    use std::ffi::OsString;
    use std::process::ExitCode;

    use pyo3::prelude::*;
    use pyo3::types::PyString;

    use crate::error::OrRaise;
    #[pymodule_export]
    use crate::{
        columns::Buffer,
        dictionary::{Dictionary, DictionaryBuilder, dictionary_lines},
        engine::{Engine, cut},
        entities::{MarkedText, Recognizer, train_entities},
        extract::{Extractor, Rarities, discover},
        jieba::Form,
        model::Model,
        query::{Query, Ranker},
        search::{Searcher, search_score, search_terms},
        token::Token,
        train::{Corpus, score, train},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const HAS_SQLITE: bool = cfg!(sqlite);

    /// The normal form of `text`: narrow, lower case and simplified. It is a key for matching, not for reading.
    #[pyfunction]
    fn normalize<'py>(text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyString>> {
        let (bytes, mut normal) = (crate::strings::encode(text)?, Vec::new());
        // No character's normal form is over half as long again.
        duanci_core::error::memory::reserve(&mut normal, bytes.len() + bytes.len() / 2).or_raise()?;
        crate::handle::detach_if_long(text.py(), bytes.len(), || duanci::normal_form(&bytes, &mut normal));
        crate::strings::decode(text.py(), &normal)
    }

    /// Runs the command, and says whether it succeeded. A usage error ends the process.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> bool {
        py.detach(|| duanci::run_command_with(arguments)) == ExitCode::SUCCESS
    }
}
