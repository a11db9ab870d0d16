//! Training and scoring.

use std::path::PathBuf;
use std::time::Duration;

use crossbeam_channel::RecvTimeoutError;
use duanci::train::{Column, Task, Trainer};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::{OrRaise, choose};
use crate::model::Model;

#[pyclass(frozen, module = "duanci._native")]
pub struct Corpus(duanci::train::Corpus);

#[pymethods]
impl Corpus {
    #[staticmethod]
    fn open(py: Python<'_>, paths: Vec<PathBuf>, encoding: Option<&str>, column: &str) -> PyResult<Self> {
        let column = choose("column", column, &[Column::Xpos, Column::Upos].map(|column| (column.name(), column)))?;
        let mut corpus = duanci::train::Corpus::default();
        for path in paths {
            corpus.append(py.detach(|| duanci::train::Corpus::open_with(path, encoding, column)).or_raise()?);
        }
        Ok(Self(corpus))
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| duanci::train::Corpus::parse(text)).map(Self).or_raise()
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}

#[pyfunction]
#[pyo3(signature = (corpus, *, task, method, flags, dev, base, lexicons, lexicon_cutoff, seed, verbose))]
#[expect(clippy::too_many_arguments, reason = "they are keywords")]
pub fn train(
    corpus: Bound<'_, Corpus>,
    task: &str,
    method: &str,
    flags: Vec<String>,
    dev: Option<&Corpus>,
    base: Option<&Model>,
    lexicons: Vec<PathBuf>,
    lexicon_cutoff: u32,
    seed: u64,
    verbose: bool,
) -> PyResult<Model> {
    let tasks = [Task::Segment, Task::Tag, Task::Joint, Task::Chunk].map(|task| (task.name(), task));
    let trainer = Trainer::new(choose("task", task, &tasks)?, method).and_then(|trainer| trainer.flags(flags));
    let mut trainer = trainer.or_raise()?.seed(seed).verbose(verbose);
    if let Some(dev) = dev {
        trainer = trainer.dev(dev.0.clone());
    }
    if let Some(base) = base {
        trainer = trainer.starting_from(&base.0).or_raise()?;
    }
    for path in lexicons {
        trainer = corpus.py().detach(|| trainer.lexicon(path, None, lexicon_cutoff)).or_raise()?;
    }
    let (py, corpus) = (corpus.py(), corpus.unbind());
    run_apart(py, move || trainer.train(&corpus.get().0)).map(Model)
}

#[pyfunction]
pub fn score(
    model: &Model,
    dictionaries: Vec<Bound<'_, Dictionary>>,
    gold: Bound<'_, Corpus>,
) -> PyResult<Vec<(&'static str, f64)>> {
    let (py, model, options, gold) = (gold.py(), model.0.clone(), with_dictionaries(&dictionaries), gold.unbind());
    run_apart(py, move || Ok(duanci::train::score(&model, &options, &gold.get().0)?.figures().collect()))
}

/// Runs long work on threads of its own, since those of rayon's global pool would not survive a `fork`.
/// Ctrl-C ends the wait, and the work then runs out unseen.
pub fn run_apart<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> duanci::Result<T> + Send + 'static,
) -> PyResult<T> {
    let threads = rayon::ThreadPoolBuilder::new().panic_handler(drop).build();
    let threads = threads.map_err(|error| PyRuntimeError::new_err(error.to_string()))?;
    let (send, outcome) = crossbeam_channel::bounded(1);
    threads.spawn(move || drop(send.send(work())));
    loop {
        match py.detach(|| outcome.recv_timeout(Duration::from_millis(100))) {
            Ok(result) => return result.or_raise(),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("duanci failed, by a bug")),
        }
    }
}
