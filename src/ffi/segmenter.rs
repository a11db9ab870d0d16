//! Segmenters.

use std::ffi::c_char;

use duanci_core::error::Result;
use duanci_core::text::character::normalize;

use super::analyses::{duanci_analyses, listing};
use super::dictionary::duanci_dictionary;
use super::model::duanci_model;
use super::pointer;
use super::results::{ArrayOut, Handle, buffer_outcome, call};
use super::status::{DUANCI_OK, creating, duanci_error, duanci_status, guard};
use super::types::{self, duanci_options, duanci_request, duanci_span, duanci_token};
use crate::Segmenter;

/// One thread's scratch for segmenting. It is cheap to make.
pub struct duanci_segmenter(Handle<Segmenter>);

#[inline]
unsafe fn handle<'a>(segmenter: *mut duanci_segmenter) -> Result<&'a mut Handle<Segmenter>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::exclusive(segmenter, "segmenter") }.map(|segmenter| &mut segmenter.0)
}

unsafe fn viewed<'a>(segmenter: *const duanci_segmenter) -> Result<&'a Handle<Segmenter>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(segmenter, "segmenter") }.map(|segmenter| &segmenter.0)
}

/// Makes a segmenter. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_new(
    model: *const duanci_model,
    options: *const duanci_options,
    out: *mut *mut duanci_segmenter,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let segmenter = Segmenter::new(&pointer::shared(model, "model")?.0, &types::options(options)?)?;
            Ok(duanci_segmenter(Handle::new(segmenter)))
        })
    }
}

/// Cuts `text` into tokens. A warm call allocates nothing. With no tokens, `*tokens` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segment(
    segmenter: *mut duanci_segmenter,
    text: *const c_char,
    length: usize,
    tokens: *mut *const duanci_token,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::tokens(handle(segmenter), text, length, tokens, count) }
}

/// Like duanci_segment, into the caller's buffer of `capacity` tokens. If they do not fit, nothing
/// is written, the status is DUANCI_ERROR_BUFFER, and `*count` is the number needed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segment_into(
    segmenter: *mut duanci_segmenter,
    text: *const c_char,
    length: usize,
    buffer: *mut duanci_token,
    capacity: usize,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::tokens_into(handle(segmenter), text, length, buffer, capacity, count) }
}

/// Cuts `text_count` texts that lie in one buffer. Text `i` is its bytes from `offsets[i]` to
/// `offsets[i + 1]`, and its tokens are those from `(*starts)[i]` to `(*starts)[i + 1]`. A token's
/// bytes and position count from the start of its own text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segment_batch(
    segmenter: *mut duanci_segmenter,
    text: *const c_char,
    offsets: *const usize,
    text_count: usize,
    tokens: *mut *const duanci_token,
    starts: *mut *const usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::batch(handle(segmenter), text, offsets, text_count, tokens, starts) }
}

/// Cuts `text`, of at most 65,536 characters, under a request.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segment_request(
    segmenter: *mut duanci_segmenter,
    text: *const c_char,
    length: usize,
    request: *const duanci_request,
    tokens: *mut *const duanci_token,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = ArrayOut::new(tokens, count);
        call(handle(segmenter), |handle| {
            out?.set(handle.inner.solve(pointer::text(text, length)?, &types::request(request)?)?);
            Ok(())
        })
    }
}

/// Up to `n` segmentations, from a model of the `hybrid` or `ilp` method. The limits are 1,000
/// entries and 4,096 characters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segment_nbest(
    segmenter: *mut duanci_segmenter,
    text: *const c_char,
    length: usize,
    n: usize,
    out: *mut *mut duanci_analyses,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { listing(handle(segmenter), out, |segmenter| segmenter.n_best(pointer::text(text, length)?, n)) }
}

/// A span for each token of the last call, in the units that the options name. Without that option there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_spans(
    segmenter: *const duanci_segmenter,
    spans: *mut *const duanci_span,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::spans(viewed(segmenter), spans, count) }
}

/// Swaps the user dictionaries. On failure the old ones stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_set_dictionaries(
    segmenter: *mut duanci_segmenter,
    dictionaries: *const *const duanci_dictionary,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        call(handle(segmenter), |handle| {
            handle.inner.set_dictionaries(&types::dictionaries(dictionaries, count)?);
            Ok(())
        })
    }
}

/// Changes when the model, the dictionaries or the options would change the tokens, and so tells an
/// engine to rebuild its index. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_fingerprint(segmenter: *const duanci_segmenter) -> u64 {
    // SAFETY: passed on from the caller.
    unsafe { viewed(segmenter) }.map_or(0, |handle| handle.inner.fingerprint())
}

/// The message of the handle's last failed call, or "". It lasts until another call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_message(segmenter: *const duanci_segmenter) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { viewed(segmenter) })
}

/// Frees a segmenter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_segmenter_free(segmenter: *mut duanci_segmenter) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(segmenter) }
}

/// Writes the normal form of a token or any text: narrow, lower case and simplified, with no closing
/// NUL. `buffer` must not overlap `text`, and twice `length` is always enough. If `capacity` is not,
/// the status is DUANCI_ERROR_BUFFER and `*written` is the size needed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_normalize(
    text: *const c_char,
    length: usize,
    buffer: *mut c_char,
    capacity: usize,
    written: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller. Each piece goes to the part of the buffer that is still free.
    let body = || unsafe {
        let (written, mut fitted) = (pointer::cleared(written, "written")?, pointer::copy_out(&[], buffer, capacity)?);
        normalize(pointer::text(text, length)?, |piece| {
            fitted = fitted
                && pointer::copy_out(piece, buffer.cast::<u8>().wrapping_add(*written), capacity - *written)
                    .is_ok_and(|fitted| fitted);
            *written += piece.len();
        });
        buffer_outcome(fitted)
    };
    guard(body).map_or_else(|failure| failure.status, |()| DUANCI_OK)
}
