//! The usual query: up to a row of Han characters, which the rules leave wholly to the model.

use super::revision::Rules;
use super::symbol::{EDGE, FIRST_HAN, LAST_HAN};
use crate::simd::{Kernels, LANES, ramp};

/// The bytes of each of its characters.
pub const WIDTH: usize = 3;

/// Whether `text` has the length of one.
#[inline(always)]
pub fn may_be(text: &[u8]) -> bool {
    (1..=WIDTH * LANES).contains(&text.len()) && text.len().is_multiple_of(WIDTH)
}

/// The code points of `text` and then edges, if it has Han characters alone. It [`may_be`] one.
#[inline(always)]
pub fn codes<S: Kernels>(simd: S, text: &[u8]) -> Option<S::Row> {
    let (codes, units) = (simd.code_points(text), text.len() / WIDTH);
    (leading_han(simd, codes) >= units).then_some(then_edges(simd, codes, units))
}

/// The symbols of so many [`codes`], if those are Han characters too.
#[inline(always)]
pub fn symbols<S: Kernels>(simd: S, rules: Rules, codes: S::Row, units: usize) -> Option<S::Row> {
    let symbols = simd.gather_short(rules.symbol_table(), codes);
    // Most characters are their own symbols. With a branch on that, the model's reads do not wait for the table's.
    if simd.greater_mask(simd.splat(0), simd.equal(symbols, codes)).trailing_ones() as usize >= units {
        return Some(codes);
    }
    (leading_han(simd, symbols) >= units).then_some(then_edges(simd, symbols, units))
}

#[inline(always)]
fn then_edges<S: Kernels>(simd: S, row: S::Row, units: usize) -> S::Row {
    simd.where_greater(ramp(simd, units as i32, -1), simd.splat(0), row, simd.splat(EDGE.into()))
}

#[inline(always)]
fn leading_han<S: Kernels>(simd: S, row: S::Row) -> usize {
    let han = simd.greater_mask(row, simd.splat(i32::from(FIRST_HAN) - 1))
        & !simd.greater_mask(row, simd.splat(LAST_HAN.into()));
    han.trailing_ones() as usize
}
