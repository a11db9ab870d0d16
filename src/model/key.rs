//! Keys: the 64-bit names of words and features. Model files store them, so they are frozen.

use xxhash_rust::xxh3::xxh3_64;

/// Folds `value` into `key`. For a given `key`, different values give different results.
#[inline(always)]
pub const fn extend(key: u64, value: u64) -> u64 {
    let mixed = (key.rotate_left(26) ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    mixed ^ mixed >> 32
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

/// The key of bytes as they are.
#[inline]
pub fn bytes(bytes: &[u8]) -> u64 {
    xxh3_64(bytes)
}

/// The key of a word for a tagger. Han characters are folded and numbers go by their class, but
/// letters keep their spelling and case.
#[inline(always)]
pub fn word(words: &crate::text::Words<'_>, word: usize) -> u64 {
    use crate::text::symbol::{LATIN_WORD, LETTER};
    let own = words.symbols_of(word);
    if own.iter().any(|symbol| (LETTER..=LATIN_WORD).contains(symbol)) {
        bytes(words.text_of(word))
    } else {
        symbols(own)
    }
}
