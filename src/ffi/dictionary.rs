//! User dictionaries and their builder.

use std::ffi::{CStr, c_char, c_void};

use duanci_core::error::{Result, memory};

use super::model::{DUANCI_OPEN_COPY, DUANCI_OPEN_POPULATE, DUANCI_OPEN_VERIFY};
use super::pointer;
use super::status::check_flags;
use super::status::{creating, duanci_error, duanci_status, reporting};
use crate::fields::with;
use crate::{Dictionary, DictionaryBuilder, Entry, Reading};

/// Word flag: the word wins wherever it occurs.
pub const DUANCI_WORD_FORCE: u32 = 1;
/// Word flag: the word is never a token.
pub const DUANCI_WORD_FORBID: u32 = 2;

/// Read flag: go on past a bad count or a damaged line of a text dictionary, and leave a warning.
pub const DUANCI_READ_LENIENT: u32 = 16;
/// Read flag: pay no heed to counts, so that a word with a count of 0 is a plain word.
pub const DUANCI_READ_IGNORE_COUNTS: u32 = 32;
/// Read flag: give the entries that release 1 gave, even for a file that it misread, which leaves a
/// warning. It keeps an index whole that was built then. A file that release 1 refused is read as usual.
pub const DUANCI_READ_RELEASE_1: u32 = 64;

/// An immutable user dictionary.
pub struct duanci_dictionary(pub(super) Dictionary);

/// Collects the entries of a dictionary. A later entry for a word replaces an earlier one.
pub struct duanci_builder(DictionaryBuilder);

/// The read flags among `flags`, which may have those of `others` too.
fn reading(flags: u32, others: u32) -> Result<Reading> {
    check_flags(flags, others | DUANCI_READ_LENIENT | DUANCI_READ_IGNORE_COUNTS | DUANCI_READ_RELEASE_1)?;
    Ok(with!(Reading::default(), {
        lenient: flags & DUANCI_READ_LENIENT != 0,
        ignore_counts: flags & DUANCI_READ_IGNORE_COUNTS != 0,
        release_1: flags & DUANCI_READ_RELEASE_1 != 0,
    }))
}

fn opening(flags: u32) -> Result<Reading> {
    reading(flags, DUANCI_OPEN_COPY | DUANCI_OPEN_VERIFY | DUANCI_OPEN_POPULATE)
}

fn verified(dictionary: Dictionary, flags: u32) -> Result<duanci_dictionary> {
    if flags & DUANCI_OPEN_POPULATE != 0 {
        dictionary.populate();
    }
    if flags & DUANCI_OPEN_VERIFY != 0 {
        dictionary.verify()?;
    }
    Ok(duanci_dictionary(dictionary))
}

/// Maps a compiled dictionary, or reads a text one in any shape and encoding that can be detected.
/// `flags`, and what may be done to a mapped file, are as for duanci_model_open. `flags` may also
/// have DUANCI_READ_ values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_open(
    path: *const c_char,
    flags: u32,
    out: *mut *mut duanci_dictionary,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let (path, reading) = (pointer::path(path)?, opening(flags)?);
            let open = if flags & DUANCI_OPEN_COPY != 0 { Dictionary::read_with } else { Dictionary::open_with };
            let dictionary = open(path, reading);
            verified(dictionary?, flags).map_err(|error| error.in_file(path))
        })
    }
}

/// Copies a compiled or text dictionary from memory. `flags` may have DUANCI_OPEN_VERIFY and
/// DUANCI_READ_ values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_from_bytes(
    bytes: *const c_void,
    length: usize,
    flags: u32,
    out: *mut *mut duanci_dictionary,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            verified(
                Dictionary::from_bytes_with(pointer::slice(bytes.cast(), length, "bytes")?, opening(flags)?)?,
                flags,
            )
        })
    }
}

/// Writes the compiled form, which opens in constant time. The file is replaced atomically.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_save(
    dictionary: *const duanci_dictionary,
    path: *const c_char,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { reporting(error, || pointer::shared(dictionary, "dictionary")?.0.save(pointer::path(path)?)) }
}

/// A hash of the entries, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_fingerprint(dictionary: *const duanci_dictionary) -> u64 {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(dictionary, "dictionary") }.map_or(0, |dictionary| dictionary.0.fingerprint())
}

/// The number of entries, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_word_count(dictionary: *const duanci_dictionary) -> usize {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(dictionary, "dictionary") }.map_or(0, |dictionary| dictionary.0.word_count())
}

/// A warning from the reading of a text dictionary, counted from 0, or NULL past the last. It names
/// the line and the cause, and lasts as long as the dictionary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_warning(
    dictionary: *const duanci_dictionary,
    index: usize,
) -> *const c_char {
    // SAFETY: passed on from the caller.
    let dictionary = unsafe { pointer::shared(dictionary, "dictionary") }.ok();
    dictionary.and_then(|dictionary| dictionary.0.c_warning(index)).map_or(std::ptr::null(), CStr::as_ptr)
}

/// Frees a dictionary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_dictionary_free(dictionary: *mut duanci_dictionary) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(dictionary) }
}

/// An empty builder. `flags` may have DUANCI_WORD_FORCE, which forces every word, and
/// DUANCI_READ_ values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_new(
    flags: u32,
    out: *mut *mut duanci_builder,
    error: *mut *mut duanci_error,
) -> duanci_status {
    let make = || {
        let mut builder = DictionaryBuilder::new();
        builder.set_reading(reading(flags, DUANCI_WORD_FORCE)?);
        if flags & DUANCI_WORD_FORCE != 0 {
            builder.force_all();
        }
        Ok(duanci_builder(builder))
    };
    // SAFETY: passed on from the caller.
    unsafe { creating(out, error, make) }
}

/// Adds a UTF-8 word of at most 64 characters, where a number or a Latin word counts as one.
/// `tag` may be NULL, and `flags` has DUANCI_WORD_ values.
/// `split` lists byte offsets inside the word at which it is to be cut, and is usually empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_add_word(
    builder: *mut duanci_builder,
    word: *const c_char,
    length: usize,
    tag: *const c_char,
    flags: u32,
    split: *const u32,
    split_count: usize,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            check_flags(flags, DUANCI_WORD_FORCE | DUANCI_WORD_FORBID)?;
            memory::check()?;
            let entry = with!(Entry::default(), {
                tag: pointer::optional_str(tag, "tag")?.map(memory::owned),
                force: flags & DUANCI_WORD_FORCE != 0,
                forbid: flags & DUANCI_WORD_FORBID != 0,
                split: memory::collected(pointer::slice(split, split_count, "split")?.iter().map(|&at| at as usize)),
            });
            let word = pointer::utf8(pointer::slice(word.cast(), length, "word")?, "word")?;
            pointer::exclusive(builder, "builder")?.0.add(word, &entry).map(drop)
        })
    }
}

/// Removes a word's entry. A word that has none is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_remove_word(
    builder: *mut duanci_builder,
    word: *const c_char,
    length: usize,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            pointer::exclusive(builder, "builder")?
                .0
                .remove(pointer::utf8(pointer::slice(word.cast(), length, "word")?, "word")?);
            Ok(())
        })
    }
}

/// Adds the lines of a text dictionary. `encoding` is a label such as "gbk", or NULL to detect it.
/// If a line cannot be read, nothing is added, unless the builder has DUANCI_READ_LENIENT.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_add_text(
    builder: *mut duanci_builder,
    bytes: *const c_void,
    length: usize,
    encoding: *const c_char,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            let (bytes, encoding) =
                (pointer::slice(bytes.cast(), length, "bytes")?, pointer::optional_str(encoding, "encoding")?);
            pointer::exclusive(builder, "builder")?.0.add_text(bytes, encoding).map(drop)
        })
    }
}

/// Like duanci_builder_add_text, from a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_add_file(
    builder: *mut duanci_builder,
    path: *const c_char,
    encoding: *const c_char,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            let (path, encoding) = (pointer::path(path)?, pointer::optional_str(encoding, "encoding")?);
            pointer::exclusive(builder, "builder")?.0.add_file(path, encoding).map(drop)
        })
    }
}

/// As duanci_dictionary_warning, for all the text added so far. It lasts as long as the builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_warning(builder: *const duanci_builder, index: usize) -> *const c_char {
    // SAFETY: passed on from the caller.
    let builder = unsafe { pointer::shared(builder, "builder") }.ok();
    builder.and_then(|builder| builder.0.c_warning(index)).map_or(std::ptr::null(), CStr::as_ptr)
}

/// The dictionary of the entries so far, with the warnings so far. The builder can go on afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_build(
    builder: *const duanci_builder,
    out: *mut *mut duanci_dictionary,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { creating(out, error, || pointer::shared(builder, "builder")?.0.build().map(duanci_dictionary)) }
}

/// Frees a builder.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_builder_free(builder: *mut duanci_builder) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(builder) }
}
