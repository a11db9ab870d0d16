//! The tables of symbols, for the small edition and for pages. Each is made at its first use.

use super::character::SymbolTable;
use crate::embedded::unpacking::filled_once;

const LENGTH: usize = size_of::<SymbolTable>();

/// Revision 2's, but for a few symbols.
#[inline(always)]
pub fn first() -> &'static [u8] {
    filled_once!(LENGTH, |bytes| {
        bytes.copy_from_slice(second());
        for &[low, high, symbol @ ..] in
            include_bytes!(concat!(env!("OUT_DIR"), "/symbol-changes-1.bin")).as_chunks::<4>().0
        {
            bytes.as_chunks_mut().0[usize::from(u16::from_le_bytes([low, high]))] = symbol;
        }
    })
}

#[cfg(small_edition)]
#[inline(always)]
pub fn second() -> &'static [u8] {
    crate::embedded::embedded!(env!("OUT_DIR"), "symbols-2.bin")
}

/// A page's server compresses the differences, which are quicker to add up than to inflate.
#[cfg(not(small_edition))]
#[inline(always)]
pub fn second() -> &'static [u8] {
    filled_once!(LENGTH, |bytes| {
        bytes.copy_from_slice(include_bytes!(concat!(env!("OUT_DIR"), "/symbol-differences-2.bin")));
        crate::embedded::unpacking::add_up(bytes, 1);
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn they_are_the_tables_of_other_builds() {
        assert!(super::first() == include_bytes!(concat!(env!("OUT_DIR"), "/symbols-1.bin")));
        assert!(super::second() == include_bytes!(concat!(env!("OUT_DIR"), "/symbols-2.bin")));
    }
}
