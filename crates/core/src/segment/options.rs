//! The settings of a handle, and the fingerprint that covers them.

use super::dictionary::Dictionary;
use crate::model::key;
use crate::simd::Backend;

/// How fine the tokens are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Mode {
    /// The model's words.
    #[default]
    Default,
    /// The smallest sensible words, with no overlap.
    Fine,
    /// The default and the fine tokens, and the other words that a query might ask for.
    Search,
}

/// What [`Span`](crate::Span)s count, beside the bytes that tokens count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Offsets {
    /// No spans are made.
    #[default]
    None,
    /// Code points.
    Characters,
    /// UTF-16 code units.
    Utf16,
}

/// The settings of a segmenter or tagger. Start from [`Options::builder`] or `Options::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// How fine the tokens are. A tagger does not take [`Mode::Search`].
    pub mode: Mode,
    /// The instruction set.
    pub backend: Backend,
    /// User dictionaries. Where several have a word, the last one's entry counts.
    pub dictionaries: Vec<Dictionary>,
    /// Leaves out white space.
    pub drop_space: bool,
    /// Leaves out punctuation.
    pub drop_punctuation: bool,
    /// Also gives each token's span in these units.
    pub offsets: Offsets,
    /// Joins words that together spell a word of three or more characters found elsewhere in the text.
    pub consistent: bool,
    /// A tagger gives Universal POS tags.
    pub universal_tags: bool,
    /// A tagger joins a surname and the given name after it.
    pub join_names: bool,
}

/// Hosts store fingerprints, so this never changes. A model's own fingerprint covers its text rules.
const FINGERPRINT_SEED: u64 = 1;

impl Options {
    /// A builder that starts from the defaults.
    pub fn builder() -> OptionsBuilder {
        OptionsBuilder::default()
    }

    /// Covers all that decides a segmenter's tokens, and so neither the back end nor the offsets.
    #[doc(hidden)]
    pub fn fingerprint(&self, model: u64) -> u64 {
        let switches = [self.drop_space, self.drop_punctuation, self.consistent].map(u64::from);
        let settings = key::feature(FINGERPRINT_SEED, [model, self.mode as u64, key::feature(0, switches)]);
        self.dictionaries.iter().map(Dictionary::fingerprint).fold(settings, key::extend)
    }
}

/// Makes [`Options`] in one expression.
///
/// ```
/// use duanci_core::{Mode, Options};
///
/// let options = Options::builder().mode(Mode::Search).drop_space(true).build();
/// assert!(options.drop_space);
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct OptionsBuilder(Options);

macro_rules! setters {
    ($($field:ident: $type:ty),*) => {$(
        #[doc = concat!("Sets [`Options::", stringify!($field), "`].")]
        pub fn $field(mut self, $field: $type) -> Self {
            self.0.$field = $field;
            self
        }
    )*};
}

impl OptionsBuilder {
    setters!(mode: Mode, backend: Backend, offsets: Offsets);
    setters!(drop_space: bool, drop_punctuation: bool, consistent: bool, universal_tags: bool, join_names: bool);

    /// Adds a user dictionary, which wins over the earlier ones.
    pub fn dictionary(mut self, dictionary: Dictionary) -> Self {
        self.0.dictionaries.push(dictionary);
        self
    }

    /// The options.
    pub fn build(self) -> Options {
        self.0
    }
}
