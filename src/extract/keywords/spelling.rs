//! The key of a word or phrase, which is the same however the phrase was cut into words.

use duanci_core::text::character::{decode, folded};
use duanci_core::text::key_length;

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;
const POWERS: [u64; 5] = [1, BASE, BASE.wrapping_pow(2), BASE.wrapping_pow(3), BASE.wrapping_pow(4)];

/// A polynomial hash of a normal form, without its spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spelling {
    pub key: u64,
    /// [`BASE`] to the power of the length.
    pub shift: u64,
}

impl Spelling {
    pub const EMPTY: Self = Self { key: 0, shift: 1 };

    pub fn of(word: &[u8]) -> Self {
        Self::with_length(word).0
    }

    /// Also counts its characters.
    #[inline(never)]
    pub fn with_length(word: &[u8]) -> (Self, usize) {
        let (mut spelling, mut characters, mut at) = (Self::EMPTY, 0, 0);
        while at < word.len() {
            let (c, length) = decode(word, at).unwrap_or((char::REPLACEMENT_CHARACTER, 1));
            let folded = folded(c);
            if folded != ' ' {
                (spelling, characters) = (spelling.then(Self { key: folded.into(), shift: BASE }), characters + 1);
            }
            at += length;
        }
        (spelling, characters)
    }

    /// The same for one to four common Han characters, given as the key of their symbols.
    #[inline(always)]
    pub fn of_packed(symbols: u64) -> (Self, usize) {
        let characters = key_length(symbols);
        let aligned = symbols << (64 - 16 * characters);
        let terms = (0..4).map(|index| (aligned >> (16 * index) & 0xFFFF).wrapping_mul(POWERS[3 - index]));
        (Self { key: terms.fold(0, u64::wrapping_add), shift: POWERS[characters] }, characters)
    }

    /// The spelling of this and then `next`.
    #[inline(always)]
    pub fn then(self, next: Self) -> Self {
        Self {
            key: self.key.wrapping_mul(next.shift).wrapping_add(next.key),
            shift: self.shift.wrapping_mul(next.shift),
        }
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Portable, Simd, halves, ramp};
    use duanci_core::text::bits;
    use duanci_core::text::character::revised_symbol_table;
    use duanci_papers::ends::Ends;

    use super::*;

    #[test]
    fn a_packed_word_is_spelled_as_its_text_is() {
        for c in '\u{800}'..='\u{FFFF}' {
            let text = format!("學{c}生们好");
            let ends =
                Ends::read(Portable, revised_symbol_table(), text.as_bytes(), Portable.splat(0), ramp(Portable, 1, 1));
            let (keys, packed) = (halves::joined(Portable, ends.keys(Portable)), ends.short_han(Portable));
            assert!(c != '校' || packed == 0b1001_0010_0100);
            for lane in bits(packed.into()) {
                assert_eq!(Spelling::of_packed(keys[lane]), Spelling::with_length(&text.as_bytes()[..=lane]), "{c}");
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
