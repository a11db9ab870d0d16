//! The search layer: the terms of an index, and the plan of a query.

use duanci::search::{Form, Hit, Indexing, QueryOptions, Statistics, for_each_term};
use duanci_core::error::memory::{self, Grow};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::{OrRaise, choose, growing};
use crate::handle::detach_if_long;
use crate::model::Model;
use crate::objects::{float, integer, list_of, tuple};
use crate::pool::Pool;
use crate::query::Query;
use crate::strings::{decode, encode};
use crate::token::Characters;

fn indexing(pairs: bool, pinyin: bool) -> Indexing {
    let mut indexing = Indexing::default();
    (indexing.pairs, indexing.pinyin) = (pairs, pinyin);
    indexing
}

/// Each term as (text, start, end, position).
#[pyfunction]
pub fn search_terms<'py>(text: &Bound<'py, PyString>, pairs: bool, pinyin: bool) -> PyResult<Bound<'py, PyList>> {
    let (py, bytes, mut terms, mut spellings) = (text.py(), encode(text)?, Vec::new(), Vec::new());
    let list_terms = || {
        for_each_term(&bytes, indexing(pairs, pinyin), |term| {
            terms.checked_push((spellings.len()..spellings.len() + term.text.len(), term.range.clone(), term.position));
            spellings.checked_extend_from_slice(term.text.as_bytes());
        })
    };
    detach_if_long(py, bytes.len(), || memory::guarded(list_terms)).or_raise()?;
    let mut characters = Characters::new(&bytes);
    list_of(py, &terms, |(spelling, range, position)| {
        let (start, end) = (integer(py, characters.at(range.start))?, integer(py, characters.at(range.end))?);
        tuple(py, [decode(py, &spellings[spelling.clone()])?.into_any(), start, end, integer(py, *position as usize)?])
    })
}

/// What a phrase adds to a row's score.
#[pyfunction]
pub fn search_score(rows: u64, mean_length: f64, matching: u64, length: u64, weight: f64) -> f64 {
    Statistics { rows, mean_length }.score(matching, length, weight)
}

#[pyclass(frozen, module = "duanci._native")]
pub struct Searcher(pub Pool<duanci::search::Searcher>);

#[pymethods]
impl Searcher {
    #[new]
    fn new(
        model: &Model,
        dictionaries: Vec<Bound<'_, Dictionary>>,
        stop_words: Option<&str>,
        synonyms: &str,
    ) -> PyResult<Self> {
        let (model, options) = (model.0.clone(), with_dictionaries(&dictionaries));
        let (stop_words, synonyms) = (stop_words.map(str::to_owned), synonyms.to_owned());
        let make = move || {
            let mut searcher = duanci::search::Searcher::new(&model, &options)?;
            stop_words.as_ref().map_or(Ok(()), |list| searcher.set_stop_words(list))?;
            searcher.set_synonyms(&synonyms).map(|()| searcher)
        };
        Pool::new(make).map(Self).or_raise()
    }

    fn query(&self, text: &Bound<'_, PyString>, form: &str, pairs: bool, pinyin: bool, fuzzy: bool) -> PyResult<Query> {
        let forms = [("all", Form::All), ("any", Form::Any), ("phrase", Form::Phrase), ("prefix", Form::Prefix)];
        let options = QueryOptions::new(choose("form", form, &forms)?, indexing(pairs, pinyin)).with_fuzzy(fuzzy);
        self.0.lend(0).or_raise()?.plan_with(encode(text)?, options).map(Query).or_raise()
    }

    /// Each hit is its first position and its number of terms.
    fn weigh<'py>(&self, text: &Bound<'py, PyString>, hits: Vec<(u32, u32)>) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let mut hits = growing(|| {
            memory::collected(hits.iter().map(|&(position, length)| Hit { position, length, weight: 0.0 }))
        })?;
        let mut lease = self.0.lend(bytes.len()).or_raise()?;
        let searcher = &mut *lease;
        detach_if_long(py, bytes.len(), || searcher.weigh(&bytes, &mut hits)).or_raise()?;
        list_of(py, &hits, |hit| float(py, hit.weight.into()))
    }
}
