//! Entities.

use std::path::PathBuf;

use duanci::extract::EntityTrainer;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::OrRaise;
use crate::handle::detach_if_long;
use crate::model::Model;
use crate::objects::{integer, list_of, string, tuple};
use crate::pool::Pool;
use crate::strings::{decode, encode};
use crate::token::Characters;
use crate::train::run_apart;

#[pyclass(module = "duanci._native")]
#[derive(Default)]
pub struct MarkedText(duanci::extract::MarkedText);

#[pymethods]
impl MarkedText {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| duanci::extract::MarkedText::open(path, None)).map(Self).or_raise()
    }

    fn add(&mut self, text: &str, marks: Vec<(usize, usize, String)>) -> PyResult<()> {
        self.0.add(text, marks.into_iter().map(|(start, end, name)| (start..end, name))).or_raise()
    }
}

/// A type, or `None` for all; how many are marked and found; and precision, recall and F1.
type Score = (Option<String>, usize, usize, f64, f64, f64);

#[pyclass(frozen, module = "duanci._native")]
pub struct Recognizer(Pool<duanci::extract::Recognizer>);

#[pymethods]
impl Recognizer {
    #[new]
    fn new(model: &Model, dictionaries: Vec<Bound<'_, Dictionary>>) -> PyResult<Self> {
        let (model, options) = (model.0.clone(), with_dictionaries(&dictionaries));
        Pool::new(move || duanci::extract::Recognizer::new(&model, &options)).map(Self).or_raise()
    }

    /// Each as (text, type, start, end).
    fn entities<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let mut lease = self.0.lend(bytes.len()).or_raise()?;
        let (recognizer, mut characters) = (&mut *lease, Characters::new(&bytes));
        detach_if_long(py, bytes.len(), || recognizer.recognize(&bytes).map(drop)).or_raise()?;
        list_of(py, recognizer.entities(), |entity| {
            let (own, name) = (entity.range(), string(py, recognizer.type_name(entity.type_id()))?);
            let (start, end) = (integer(py, characters.at(own.start))?, integer(py, characters.at(own.end))?);
            tuple(py, [decode(py, &bytes[own])?.into_any(), name, start, end])
        })
    }

    #[getter]
    fn types(&self) -> PyResult<Vec<String>> {
        let recognizer = self.0.lend(0).or_raise()?;
        Ok((0..).map_while(|number| recognizer.type_name(number)).map(str::to_owned).collect())
    }

    fn score(&self, py: Python<'_>, gold: &MarkedText) -> PyResult<Vec<Score>> {
        let mut recognizer = self.0.lend(usize::MAX).or_raise()?;
        let scores = py.detach(|| recognizer.score(&gold.0)).or_raise()?;
        Ok(scores
            .iter()
            .map(|own| (own.type_name.clone(), own.marked, own.found, own.precision(), own.recall(), own.f1()))
            .collect())
    }
}

/// It takes the texts out of `marked`.
#[pyfunction]
pub fn train_entities(
    model: &Bound<'_, Model>,
    dictionaries: Vec<Bound<'_, Dictionary>>,
    marked: &mut MarkedText,
    afresh: bool,
    epochs: u32,
    seed: u64,
    verbose: bool,
) -> PyResult<Model> {
    let (trainer, marked) =
        (EntityTrainer::new(&model.get().0, &with_dictionaries(&dictionaries)), std::mem::take(marked));
    run_apart(model.py(), move || trainer.afresh(afresh).epochs(epochs).seed(seed).verbose(verbose).train(&marked.0))
        .map(Model)
}
