//! The commonest ASCII units, read without the rules. Every revision reads them alike.

use std::hint::select_unpredictable;

use wide::u8x16;

use super::character::SymbolTable;
use super::symbol::{self, EDGE};

/// A bit for each byte from `first` to `last`.
#[inline(always)]
fn within(bytes: u8x16, first: u8, last: u8) -> u32 {
    (bytes - u8x16::splat(first)).saturating_sub(u8x16::splat(last - first)).simd_eq(u8x16::splat(0)).to_bitmask()
}

/// The symbol and the end of the ASCII unit at `start`, which is inside `text`. `None` leaves the unit to the rules.
/// The caller must look at the next character: any that needs the rules may yet go on a run.
#[inline(always)]
pub fn quick_unit(text: &[u8], start: usize) -> Option<(u16, usize)> {
    if !text[start].is_ascii() {
        return None;
    }
    let bytes = text[start..].first_chunk().copied().unwrap_or_else(|| padded(&text[start..]));
    let (first, row) = (bytes[0], u8x16::from(bytes));
    let (letters, spaces) =
        (within(row | u8x16::splat(0x20), b'a', b'z'), within(row, 0, b' ') | within(row, 0x7F, 0x7F));
    let alphanumeric = letters | within(row, b'0', b'9');
    let run = alphanumeric.trailing_ones() as usize;
    let length = run.max(spaces.trailing_ones() as usize).max(1);
    let &[a, b, c] = bytes[length..].first_chunk()?;
    if (run > 0) & may_link([a, b, c]) {
        return None;
    }
    let symbol = select_unpredictable(spaces & 1 == 1, EDGE, first.into());
    Some((select_unpredictable(run > 0, symbol::of_run(letters & ((1 << run) - 1) != 0, run), symbol), start + length))
}

/// The end of a text, and then bytes that end any unit.
fn padded(rest: &[u8]) -> [u8; 16] {
    let mut bytes = [b'!'; 16];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}

/// Whether punctuation that starts with these bytes may go on a number, a word or an address.
#[inline(always)]
fn may_link([a, b, c]: [u8; 3]) -> bool {
    const LINKS: u128 = 1 << b'.' | 1 << b'\'' | 1 << b'%' | 1 << b'@' | 1 << b'_' | 1 << b'-' | 1 << b'+';
    /// The bytes of `％`, `．`, `’` and `‰`.
    const WIDE_LINKS: [u32; 4] = [0xEF_BC85, 0xEF_BC8E, 0xE2_8099, 0xE2_80B0];
    let code = u32::from_be_bytes([0, a, b, c]);
    (LINKS.unbounded_shr(a.into()) & 1 == 1)
        | (a == b',') & b.is_ascii_digit()
        | (a == b':') & (b == b'/')
        | WIDE_LINKS.iter().fold(false, |is_link, &link| is_link | (code == link))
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
