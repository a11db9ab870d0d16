//! The segmenter handle.

use super::blocks::Blocks;
use super::dictionary::Dictionary;
use super::modes::Refiner;
use super::options::{Mode, Options};
use super::output::{Output, check_length};
use super::token::{Span, Token};
use super::view::Tokens;
use crate::error::Result;
use crate::error::memory::{self, ScratchPolicy};
use crate::model::Model;
use crate::simd::{Engine, dispatch};
use crate::text::query;

/// One thread's scratch for segmenting. It is cheap to make, and keeps its model alive.
pub struct Segmenter {
    #[doc(hidden)]
    pub blocks: Blocks,
    #[doc(hidden)]
    pub options: Options,
    #[doc(hidden)]
    pub output: Output,
    refiner: Refiner,
    model: Model,
    scratch_policy: ScratchPolicy,
    /// Whether the consistency step has been given a document that spans many calls.
    has_document: bool,
}

impl Segmenter {
    /// Fails if the model has no segmenter, or the processor lacks the back end.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        memory::check()?;
        Ok(Self {
            blocks: Blocks::new(model, Engine::new(options.backend)?)?,
            options: options.clone(),
            output: Output::default(),
            refiner: Refiner::default(),
            model: model.clone(),
            scratch_policy: ScratchPolicy::default(),
            has_document: false,
        })
    }

    /// Cuts `text`, which may be any bytes under 2 GiB. A warm call allocates nothing.
    #[inline]
    pub fn segment(&mut self, text: impl AsRef<[u8]>) -> Result<&[Token]> {
        self.segment_bytes(text.as_ref())
    }

    /// Like [`Self::segment`], for a string: each token comes with its text.
    pub fn cut<'text>(&mut self, text: &'text str) -> Result<Tokens<'text, '_>> {
        self.segment_bytes(text.as_bytes())?;
        Ok(Tokens::new(text, self.output.tokens(), self.output.spans(), &[]))
    }

    #[inline]
    fn segment_bytes(&mut self, text: &[u8]) -> Result<&[Token]> {
        // The first call of each length goes the long way, and so readies the scratch for any text like it.
        if query::may_be(text)
            && self.options.mode == Mode::Default
            && self.options.dictionaries.is_empty()
            && !self.options.consistent
            && self.scratch_policy.is_routine(text.len())
            && let Some(cuts) = self.blocks.cutter.cut_query(text, self.blocks.units.rules())
        {
            dispatch!(self.blocks.engine, |simd| self.output.set_query(simd, cuts))?;
            self.output.finish(text, &self.options)?;
            return Ok(self.output.tokens());
        }
        self.segment_blocks(text)
    }

    /// [`Self::segment`] with no short cut, so that [`Blocks::lean_at`] can follow.
    #[inline(never)]
    #[doc(hidden)]
    pub fn segment_blocks(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.guarded(|this| {
            this.begin(text)?;
            let mut start = 0;
            while start < text.len() {
                start = this.next_block(text, start)?;
            }
            this.output.finish(text, &this.options)
        })?;
        Ok(self.output.tokens())
    }

    /// Runs a call in which memory may run out. The scratch is then half grown, so the next call starts afresh.
    #[inline(always)]
    pub(super) fn guarded<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        memory::guarded(|| call(self)).inspect_err(|error| self.scratch_policy.note(error))
    }

    #[cold]
    fn renew_scratch_if_due(&mut self, length: usize) -> Result<()> {
        if self.scratch_policy.should_release(length)? {
            self.output = Output::default();
            let fresh = Self::new(&self.model, &self.options)?;
            let mut old = std::mem::replace(self, fresh);
            self.scratch_policy = std::mem::take(&mut old.scratch_policy);
            self.keep_document_of(old);
        }
        Ok(())
    }

    #[doc(hidden)]
    pub fn keep_document_of(&mut self, old: Self) {
        if old.has_document {
            (self.blocks.consistency, self.has_document) = (old.blocks.consistency, true);
        }
    }

    /// The tokens of the last call, so that they can be read beside their spans.
    pub fn tokens(&self) -> &[Token] {
        self.output.tokens()
    }

    /// The spans of those tokens, if [`Options::offsets`] asks for them.
    pub fn spans(&self) -> &[Span] {
        self.output.spans()
    }

    /// The model that the handle was made from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its options, with the dictionaries that it has now.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Swaps the user dictionaries.
    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) {
        self.options.dictionaries = dictionaries.to_vec();
    }

    /// Changes when the model, the dictionaries or the options would change the tokens.
    pub fn fingerprint(&self) -> u64 {
        self.options.fingerprint(self.model.fingerprint())
    }

    /// Makes the consistency step treat all of `lines` as the document of every later call.
    #[doc(hidden)]
    pub fn set_document<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>) {
        if self.options.consistent {
            self.note_long_words(lines);
            self.has_document = true;
        }
    }

    fn note_long_words<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>) {
        let mut consistency = self.blocks.consistency.take();
        for text in texts {
            let mut start = 0;
            while start < text.len() {
                start = self.blocks.cut_next(text, start, &self.options.dictionaries);
                consistency.note_long_words(text, &self.blocks.units, &self.blocks.cuts);
            }
        }
        self.blocks.consistency = consistency;
    }

    #[inline]
    #[doc(hidden)]
    pub fn begin(&mut self, text: &[u8]) -> Result<()> {
        self.output.clear();
        check_length(text.len())?;
        if !self.scratch_policy.is_routine(text.len()) {
            self.renew_scratch_if_due(text.len())?;
        }
        if self.options.consistent && !self.has_document {
            self.note_long_words([text].into_iter());
        }
        Ok(())
    }

    /// Appends the tokens of the block at byte `start`, and returns where the next one starts.
    #[inline]
    #[doc(hidden)]
    pub fn next_block(&mut self, text: &[u8], start: usize) -> Result<usize> {
        let end = self.blocks.cut_next(text, start, &self.options.dictionaries);
        self.emit(text).map(|()| end)
    }

    #[inline]
    pub(super) fn emit(&mut self, text: &[u8]) -> Result<()> {
        let Self { blocks, output, options, refiner, .. } = self;
        match options.mode {
            Mode::Default => dispatch!(blocks.engine, |simd| output.push_words(simd, &blocks.units, &blocks.cuts)),
            mode => refiner.emit(mode, blocks, &options.dictionaries, text, output),
        }
    }
}

/// A clone shares the model and the dictionaries, and has scratch of its own: it is a handle for another thread.
impl Clone for Segmenter {
    fn clone(&self) -> Self {
        Self::new(&self.model, &self.options).expect("the same model and options made the original")
    }
}

impl std::fmt::Debug for Segmenter {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Segmenter")
            .field("model", &self.model)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
