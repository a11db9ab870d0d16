//! What scores a word: its characters' features, and how often it and its edges were words in training.

use duanci_core::model::key::{self, feature};
use duanci_core::model::{KeyTable, Keys};
use duanci_core::simd::{Kernels, window};
use duanci_core::text::symbol::{self, Type};

pub const CHARACTER_FEATURES: usize = 11;
/// The classes of word counts. Class 0 is that of a string that was never a word.
pub const COUNT_CLASSES: usize = 64;
/// Longer words share the count features of this length.
const LENGTHS: usize = 6;
/// The rows of count weights: one for each length of word, then these two.
pub const LEFT_EDGE: usize = LENGTHS;
pub const RIGHT_EDGE: usize = LENGTHS + 1;
pub const COUNT_ROWS: usize = LENGTHS + 2;

/// The features of a unit, each of which has a weight for each position in a word.
#[inline(always)]
pub fn character_keys(symbols: &[u16], unit: usize) -> [u64; CHARACTER_FEATURES] {
    let window = [-2, -1, 0, 1, 2].map(|offset| symbol::at(symbols, unit as isize + offset));
    let types = window[1..4].iter().fold(0, |types, &symbol| types << 4 | Type::of(symbol) as u64);
    let [a, b, c, d, e] = window.map(u64::from);
    let values = [a, b, c, d, e, a << 16 | b, b << 16 | c, c << 16 | d, d << 16 | e, b << 16 | d, types];
    std::array::from_fn(|template| feature(template as u64, [values[template]]))
}

/// The sums of [`character_keys`] for a row of units, a row a position. The slices start two units earlier.
#[inline(always)]
pub fn character_scores<S: Kernels>(simd: S, table: &KeyTable<3>, symbols: &[u16], types: &[Type]) -> [S::Row; 4] {
    let (mut values, mut sums) = ([simd.splat(0); CHARACTER_FEATURES], [simd.splat(0); 6]);
    for (offset, value) in values[..5].iter_mut().enumerate() {
        *value = simd.widen_symbols(window(symbols, offset));
    }
    for (template, [first, second]) in (5..).zip([[0, 1], [1, 2], [2, 3], [3, 4], [1, 3]]) {
        values[template] = simd.add(simd.shift_all_left(values[first], 16), values[second]);
    }
    for offset in 1..4 {
        values[10] = simd.add(simd.shift_all_left(values[10], 4), Type::lanes(simd, window(types, offset)));
    }
    // All are asked for before any is read, so that the cache misses overlap.
    let mut located = [[simd.splat(0); 2]; CHARACTER_FEATURES];
    for (template, places) in located.iter_mut().enumerate().rev() {
        *places = table.locate_lanes(simd, Keys::template(simd, template as u64).and(simd, values[template]));
    }
    for &places in located.iter().rev() {
        table.add_located(simd, places, &mut sums);
    }
    *window(&sums, 0)
}

/// The key of the two units around a gap, as a word.
#[inline(always)]
pub fn straddling(symbols: &[u16], gap: usize) -> u64 {
    key::symbols(&[symbol::at(symbols, gap as isize - 1), symbol::at(symbols, gap as isize)])
}

/// The row of count weights for a word of `length` units.
#[inline(always)]
pub fn length_row(length: usize) -> usize {
    length.min(LENGTHS) - 1
}
