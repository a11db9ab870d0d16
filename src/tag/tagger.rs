//! The tagger handle.

use std::ops::Range;

use super::method::{self, FREE, Input, Labeller};
use crate::error::{Error, Result};
use crate::model::{Model, Names, Role, key};
use crate::segment::{Analysis, Options, Segmenter, Token};
use crate::simd::Engine;
use crate::text::{Kind, WordBuffer, WordSpan, Words};

/// A word that the host has already split off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    start: usize,
    end: usize,
}

impl Word {
    /// The word at these bytes of the text.
    pub fn new(bytes: Range<usize>) -> Self {
        Self { start: bytes.start, end: bytes.end }
    }
}

/// One thread's scratch for tagging.
pub struct Tagger {
    segmenter: Result<Segmenter>,
    labeller: Box<dyn Labeller>,
    names: Names,
    buffer: WordBuffer,
    spans: Vec<WordSpan>,
    tags: Vec<u16>,
    tokens: Vec<Token>,
}

impl Tagger {
    /// A tagger, which keeps its model alive.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let part = model.part(Role::Tagger).or_else(|_| model.part(Role::Chunker))?;
        let names = Names::open(&part, "tags")?;
        let labeller = method::open(&part, names.len(), Engine::new(options.backend)?)?;
        let segmenter = Segmenter::new(model, options);
        Ok(Self {
            segmenter,
            labeller,
            names,
            buffer: WordBuffer::default(),
            spans: Vec::new(),
            tags: Vec::new(),
            tokens: Vec::new(),
        })
    }

    /// Segments and tags `text`.
    pub fn tag(&mut self, text: impl AsRef<[u8]>) -> Result<&[Token]> {
        let (text, segmenter) = (text.as_ref(), self.segmenter.as_mut().map_err(|error| Error::clone(error))?);
        self.tokens.clear();
        self.tokens.extend_from_slice(segmenter.segment(text)?);
        self.spans.clear();
        for (token, span) in
            self.tokens.iter().zip(segmenter.cuts.spans()).filter(|(token, _)| token.kind() != Kind::Space)
        {
            self.spans.push(WordSpan {
                start: token.start,
                end: token.end,
                first_unit: span.start as u32,
                end_unit: span.end as u32,
            });
        }
        self.tags.clear();
        self.tags.resize(self.spans.len(), FREE);
        if !self.spans.is_empty() {
            let words = Words { text, symbols: segmenter.units.symbols(), spans: &self.spans };
            self.labeller.label(Input { words, given: &[] }, &mut self.tags);
        }
        self.tokens
            .iter_mut()
            .filter(|token| token.kind() != Kind::Space)
            .zip(&self.tags)
            .for_each(|(token, &tag)| token.tag = tag);
        Ok(&self.tokens)
    }

    fn load(&mut self, text: &[u8], words: &[Word]) {
        self.buffer.clear();
        self.tokens.clear();
        for (index, word) in words.iter().enumerate() {
            self.buffer.push(&text[word.start..word.end]);
            self.tokens.push(Token::new(
                word.start as u32,
                word.end as u32,
                index as u32,
                self.buffer.words().kind_of(index),
            ));
        }
        self.tags.clear();
        self.tags.resize(words.len(), FREE);
    }

    /// Tags words that are already split.
    pub fn tag_words(&mut self, text: impl AsRef<[u8]>, words: &[Word]) -> Result<&[Token]> {
        self.load(text.as_ref(), words);
        self.labeller.label(Input { words: self.buffer.words(), given: &[] }, &mut self.tags);
        self.tokens.iter_mut().zip(&self.tags).for_each(|(token, &tag)| token.tag = tag);
        Ok(&self.tokens)
    }

    /// Up to `count` taggings of words that are already split, best first.
    pub fn n_best_words(&mut self, text: impl AsRef<[u8]>, words: &[Word], count: usize) -> Result<Vec<Analysis>> {
        self.load(text.as_ref(), words);
        let list = self.labeller.n_best(Input { words: self.buffer.words(), given: &[] }, &self.tags, count)?;
        let tagged = |tags: &[u16]| self.tokens.iter().zip(tags).map(|(&token, &tag)| Token { tag, ..token }).collect();
        Ok(list.iter().map(|labelling| Analysis { score: labelling.score, tokens: tagged(&labelling.tags) }).collect())
    }

    /// The chunk label of each word, given its part-of-speech tag.
    pub fn chunk_words(&mut self, text: impl AsRef<[u8]>, words: &[Word], tags: &[impl AsRef<[u8]>]) -> Result<&[u16]> {
        self.load(text.as_ref(), words);
        let given: Vec<u64> = tags.iter().map(|tag| key::bytes(tag.as_ref())).collect();
        self.labeller.label(Input { words: self.buffer.words(), given: &given }, &mut self.tags);
        Ok(&self.tags)
    }

    /// The name of a tag.
    pub fn tag_name(&self, tag: u16) -> Option<&str> {
        self.names.c_name(tag.into())?.to_str().ok()
    }

    /// The name of a chunk label.
    pub fn chunk_name(&self, chunk: u16) -> Option<&str> {
        self.tag_name(chunk)
    }
}
