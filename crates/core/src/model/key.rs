//! Keys: the 64-bit names of words and features. Model files store them, so they are frozen.

use xxhash_rust::xxh3::xxh3_64;

use crate::simd::halves::{self, Halves};
use crate::simd::{Kernels, LANES, window};
use crate::text::Words;
use crate::text::symbol::{LATIN_WORD, LETTER};

const ROTATION: u32 = 26;
const FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// Folds `value` into `key`. For a given `key`, different values give different results.
#[inline(always)]
pub const fn extend(key: u64, value: u64) -> u64 {
    let mixed = (key.rotate_left(ROTATION) ^ value).wrapping_mul(FACTOR);
    mixed ^ mixed >> 32
}

/// [`extend`] in each lane.
#[inline(always)]
pub fn extend_lanes<S: Kernels>(simd: S, keys: Halves<S>, values: Halves<S>) -> Halves<S> {
    let mixed = halves::xor(simd, halves::rotate_left(simd, keys, ROTATION), values);
    halves::fold(simd, halves::multiply(simd, mixed, FACTOR), 32)
}

/// The key of a feature: its template's number, then its values.
#[inline(always)]
pub fn feature<const N: usize>(template: u64, values: [u64; N]) -> u64 {
    values.into_iter().fold(extend(0x2545_F491_4F6C_DD1D, template), extend)
}

/// The key of a string of symbols. Up to four symbols are their own key.
#[inline(always)]
pub fn symbols(symbols: &[u16]) -> u64 {
    let pack = |four: &[u16]| four.iter().rev().fold(0, |key, &symbol| key << 16 | u64::from(symbol));
    match symbols.split_at_checked(4) {
        Some((head, tail)) => tail.chunks(4).fold(pack(head), |key, four| extend(extend(key, 0), pack(four))),
        None => pack(symbols),
    }
}

/// [`symbols`] of a stretch of `all`, with no branch on a length of up to four where `all` is padded.
#[inline(always)]
pub fn symbols_at(all: &[u16], word: std::ops::Range<usize>) -> u64 {
    match (all.get(word.start..word.start + 4), word.len()) {
        (Some(four), length @ 1..=4) => symbols(four) & u64::MAX >> (64 - 16 * length),
        _ => symbols(&all[word]),
    }
}

/// [`symbols`] of each symbol and the next.
#[inline(always)]
pub fn pairs<S: Kernels>(simd: S, symbols: &[u16; LANES + 1]) -> S::Row {
    simd.add(simd.widen_symbols(window(symbols, 0)), simd.shift_all_left(simd.widen_symbols(window(symbols, 1)), 16))
}

/// Whether a key of up to four symbols has one whose bits under `mask` are `wanted`, which is not zero.
#[inline(always)]
pub fn has_symbol(packed: u64, mask: u16, wanted: u16) -> bool {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let differs = (packed & (u64::from(mask) * EACH)) ^ (u64::from(wanted) * EACH);
    differs.wrapping_sub(EACH) & !differs & (0x8000 * EACH) != 0
}

/// The key of bytes as they are.
#[inline]
pub fn bytes(bytes: &[u8]) -> u64 {
    xxh3_64(bytes)
}

/// The key of a word for a tagger. Han characters are folded and numbers go by their class, but
/// letters keep their spelling and case.
#[inline(always)]
pub fn word(words: &Words<'_>, word: usize) -> u64 {
    let units = words.units_of(word);
    if let (Some(four), length @ 1..=4) = (words.symbols.get(units.start..units.start + 4), units.len()) {
        let packed = symbols(four) & u64::MAX >> (64 - 16 * length);
        if !has_symbol(packed, 0xFF00, LETTER) {
            return packed;
        }
    }
    any_word(words, word)
}

#[inline(never)]
fn any_word(words: &Words<'_>, word: usize) -> u64 {
    let own = words.symbols_of(word);
    if own.iter().any(|symbol| (LETTER..=LATIN_WORD).contains(symbol)) {
        bytes(words.text_of(word))
    } else {
        symbols(own)
    }
}
