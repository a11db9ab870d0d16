//! Keywords.

use std::ffi::{CStr, c_char, c_void};

use bytemuck::{Pod, Zeroable};
use duanci_core::error::{Error, Result};

use super::dictionary::duanci_dictionary;
use super::model::duanci_model;
use super::pointer;
use super::results::{self, ArrayOut, Handle};
use super::status::{DUANCI_ERROR_ARGUMENT, DUANCI_OK, check_flags, creating, duanci_error, duanci_status, reporting};
use super::types::{self, duanci_options, duanci_span};
use crate::extract::{Extractor, KeywordOptions, Method, Rarities, RarityCounter};

/// Keyword method: noun phrases of up to four words. The best has weight 1.
pub const DUANCI_KEYWORDS_PHRASE: u32 = 0;
/// Keyword method: single words, weighed by their share of the text times their rarity.
pub const DUANCI_KEYWORDS_TFIDF: u32 = 1;
/// Keyword method: single words, ranked by the words that they stand near. The best has weight 1.
pub const DUANCI_KEYWORDS_TEXTRANK: u32 = 2;

/// Keyword flag: turn the built-in stop words off.
pub const DUANCI_KEEP_COMMON_WORDS: u32 = 1;

/// The inverse document frequencies of words. Any number of threads may use them at once.
pub struct duanci_rarities(Rarities);

/// One thread's scratch for finding keywords.
pub struct duanci_extractor(Handle<Extractor>);

/// The settings of an extractor. Zero is each field's default.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct duanci_keyword_options {
    pub size: u32,
    /// A DUANCI_KEYWORDS_ value.
    pub method: u32,
    /// DUANCI_KEEP_COMMON_WORDS, or 0.
    pub flags: u32,
    /// TextRank links words that are fewer than this many tokens apart: from 2 to 100, or 0 for 5.
    pub window: u32,
    /// NUL-terminated words and phrases that are no keyword, and words that are no part of one.
    pub stop_words: *const *const c_char,
    pub stop_word_count: usize,
    /// The names of the tags that a keyword's words may have. With none, the method chooses.
    pub tags: *const *const c_char,
    pub tag_count: usize,
    /// Rarities in place of the model's, or NULL. The extractor keeps them alive.
    pub rarities: *const duanci_rarities,
}

/// A word or phrase of the caller's text.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_keyword {
    /// Higher is better. The method gives the scale.
    pub weight: f64,
    /// The bytes of the first occurrence of its commonest spelling.
    pub start: u32,
    pub end: u32,
    /// Its occurrences are `span_count` of duanci_extractor_spans, from this one on.
    pub first_span: u32,
    pub span_count: u32,
    /// The tag of its last word, for duanci_extractor_tag_name.
    pub tag: u16,
    pub reserved: [u16; 3],
}

unsafe fn strings(list: *const *const c_char, count: usize, name: &str) -> Result<Vec<String>> {
    // SAFETY: passed on from the caller.
    unsafe {
        let string = |&string| Ok(pointer::utf8(pointer::c_string(string, name)?.to_bytes(), name)?.to_owned());
        pointer::slice(list, count, name)?.iter().map(string).collect()
    }
}

unsafe fn settings(given: *const duanci_keyword_options) -> Result<KeywordOptions> {
    // SAFETY: passed on from the caller.
    unsafe {
        let given = pointer::growable(given, "keyword_options")?;
        check_flags(given.flags, DUANCI_KEEP_COMMON_WORDS)?;
        let rarities = (!given.rarities.is_null()).then(|| pointer::shared(given.rarities, "rarities")).transpose()?;
        Ok(KeywordOptions {
            method: match given.method {
                DUANCI_KEYWORDS_PHRASE => Method::Phrase,
                DUANCI_KEYWORDS_TFIDF => Method::TfIdf,
                DUANCI_KEYWORDS_TEXTRANK => Method::TextRank,
                other => return Err(Error::argument(format!("`method` cannot be {other}"))),
            },
            stop_words: strings(given.stop_words, given.stop_word_count, "stop_words")?,
            keep_common_words: given.flags & DUANCI_KEEP_COMMON_WORDS != 0,
            tags: strings(given.tags, given.tag_count, "tags")?,
            rarities: rarities.map(|rarities| rarities.0.clone()),
            window: given.window,
        })
    }
}

/// Runs `body` on an extractor, and leaves any message in it.
unsafe fn call(extractor: *mut duanci_extractor, body: impl FnOnce(&mut Extractor) -> Result<()>) -> duanci_status {
    // SAFETY: passed on from the caller.
    let handle = unsafe { pointer::exclusive(extractor, "extractor") };
    results::call(handle.map(|handle| &mut handle.0), |handle| Ok(body(&mut handle.inner)?))
}

/// Makes an extractor. `options` says how text is cut and tagged, and either kind of options may be
/// NULL. The model needs a tagger, except for DUANCI_KEYWORDS_TFIDF with no choice of tags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_new(
    model: *const duanci_model,
    options: *const duanci_options,
    keyword_options: *const duanci_keyword_options,
    out: *mut *mut duanci_extractor,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let model = &pointer::shared(model, "model")?.0;
            let inner = Extractor::new(model, &types::options(options)?, &settings(keyword_options)?)?;
            Ok(duanci_extractor(Handle::new(inner)))
        })
    }
}

/// Up to `top` keywords of `text`, best first; SIZE_MAX asks for all. They last until the extractor's
/// next duanci_keywords. A warm call allocates nothing. With no keywords, `*keywords` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_keywords(
    extractor: *mut duanci_extractor,
    text: *const c_char,
    length: usize,
    top: usize,
    keywords: *mut *const duanci_keyword,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = ArrayOut::new(keywords, count);
        call(extractor, |extractor| {
            out?.set(extractor.extract(pointer::text(text, length)?, top)?);
            Ok(())
        })
    }
}

/// The occurrences of the last call's keywords: in bytes, or in the units that the options' `offsets` names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_spans(
    extractor: *const duanci_extractor,
    spans: *mut *const duanci_span,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    let (Ok(out), Ok(handle)) = (unsafe { (ArrayOut::new(spans, count), pointer::shared(extractor, "extractor")) })
    else {
        return DUANCI_ERROR_ARGUMENT;
    };
    out.set(handle.0.inner.all_spans());
    DUANCI_OK
}

/// The name of a keyword's tag, or NULL if there is no such tag. It lasts until the dictionaries are swapped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_tag_name(extractor: *const duanci_extractor, tag: u16) -> *const c_char {
    // SAFETY: passed on from the caller.
    let handle = unsafe { pointer::shared(extractor, "extractor") };
    handle.ok().and_then(|handle| handle.0.inner.c_tag_name(tag)).map_or(std::ptr::null(), CStr::as_ptr)
}

/// Swaps the user dictionaries. On failure the old ones stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_set_dictionaries(
    extractor: *mut duanci_extractor,
    dictionaries: *const *const duanci_dictionary,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { call(extractor, |extractor| extractor.set_dictionaries(&types::dictionaries(dictionaries, count)?)) }
}

/// The message of the handle's last failed call, or "". It lasts until another call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_message(extractor: *const duanci_extractor) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { pointer::shared(extractor, "extractor") }.map(|handle| &handle.0))
}

/// Frees an extractor.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_extractor_free(extractor: *mut duanci_extractor) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(extractor) }
}

/// Reads a file with a word and its rarity on each line, such as jieba's IDF files, in any encoding that can be detected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_rarities_open(
    path: *const c_char,
    out: *mut *mut duanci_rarities,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { creating(out, error, || Rarities::open(pointer::path(path)?).map(duanci_rarities)) }
}

/// Like duanci_rarities_open, from memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_rarities_from_bytes(
    bytes: *const c_void,
    length: usize,
    out: *mut *mut duanci_rarities,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            Rarities::from_bytes(pointer::slice(bytes.cast(), length, "bytes")?).map(duanci_rarities)
        })
    }
}

/// Counts rarities from `text_count` documents that lie in one buffer: document `i` is its bytes from
/// `offsets[i]` to `offsets[i + 1]`. Give the model and the options that the extractor will have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_rarities_count(
    model: *const duanci_model,
    options: *const duanci_options,
    text: *const c_char,
    offsets: *const usize,
    text_count: usize,
    out: *mut *mut duanci_rarities,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let mut counter = RarityCounter::new(&pointer::shared(model, "model")?.0, &types::options(options)?)?;
            let ends = if text_count == 0 { 0 } else { text_count.saturating_add(1) };
            let offsets = pointer::slice(offsets, ends, "offsets")?;
            if !offsets.is_sorted() {
                return Err(Error::argument("`offsets` must not decrease"));
            }
            let text = pointer::slice(text.cast::<u8>(), offsets.last().copied().unwrap_or(0), "text")?;
            offsets.windows(2).try_for_each(|ends| counter.add(&text[ends[0]..ends[1]]))?;
            counter.build().map(duanci_rarities)
        })
    }
}

/// Writes the file that duanci_rarities_open reads. It is replaced atomically.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_rarities_save(
    rarities: *const duanci_rarities,
    path: *const c_char,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { reporting(error, || pointer::shared(rarities, "rarities")?.0.save(pointer::path(path)?)) }
}

/// Frees rarities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_rarities_free(rarities: *mut duanci_rarities) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(rarities) }
}
