//! The features of character nodes. Those of word nodes and edges are summed into tables by training.
//!
//! A node sees a window of two units on each side. So one gram, such as a pair of characters, is
//! a feature of several nearby units, and one lookup serves them all.

use std::ops::Range;

use duanci_core::error::memory::Grow;
use duanci_core::model::key::feature;
use duanci_core::simd::window;
use duanci_core::text::symbol::{self, Type};

/// The number of character [`Type`]s.
pub const TYPES: usize = Type::Edge as usize + 1;
/// The units in a window. A text of `n` units has grams at `n + WINDOW - 1` places, and place `p`
/// is centred on unit `p - 2`.
pub const WINDOW: usize = 5;
pub const GRAMS: usize = 7;
/// The grams from this one on read types alone.
pub const FIRST_OF_TYPES: usize = 4;
/// The gram of place `p` is a feature of unit `p + shift - 4`, for each of its shifts.
pub const SHIFTS: [Range<usize>; GRAMS] = [0..5, 1..5, 2..3, 2..3, 0..5, 1..5, 2..3];

const PADDING: usize = 3;

/// Sets `types` to the type of each unit, with edges on either side.
pub fn classify(symbols: &[u16], types: &mut Vec<u8>) {
    types.clear();
    types.checked_extend([Type::Edge as u8; PADDING]);
    types.checked_extend(symbols.iter().map(|&symbol| Type::of(symbol) as u8));
    types.checked_extend([Type::Edge as u8; PADDING]);
}

/// The types on the two sides of a gap.
#[inline(always)]
pub fn types_at_gap(types: &[u8], gap: u32) -> [usize; 2] {
    [types[gap as usize + PADDING - 1].into(), types[gap as usize + PADDING].into()]
}

/// The types of a unit's window, with one more on each side: those of a text whose first unit it is.
#[inline(always)]
pub fn types_around(types: &[u8], unit: usize) -> &[u8; WINDOW + 2] {
    window(types, unit)
}

/// The places whose grams are features of `units`.
#[inline(always)]
pub fn places(units: Range<usize>) -> Range<usize> {
    units.start..units.end + WINDOW - 1
}

/// The keys of a place: its character, that and the next, the two beside it, the character
/// between its neighbours' types, and the first three again as types.
#[inline(always)]
pub fn grams(symbols: &[u16], types: &[u8], place: usize) -> [u64; GRAMS] {
    let character = |back: isize| u64::from(symbol::at(symbols, place as isize - back));
    let (left, own, right) = (character(3), character(2), character(1));
    let (left_type, own_type) = (u64::from(types[place]), u64::from(types[place + 1]));
    let right_type = u64::from(types[place + 2]);
    [
        feature(0, [own]),
        feature(1, [own << 16 | right]),
        feature(2, [left << 16 | right]),
        feature(3, [own << 16 | left_type << 8 | right_type]),
        feature(4, [own_type]),
        feature(5, [own_type << 8 | right_type]),
        feature(6, [left_type << 8 | right_type]),
    ]
}
