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

/// The symbols of `text` and then edges, if it is one. It [`may_be`].
#[inline(always)]
pub fn read<S: Kernels>(simd: S, rules: Rules, text: &[u8]) -> Option<S::Row> {
    let (codes, units) = (simd.code_points(text), text.len() / WIDTH);
    if leading_han(simd, codes) < units {
        return None;
    }
    let symbols = simd.gather_short(rules.symbol_table(), codes);
    let (units_left, edges) = (ramp(simd, units as i32, -1), simd.splat(EDGE.into()));
    // Most characters are their own symbols. With a branch on that, the model's reads do not wait for the table's.
    if simd.greater_mask(simd.splat(0), simd.equal(symbols, codes)) == u16::MAX {
        return Some(simd.where_greater(units_left, simd.splat(0), codes, edges));
    }
    (leading_han(simd, symbols) >= units).then_some(simd.where_greater(units_left, simd.splat(0), symbols, edges))
}

#[inline(always)]
fn leading_han<S: Kernels>(simd: S, row: S::Row) -> usize {
    let han = simd.greater_mask(row, simd.splat(i32::from(FIRST_HAN) - 1))
        & !simd.greater_mask(row, simd.splat(LAST_HAN.into()));
    han.trailing_ones() as usize
}
