//! A planned query, which marks and scores rows.

use duanci::search::{Markup, Phrase, Plan, Statistics, Tier};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::error::OrRaise;
use crate::handle::detach_if_long;
use crate::objects::{integer, list_of, tuple};
use crate::search::Searcher;
use crate::strings::{decode, encode};
use crate::token::Characters;

/// A phrase's terms, and whether the last is a prefix.
type Spelled = (Vec<String>, bool);

fn spelled(phrase: &Phrase) -> Spelled {
    (phrase.iter().map(|term| term.text.clone()).collect(), phrase.last().is_some_and(|term| term.is_prefix))
}

#[pyclass(frozen, module = "duanci._native")]
pub struct Query(pub Plan);

#[pymethods]
impl Query {
    /// The clauses, whether all are needed, the hints, and the text as typed.
    fn parts(&self) -> (Vec<Vec<Spelled>>, bool, Vec<Spelled>, Option<Spelled>) {
        let (plan, all) = (&self.0, |phrases: &Vec<Phrase>| phrases.iter().map(spelled).collect());
        (plan.clauses.iter().map(all).collect(), plan.needs_all, all(&plan.hints), plan.typed.as_ref().map(spelled))
    }

    /// The name and the share of the tier of each phrase of each clause.
    fn tiers(&self) -> Vec<Vec<(String, f32)>> {
        let named = |tier: Tier| (format!("{tier:?}").to_lowercase(), tier.share());
        let clauses = self.0.clauses.iter().enumerate();
        clauses.map(|(clause, own)| (0..own.len()).map(|phrase| named(self.0.tier(clause, phrase))).collect()).collect()
    }

    fn marks<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let (marks, mut characters) =
            (detach_if_long(py, bytes.len(), || self.0.marks(&bytes)), Characters::new(&bytes));
        list_of(py, &marks.or_raise()?, |mark| {
            tuple(py, [integer(py, characters.at(mark.start))?, integer(py, characters.at(mark.end))?])
        })
    }

    fn render<'py>(
        &self,
        text: &Bound<'py, PyString>,
        size: Option<u32>,
        markup: [String; 3],
        html: bool,
    ) -> PyResult<Bound<'py, PyString>> {
        let (py, bytes, markup) =
            (text.py(), encode(text)?, Markup::new(&markup[0], &markup[1], &markup[2]).with_html(html));
        let rendered = detach_if_long(py, bytes.len(), || self.0.excerpt(&bytes, size)?.render(&bytes, &markup));
        decode(py, &rendered.or_raise()?)
    }

    /// `matching` has the number of rows with each phrase of the clauses, and then with each hint.
    fn ranker(&self, rows: u64, mean_length: f64, matching: Vec<u64>, weights: Vec<f64>) -> PyResult<Ranker> {
        let count = |number: usize, _: &Phrase| matching.get(number).copied().unwrap_or(0);
        let mut ranker = duanci::search::Ranker::new(&self.0, Statistics { rows, mean_length }, count).or_raise()?;
        ranker.set_weights(&weights).map(|()| Ranker(ranker)).or_raise()
    }
}

/// A call holds the GIL throughout, so that threads can share one.
#[pyclass(module = "duanci._native")]
pub struct Ranker(duanci::search::Ranker);

#[pymethods]
impl Ranker {
    fn score(&mut self, searcher: &Searcher, columns: Vec<Bound<'_, PyString>>) -> PyResult<f64> {
        let columns = columns.iter().map(encode).collect::<PyResult<Vec<_>>>()?;
        let mut searcher = searcher.0.lend(columns.iter().map(|column| column.len()).sum()).or_raise()?;
        self.0.score(&mut searcher, &columns).or_raise()
    }
}
