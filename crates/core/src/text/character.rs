//! Decoding, classifying and folding one character.

use super::class::{Class, NEEDS_RULES, RARE_HAN, ZERO, is_core_han, narrow};
use crate::embedded::embedded;

include!(concat!(env!("OUT_DIR"), "/characters.rs"));

/// A symbol for each code point of the basic plane.
pub type SymbolTable = [u16; 0x10000];

#[inline(always)]
fn symbols_of(revision: usize) -> &'static SymbolTable {
    #[cfg(any(small_edition, target_family = "wasm"))]
    let bytes = if revision == 1 { super::packed_symbols::first() } else { super::packed_symbols::second() };
    #[cfg(not(any(small_edition, target_family = "wasm")))]
    let bytes: &[u8] = match revision {
        1 => embedded!(env!("OUT_DIR"), "symbols-1.bin"),
        _ => embedded!(env!("OUT_DIR"), "symbols-2.bin"),
    };
    bytemuck::from_bytes(bytes)
}

/// The symbol of each character of the basic plane, or `NEEDS_RULES`.
#[inline(always)]
pub fn symbol_table() -> &'static SymbolTable {
    symbols_of(1)
}

/// [`symbol_table`] for revision 2, in which look-alikes and invisible marks need the rules too.
#[inline(always)]
pub fn revised_symbol_table() -> &'static SymbolTable {
    symbols_of(2)
}

/// The character that a radical or a compatibility ideograph shows.
#[inline]
pub fn shown_by(c: char) -> Option<char> {
    let is_near = matches!(c, '\u{2E80}'..='\u{2FDF}' | '\u{F900}'..='\u{FAFF}' | '\u{2F800}'..='\u{2FA1F}');
    is_near.then(|| LOOKALIKES.binary_search_by_key(&c, |pair| pair.0).ok())?.map(|index| LOOKALIKES[index].1)
}

/// The symbol of a Han character or a punctuation mark that stands alone.
#[inline]
pub fn plain_symbol(c: char) -> u16 {
    match symbol_table().get(c as usize) {
        Some(&symbol) if symbol != NEEDS_RULES => symbol,
        _ if class_of(c) != Class::Han => '□' as u16,
        _ => match simplify(c) {
            folded if is_core_han(folded.into()) => folded as u16,
            _ => RARE_HAN,
        },
    }
}

#[inline(always)]
pub fn class_of(c: char) -> Class {
    let classes: &[u8] = embedded!(env!("OUT_DIR"), "classes.bin");
    classes.get(c as usize).map_or_else(|| astral_class(c), |&number| Class::ALL[usize::from(number)])
}

#[cold]
fn astral_class(c: char) -> Class {
    ASTRAL_CLASSES[ASTRAL_CLASSES.partition_point(|&(first, _)| first <= u32::from(c)) - 1].1
}

/// The character at `at` and its length, or `None` at the end and on invalid UTF-8.
#[inline(always)]
pub fn decode(text: &[u8], at: usize) -> Option<(char, usize)> {
    let tail = |byte: u8| (byte & 0xC0 == 0x80).then_some(u32::from(byte & 0x3F));
    let (code, least, length) = match *text.get(at..)? {
        [a @ ..0x80, ..] => return Some((char::from(a), 1)),
        [a @ 0xE0..0xF0, b, c, ..] => (u32::from(a & 0x0F) << 12 | tail(b)? << 6 | tail(c)?, 0x800, 3),
        [a @ 0xC0..0xE0, b, ..] => (u32::from(a & 0x1F) << 6 | tail(b)?, 0x80, 2),
        [a @ 0xF0..0xF8, b, c, d, ..] => {
            (u32::from(a & 0x07) << 18 | tail(b)? << 12 | tail(c)? << 6 | tail(d)?, 0x10000, 4)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least).map(|c| (c, length))
}

fn simplify(c: char) -> char {
    if is_core_han(c.into()) {
        let symbol = symbol_table()[c as usize];
        if symbol != c as u16 && symbol != ZERO && is_core_han(symbol.into()) {
            return char::from_u32(symbol.into()).unwrap_or(c);
        }
    }
    match ASTRAL_FOLDS.binary_search_by_key(&c, |&(from, _)| from) {
        Ok(index) => ASTRAL_FOLDS[index].1,
        Err(_) => c,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Case {
    None,
    Upper,
    Lower,
}

/// A character's case, by the frozen tables: the standard library's change with the compiler.
#[inline]
pub fn case_of(c: char) -> Case {
    match c {
        'A'..='Z' => Case::Upper,
        'a'..='z' => Case::Lower,
        '\0'..='\x7F' | '\u{3000}'..='\u{9FFF}' => Case::None,
        _ => cased(c).0,
    }
}

/// A character's case, and its lower case.
fn cased(c: char) -> (Case, char) {
    // A row is a character, then its lower case with its own case in the top byte.
    let rows: &[[u32; 2]] = bytemuck::cast_slice(embedded!(env!("OUT_DIR"), "cases.bin"));
    rows.binary_search_by_key(&c.into(), |row| row[0]).map_or((Case::None, c), |index| {
        let (case, lower) = (rows[index][1] >> 24, rows[index][1] & 0xFF_FFFF);
        ([Case::None, Case::Upper, Case::Lower][case as usize], char::from_u32(lower).unwrap_or(c))
    })
}

/// A character's normal form: narrow, lower case and simplified.
#[inline]
pub fn normal(c: char) -> char {
    let c = narrow(c);
    if c.is_ascii() {
        return c.to_ascii_lowercase();
    }
    match class_of(c) {
        Class::Han => simplify(c),
        // Upper-casing loses the final sigma, so both sigmas must meet.
        Class::Letter if c == 'ς' => 'σ',
        Class::Letter | Class::Symbol => cased(c).1,
        _ => c,
    }
}

/// [`normal`], but as in the symbol table nothing folds out of the basic plane. So no common character needs a search.
#[inline(always)]
pub fn folded(c: char) -> char {
    match c {
        '\u{4E00}'..='\u{9FFF}' => char::from_u32(revised_symbol_table()[c as usize].into()).unwrap_or(c),
        '！'..='～' => narrow(c).to_ascii_lowercase(),
        '\u{3001}'..='\u{3003}' | '\u{3008}'..='\u{301F}' | '\u{2010}'..='\u{2027}' => c,
        _ => folded_by_search(c),
    }
}

#[inline(never)]
fn folded_by_search(c: char) -> char {
    Some(normal(c)).filter(|normal| normal.len_utf8() <= c.len_utf8().max(3)).unwrap_or(c)
}

/// Hands the normal form of `text` to `sink`, piece by piece. Invalid bytes pass unchanged.
#[inline]
pub fn normalize(text: &[u8], mut sink: impl FnMut(&[u8])) {
    let mut at = 0;
    while at < text.len() {
        match decode(text, at) {
            Some((c, length)) => {
                sink(normal(c).encode_utf8(&mut [0; 4]).as_bytes());
                at += length;
            }
            None => {
                sink(&text[at..=at]);
                at += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn folding_is_the_normal_form_inside_the_basic_plane() {
        for c in ('\0'..='\u{FFFF}').filter(|&c| normal(c) <= '\u{FFFF}') {
            assert_eq!(folded(c), normal(c), "{c:?}");
        }
    }

    #[test]
    fn decoding_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200_000 {
            let bytes = [random.u8(..), random.u8(0x70..0xD0), random.u8(0x70..0xD0), random.u8(0x70..0xD0)];
            let bytes = &bytes[..random.usize(1..=4)];
            let expected = bytes.utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            assert_eq!(decode(bytes, 0), expected.map(|c| (c, c.len_utf8())), "{bytes:x?}");
        }
    }

    #[test]
    fn normal_forms_fold_width_case_and_tradition_once_and_for_all() {
        assert_eq!("Ａｂ５É這裡，〇".chars().map(normal).collect::<String>(), "ab5é这里,〇");
        for c in '\0'..'\u{30000}' {
            assert_eq!(normal(normal(c)), normal(c), "{c:?}");
        }
    }

    /// The sums are those of release 1's tables, which came from the compiler that built it.
    #[test]
    fn classes_cases_and_normal_forms_are_frozen() {
        let row = |c: char| [class_of(c) as u32, case_of(c) as u32, normal(c).into(), plain_symbol(c).into()];
        let rows: Vec<_> = ('\0'..=char::MAX).map(row).collect();
        assert_eq!(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(&rows)), 2209851226751114623);
    }

    /// Models store symbols, so a changed symbol would silently change what old models mean.
    #[test]
    fn the_symbols_of_han_characters_are_frozen() {
        let han = &symbol_table()[0x3400..0xA000];
        assert_eq!(xxhash_rust::xxh3::xxh3_64(bytemuck::cast_slice(han)), 6111808663130759804);
    }
}
