//! Reading a block of text into units.
//!
//! ```text
//! until the block is full:
//!     decode the next sixteen characters of three bytes, and look up their symbols
//!     keep them up to the first that is narrower or is flagged NEEDS_RULES
//!     read that one unit by itself, in its place
//! ```
//!
//! What costs time here is a branch that the processor did not foresee, so each odd unit is dealt with once, where it
//! is met. Passes that only flag them, and mend them later, meet each several times and are slower on real text.

use super::class::{NEEDS_RULES, RARE_HAN};
use super::quick::quick_unit;
use super::symbol::{self, EDGE};
use super::units::{PADDING, Units};
use crate::error::memory::Grow;
use crate::simd::{Kernels, LANES, WIDE, prefetch, ramp, window_mut};

#[inline(always)]
fn is_wide(text: &[u8], at: usize) -> bool {
    text.get(at).is_some_and(|first| first >> 4 == 0xE)
}

impl Units {
    /// Reads at most `most` units from byte `start` of `text`, which is under 4 GiB.
    #[inline(always)]
    pub fn scan<S: Kernels>(&mut self, simd: S, text: &[u8], start: usize, most: usize) {
        let room = most.min(text.len() - start) + LANES + PADDING;
        if self.symbols.len() < room {
            self.grow(room);
        }
        (self.has_classed, self.is_revised) = (false, false);
        self.invisible_ends.clear();
        // The unit after the last is read too, since it may be a mark that goes on the last.
        let (mut at, mut len, mut ruled) = (start, 0, 0);
        loop {
            if is_wide(text, at) && len <= most {
                (at, len) = self.read_plain(simd, text, at, len, most);
            }
            while at < text.len() && len <= most {
                let (symbol, end) = match quick_unit(text, at) {
                    Some(unit) => unit,
                    None => {
                        if len > ruled && self.may_go_on(len - 1, text, at) {
                            (at, len) = (self.offsets[len - 1] as usize, len - 1);
                        }
                        ruled = len + 1;
                        self.read_by_rules(text, at, (len < most).then_some(len))
                    }
                };
                (self.symbols[len], self.offsets[len]) = (symbol, at as u32);
                self.has_classed |= symbol::is_classed(symbol);
                (at, len) = (end, len + 1);
                if is_wide(text, at) {
                    break;
                }
            }
            if at == text.len() || len > most {
                break;
            }
        }
        (self.offsets[len], self.len) = (at as u32, len.min(most));
        *window_mut(&mut self.symbols, self.len) = [EDGE; PADDING];
        if self.has_classed {
            self.classify(simd);
        }
    }

    /// Appends common Han characters and wide punctuation to `len` units, and returns the new `at` and `len`.
    #[inline(always)]
    fn read_plain<S: Kernels>(
        &mut self,
        simd: S,
        text: &[u8],
        mut at: usize,
        mut len: usize,
        most: usize,
    ) -> (usize, usize) {
        let (table, symbols) = (self.rules.symbol_table(), &mut self.symbols[..]);
        let offsets = &mut self.offsets[..symbols.len()];
        loop {
            // The table reads of later passes leave the processor's own prefetcher no trace of the text.
            prefetch(text, at + 1024);
            let (codes, wide) = simd.decode(text, at);
            let row = simd.translate(table, &codes);
            *window_mut(symbols, len) = row;
            *window_mut::<_, LANES>(offsets, len) = bytemuck::cast(simd.store(ramp(simd, at as i32, WIDE as i32)));
            let plain = simd.count_before(&row, [NEEDS_RULES, RARE_HAN]);
            // Branches, so that the next row's address waits neither for this one's count nor for the table.
            if wide == LANES && plain == LANES {
                (at, len) = (at + WIDE * LANES, len + LANES);
                if at < text.len() && len <= most {
                    continue;
                }
            } else if plain >= wide {
                (at, len) = (at + WIDE * wide, len + wide);
            } else {
                // This keeps the two cases apart, which would else become a minimum.
                std::hint::black_box(());
                (at, len) = (at + WIDE * plain, len + plain);
            }
            return (at, len);
        }
    }

    /// Whether a unit that was read with no look at what follows it may take in the character at `at`.
    #[inline(never)]
    fn may_go_on(&self, unit: usize, text: &[u8], at: usize) -> bool {
        let is_run = self.symbols[unit] == EDGE || symbol::is_alphanumeric(self.symbols[unit]);
        !text[at].is_ascii() && (is_run || self.rules.may_continue(text, at))
    }

    /// The symbol and the end of the unit at `at`, which has this number if it is inside the block.
    #[inline(never)]
    fn read_by_rules(&mut self, text: &[u8], at: usize, number: Option<usize>) -> (u16, usize) {
        let unit = self.rules.next_unit(text, at);
        if let Some(number) = number {
            self.is_revised |= unit.is_revised;
            if unit.visible_end < unit.end {
                self.invisible_ends.checked_push([number as u32, unit.visible_end as u32]);
            }
        }
        (unit.symbol, unit.end)
    }
}

#[cfg(test)]
mod tests {
    use super::super::units::Classes;
    use super::super::{Rules, symbol};
    use super::*;
    use crate::simd::{Engine, Portable, dispatch};

    #[test]
    fn no_character_after_a_run_is_read_otherwise_by_a_back_end() {
        let (mut units, engine) = (Units::new(Rules::Two), Engine::best());
        for c in '\0'..='\u{FFFF}' {
            let text = format!("中1{c}234中a{c}b中 {c}中#{c}").into_bytes();
            dispatch!(engine, |simd| units.scan(simd, &text, 0, 100));
            assert!(units.symbols().iter().copied().eq(Rules::Two.units(&text).map(|unit| unit.0)), "{c:?}");
        }
    }

    #[test]
    fn scanning_gives_the_units_of_the_rules_in_blocks_of_any_size() {
        let pieces = "中|文件|图书馆里的书很多|，|。|a|www|Z9|12|345| |\r\n|.|,|%|％|．|５|'|’|@|-|://|x.cn|é|\u{301}|\u{AD}|\u{200B}|\u{200E}|\u{2F42}|\u{F983}|\u{20E3}|\u{3000}|\u{A0}|😀|\u{600}|\u{94D}|‰|ｂ|#";
        let (pieces, mut random) = (Vec::from_iter(pieces.split('|')), fastrand::Rng::with_seed(4));
        for round in 0..20_000 {
            let mut text = String::from_iter(
                (0..random.usize(1..if round % 101 == 0 { 1500 } else { 40 }))
                    .map(|_| pieces[random.usize(..pieces.len())]),
            )
            .into_bytes();
            if round % 3 == 0 {
                text.insert(random.usize(..text.len()), random.u8(..));
            }
            text.truncate(text.len() - random.usize(..2).min(text.len() - 1));
            let (rules, most) = ([Rules::One, Rules::Two][round % 2], [1, 2, 5, 100, 4096][round / 2 % 5]);
            let expected = Vec::from_iter(rules.units(&text));
            for engine in Engine::available() {
                let (mut units, mut found) = (Units::new(rules), Vec::new());
                while let Some(start) = Some(found.last().map_or(0, |&(_, end)| end)).filter(|&at| at < text.len()) {
                    dispatch!(engine, |simd| units.scan(simd, &text, start, most));
                    for (unit, &symbol) in units.symbols().iter().enumerate() {
                        let Classes { alone, alphanumeric, han, .. } = units.classes_at(Portable, unit / 64);
                        let expected =
                            [symbol::stands_alone, symbol::is_alphanumeric, symbol::is_han].map(|is| is(symbol));
                        assert_eq!([alone, alphanumeric, han].map(|bits| bits >> (unit % 64) & 1 == 1), expected);
                    }
                    found.extend(
                        units.symbols().iter().zip(&units.offsets()[1..]).map(|(&symbol, &end)| (symbol, end as usize)),
                    );
                }
                assert_eq!(found, expected, "{} by {rules:?}", text.escape_ascii());
            }
        }
    }
}
