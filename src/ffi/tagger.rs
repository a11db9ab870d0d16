//! Taggers.

use std::ffi::{CStr, c_char};

use duanci_core::error::Result;
use duanci_core::error::memory::{self, Grow, ScratchPolicy};

use super::analyses::{duanci_analyses, listing};
use super::dictionary::duanci_dictionary;
use super::model::duanci_model;
use super::pointer;
use super::results::{ArrayOut, Handle, call};
use super::status::{creating, duanci_error, duanci_status};
use super::types::{self, DUANCI_NO_TAG, duanci_options, duanci_span, duanci_token, duanci_word};
use crate::{Tagger, Word};

/// One thread's scratch for tagging and chunking. It is cheap to make.
pub struct duanci_tagger {
    handle: Handle<Tagger>,
    words: Vec<Word>,
}

#[inline]
unsafe fn handle<'a>(tagger: *mut duanci_tagger) -> Result<&'a mut Handle<Tagger>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::exclusive(tagger, "tagger") }.map(|tagger| &mut tagger.handle)
}

unsafe fn viewed<'a>(tagger: *const duanci_tagger) -> Result<&'a Handle<Tagger>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(tagger, "tagger") }.map(|tagger| &tagger.handle)
}

/// The handle, and the host's words in the tagger's own list, so that a warm call allocates nothing.
unsafe fn with_words<'a>(
    tagger: *mut duanci_tagger,
    words: *const duanci_word,
    count: usize,
) -> (Result<&'a mut Handle<Tagger>>, Result<&'a [Word]>) {
    // SAFETY: passed on from the caller.
    let (tagger, given) = unsafe { (pointer::exclusive(tagger, "tagger"), pointer::slice(words, count, "words")) };
    let duanci_tagger { handle, words } = match tagger {
        Ok(tagger) => tagger,
        Err(error) => return (Err(error), Ok(&[])),
    };
    let convert = |given: &duanci_word| {
        let word = Word::new(given.start as usize..given.end as usize);
        if given.tag == DUANCI_NO_TAG { word } else { word.with_tag(given.tag) }
    };
    let converted = given.and_then(|given| {
        words.clear();
        words.shrink_to(ScratchPolicy::ALWAYS_KEPT.max(4 * given.len()));
        memory::reserve(words, given.len())?;
        words.extend(given.iter().map(convert));
        Ok(&words[..])
    });
    (Ok(handle), converted)
}

/// Makes a tagger from a model that has a tagger or a chunker. `options` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_new(
    model: *const duanci_model,
    options: *const duanci_options,
    out: *mut *mut duanci_tagger,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let tagger = Tagger::new(&pointer::shared(model, "model")?.0, &types::options(options)?)?;
            Ok(duanci_tagger { handle: Handle::new(tagger), words: Vec::new() })
        })
    }
}

/// Segments and tags `text`. The cuts are duanci_segment's, unless DUANCI_JOIN_NAMES is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    tokens: *mut *const duanci_token,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::tokens(handle(tagger), text, length, tokens, count) }
}

/// Like duanci_tag, into the caller's buffer, as duanci_segment_into does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag_into(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    buffer: *mut duanci_token,
    capacity: usize,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::tokens_into(handle(tagger), text, length, buffer, capacity, count) }
}

/// Like duanci_tag, for many texts, as duanci_segment_batch does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag_batch(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    offsets: *const usize,
    text_count: usize,
    tokens: *mut *const duanci_token,
    starts: *mut *const usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::batch(handle(tagger), text, offsets, text_count, tokens, starts) }
}

/// Tags words that the host has split, around the tags that it has fixed. Each word gives one token.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag_words(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    words: *const duanci_word,
    word_count: usize,
    tokens: *mut *const duanci_token,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    let (out, text, (handle, words)) =
        unsafe { (ArrayOut::new(tokens, count), pointer::text(text, length), with_words(tagger, words, word_count)) };
    call(handle, |handle| {
        out?.set(handle.inner.tag_words(text?, words?)?);
        Ok(())
    })
}

/// Up to `n` analyses, from a model of the `hmm`, `rerank` or `hybrid` method. Only a hybrid model's
/// differ in their cuts. The limits are 1,000 entries and 4,096 characters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag_nbest(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    n: usize,
    out: *mut *mut duanci_analyses,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { listing(handle(tagger), out, |tagger| tagger.n_best(pointer::text(text, length)?, n)) }
}

/// Like duanci_tag_nbest, for at most 4,096 words that the host has split.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tag_words_nbest(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    words: *const duanci_word,
    word_count: usize,
    n: usize,
    out: *mut *mut duanci_analyses,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let (handle, words) = with_words(tagger, words, word_count);
        listing(handle, out, |tagger| tagger.n_best_words(pointer::text(text, length)?, words?, n))
    }
}

/// Gives each word an IOB2 chunk label, from a model that has a chunker. `tags` has the name of each
/// word's part-of-speech tag, and the words' own `tag` fields are DUANCI_NO_TAG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_chunk_words(
    tagger: *mut duanci_tagger,
    text: *const c_char,
    length: usize,
    words: *const duanci_word,
    tags: *const *const c_char,
    word_count: usize,
    chunks: *mut *const u16,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let (out, (handle, words)) = (ArrayOut::new(chunks, count), with_words(tagger, words, word_count));
        call(handle, |handle| {
            let mut names = Vec::new();
            for &tag in pointer::slice(tags, word_count, "tags")? {
                names.checked_push(pointer::c_string(tag, "tags")?.to_bytes());
            }
            out?.set(handle.inner.chunk_words(pointer::text(text, length)?, words?, &names)?);
            Ok(())
        })
    }
}

/// The number of tags: the model's, and then those that only the dictionaries have. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_tag_count(tagger: *const duanci_tagger) -> usize {
    // SAFETY: passed on from the caller.
    unsafe { viewed(tagger) }.map_or(0, |handle| handle.inner.tag_count())
}

/// The name of a tag, or NULL if there is no such tag. It lasts until the dictionaries are swapped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_tag_name(tagger: *const duanci_tagger, tag: u16) -> *const c_char {
    // SAFETY: passed on from the caller.
    unsafe { viewed(tagger) }
        .ok()
        .and_then(|handle| handle.inner.c_tag_name(tag))
        .map_or(std::ptr::null(), CStr::as_ptr)
}

/// The tag with this name, or DUANCI_NO_TAG.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_tag_id(tagger: *const duanci_tagger, name: *const c_char) -> u16 {
    // SAFETY: passed on from the caller.
    let (Ok(handle), Ok(Some(name))) = (unsafe { (viewed(tagger), pointer::optional_str(name, "name")) }) else {
        return DUANCI_NO_TAG;
    };
    handle.inner.tag_id(name).unwrap_or(DUANCI_NO_TAG)
}

/// The name of a chunk label, such as "B-NP", or NULL past the last. It lasts as long as the tagger.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_chunk_name(tagger: *const duanci_tagger, chunk: u16) -> *const c_char {
    // SAFETY: passed on from the caller.
    unsafe { viewed(tagger) }
        .ok()
        .and_then(|handle| handle.inner.c_chunk_name(chunk))
        .map_or(std::ptr::null(), CStr::as_ptr)
}

/// As duanci_segmenter_spans.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_spans(
    tagger: *const duanci_tagger,
    spans: *mut *const duanci_span,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { Handle::spans(viewed(tagger), spans, count) }
}

/// Swaps the user dictionaries, and with them the tags that only they have. On failure the old ones stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_set_dictionaries(
    tagger: *mut duanci_tagger,
    dictionaries: *const *const duanci_dictionary,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        call(handle(tagger), |handle| Ok(handle.inner.set_dictionaries(&types::dictionaries(dictionaries, count)?)?))
    }
}

/// As duanci_segmenter_fingerprint, covering the tags too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_fingerprint(tagger: *const duanci_tagger) -> u64 {
    // SAFETY: passed on from the caller.
    unsafe { viewed(tagger) }.map_or(0, |handle| handle.inner.fingerprint())
}

/// As duanci_segmenter_message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_message(tagger: *const duanci_tagger) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { viewed(tagger) })
}

/// Frees a tagger.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_tagger_free(tagger: *mut duanci_tagger) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(tagger) }
}
