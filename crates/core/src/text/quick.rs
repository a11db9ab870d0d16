//! The commonest ASCII units, read without the rules. Every revision reads them alike.

use super::symbol::{self, EDGE};
use crate::simd::byte::{DIGIT, LETTER, LINK, SPACE};
use crate::simd::{Alphabet, SymbolTable, window};

/// May start a character that goes on a run: any but ASCII and the commonest Han characters.
const WIDE: u8 = 16;

static BYTES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' => LETTER,
            b'0'..=b'9' => DIGIT,
            0..=b' ' | 0x7F => SPACE,
            b'.' | b',' | b'\'' | b'%' | b':' | b'@' | b'_' | b'-' | b'+' => LINK,
            b'!'..=b'~' | 0xE4..=0xE9 => 0,
            _ => WIDE,
        };
        byte += 1;
    }
    classes
};

/// What a back end needs to read the same units as [`quick_unit`], many at once.
#[inline(always)]
pub fn alphabet(table: &SymbolTable) -> Alphabet<'_> {
    let [integers, words] =
        [false, true].map(|has_letters| [1, usize::MAX].map(|length| symbol::of_run(has_letters, length)));
    Alphabet { table, ascii: window(&BYTES, 0), space: EDGE, integers, words }
}

/// The symbol and the end of the unit at `start`, which is inside `text`, unless a mark follows it.
/// `None` leaves the unit to the rules.
#[inline(always)]
pub fn quick_unit(text: &[u8], start: usize) -> Option<(u16, usize)> {
    let class_at = |at: usize| text.get(at).map_or(0, |&byte| BYTES[usize::from(byte)]);
    let (first, mut end) = (text[start], start + 1);
    let mut seen = BYTES[usize::from(first)];
    if seen & (LETTER | DIGIT | SPACE) == 0 {
        return first.is_ascii().then_some((first.into(), end));
    }
    let members = if seen == SPACE { SPACE } else { LETTER | DIGIT };
    while class_at(end) & members != 0 {
        (seen, end) = (seen | class_at(end), end + 1);
    }
    let doubtful = if seen == SPACE { WIDE } else { WIDE | LINK };
    if class_at(end) & doubtful != 0 && !is_plain_stop(&text[end..]) {
        return None;
    }
    Some((if seen == SPACE { EDGE } else { symbol::of_run(seen & LETTER != 0, end - start) }, end))
}

/// Whether `rest` starts with punctuation that no run can hold.
#[inline(always)]
fn is_plain_stop(rest: &[u8]) -> bool {
    match *rest {
        // 、。《》「」【】 and their like; then ！（），：；？; then the double quotation marks.
        [0xE3, 0x80, 0x81 | 0x82 | 0x88..=0x91, ..] => true,
        [0xEF, 0xBC, 0x81 | 0x88 | 0x89 | 0x8C | 0x9A | 0x9B | 0x9F, ..] => true,
        [0xE2, 0x80, 0x9C | 0x9D, ..] => true,
        [b',' | b':', next, ..] => !next.is_ascii_digit() && next != b'/',
        _ => false,
    }
}

/// The unit at `start`, if it is a common Han character or a space, and such a character or the text's end follows.
#[inline(always)]
pub fn plain_unit(table: &SymbolTable, text: &[u8], start: usize) -> Option<(u16, usize)> {
    match text[start..] {
        [b' ', 0xE4..=0xE9, ..] => Some((EDGE, start + 1)),
        [a @ 0xE4..=0xE9, b @ 0x80..=0xBF, c @ 0x80..=0xBF, ref rest @ ..]
            if matches!(rest, [] | [b' ' | 0xE4..=0xE9, ..]) =>
        {
            let symbol = table[usize::from(a & 0x0F) << 12 | usize::from(b & 0x3F) << 6 | usize::from(c & 0x3F)];
            (symbol != 0).then_some((symbol, start + 3))
        }
        _ => None,
    }
}
