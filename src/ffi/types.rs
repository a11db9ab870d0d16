//! The structs and constants of the header, and their conversions.
#![allow(dead_code, reason = "most constants are for the header, and the host tests pin them")]

use std::ffi::c_char;
use std::time::Duration;

use bytemuck::{Pod, Zeroable};
use duanci_core::error::{Error, Result, memory};

use super::dictionary::duanci_dictionary;
use super::pointer;
use super::status::check_flags;
use crate::fields::with;
use crate::{Backend, Dictionary, Mode, Offsets, Options, Request, Solver};

/// Kind: Han characters, perhaps with others among them.
pub const DUANCI_KIND_WORD: u8 = 0;
/// Kind: digits, with their separators and percent sign.
pub const DUANCI_KIND_NUMBER: u8 = 1;
/// Kind: a word in Latin or any other alphabet.
pub const DUANCI_KIND_LATIN: u8 = 2;
/// Kind: punctuation and symbols.
pub const DUANCI_KIND_PUNCTUATION: u8 = 3;
/// Kind: white space and control characters.
pub const DUANCI_KIND_SPACE: u8 = 4;
/// Kind: a URL or an e-mail address.
pub const DUANCI_KIND_URL: u8 = 5;
/// Kind: one emoji.
pub const DUANCI_KIND_EMOJI: u8 = 6;
/// Kind: bytes that are not UTF-8.
pub const DUANCI_KIND_INVALID: u8 = 7;

/// No tag.
pub const DUANCI_NO_TAG: u16 = 65535;

/// Mode: the model's words. They tile the text.
pub const DUANCI_MODE_DEFAULT: u32 = 0;
/// Mode: the smallest sensible words, with no overlap.
pub const DUANCI_MODE_FINE: u32 = 1;
/// Mode: the default and fine tokens, and the other words that a query might ask for.
pub const DUANCI_MODE_SEARCH: u32 = 2;

/// Back end: the fastest that the processor has. All give the same tokens.
pub const DUANCI_BACKEND_AUTO: u32 = 0;
pub const DUANCI_BACKEND_SCALAR: u32 = 1;
/// Back end: SSE2 or NEON.
pub const DUANCI_BACKEND_PORTABLE: u32 = 2;
pub const DUANCI_BACKEND_AVX2: u32 = 3;
pub const DUANCI_BACKEND_AVX512: u32 = 4;

/// Offsets: bytes only.
pub const DUANCI_OFFSETS_NONE: u32 = 0;
/// Offsets: also spans in code points. Each invalid byte counts as one.
pub const DUANCI_OFFSETS_CHARACTERS: u32 = 1;
/// Offsets: also spans in UTF-16 code units.
pub const DUANCI_OFFSETS_UTF16: u32 = 2;

/// Flag: leave out white space.
pub const DUANCI_DROP_SPACE: u32 = 1;
/// Flag: leave out punctuation.
pub const DUANCI_DROP_PUNCTUATION: u32 = 2;
/// Flag: join words that spell a word of three or more characters found elsewhere in the text.
pub const DUANCI_CONSISTENT: u32 = 4;
/// Flag: a tagger gives Universal POS tags.
pub const DUANCI_UNIVERSAL_TAGS: u32 = 8;
/// Flag: a tagger joins a surname and the given name after it.
pub const DUANCI_JOIN_NAMES: u32 = 16;

/// Solver: the lattice where it can meet the request, and otherwise HiGHS.
pub const DUANCI_SOLVER_AUTO: u32 = 0;
pub const DUANCI_SOLVER_LATTICE: u32 = 1;
/// Solver: the integer program, in a library built with the `ilp` feature.
pub const DUANCI_SOLVER_HIGHS: u32 = 2;

/// A span of the caller's text. Starts and positions never decrease from one token to the next.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_token {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
    /// Counted from 0, with no holes. In search mode, the fine tokens carry the positions.
    pub position: u32,
    /// A DUANCI_KIND_ value.
    pub kind: u8,
    /// How many positions the token covers. Only search mode gives more than 1.
    pub position_length: u8,
    /// For duanci_tagger_tag_name. A segmenter gives DUANCI_NO_TAG.
    pub tag: u16,
}

/// A half-open range.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_span {
    pub start: u32,
    pub end: u32,
}

/// A word that the host has split off: bytes of its text, and a tag that is fixed or DUANCI_NO_TAG.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct duanci_word {
    pub start: u32,
    pub end: u32,
    pub tag: u16,
}

/// The settings of a segmenter or tagger. Zero is each field's default.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct duanci_options {
    pub size: u32,
    /// A DUANCI_MODE_ value. A tagger takes no search mode.
    pub mode: u32,
    /// DUANCI_DROP_SPACE and the other flags, ORed.
    pub flags: u32,
    /// A DUANCI_OFFSETS_ value.
    pub offsets: u32,
    /// A DUANCI_BACKEND_ value.
    pub backend: u32,
    /// Must be 0.
    pub reserved: u32,
    /// Where several have a word, the last one's entry counts.
    pub dictionaries: *const *const duanci_dictionary,
    pub dictionary_count: usize,
}

/// Conditions on one segmentation. All but `words` need a model of the `ilp` method.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct duanci_request {
    pub size: u32,
    /// A DUANCI_SOLVER_ value.
    pub solver: u32,
    /// Bounds on the number of tokens that are not white space. 0 is no bound.
    pub min_words: u32,
    pub max_words: u32,
    /// How long HiGHS may search. 0 is ten seconds.
    pub time_limit_ms: u64,
    /// Byte spans that must each be one token.
    pub words: *const duanci_span,
    pub word_count: usize,
    /// Byte spans that must not be a token.
    pub not_words: *const duanci_span,
    pub not_word_count: usize,
    /// NUL-terminated strings that must have the same cuts inside them wherever they occur.
    pub alike: *const *const c_char,
    pub alike_count: usize,
}

pub(super) fn choice<T: Copy>(name: &str, value: u32, choices: &[T]) -> Result<T> {
    choices.get(value as usize).copied().ok_or_else(|| Error::argument(format!("`{name}` cannot be {value}")))
}

pub(super) unsafe fn dictionaries(list: *const *const duanci_dictionary, count: usize) -> Result<Vec<Dictionary>> {
    // SAFETY: passed on from the caller.
    unsafe {
        pointer::slice(list, count, "dictionaries")?
            .iter()
            .map(|&one| Ok(pointer::shared(one, "dictionaries")?.0.clone()))
            .collect()
    }
}

pub(super) unsafe fn options(given: *const duanci_options) -> Result<Options> {
    // SAFETY: passed on from the caller.
    let given = unsafe { pointer::growable(given, "options") }?;
    check_flags(
        given.flags,
        DUANCI_DROP_SPACE | DUANCI_DROP_PUNCTUATION | DUANCI_CONSISTENT | DUANCI_UNIVERSAL_TAGS | DUANCI_JOIN_NAMES,
    )?;
    choice("reserved", given.reserved, &[()])?;
    Ok(with!(Options::default(), {
        mode: choice("mode", given.mode, &[Mode::Default, Mode::Fine, Mode::Search])?,
        backend: choice(
            "backend",
            given.backend,
            &[Backend::Auto, Backend::Scalar, Backend::Portable, Backend::Avx2, Backend::Avx512],
        )?,
        offsets: choice("offsets", given.offsets, &[Offsets::None, Offsets::Characters, Offsets::Utf16])?,
        // SAFETY: passed on from the caller.
        dictionaries: unsafe { dictionaries(given.dictionaries, given.dictionary_count) }?,
        drop_space: given.flags & DUANCI_DROP_SPACE != 0,
        drop_punctuation: given.flags & DUANCI_DROP_PUNCTUATION != 0,
        consistent: given.flags & DUANCI_CONSISTENT != 0,
        universal_tags: given.flags & DUANCI_UNIVERSAL_TAGS != 0,
        join_names: given.flags & DUANCI_JOIN_NAMES != 0,
    }))
}

pub(super) unsafe fn request(given: *const duanci_request) -> Result<Request> {
    let ranges = |spans: &[duanci_span]| spans.iter().map(|span| span.start as usize..span.end as usize).collect();
    let bound = |words: u32| (words > 0).then_some(words as usize);
    // SAFETY: passed on from the caller.
    unsafe {
        let given = pointer::growable(given, "request")?;
        memory::check_for(
            given.word_count.saturating_add(given.not_word_count).saturating_add(given.alike_count).min(1 << 32) << 6,
        )?;
        let string = |&string| Ok(pointer::utf8(pointer::c_string(string, "alike")?.to_bytes(), "alike")?.to_owned());
        Ok(with!(Request::default(), {
            words: ranges(pointer::slice(given.words, given.word_count, "words")?),
            not_words: ranges(pointer::slice(given.not_words, given.not_word_count, "not_words")?),
            alike: pointer::slice(given.alike, given.alike_count, "alike")?
                .iter()
                .map(string)
                .collect::<Result<_>>()?,
            min_words: bound(given.min_words),
            max_words: bound(given.max_words),
            time_limit: (given.time_limit_ms > 0).then(|| Duration::from_millis(given.time_limit_ms)),
            solver: choice("solver", given.solver, &[Solver::Auto, Solver::Lattice, Solver::Highs])?,
        }))
    }
}
