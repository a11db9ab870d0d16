//! The usual query: a few Han characters, which the rules leave wholly to the model. It needs no block, no limits and
//! no kinds, and setting those up would take as long as cutting it.

use super::revision::Rules;
use super::symbol::{EDGE, FIRST_HAN, LAST_HAN};
use crate::simd::{Kernels, LANES, WIDE, ramp};

/// Whether `text` has the length of one.
#[inline(always)]
pub fn may_be(text: &[u8]) -> bool {
    (1..=WIDE * LANES).contains(&text.len()) && text.len().is_multiple_of(WIDE)
}

/// The symbols of `text` and then edges, if it has Han characters alone. It [`may_be`] a query.
#[inline(always)]
pub fn symbols<S: Kernels>(simd: S, rules: Rules, text: &[u8]) -> Option<S::Row> {
    let (units, codes) = (text.len() / WIDE, simd.decode(text, 0).0);
    let (codes, symbols) =
        (simd.widen_symbols(&codes), simd.widen_symbols(&simd.translate(rules.symbol_table(), &codes)));
    let han = simd.greater_mask(symbols, simd.splat(i32::from(FIRST_HAN) - 1))
        & !simd.greater_mask(symbols, simd.splat(LAST_HAN.into()));
    if (han.trailing_ones() as usize) < units {
        return None;
    }
    // Most characters are their own symbols. With a branch on that, the model's loads do not wait for the table's.
    let are_own = simd.greater_mask(simd.splat(0), simd.equal(symbols, codes)).trailing_ones() as usize >= units;
    let row = if are_own { codes } else { std::hint::black_box(symbols) };
    Some(simd.where_greater(ramp(simd, units as i32, -1), simd.splat(0), row, simd.splat(EDGE.into())))
}
