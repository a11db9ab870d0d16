//! Tokens that know their text and their tag's name.

use std::ffi::CString;
use std::ops::Range;

use super::token::{Span, Token};
use crate::text::Kind;

/// A token with its text, which outlives the handle, and its tag's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TokenView<'text, 'handle> {
    token: Token,
    text: &'text str,
    tag: Option<&'handle str>,
    span: Option<Span>,
}

impl<'text, 'handle> TokenView<'text, 'handle> {
    /// The token as it was written.
    #[inline]
    pub fn text(&self) -> &'text str {
        self.text
    }

    /// The name of its tag, if a tagger made it.
    #[inline]
    pub fn tag(&self) -> Option<&'handle str> {
        self.tag
    }

    /// Its bytes in the text.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.token.range()
    }

    /// What it is made of.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.token.kind()
    }

    /// Its place in characters or UTF-16 units, if [`Options::offsets`](crate::Options::offsets) asks for it.
    #[inline]
    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// The plain token, which also has its position.
    #[inline]
    pub fn token(&self) -> Token {
        self.token
    }
}

/// The text, and then a slash and the tag if there is one.
impl std::fmt::Display for TokenView<'_, '_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.tag {
            Some(tag) => write!(formatter, "{}/{tag}", self.text),
            None => formatter.pad(self.text),
        }
    }
}

/// The tokens of one call, as views.
#[derive(Clone, Debug)]
pub struct Tokens<'text, 'handle> {
    text: &'text str,
    tokens: &'handle [Token],
    spans: &'handle [Span],
    tags: &'handle [CString],
    left: Range<usize>,
}

impl<'text, 'handle> Tokens<'text, 'handle> {
    #[doc(hidden)]
    pub fn new(text: &'text str, tokens: &'handle [Token], spans: &'handle [Span], tags: &'handle [CString]) -> Self {
        Self { text, tokens, spans, tags, left: 0..tokens.len() }
    }

    #[inline]
    fn view(&self, index: usize) -> TokenView<'text, 'handle> {
        let token = self.tokens[index];
        let tag = self.tags.get(usize::from(token.tag)).and_then(|name| name.to_str().ok());
        TokenView { token, text: &self.text[token.range()], tag, span: self.spans.get(index).copied() }
    }
}

impl<'text, 'handle> Iterator for Tokens<'text, 'handle> {
    type Item = TokenView<'text, 'handle>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.left.next().map(|index| self.view(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl DoubleEndedIterator for Tokens<'_, '_> {
    fn next_back(&mut self) -> Option<Self::Item> {
        self.left.next_back().map(|index| self.view(index))
    }
}

impl ExactSizeIterator for Tokens<'_, '_> {}
impl std::iter::FusedIterator for Tokens<'_, '_> {}
