//! The usual query: up to a row of Han characters, which the rules leave wholly to the model.

use super::quick::alphabet;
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
    let (mut symbols, units) = ([0; LANES], text.len() / WIDTH);
    let read = simd.read_units(&alphabet(rules.symbol_table()), text, 0, &mut symbols, &mut [0; LANES]);
    let symbols = simd.widen_symbols(&symbols);
    let han = simd.greater_mask(symbols, simd.splat(i32::from(FIRST_HAN) - 1))
        & !simd.greater_mask(symbols, simd.splat(LAST_HAN.into()));
    let padded = simd.where_greater(simd.splat(units as i32), ramp(simd, 0, 1), symbols, simd.splat(EDGE.into()));
    (read.plain.min(read.units).min(han.trailing_ones() as usize) >= units).then_some(padded)
}
