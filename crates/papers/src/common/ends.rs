//! The characters at the ends of sixteen words, read from their text with no branch on a word's length.

use duanci_core::simd::{Kernels, WIDE, code_points};
use duanci_core::text::character::symbol_table;
use duanci_core::text::class::NEEDS_RULES;

pub struct Ends<S: Kernels> {
    /// The symbols of each word's first two characters and of its last two. A short word repeats some.
    pub symbols: [S::Row; 4],
    /// The words in which those have three bytes each and need no rule. The other lanes hold anything.
    pub plain: u16,
}

impl<S: Kernels> Ends<S> {
    /// For the words with so many `bytes` from these `starts`.
    #[inline(always)]
    pub fn read(simd: S, text: &[u8], starts: S::Row, bytes: S::Row) -> Self {
        let (zero, wide) = (simd.splat(0), WIDE as i32);
        let (mut symbols, mut plain) = ([zero; 4], simd.greater_mask(bytes, simd.splat(wide - 1)));
        let Some(last_window) = text.len().checked_sub(4) else { return Self { symbols, plain: 0 } };
        let last = simd.add(bytes, simd.splat(-wide));
        let second = simd.where_greater(last, simd.splat(wide), simd.splat(wide), last);
        let last_but_one = simd.max(simd.add(last, simd.splat(-wide)), zero);
        for (symbols, offsets) in symbols.iter_mut().zip([zero, second, last_but_one, last]) {
            let places = simd.add(starts, offsets);
            let [words] = simd.gather_windows(text, places);
            // The text's last character has no byte after it, and so is read with the one before.
            let words =
                simd.where_greater(places, simd.splat(last_window as i32), simd.shift_all_right(words, 8), words);
            *symbols = simd.gather_short(symbol_table(), code_points(simd, words));
            plain &= simd.greater_mask(*symbols, simd.splat(NEEDS_RULES.into()));
        }
        Self { symbols, plain }
    }
}
