//! The characters at the ends of sixteen words, read from their text with no branch on a word's length.

use duanci_core::segment::Token;
use duanci_core::simd::halves::Halves;
use duanci_core::simd::{Kernels, WIDE, code_points, ramp};
use duanci_core::text::character::SymbolTable;
use duanci_core::text::class::NEEDS_RULES;
use duanci_core::text::symbol::{FIRST_HAN, LAST_HAN, ZERO};

pub struct Ends<S: Kernels> {
    /// The symbols of each word's first two characters and of its last two. A short word repeats some.
    pub symbols: [S::Row; 4],
    /// Each word's length.
    pub bytes: S::Row,
    /// The words in which those characters have three bytes each and need no rule. The others' symbols are anything.
    pub plain: u16,
}

impl<S: Kernels> Ends<S> {
    #[inline(always)]
    pub fn read(simd: S, table: &SymbolTable, text: &[u8], starts: S::Row, bytes: S::Row) -> Self {
        let (zero, wide) = (simd.splat(0), WIDE as i32);
        let (mut symbols, mut plain) = ([zero; 4], simd.greater_mask(bytes, simd.splat(wide - 1)));
        let Some(last_window) = text.len().checked_sub(4) else { return Self { symbols, bytes, plain: 0 } };
        let last = simd.add(bytes, simd.splat(-wide));
        let second = simd.where_greater(last, simd.splat(wide), simd.splat(wide), last);
        let last_but_one = simd.max(simd.add(last, simd.splat(-wide)), zero);
        for (symbols, offsets) in symbols.iter_mut().zip([zero, second, last_but_one, last]) {
            let places = simd.add(starts, offsets);
            let [words] = simd.gather_windows(text, places);
            // The text's last character has no byte after it, and so is read with the one before.
            let words =
                simd.where_greater(places, simd.splat(last_window as i32), simd.shift_all_right(words, 8), words);
            let codes = code_points(simd, words);
            *symbols = simd.gather_short(table, codes);
            // A smaller code point in three bytes is no UTF-8.
            plain &= simd.greater_mask(codes, simd.splat(0x7FF));
            plain &= simd.greater_mask(*symbols, simd.splat(NEEDS_RULES.into()));
        }
        Self { symbols, bytes, plain }
    }

    /// Reads the first sixteen tokens, and also gives their tags. If there are fewer, the last is repeated.
    #[inline(always)]
    pub fn of_tokens(simd: S, table: &SymbolTable, text: &[u8], tokens: &[Token]) -> (Self, S::Row) {
        let [starts, ends, _, kinds_and_tags] = simd.gather_windows(tokens, ramp(simd, 0, 1));
        let bytes = simd.add(ends, simd.multiply(starts, simd.splat(-1)));
        (Self::read(simd, table, text, starts, bytes), simd.shift_all_right(kinds_and_tags, 16))
    }

    /// The words of one to four common Han characters. 〇 is none, since its symbol is not its normal form.
    #[inline(always)]
    pub fn short_han(&self, simd: S) -> u16 {
        let mut others = simd.greater_mask(self.bytes, simd.splat(4 * WIDE as i32));
        for symbols in self.symbols {
            let symbols = simd.without(symbols, simd.equal(symbols, simd.splat(ZERO.into())));
            others |= simd.greater_mask(simd.splat(FIRST_HAN.into()), symbols);
            others |= simd.greater_mask(symbols, simd.splat(LAST_HAN.into()));
        }
        self.plain & !others
    }

    /// The key of the symbols of each plain word of up to four characters.
    #[inline(always)]
    pub fn keys(&self, simd: S) -> Halves<S> {
        let [first, second, last_but_one, last] = self.symbols;
        let two = |low: S::Row, high: S::Row| simd.add(low, simd.shift_all_left(high, 16));
        let where_longer = |characters: usize, then: S::Row, otherwise: S::Row| {
            simd.where_greater(self.bytes, simd.splat((WIDE * characters) as i32), then, otherwise)
        };
        let third = where_longer(2, last, simd.splat(0));
        [where_longer(1, two(first, second), first), where_longer(3, two(last_but_one, last), third)]
    }
}
