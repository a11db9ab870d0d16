//! Scanning a block of text into units.

use std::ops::{Range, RangeInclusive};

use super::gaps::{Gaps, Limits};
use super::quick::{alphabet, quick_unit};
use super::revision::Rules;
use super::symbol::{self, EDGE, FIRST_CLASS, FIRST_HAN, INTEGER, LAST_CLASS, LAST_HAN, LATIN_WORD, PERCENTAGE};
use crate::error::memory::Grow;
use crate::simd::{BATCH, Kernels, Portable, prefetch, window, window_mut};

/// [`EDGE`] symbols kept after the last unit, so that vector code needs no tail loop.
pub const PADDING: usize = 2 * BATCH;
/// How many symbols before a block a method may read.
const CONTEXT: usize = 2;

/// No combining or invisible mark has a lower first byte.
const FIRST_MARK_BYTE: u8 = 0xC2;

/// A stretch of text as units: Han characters, marks, and the runs that the rules keep whole.
#[derive(Debug, Default)]
pub struct Units {
    rules: Rules,
    /// The symbols before the first, if this block resumes a text.
    pub before: Option<[u16; CONTEXT]>,
    symbols: Vec<u16>,
    offsets: Vec<u32>,
    len: usize,
    /// For each 64 units, and then for padding.
    classes: Vec<Classes>,
    /// The units that end in invisible marks, with the byte at which those start.
    veiled: Vec<[u32; 2]>,
    is_revised: bool,
}

/// A bit for each of 64 units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Classes {
    /// Tokens by themselves, whatever a model thinks.
    pub alone: u64,
    /// Numbers and Latin words.
    pub alphanumeric: u64,
    pub han: u64,
    /// The ASCII marks from `#` to `+`.
    pub signs: u64,
    /// Numbers that `年`, `月` or `日` follows within the 64.
    pub dated: u64,
}

impl Units {
    pub fn new(rules: Rules) -> Self {
        Self { rules, ..Self::default() }
    }

    /// Reads at most `most` units from byte `start` of `text`, which is under 4 GiB.
    #[inline(always)]
    pub fn scan<S: Kernels>(&mut self, simd: S, text: &[u8], start: usize, most: usize) {
        let room = most.min(text.len() - start) + PADDING;
        if self.symbols.len() < room {
            self.grow(room);
        }
        self.is_revised = false;
        self.veiled.clear();
        let (rules, alphabet) = (self.rules, alphabet(self.rules.symbol_table()));
        let (symbols, offsets) = (&mut self.symbols[..], &mut self.offsets[..]);
        // A quick unit is read without a look at what follows, and again by the rules if that is a mark.
        let (mut at, mut len, mut last_was_quick) = (start, 0, false);
        while at < text.len() {
            if len < most && (S::READS_ASCII || text[at] >> 4 == 0xE) {
                // The table reads of later passes leave the processor's own prefetcher no trace of the text.
                prefetch(text, at + 1024);
                let read = simd.read_units(&alphabet, text, at, window_mut(symbols, len), window_mut(offsets, len));
                // A branch, so that the next read's address does not wait for this one's table reads.
                if read.plain >= read.units && read.units > 0 && len + read.units <= most {
                    (at, len, last_was_quick) = (read.end, len + read.units, true);
                    if at < text.len() && len < most {
                        continue;
                    }
                } else {
                    let run = read.plain.min(read.units).min(most - len);
                    (at, len) = (offsets[len + run] as usize, len + run);
                    last_was_quick |= run > 0;
                }
                if at == text.len() {
                    break;
                }
            }
            let (symbol, end) = match quick_unit(text, at) {
                Some(unit) if len < most => {
                    last_was_quick = true;
                    unit
                }
                _ => {
                    let is_run = |symbol: u16| symbol == EDGE || symbol::is_alphanumeric(symbol);
                    let may_go_on =
                        || text[at] >= FIRST_MARK_BYTE && (is_run(symbols[len - 1]) || rules.may_continue(text, at));
                    if std::mem::take(&mut last_was_quick) && may_go_on() {
                        len -= 1;
                        at = offsets[len] as usize;
                    } else if len == most {
                        break;
                    }
                    let unit = rules.next_unit(text, at);
                    self.is_revised |= unit.is_revised;
                    if unit.visible_end < unit.end {
                        self.veiled.checked_push([len as u32, unit.visible_end as u32]);
                    }
                    (unit.symbol, unit.end)
                }
            };
            (symbols[len], offsets[len]) = (symbol, at as u32);
            (at, len) = (end, len + 1);
        }
        offsets[len] = at as u32;
        *window_mut(symbols, len) = [EDGE; PADDING];
        self.len = len;
        self.classify(simd);
    }

    #[inline(always)]
    fn classify<S: Kernels>(&mut self, simd: S) {
        let (words, live) = (self.len / 64 + 1, (1 << (self.len % 64)) - 1);
        let classes = &mut self.classes[..=words];
        let rows = classes.iter_mut().zip(self.symbols[..64 * words].as_chunks::<64>().0);
        for (word, (classes, symbols)) in rows.enumerate() {
            let live = if word + 1 == words { live } else { u64::MAX };
            let han = among(simd, symbols, FIRST_HAN..=LAST_HAN);
            let classed = among(simd, symbols, FIRST_CLASS..=LAST_CLASS) & live;
            *classes = Classes { han, signs: among(simd, symbols, 0x23..=0x2B), ..Classes::default() };
            if classed != 0 {
                let dates = among(simd, symbols, '年' as u16..='年' as u16)
                    | among(simd, symbols, '月' as u16..='月' as u16)
                    | among(simd, symbols, '日' as u16..='日' as u16);
                classes.alone = among(simd, symbols, LATIN_WORD..=LAST_CLASS) & live;
                classes.alphanumeric = among(simd, symbols, INTEGER..=LATIN_WORD);
                classes.han |= classed & !classes.alone & !classes.alphanumeric;
                classes.dated = among(simd, symbols, INTEGER..=PERCENTAGE) & dates >> 1;
            }
        }
        classes[words] = Classes::default();
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.symbols.checked_resize(room, EDGE);
        self.offsets.checked_resize(room, 0);
        self.classes.checked_resize(room / 64 + 1, Classes::default());
    }

    /// Makes white space of the invisible marks that lie at one of `cuts`, so that no token ends in them.
    /// It is a block's last step before its tokens, and `scratch` is any set.
    #[inline(always)]
    pub fn unveil(&mut self, cuts: &mut Gaps, scratch: &mut Gaps) {
        if !self.veiled.is_empty() {
            self.insert_spaces(cuts, scratch);
        }
    }

    #[cold]
    fn insert_spaces(&mut self, cuts: &mut Gaps, moved: &mut Gaps) {
        self.veiled.retain(|&[unit, _]| cuts.contains(unit as usize + 1));
        let (mut end, len) = (self.len + PADDING, self.len + self.veiled.len());
        self.grow(self.symbols.len().max(len + PADDING));
        moved.reset(len);
        for gap in cuts.iter() {
            moved.insert(gap + self.veiled.partition_point(|&[unit, _]| (unit as usize) < gap));
        }
        for (earlier, &[unit, visible_end]) in self.veiled.iter().enumerate().rev() {
            let (next, space) = (unit as usize + 1, unit as usize + 1 + earlier);
            self.symbols.copy_within(next..end, space + 1);
            self.offsets.copy_within(next..end, space + 1);
            (self.symbols[space], self.offsets[space], end) = (EDGE, visible_end, next);
            moved.insert(space);
        }
        self.len = len;
        std::mem::swap(cuts, moved);
    }

    /// Units that have no text, for training to run a method on a corpus's symbols.
    pub fn from_symbols(symbols: &[u16]) -> Self {
        let mut units = Self { len: symbols.len(), ..Self::default() };
        units.grow(symbols.len() + PADDING);
        units.symbols[..symbols.len()].copy_from_slice(symbols);
        units.offsets.iter_mut().zip(0..).for_each(|(offset, unit)| *offset = unit);
        units.classify(Portable);
        units
    }

    #[inline(always)]
    pub fn rules(&self) -> Rules {
        self.rules
    }

    /// Whether revision 1 reads the block otherwise.
    #[inline(always)]
    pub fn is_revised(&self) -> bool {
        self.is_revised
    }

    /// The classes of each 64 units as they were scanned, and then empty ones.
    #[inline(always)]
    pub fn classes(&self) -> &[Classes] {
        &self.classes[..self.len / 64 + 2]
    }

    #[inline(always)]
    pub fn text_of<'a>(&self, text: &'a [u8], units: Range<usize>) -> &'a [u8] {
        &text[self.offsets[units.start] as usize..self.offsets[units.end] as usize]
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn symbols(&self) -> &[u16] {
        &self.symbols[..self.len]
    }

    /// A unit's symbol between its neighbours'. The unit may lie outside the block, by up to two.
    #[inline(always)]
    pub fn around(&self, unit: isize) -> [u16; 3] {
        let before = self.before.unwrap_or([EDGE; CONTEXT]);
        let at = |unit: isize| {
            if unit < 0 { symbol::at(&before, CONTEXT as isize + unit) } else { self.symbols[unit as usize] }
        };
        [at(unit - 1), at(unit), at(unit + 1)]
    }

    /// The symbols, then [`PADDING`] edges.
    #[inline(always)]
    pub fn padded_symbols(&self) -> &[u16] {
        &self.symbols[..self.len + PADDING]
    }

    /// The byte offset of each gap.
    #[inline(always)]
    pub fn offsets(&self) -> &[u32] {
        &self.offsets[..=self.len]
    }

    /// The offsets, then arbitrary values up to the length of [`Self::padded_symbols`].
    #[inline(always)]
    pub fn padded_offsets(&self) -> &[u32] {
        &self.offsets[..self.len + PADDING]
    }

    /// Sets `limits` to what every revision of the rules decides.
    #[inline(always)]
    pub fn rule_limits(&self, limits: &mut Limits) {
        limits.reset(self.len);
        let mut carry = 0;
        for (cut, classes) in limits.cut.words_mut().iter_mut().zip(&self.classes) {
            *cut |= classes.alone | classes.alone << 1 | carry;
            carry = classes.alone >> 63;
        }
    }
}

/// A bit for each symbol that is in `range`.
#[inline(always)]
fn among<S: Kernels>(simd: S, symbols: &[u16; 64], range: RangeInclusive<u16>) -> u64 {
    let (first, last) = range.into_inner();
    u64::from(simd.within(window(symbols, 0), first, last))
        | u64::from(simd.within(window(symbols, BATCH), first, last)) << BATCH
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Engine, dispatch};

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
            let mut text =
                String::from_iter((0..random.usize(1..40)).map(|_| pieces[random.usize(..pieces.len())])).into_bytes();
            if round % 5 == 0 {
                text.insert(random.usize(..text.len()), random.u8(..));
            }
            text.truncate(text.len() - random.usize(..2).min(text.len() - 1));
            let (rules, most) = ([Rules::One, Rules::Two][round % 2], [1, 2, 5, 100][round / 2 % 4]);
            let expected = Vec::from_iter(rules.units(&text));
            for engine in Engine::available() {
                let (mut units, mut found) = (Units::new(rules), Vec::new());
                while let Some(start) = Some(found.last().map_or(0, |&(_, end)| end)).filter(|&at| at < text.len()) {
                    dispatch!(engine, |simd| units.scan(simd, &text, start, most));
                    for (unit, &symbol) in units.symbols().iter().enumerate() {
                        let Classes { alone, alphanumeric, han, .. } = units.classes()[unit / 64];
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
