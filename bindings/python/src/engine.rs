//! A segmenter or tagger that any number of threads may call.

use std::sync::OnceLock;

use duanci::{Mode, Options, Segmenter, Tagger, Word};
use duanci_core::error::memory;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

use crate::columns::Buffer;
use crate::dictionary::{Dictionary, with_dictionaries};
use crate::error::{OrRaise, choose, growing};
use crate::handle::{Handle, detach_if_long};
use crate::jieba::{self, Form, Piece};
use crate::model::Model;
use crate::objects::{Object, integer, list, list_of, tuple};
use crate::pool::Pool;
use crate::strings::{Strings, encode};
use crate::token::{Characters, Token, kind_name};

#[pyclass(frozen, module = "duanci._native")]
pub struct Engine {
    pub handles: Pool<Handle>,
    /// Only a tagger has them.
    #[pyo3(get)]
    tags: Option<Vec<Py<PyString>>>,
    #[pyo3(get)]
    fingerprint: u64,
}

#[pymethods]
impl Engine {
    #[new]
    #[pyo3(signature = (
        model, dictionaries, *, tagging=false, mode="default", drop_space=false, drop_punctuation=false,
        consistent=false, universal_tags=false, join_names=false
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are keywords")]
    fn new(
        model: &Bound<'_, Model>,
        dictionaries: Vec<Bound<'_, Dictionary>>,
        tagging: bool,
        mode: &str,
        drop_space: bool,
        drop_punctuation: bool,
        consistent: bool,
        universal_tags: bool,
        join_names: bool,
    ) -> PyResult<Self> {
        let mut options = with_dictionaries(&dictionaries);
        options.mode =
            choose("mode", mode, &[("default", Mode::Default), ("fine", Mode::Fine), ("search", Mode::Search)])?;
        (options.drop_space, options.drop_punctuation, options.consistent) = (drop_space, drop_punctuation, consistent);
        (options.universal_tags, options.join_names) = (universal_tags, join_names);
        Self::open(model.py(), model.get().0.clone(), options, tagging)
    }

    /// A list of words, or from a tagger of (word, tag).
    #[inline]
    fn cut<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
        self.with_tokens(text, |bytes, tokens| self.list(&mut Strings::borrow(text.py()), bytes, tokens))
    }

    /// The words in one of jieba's forms.
    #[pyo3(signature = (text, form=Form::Words))]
    fn cut_like_jieba<'py>(&self, text: &Bound<'py, PyString>, form: Form) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let pieces = self.jieba_pieces(py, &bytes, form)?;
        let mut strings = Strings::borrow(py);
        list_of(py, &pieces, |(word, _)| Ok(strings.get(&bytes, word.clone())?.into_any()))
    }

    /// The same, as (word, start, end).
    fn tokenize_like_jieba<'py>(&self, text: &Bound<'py, PyString>, form: Form) -> PyResult<Bound<'py, PyList>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let pieces = self.jieba_pieces(py, &bytes, form)?;
        let (mut strings, mut characters) = (Strings::borrow(py), Characters::new(&bytes));
        list_of(py, &pieces, |(word, _)| {
            let (start, end) = (integer(py, characters.at(word.start))?, integer(py, characters.at(word.end))?);
            tuple(py, [strings.get(&bytes, word.clone())?.into_any(), start, end])
        })
    }

    /// jieba's words as (word, tag).
    fn tag_like_jieba<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
        let py = text.py();
        self.with_tokens(text, |bytes, tokens| {
            let mut strings = Strings::borrow(py);
            list_of(py, &growing(|| jieba::words(bytes, tokens))?, |(word, token)| {
                tuple(py, [strings.get(bytes, word.clone())?.into_any(), self.tag_object(py, token)])
            })
        })
    }

    /// A word's share of the training text, whether its user entry lets it be a token, and that entry's tag.
    fn look_up(&self, word: &Bound<'_, PyString>) -> PyResult<(Option<f64>, Option<bool>, Option<String>)> {
        let word = encode(word)?;
        let mut handle = self.handles.lend(word.len()).or_raise()?;
        let listing = handle.segmenter()?.look_up_word(&word).or_raise()?;
        Ok((listing.share, listing.is_user_word, listing.tag.map(str::to_owned)))
    }

    fn tokenize<'py>(&self, text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
        self.with_tokens(text, |bytes, tokens| self.describe(text.py(), bytes, tokens))
    }

    fn cut_batch<'py>(&self, texts: &Bound<'py, PyList>, threads: usize) -> PyResult<Bound<'py, PyList>> {
        crate::batch::cut(texts.py(), self, &strings_of(texts)?, threads)
    }

    /// Cuts an Arrow array of strings. Gives the offsets of rows and of words, the words, and their tags.
    fn cut_column(&self, py: Python<'_>, offsets: &[u8], is_large: bool, data: &[u8]) -> PyResult<[Buffer; 4]> {
        let mut handle = self.handles.lend(data.len()).or_raise()?;
        py.detach(|| crate::columns::cut(&mut handle, offsets, is_large, data))
    }

    fn n_best<'py>(&self, text: &Bound<'py, PyString>, count: usize) -> PyResult<Vec<(i64, Bound<'py, PyList>)>> {
        let (py, bytes) = (text.py(), encode(text)?);
        let mut handle = self.handles.lend(bytes.len()).or_raise()?;
        let list = py.detach(|| match &mut *handle {
            Handle::Segmenter(segmenter) => segmenter.n_best(&bytes, count),
            Handle::Tagger(tagger) => tagger.n_best(&bytes, count),
        });
        list.or_raise()?.iter().map(|entry| Ok((entry.score, self.describe(py, &bytes, &entry.tokens)?))).collect()
    }

    fn tag_words<'py>(&self, words: &Bound<'py, PyList>) -> PyResult<Bound<'py, PyList>> {
        let (py, (text, words)) = (words.py(), join(&strings_of(words)?)?);
        let mut handle = self.handles.lend(text.len()).or_raise()?;
        let tagger = handle.tagger()?;
        let tokens = detach_if_long(py, text.len(), || tagger.tag_words(&text, &words)).or_raise()?;
        list_of(py, tokens, |token| Ok(self.tag_object(py, token)))
    }

    fn chunk_words(
        &self,
        py: Python<'_>,
        words: Vec<Bound<'_, PyString>>,
        tags: Vec<String>,
    ) -> PyResult<Vec<Option<String>>> {
        let (text, words) = join(&words)?;
        let mut handle = self.handles.lend(text.len()).or_raise()?;
        let tagger = handle.tagger()?;
        let labels = detach_if_long(py, text.len(), || tagger.chunk_words(&text, &words, &tags).map(<[u16]>::to_vec));
        Ok(labels.or_raise()?.into_iter().map(|label| tagger.chunk_name(label).map(str::to_owned)).collect())
    }
}

impl Engine {
    fn open(py: Python<'_>, model: duanci::Model, options: Options, tagging: bool) -> PyResult<Self> {
        let handles = Pool::new(move || match tagging {
            true => Ok(Handle::Tagger(Box::new(Tagger::new(&model, &options)?))),
            false => Ok(Handle::Segmenter(Box::new(Segmenter::new(&model, &options)?))),
        })
        .or_raise()?;
        let (fingerprint, tags) = match &*handles.lend(0).or_raise()? {
            Handle::Segmenter(segmenter) => (segmenter.fingerprint(), None),
            Handle::Tagger(tagger) => {
                let name = |tag| PyString::new(py, tagger.tag_name(tag as u16).unwrap_or_default()).unbind();
                (tagger.fingerprint(), Some((0..tagger.tag_count()).map(name).collect()))
            }
        };
        Ok(Self { handles, tags, fingerprint })
    }

    #[inline]
    fn with_tokens<R>(
        &self,
        text: &Bound<'_, PyString>,
        read: impl FnOnce(&[u8], &[duanci::Token]) -> PyResult<R>,
    ) -> PyResult<R> {
        let bytes = encode(text)?;
        let mut lease = self.handles.lend(bytes.len()).or_raise()?;
        let handle = &mut *lease;
        read(&bytes, detach_if_long(text.py(), bytes.len(), || handle.run(&bytes)).or_raise()?)
    }

    #[inline]
    fn jieba_pieces(&self, py: Python<'_>, text: &[u8], form: Form) -> PyResult<Vec<Piece>> {
        let mut handle = self.handles.lend(text.len()).or_raise()?;
        let segmenter = handle.segmenter()?;
        detach_if_long(py, text.len(), || memory::guarded(|| jieba::cut(segmenter, text, form))).or_raise()
    }

    fn tag(&self, number: Option<u16>) -> Option<&Py<PyString>> {
        self.tags.as_ref()?.get(usize::from(number?))
    }

    #[inline]
    fn tag_object<'py>(&self, py: Python<'py>, token: &duanci::Token) -> Object<'py> {
        self.tag(token.tag()).map_or_else(|| py.None().into_bound(py), |tag| tag.bind(py).clone().into_any())
    }

    #[inline]
    pub fn list<'py>(
        &self,
        strings: &mut Strings<'py>,
        text: &[u8],
        tokens: &[duanci::Token],
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, mut word) = (strings.py, |index: usize| strings.of_token(text, tokens, index).map(Bound::into_any));
        match self.tags {
            None => list(py, tokens.len(), word),
            Some(_) => list(py, tokens.len(), |index| tuple(py, [word(index)?, self.tag_object(py, &tokens[index])])),
        }
    }

    fn describe<'py>(&self, py: Python<'py>, text: &[u8], tokens: &[duanci::Token]) -> PyResult<Bound<'py, PyList>> {
        let (mut strings, mut characters) = (Strings::borrow(py), Characters::new(text));
        list_of(py, tokens, |token| {
            let token = Token {
                text: strings.get(text, token.range())?.unbind(),
                start: characters.at(token.range().start),
                end: characters.at(token.range().end),
                kind: kind_name(py, token.kind()),
                position: token.position(),
                position_length: token.position_length(),
                tag: self.tag(token.tag()).map(|tag| tag.clone_ref(py)),
            };
            Bound::new(py, token).map(Bound::into_any)
        })
    }
}

fn strings_of<'py>(list: &Bound<'py, PyList>) -> PyResult<Vec<Bound<'py, PyString>>> {
    let mut strings = Vec::new();
    memory::reserve(&mut strings, list.len()).or_raise()?;
    for item in list {
        strings.push(item.cast_into()?);
    }
    Ok(strings)
}

fn join(words: &[Bound<'_, PyString>]) -> PyResult<(Vec<u8>, Vec<Word>)> {
    let (mut text, mut spans) = (Vec::new(), Vec::new());
    memory::reserve(&mut spans, words.len()).or_raise()?;
    for (index, word) in words.iter().enumerate() {
        let (start, word) = (text.len(), encode(word)?);
        if word.is_empty() {
            return Err(PyValueError::new_err(format!("word {index} is empty")));
        }
        memory::reserve(&mut text, word.len()).or_raise()?;
        text.extend_from_slice(&word);
        spans.push(Word::new(start..text.len()));
    }
    Ok((text, spans))
}

/// The words of `text` by the built-in model, with its spaces and punctuation.
#[pyfunction]
pub fn cut<'py>(text: &Bound<'py, PyString>) -> PyResult<Bound<'py, PyList>> {
    static BUILTIN: OnceLock<Engine> = OnceLock::new();
    let engine = match BUILTIN.get() {
        Some(engine) => engine,
        None => {
            // The cell is filled in one step under the GIL, so that a `fork` never finds it half done.
            let engine = Engine::open(text.py(), duanci::Model::builtin().or_raise()?, Options::default(), false)?;
            BUILTIN.get_or_init(|| engine)
        }
    };
    engine.cut(text)
}
