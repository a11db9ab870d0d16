//! The settings of an extractor.

use std::str::FromStr;

use duanci_core::error::{Error, Result};

use super::rarities::Rarities;

/// How keywords are chosen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Noun phrases of up to four words. In each method an entity counts as one word. The best has weight 1.
    #[default]
    Phrase,
    /// Single words, weighed by their share of the text times their rarity.
    TfIdf,
    /// Single words, ranked by the words that they stand near. The best has weight 1.
    TextRank,
}

impl Method {
    pub(crate) const ALL: [Self; 3] = [Self::Phrase, Self::TfIdf, Self::TextRank];

    /// The name that the command takes.
    pub const fn name(self) -> &'static str {
        ["phrase", "tfidf", "textrank"][self as usize]
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let unknown = || Error::argument(format!("there is no keyword method {name:?}: try phrase, tfidf or textrank"));
        Self::ALL.into_iter().find(|method| method.name() == name).ok_or_else(unknown)
    }
}

/// The settings of an [`Extractor`](super::Extractor). Start from [`KeywordOptions::builder`] or the default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KeywordOptions {
    /// How keywords are chosen.
    pub method: Method,
    /// Words and phrases that are no keyword, and words that are no part of one. They match across
    /// width, case and traditional forms.
    pub stop_words: Vec<String>,
    /// Turns the built-in stop words off.
    pub keep_common_words: bool,
    /// The tags that a keyword's words may have. Empty means the method's own choice.
    pub tags: Vec<String>,
    /// The rarities of words, in place of the model's.
    pub rarities: Option<Rarities>,
    /// TextRank links words that are fewer than this many tokens apart: from 2 to 100, or 0 for 5.
    pub window: u32,
}

impl KeywordOptions {
    /// A builder that starts from the defaults.
    pub fn builder() -> KeywordOptionsBuilder {
        KeywordOptionsBuilder::default()
    }

    pub(super) fn checked_window(&self) -> Result<usize> {
        match self.window {
            0 => Ok(5),
            window @ 2..=100 => Ok(window as usize),
            window => Err(Error::argument(format!("the window is {window}, and must be from 2 to 100"))),
        }
    }
}

/// Makes [`KeywordOptions`] in one expression.
///
/// ```
/// use duanci::extract::{KeywordOptions, Method};
///
/// let options = KeywordOptions::builder().method(Method::TfIdf).tags(["n", "vn"]).stop_words(["公司"]).build();
/// assert_eq!(options.tags, ["n", "vn"]);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct KeywordOptionsBuilder(KeywordOptions);

impl KeywordOptionsBuilder {
    /// Sets [`KeywordOptions::method`].
    pub fn method(self, method: Method) -> Self {
        Self(KeywordOptions { method, ..self.0 })
    }

    /// Adds to [`KeywordOptions::stop_words`].
    pub fn stop_words(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.stop_words.extend(words.into_iter().map(Into::into));
        self
    }

    /// Sets [`KeywordOptions::keep_common_words`].
    pub fn keep_common_words(self, keep_common_words: bool) -> Self {
        Self(KeywordOptions { keep_common_words, ..self.0 })
    }

    /// Adds to [`KeywordOptions::tags`].
    pub fn tags(mut self, tags: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.0.tags.extend(tags.into_iter().map(Into::into));
        self
    }

    /// Sets [`KeywordOptions::rarities`].
    pub fn rarities(self, rarities: Rarities) -> Self {
        Self(KeywordOptions { rarities: Some(rarities), ..self.0 })
    }

    /// Sets [`KeywordOptions::window`].
    pub fn window(self, window: u32) -> Self {
        Self(KeywordOptions { window, ..self.0 })
    }

    /// The options.
    pub fn build(self) -> KeywordOptions {
        self.0
    }
}
