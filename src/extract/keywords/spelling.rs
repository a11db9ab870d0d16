//! The key of a word or phrase, which is the same however the phrase was cut into words.

use crate::text::character::{decode, normal, symbol_table};
use crate::text::class::{ZERO, is_core_han};

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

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
        Reading::read(word).spelling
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
    #[inline(always)]
    pub fn read(word: &[u8]) -> Self {
        Self::read_han(word).unwrap_or_else(|| Self::read_any(word))
    }

    #[inline(always)]
    fn read_han(word: &[u8]) -> Option<Self> {
        let (characters @ ([_] | [_, _] | [_, _, _] | [_, _, _, _]), []) = word.as_chunks::<3>() else { return None };
        let (table, mut spelling, mut packed) = (symbol_table(), Spelling::EMPTY, 0);
        for (index, &[a, b, c]) in characters.iter().enumerate() {
            let symbol = table[usize::from(a & 0x0F) << 12 | usize::from(b & 0x3F) << 6 | usize::from(c & 0x3F)];
            let is_whole = u32::from_be_bytes([0, a, b, c]) & 0xF0_C0_C0 == 0xE0_80_80;
            if !(is_whole & is_core_han(symbol.into()) & (symbol != ZERO)) {
                return None;
            }
            spelling = spelling.then_character(symbol.into());
            packed |= u64::from(symbol) << (16 * index);
        }
        Some(Self { spelling, characters: characters.len(), packed: Some(packed) })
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
            let word = format!("學{c}");
            assert_eq!(Spelling::of(word.as_bytes()).key, Reading::read_any(word.as_bytes()).spelling.key, "{c}");
        }
    }

    #[test]
    fn a_key_ignores_cuts_script_case_and_spaces() {
        let of = |word: &str| Spelling::of(word.as_bytes());
        assert_eq!(of("Ｌinux").then(of("內核")).then(of("模块")).key, of("linux 内核模块").key);
        assert_ne!(of("内核").then(of("模块")).key, of("模块内核").key);
    }
}
