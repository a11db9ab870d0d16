//! The two tokenizers, and the stream that both fill.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use duanci_core::search::{Indexing, for_each_term};
use duanci_core::{Mode, Model, Options, Segmenter};
use tantivy_tokenizer_api::{Token, TokenStream, Tokenizer};

/// A tokenizer cannot return an error, and indexing nothing would lose the document in silence.
const UNREADABLE: &str = "a text needs to be under 2 GiB, and to fit in memory";

#[derive(Clone, Debug)]
struct Found {
    /// Where its term ends in [`Scratch::terms`].
    term_end: usize,
    bytes: Range<usize>,
    position: u32,
    position_length: u8,
}

#[derive(Clone, Debug, Default)]
struct Scratch {
    terms: String,
    found: Vec<Found>,
    token: Token,
}

impl Scratch {
    fn clear(&mut self) {
        self.terms.clear();
        self.found.clear();
    }

    fn push(&mut self, term: &str, bytes: Range<usize>, position: u32, position_length: u8) {
        self.terms.push_str(term);
        self.found.push(Found { term_end: self.terms.len(), bytes, position, position_length });
    }

    fn stream(&mut self) -> Tokens<'_> {
        Tokens { terms: &self.terms, term_start: 0, found: self.found.iter(), token: &mut self.token }
    }
}

/// The tokens of one text.
#[derive(Debug)]
pub struct Tokens<'a> {
    terms: &'a str,
    term_start: usize,
    found: std::slice::Iter<'a, Found>,
    token: &'a mut Token,
}

impl TokenStream for Tokens<'_> {
    fn advance(&mut self) -> bool {
        let Some(found) = self.found.next() else { return false };
        self.token.text.clear();
        self.token.text.push_str(&self.terms[std::mem::replace(&mut self.term_start, found.term_end)..found.term_end]);
        (self.token.offset_from, self.token.offset_to) = (found.bytes.start, found.bytes.end);
        (self.token.position, self.token.position_length) = (found.position as usize, found.position_length.into());
        true
    }

    fn token(&self) -> &Token {
        self.token
    }

    fn token_mut(&mut self) -> &mut Token {
        self.token
    }
}

/// Indexes terms that depend on no model and no dictionary, so that the index never needs a rebuild.
#[derive(Clone, Debug, Default)]
pub struct TextTokenizer {
    indexing: Indexing,
    scratch: Scratch,
}

impl TextTokenizer {
    /// One that gives these terms. The default gives those of revision 1.
    pub fn new(indexing: Indexing) -> Self {
        Self { indexing, scratch: Scratch::default() }
    }

    /// One of revision 1 that adds the common readings of each Han character.
    pub fn with_pinyin() -> Self {
        Self::new(Indexing::PINYIN)
    }
}

impl Tokenizer for TextTokenizer {
    type TokenStream<'a> = Tokens<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Tokens<'a> {
        self.scratch.clear();
        // tantivy's snippets need offsets that never go back, so the terms of a position all have its first one's.
        let mut bytes = 0..0;
        for_each_term(text, self.indexing, |term| {
            if !term.is_alternative {
                bytes = term.range.start..term.reach;
            }
            self.scratch.push(term.text, bytes.clone(), term.position, 1);
        })
        .expect(UNREADABLE);
        self.scratch.stream()
    }
}

/// Indexes words in their normal form. Changing the model, the dictionaries or the options needs a rebuild.
#[derive(Debug)]
pub struct WordTokenizer {
    /// tantivy shares a tokenizer between threads only to clone it, so no call waits for this.
    segmenter: Mutex<Segmenter>,
    normal: Vec<u8>,
    scratch: Scratch,
}

impl WordTokenizer {
    /// Gives that segmenter's tokens. tantivy's phrases ignore a token's length in positions, so in
    /// [`Mode::Search`] they can miss.
    pub fn new(segmenter: Segmenter) -> Self {
        Self { segmenter: Mutex::new(segmenter), normal: Vec::new(), scratch: Scratch::default() }
    }

    pub(crate) fn builtin() -> duanci_core::Result<Self> {
        let options = Options::builder().mode(Mode::Fine).drop_space(true).drop_punctuation(true).build();
        Ok(Self::new(Segmenter::new(&Model::builtin()?, &options)?))
    }
}

/// The built-in model's smallest words, without spaces and punctuation. It panics in a build with no such model.
impl Default for WordTokenizer {
    fn default() -> Self {
        Self::builtin().expect("the built-in model opens")
    }
}

impl Clone for WordTokenizer {
    fn clone(&self) -> Self {
        Self::new(self.segmenter.lock().unwrap_or_else(PoisonError::into_inner).clone())
    }
}

impl Tokenizer for WordTokenizer {
    type TokenStream<'a> = Tokens<'a>;

    fn token_stream<'a>(&'a mut self, text: &'a str) -> Tokens<'a> {
        self.scratch.clear();
        let segmenter = self.segmenter.get_mut().unwrap_or_else(PoisonError::into_inner);
        for word in segmenter.segment(text).expect(UNREADABLE) {
            self.normal.clear();
            duanci_core::normal_form(&text[word.range()], &mut self.normal);
            let term = std::str::from_utf8(&self.normal).unwrap_or(&text[word.range()]);
            self.scratch.push(term, word.range(), word.position(), word.position_length() as u8);
        }
        self.scratch.stream()
    }
}
