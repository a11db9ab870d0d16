//! The search layer: the terms of an index, and the plan of a query.

use duanci::search::{Form, Indexing, Phrase, for_each_term};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::{OrRaise, choose};
use crate::handle::detach_if_long;
use crate::model::Model;
use crate::pool::Pool;
use crate::strings::encode;
use crate::token::Characters;

/// Each term as (text, start, end, position).
#[pyfunction]
pub fn search_terms(text: &Bound<'_, PyString>, pinyin: bool) -> PyResult<Vec<(String, usize, usize, u32)>> {
    let (bytes, mut terms) = (encode(text)?, Vec::new());
    let (mut characters, indexing) =
        (Characters::new(&bytes), if pinyin { Indexing::PINYIN } else { Indexing::default() });
    let outcome = detach_if_long(text.py(), bytes.len(), || {
        for_each_term(&bytes, indexing, |term| {
            terms.push((
                term.text.to_owned(),
                characters.at(term.range.start),
                characters.at(term.range.end),
                term.position,
            ));
        })
    });
    outcome.map(|()| terms).or_raise()
}

/// Each phrase as its terms, and whether the last is a prefix.
type Phrases = Vec<(Vec<String>, bool)>;

fn spelled(phrases: Vec<Phrase>) -> Phrases {
    let spell = |phrase: Phrase| {
        let is_prefix = phrase.last().is_some_and(|term| term.is_prefix);
        (phrase.into_iter().map(|term| term.text).collect(), is_prefix)
    };
    phrases.into_iter().map(spell).collect()
}

#[pyclass(frozen, module = "duanci._native")]
pub struct Searcher(Pool<duanci::search::Searcher>);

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

    /// The clauses, whether all are needed, and the hints.
    fn plan(&self, text: &Bound<'_, PyString>, form: &str) -> PyResult<(Vec<Phrases>, bool, Phrases)> {
        let forms = [("all", Form::All), ("any", Form::Any), ("phrase", Form::Phrase), ("prefix", Form::Prefix)];
        let plan = self.0.lend(0).or_raise()?.plan(encode(text)?, choose("form", form, &forms)?).or_raise()?;
        Ok((plan.clauses.into_iter().map(spelled).collect(), plan.needs_all, spelled(plan.hints)))
    }
}
