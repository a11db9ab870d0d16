//! Scanning a block of text into units.

use std::ops::Range;

use super::gaps::{Gaps, Limits};
use super::quick::quick_unit;
use super::revision::Rules;
use super::symbol::{self, EDGE};
use crate::simd::{BATCH, Kernels, LANES, ramp, window_mut};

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
    /// The units that are tokens by themselves, and those that are numbers or Latin words.
    alone: List,
    alphanumerics: List,
    /// The units that end in invisible marks, with the byte at which those start.
    veiled: Vec<[u32; 2]>,
    is_revised: bool,
}

/// Numbers of units, with room for all of them, so that adding one takes no branch.
#[derive(Debug, Default)]
struct List {
    room: Vec<u32>,
    len: usize,
}

impl List {
    #[inline(always)]
    fn push_if(&mut self, unit: usize, wanted: bool) {
        self.room[self.len] = unit as u32;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    fn items(&self) -> &[u32] {
        &self.room[..self.len]
    }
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
        (self.alone.len, self.alphanumerics.len, self.is_revised) = (0, 0, false);
        self.veiled.clear();
        let (rules, table) = (self.rules, self.rules.symbol_table());
        let (symbols, offsets) = (&mut self.symbols[..], &mut self.offsets[..]);
        // A quick unit is read without a look at what follows, and again by the rules if that is a mark.
        let (mut at, mut len, mut last_was_quick) = (start, 0, false);
        while at < text.len() {
            // Every lead byte of a three-byte character, and no other byte, starts with 0xE.
            if text[at] >> 4 == 0xE && len < most {
                let mut run = simd.translate(table, text, at, window_mut(symbols, len));
                *window_mut::<_, LANES>(offsets, len) = bytemuck::cast(simd.store(ramp(simd, at as i32, 3)));
                // A branch, so that the next run's address does not wait for this run's table reads.
                if run == LANES && len + LANES < most {
                    (at, len, last_was_quick) = (at + 3 * LANES, len + LANES, true);
                    continue;
                }
                run = run.min(most - len);
                (at, len) = (at + 3 * run, len + run);
                last_was_quick |= run > 0;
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
                    if std::mem::take(&mut last_was_quick)
                        && text[at] >= FIRST_MARK_BYTE
                        && rules.may_continue(text, at)
                    {
                        len -= 1;
                        at = offsets[len] as usize;
                        self.alone.len -= usize::from(symbol::stands_alone(symbols[len]));
                        self.alphanumerics.len -= usize::from(symbol::is_alphanumeric(symbols[len]));
                    } else if len == most {
                        break;
                    }
                    let unit = rules.next_unit(text, at);
                    self.is_revised |= unit.is_revised;
                    if unit.visible_end < unit.end {
                        self.veiled.push([len as u32, unit.visible_end as u32]);
                    }
                    (unit.symbol, unit.end)
                }
            };
            self.alone.push_if(len, symbol::stands_alone(symbol));
            self.alphanumerics.push_if(len, symbol::is_alphanumeric(symbol));
            (symbols[len], offsets[len]) = (symbol, at as u32);
            (at, len) = (end, len + 1);
        }
        offsets[len] = at as u32;
        *window_mut(symbols, len) = [EDGE; PADDING];
        self.len = len;
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        self.symbols.resize(room, EDGE);
        for list in [&mut self.offsets, &mut self.alone.room, &mut self.alphanumerics.room] {
            list.resize(room, 0);
        }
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
        let padded = [symbols, &[EDGE; PADDING]].concat();
        let alone = (0..).zip(symbols).filter(|&(_, &symbol)| symbol::stands_alone(symbol)).map(|(unit, _)| unit);
        let alone = Vec::from_iter(alone);
        Self {
            offsets: (0..padded.len() as u32).collect(),
            symbols: padded,
            alone: List { len: alone.len(), room: alone },
            len: symbols.len(),
            ..Self::default()
        }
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

    /// The units that are numbers or Latin words.
    #[inline(always)]
    pub fn alphanumerics(&self) -> &[u32] {
        self.alphanumerics.items()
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
        for &unit in self.alone.items() {
            limits.cut.insert(unit as usize);
            limits.cut.insert(unit as usize + 1);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::{Engine, dispatch};

    #[test]
    fn scanning_gives_the_units_of_the_rules_in_blocks_of_any_size() {
        let pieces = "中|文件|图书馆里的书很多|，|。|a|www|Z9|12|345| |\r\n|.|,|%|％|．|５|'|’|@|-|://|x.cn|é|\u{301}|\u{AD}|\u{200B}|\u{200E}|\u{2F42}|\u{F983}|\u{20E3}|\u{3000}|\u{A0}|😀|\u{600}|\u{94D}|‰|ｂ|#";
        let (pieces, mut random) = (Vec::from_iter(pieces.split('|')), fastrand::Rng::with_seed(4));
        for round in 0..20_000 {
            let mut text =
                String::from_iter((0..random.usize(1..12)).map(|_| pieces[random.usize(..pieces.len())])).into_bytes();
            text.truncate(text.len() - random.usize(..2).min(text.len() - 1));
            let (rules, most) = ([Rules::One, Rules::Two][round % 2], [1, 2, 5, 100][round / 2 % 4]);
            let expected = Vec::from_iter(rules.units(&text));
            for engine in Engine::available() {
                let (mut units, mut found) = (Units::new(rules), Vec::new());
                while let Some(start) = Some(found.last().map_or(0, |&(_, end)| end)).filter(|&at| at < text.len()) {
                    dispatch!(engine, |simd| units.scan(simd, &text, start, most));
                    let listed = |wanted: fn(u16) -> bool| {
                        Vec::from_iter((0..units.len as u32).filter(|&unit| wanted(units.symbols[unit as usize])))
                    };
                    assert_eq!(
                        [units.alone.items(), units.alphanumerics()],
                        [listed(symbol::stands_alone), listed(symbol::is_alphanumeric)]
                    );
                    found.extend(
                        units.symbols().iter().zip(&units.offsets()[1..]).map(|(&symbol, &end)| (symbol, end as usize)),
                    );
                }
                assert_eq!(found, expected, "{} by {rules:?}", text.escape_ascii());
            }
        }
    }
}
