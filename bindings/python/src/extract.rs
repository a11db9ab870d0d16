//! Keywords and new words.

use std::path::PathBuf;

use duanci::extract::{Discoverer, KeywordOptions, RarityCounter};
use duanci_core::error::memory::collected;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::{OrRaise, growing};
use crate::handle::detach_if_long;
use crate::model::Model;
use crate::objects::{float, integer, list_of, string, tuple};
use crate::pool::Pool;
use crate::strings::{decode, encode};
use crate::token::Characters;
use crate::train::run_apart;

/// Visits the bytes of each string of an iterable, which is never held whole.
fn for_each_text(texts: &Bound<'_, PyAny>, mut visit: impl FnMut(&[u8]) -> duanci::Result<()> + Send) -> PyResult<()> {
    for text in texts.try_iter()? {
        let text = text?.cast_into::<PyString>()?;
        let bytes = encode(&text)?;
        detach_if_long(text.py(), bytes.len(), || visit(&bytes)).or_raise()?;
        text.py().check_signals()?;
    }
    Ok(())
}

#[pyclass(frozen, module = "duanci._native")]
pub struct Rarities(duanci::extract::Rarities);

#[pymethods]
impl Rarities {
    #[staticmethod]
    fn open(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| duanci::extract::Rarities::open(path)).map(Self).or_raise()
    }

    #[staticmethod]
    fn parse(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| duanci::extract::Rarities::from_bytes(text.as_bytes())).map(Self).or_raise()
    }

    #[staticmethod]
    fn count(model: &Model, dictionaries: Vec<Bound<'_, Dictionary>>, documents: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut counter = RarityCounter::new(&model.0, &with_dictionaries(&dictionaries)).or_raise()?;
        for_each_text(documents, |document| counter.add(document))?;
        counter.build().map(Self).or_raise()
    }

    fn to_text<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyString>> {
        decode(py, self.0.try_to_text().or_raise()?.as_bytes())
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        py.detach(|| self.0.save(path)).or_raise()
    }

    fn get(&self, word: &str) -> Option<f64> {
        self.0.get(word)
    }

    fn __len__(&self) -> usize {
        self.0.len()
    }
}

#[pyclass(frozen, module = "duanci._native")]
pub struct Extractor(Pool<duanci::extract::Extractor>);

#[pymethods]
impl Extractor {
    #[new]
    #[pyo3(signature = (model, dictionaries, *, method, stop_words, keep_common_words, tags, rarities, window))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        model: &Model,
        dictionaries: Vec<Bound<'_, Dictionary>>,
        method: &str,
        stop_words: Vec<String>,
        keep_common_words: bool,
        tags: Vec<String>,
        rarities: Option<&Rarities>,
        window: u32,
    ) -> PyResult<Self> {
        let builder = KeywordOptions::builder().method(method.parse().or_raise()?).stop_words(stop_words);
        let mut settings = builder.keep_common_words(keep_common_words).tags(tags).window(window).build();
        settings.rarities = rarities.map(|rarities| rarities.0.clone());
        let (model, options) = (model.0.clone(), with_dictionaries(&dictionaries));
        Pool::new(move || duanci::extract::Extractor::new(&model, &options, &settings)).map(Self).or_raise()
    }

    /// Each keyword as (text, weight, tag, spans).
    fn extract<'py>(&self, text: &Bound<'py, PyString>, top: Option<usize>) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let mut lease = self.0.lend(bytes.len()).or_raise()?;
        let extractor = &mut *lease;
        detach_if_long(py, bytes.len(), || extractor.extract(&bytes, top.unwrap_or(usize::MAX)).map(drop))
            .or_raise()?;
        // Offsets are counted in one pass, or a book's keywords would each take one.
        let all_spans = extractor.keywords().iter().flat_map(|keyword| extractor.spans(keyword));
        let mut edges = growing(|| collected(all_spans.flat_map(|span| [span.start, span.end])))?;
        edges.sort_unstable();
        let mut characters = Characters::new(&bytes);
        let places = growing(|| collected(edges.iter().map(|&edge| characters.at(edge as usize))))?;
        let place = |edge: u32| integer(py, places[edges.partition_point(|&earlier| earlier < edge)]);
        list_of(py, extractor.keywords(), |keyword| {
            let spans =
                list_of(py, extractor.spans(keyword), |span| tuple(py, [place(span.start)?, place(span.end)?]))?;
            let (text, tag) = (decode(py, &bytes[keyword.range()])?, string(py, extractor.tag_name(keyword.tag()))?);
            tuple(py, [text.into_any(), float(py, keyword.weight())?, tag, spans.into_any()])
        })
    }
}

/// A new word's text, count, cohesion, variety and example.
type NewWord = (String, u32, f64, u32, String);

#[pyfunction]
pub fn discover(
    model: &Model,
    dictionaries: Vec<Bound<'_, Dictionary>>,
    texts: &Bound<'_, PyAny>,
    top: Option<usize>,
) -> PyResult<Vec<NewWord>> {
    let mut discoverer = Discoverer::new(&model.0, &with_dictionaries(&dictionaries)).or_raise()?;
    for_each_text(texts, |text| discoverer.add(text))?;
    let words = run_apart(texts.py(), move || discoverer.words(top.unwrap_or(usize::MAX), |_| {}))?;
    Ok(words.into_iter().map(|word| (word.text, word.count, word.cohesion, word.variety, word.example)).collect())
}
