//! The key of a word or phrase, which is the same however the phrase was cut into words.

use std::ops::Range;

use duanci_core::simd::window;
use duanci_core::text::character::{decode, normal, symbol_table};
use duanci_core::text::class::{ZERO, is_core_han};

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
const POWERS: [u64; 5] = [1, BASE, BASE.wrapping_pow(2), BASE.wrapping_pow(3), BASE.wrapping_pow(4)];

/// A polynomial hash of a normal form, without its spaces.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    pub key: u64,
    /// [`BASE`] to the power of the length.
    shift: u64,
}

impl Spelling {
    pub const EMPTY: Self = Self { key: 0, shift: 1 };

    pub fn of(word: &[u8]) -> Self {
        Reading::read_any(word).spelling
    }

    /// The spelling of this and then `next`.
    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        Self {
            key: self.key.wrapping_mul(next.shift).wrapping_add(next.key),
            shift: self.shift.wrapping_mul(next.shift),
        }
    }

    #[inline(always)]
    fn then_character(self, code: u32) -> Self {
        self.then(Self { key: code.into(), shift: BASE })
    }
}

/// What one reading of a word's bytes tells.
pub struct Reading {
    pub spelling: Spelling,
    pub characters: usize,
    /// The key of its symbols, if it is up to four common Han characters.
    pub packed: Option<u64>,
}

impl Reading {
    /// Reads the word at these bytes of `text`.
    #[inline(always)]
    pub fn read(text: &[u8], word: Range<usize>) -> Self {
        Self::read_han(&text[word.start..], word.len()).unwrap_or_else(|| Self::read_any(&text[word]))
    }

    /// Reads four characters whatever the word's `length`, since a branch on that is often guessed wrong.
    #[inline(always)]
    fn read_han(rest: &[u8], length: usize) -> Option<Self> {
        let (bytes, table, characters) = (rest.first_chunk::<13>()?, symbol_table(), length / 3);
        let (mut packed, mut han) = (0, 0_u32);
        for index in 0..4 {
            let own = u32::from_be_bytes(*window(bytes, 3 * index)) >> 8;
            let symbol = table[(own >> 4 & 0xF000 | own >> 2 & 0xFC0 | own & 0x3F) as usize];
            let is_han = (own & 0xF0_C0_C0 == 0xE0_80_80) & is_core_han(symbol.into()) & (symbol != ZERO);
            (packed, han) = (packed | u64::from(symbol) << (16 * index), han | u32::from(is_han) << index);
        }
        if (length != 3 * characters) | (characters.wrapping_sub(1) >= han.trailing_ones() as usize) {
            return None;
        }
        let unused = 64 - 16 * characters;
        let terms = (0..4).map(|index| (packed << unused >> (16 * index) & 0xFFFF).wrapping_mul(POWERS[3 - index]));
        let spelling = Spelling { key: terms.fold(0, u64::wrapping_add), shift: POWERS[characters] };
        Some(Self { spelling, characters, packed: Some(packed << unused >> unused) })
    }

    #[inline(never)]
    fn read_any(word: &[u8]) -> Self {
        let (mut spelling, mut characters, mut at) = (Spelling::EMPTY, 0, 0);
        while at < word.len() {
            let (c, length) = decode(word, at).unwrap_or((char::REPLACEMENT_CHARACTER, 1));
            // As in the symbol table, nothing folds out of the basic plane.
            let folded = Some(normal(c)).filter(|folded| folded.len_utf8() <= c.len_utf8().max(3)).unwrap_or(c);
            if folded != ' ' {
                (spelling, characters) = (spelling.then_character(folded.into()), characters + 1);
            }
            at += length;
        }
        Self { spelling, characters, packed: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_reading_agrees_with_the_general_one() {
        for c in '\u{800}'..='\u{FFFF}' {
            let text = format!("學{c}生们好");
            for length in [3, 4, 6, 9, 12, 15] {
                let (quick, general) =
                    (Reading::read(text.as_bytes(), 0..length), Spelling::of(&text.as_bytes()[..length]));
                assert_eq!((quick.spelling.key, quick.spelling.shift), (general.key, general.shift), "{c}, {length}");
            }
        }
    }

    #[test]
    fn a_key_ignores_cuts_script_case_and_spaces() {
        let of = |word: &str| Spelling::of(word.as_bytes());
        assert_eq!(of("Ｌinux").then(of("內核")).then(of("模块")).key, of("linux 内核模块").key);
        assert_ne!(of("内核").then(of("模块")).key, of("模块内核").key);
    }
}
