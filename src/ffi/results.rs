//! What the segmenter's and the tagger's functions share: running a call, and handing results out.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};

use duanci_core::error::memory::ScratchPolicy;
use duanci_core::error::{Error, Result};

use super::pointer;
use super::status::{
    DUANCI_ERROR_ARGUMENT, DUANCI_ERROR_BUFFER, DUANCI_OK, Outcome, duanci_error, duanci_status, guard,
};
use super::types::{duanci_span, duanci_token};
use crate::{Batch, Segmenter, Span, Tagger, Token};

/// A handle that turns text into tokens.
pub(super) trait Tokenizer {
    fn run(&mut self, text: &[u8]) -> Result<&[Token]>;
    fn run_batch<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>, batch: &mut Batch) -> Result<()>;
    fn last_spans(&self) -> &[Span];
}

impl Tokenizer for Segmenter {
    #[inline]
    fn run(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.segment(text)
    }

    fn run_batch<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>, batch: &mut Batch) -> Result<()> {
        self.segment_batch(texts, batch)
    }

    fn last_spans(&self) -> &[Span] {
        self.spans()
    }
}

impl Tokenizer for Tagger {
    #[inline]
    fn run(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.tag(text)
    }

    fn run_batch<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>, batch: &mut Batch) -> Result<()> {
        self.tag_batch(texts, batch)
    }

    fn last_spans(&self) -> &[Span] {
        self.spans()
    }
}

#[derive(Default)]
struct KeptBatch {
    is_current: bool,
    results: Batch,
    scratch_policy: ScratchPolicy,
}

/// A Rust handle, with what C needs kept between calls.
pub(super) struct Handle<T> {
    pub inner: T,
    batch: KeptBatch,
    message: Cow<'static, CStr>,
}

/// The two out-parameters that receive an array.
pub(super) struct ArrayOut<'a, C>(&'a mut *const C, &'a mut usize);

impl<C: bytemuck::Pod> ArrayOut<'_, C> {
    #[inline(always)]
    pub unsafe fn new(items: *mut *const C, count: *mut usize) -> Result<Self> {
        // SAFETY: passed on from the caller.
        let (items, count) =
            unsafe { (pointer::cleared(items, "the array's out-parameter"), pointer::cleared(count, "count")) };
        Ok(Self(items?, count?))
    }

    /// An empty array is NULL, because its Rust address would trip a garbage collector.
    #[inline]
    pub fn set<R: bytemuck::Pod>(self, items: &[R]) {
        if !items.is_empty() {
            (*self.0, *self.1) = (bytemuck::cast_slice::<R, C>(items).as_ptr(), items.len());
        }
    }
}

/// Runs `body` on a handle, and leaves any message in it.
#[inline]
pub(super) fn call<T>(handle: Result<&mut Handle<T>>, body: impl FnOnce(&mut Handle<T>) -> Outcome) -> duanci_status {
    let Ok(handle) = handle else { return DUANCI_ERROR_ARGUMENT };
    handle.batch.is_current = false;
    let outcome = guard(|| body(handle));
    handle.batch.pass();
    let Err(failure) = outcome else { return DUANCI_OK };
    handle.message = failure.message;
    failure.status
}

pub(super) fn buffer_outcome(fitted: bool) -> Outcome {
    if fitted { Ok(()) } else { Err(duanci_error::new(DUANCI_ERROR_BUFFER, "the buffer is too small")) }
}

impl<T> Handle<T> {
    pub fn new(inner: T) -> Self {
        Self { inner, batch: KeptBatch::default(), message: Cow::Borrowed(c"") }
    }

    pub fn message(handle: Result<&Self>) -> *const c_char {
        handle.map_or(c"the handle is NULL".as_ptr(), |handle| handle.message.as_ptr())
    }
}

impl<T: Tokenizer> Handle<T> {
    #[inline]
    pub unsafe fn tokens(
        handle: Result<&mut Self>,
        text: *const c_char,
        length: usize,
        tokens: *mut *const duanci_token,
        count: *mut usize,
    ) -> duanci_status {
        // SAFETY: passed on from the caller.
        let (out, text) = unsafe { (ArrayOut::new(tokens, count), pointer::text(text, length)) };
        call(handle, |handle| {
            out?.set(handle.inner.run(text?)?);
            Ok(())
        })
    }

    #[inline]
    pub unsafe fn tokens_into(
        handle: Result<&mut Self>,
        text: *const c_char,
        length: usize,
        buffer: *mut duanci_token,
        capacity: usize,
        count: *mut usize,
    ) -> duanci_status {
        // SAFETY: passed on from the caller.
        unsafe {
            let count = pointer::cleared(count, "count");
            call(handle, |handle| {
                let (count, tokens) = (count?, handle.inner.run(pointer::text(text, length)?)?);
                let fitted = pointer::copy_out(bytemuck::cast_slice(tokens), buffer, capacity)?;
                *count = tokens.len();
                buffer_outcome(fitted)
            })
        }
    }

    pub unsafe fn batch(
        handle: Result<&mut Self>,
        text: *const c_char,
        offsets: *const usize,
        texts: usize,
        tokens: *mut *const duanci_token,
        starts: *mut *const usize,
    ) -> duanci_status {
        // SAFETY: passed on from the caller.
        unsafe {
            let (tokens, starts) = (pointer::cleared(tokens, "tokens"), pointer::cleared(starts, "starts"));
            call(handle, |Self { inner, batch, .. }| {
                let (tokens, starts) = (tokens?, starts?);
                let offsets = pointer::slice(offsets, if texts == 0 { 0 } else { texts.saturating_add(1) }, "offsets")?;
                if !offsets.is_sorted() {
                    return Err(Error::argument("`offsets` must not decrease").into());
                }
                batch.fill(inner, pointer::text(text, offsets.last().copied().unwrap_or(0))?, offsets)?;
                let (all_tokens, _, all_starts) = batch.results.arrays();
                ArrayOut(tokens, &mut 0).set(all_tokens);
                *starts = all_starts.as_ptr();
                Ok(())
            })
        }
    }

    pub unsafe fn spans(handle: Result<&Self>, spans: *mut *const duanci_span, count: *mut usize) -> duanci_status {
        // SAFETY: passed on from the caller.
        let (Ok(out), Ok(handle)) = (unsafe { ArrayOut::new(spans, count) }, handle) else {
            return DUANCI_ERROR_ARGUMENT;
        };
        out.set(if handle.batch.is_current { handle.batch.results.arrays().1 } else { handle.inner.last_spans() });
        DUANCI_OK
    }
}

impl KeptBatch {
    fn release(&mut self) {
        self.results = Batch::default();
    }

    /// Notes a call of another kind, since a run of those ends a run of large batches too.
    #[inline(always)]
    fn pass(&mut self) {
        if self.results.capacity() > ScratchPolicy::ALWAYS_KEPT / 8
            && !self.is_current
            && self.scratch_policy.should_release(0).unwrap_or(true)
        {
            self.release();
        }
    }

    fn fill(&mut self, tokenizer: &mut impl Tokenizer, text: &[u8], offsets: &[usize]) -> Result<()> {
        if self.scratch_policy.should_release(text.len().max(offsets.len()))? {
            self.release();
        }
        tokenizer.run_batch(offsets.windows(2).map(|ends| &text[ends[0]..ends[1]]), &mut self.results)?;
        self.is_current = true;
        Ok(())
    }
}
