//! Many texts in one call.

use std::ops::Range;

use super::segmenter::Segmenter;
use super::token::{Span, Token};
use crate::error::{Result, memory};

/// The tokens of several texts, in one array. A batch that is used again keeps its memory.
///
/// ```
/// # #[cfg(feature = "builtin")] {
/// use duanci_core::{Batch, Model, Options, Segmenter};
///
/// let mut segmenter = Segmenter::new(&Model::builtin()?, &Options::default())?;
/// let mut batch = Batch::default();
/// segmenter.segment_batch(["我们去图书馆", "", "你好"], &mut batch)?;
/// assert_eq!(Vec::from_iter(batch.iter().map(<[_]>::len)), [3, 0, 1]);
/// assert_eq!(batch.tokens(2)[0].range(), 0..6);
/// # }
/// # Ok::<(), duanci_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Batch {
    tokens: Vec<Token>,
    spans: Vec<Span>,
    /// Where each text's tokens start, and then where the last one's end. It is empty until the first call.
    starts: Vec<usize>,
}

impl Batch {
    /// The number of texts.
    pub fn len(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// Whether it has no texts.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The tokens of one text, with offsets from its own start. It panics if there is no such text.
    pub fn tokens(&self, text: usize) -> &[Token] {
        &self.tokens[self.range_of(text)]
    }

    /// Their places in characters or UTF-16 units, if [`Options::offsets`](crate::Options::offsets) asks for them.
    pub fn spans(&self, text: usize) -> &[Span] {
        self.spans.get(self.range_of(text)).unwrap_or_default()
    }

    /// The tokens of each text in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[Token]> {
        (0..self.len()).map(|text| self.tokens(text))
    }

    fn range_of(&self, text: usize) -> Range<usize> {
        self.starts[text]..self.starts[text + 1]
    }

    /// Starts again, for [`Self::push`].
    #[doc(hidden)]
    pub fn begin(&mut self) -> Result<()> {
        self.tokens.clear();
        self.spans.clear();
        self.starts.clear();
        memory::reserve(&mut self.starts, 1).map(|()| self.starts.push(0))
    }

    #[doc(hidden)]
    #[inline]
    pub fn push(&mut self, tokens: &[Token], spans: &[Span]) -> Result<()> {
        memory::reserve(&mut self.tokens, tokens.len())?;
        memory::reserve(&mut self.spans, spans.len())?;
        memory::reserve(&mut self.starts, 1)?;
        self.tokens.extend_from_slice(tokens);
        self.spans.extend_from_slice(spans);
        self.starts.push(self.tokens.len());
        Ok(())
    }

    /// The tokens, spans and starts, as C hands them out.
    #[doc(hidden)]
    pub fn arrays(&self) -> (&[Token], &[Span], &[usize]) {
        (&self.tokens, &self.spans, &self.starts)
    }

    /// The tokens that it has room for.
    #[doc(hidden)]
    #[inline]
    pub fn capacity(&self) -> usize {
        self.tokens.capacity()
    }
}

impl Segmenter {
    /// Replaces `batch` by the tokens that [`Self::segment`] gives each text. After an error it holds the texts before
    /// the one that failed.
    pub fn segment_batch(&mut self, texts: impl IntoIterator<Item: AsRef<[u8]>>, batch: &mut Batch) -> Result<()> {
        batch.begin()?;
        texts.into_iter().try_for_each(|text| {
            self.segment(text)?;
            batch.push(self.tokens(), self.spans())
        })
    }
}
