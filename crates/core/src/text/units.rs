//! A block of text as units. [`super::scan`] reads one.

use std::ops::Range;

use super::gaps::{Gaps, Limits};
use super::revision::Rules;
use super::symbol::{self, EDGE, FIRST_CLASS, FIRST_HAN, INTEGER, LAST_CLASS, LAST_HAN, LATIN_WORD, PERCENTAGE};
use crate::error::memory::Grow;
use crate::simd::{BATCH, Kernels, Portable, window, within_64};

/// [`EDGE`] symbols kept after the last unit, so that vector code needs no tail loop.
pub const PADDING: usize = 2 * BATCH;
/// How many symbols before a block a method may read.
const CONTEXT: usize = 2;

/// A stretch of text as units: Han characters, marks, and the runs that the rules keep whole.
#[derive(Debug, Default)]
pub struct Units {
    pub(super) rules: Rules,
    /// The symbols before the first, if this block resumes a text.
    pub before: Option<[u16; CONTEXT]>,
    pub(super) symbols: Vec<u16>,
    pub(super) offsets: Vec<u32>,
    pub(super) len: usize,
    /// For each 64 units, and then for padding.
    classes: Vec<Classes>,
    pub(super) has_classed: bool,
    /// The units that end in invisible marks, with the byte at which those start.
    pub(super) invisible_ends: Vec<[u32; 2]>,
    pub(super) is_revised: bool,
}

/// A bit for each of 64 units.
#[derive(Clone, Copy, Debug, Default)]
pub struct Classes {
    /// Tokens by themselves, whatever a model thinks.
    pub alone: u64,
    /// Numbers and Latin words.
    pub alphanumeric: u64,
    /// Units that are named by their class: those above, and the Han characters outside the core blocks.
    pub classed: u64,
    pub han: u64,
    /// The ASCII marks from `#` to `+`, if there are classed units to go with them.
    pub signs: u64,
    /// Numbers that `年`, `月` or `日` follows within the 64.
    pub dated: u64,
}

impl Units {
    pub fn new(rules: Rules) -> Self {
        Self { rules, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn classify<S: Kernels>(&mut self, simd: S) {
        let (words, live) = (self.len / 64 + 1, (1 << (self.len % 64)) - 1);
        let (classes, mut has_runs_before) = (&mut self.classes[..=words], false);
        let rows = classes.iter_mut().zip(self.symbols[..64 * words].as_chunks::<64>().0);
        for (word, (classes, symbols)) in rows.enumerate() {
            let live = if word + 1 == words { live } else { u64::MAX };
            let han = within_64(simd, symbols, FIRST_HAN..=LAST_HAN);
            let classed = within_64(simd, symbols, FIRST_CLASS..=LAST_CLASS) & live;
            *classes = Classes { han, classed, ..Classes::default() };
            if classed != 0 || has_runs_before {
                classes.signs = within_64(simd, symbols, 0x23..=0x2B);
                let dates = within_64(simd, symbols, '年' as u16..='年' as u16)
                    | within_64(simd, symbols, '月' as u16..='月' as u16)
                    | within_64(simd, symbols, '日' as u16..='日' as u16);
                classes.alone = within_64(simd, symbols, LATIN_WORD..=LAST_CLASS) & live;
                classes.alphanumeric = within_64(simd, symbols, INTEGER..=LATIN_WORD);
                classes.han |= classed & !classes.alone & !classes.alphanumeric;
                classes.dated = within_64(simd, symbols, INTEGER..=PERCENTAGE) & dates >> 1;
            }
            has_runs_before = classes.alphanumeric >> 63 != 0;
        }
        classes[words] = Classes::default();
    }

    #[cold]
    pub(super) fn grow(&mut self, room: usize) {
        self.symbols.checked_resize(room, EDGE);
        self.offsets.checked_resize(room, 0);
        self.classes.checked_resize(room / 64 + 1, Classes::default());
    }

    /// Makes white space of the invisible marks that lie at one of `cuts`, so that no token ends in them.
    /// It is a block's last step before its tokens, and `scratch` is any set.
    #[inline(always)]
    pub fn part_invisible_marks(&mut self, cuts: &mut Gaps, scratch: &mut Gaps) {
        if !self.invisible_ends.is_empty() {
            self.insert_spaces(cuts, scratch);
        }
    }

    #[cold]
    fn insert_spaces(&mut self, cuts: &mut Gaps, moved: &mut Gaps) {
        self.invisible_ends.retain(|&[unit, _]| cuts.contains(unit as usize + 1));
        let (mut end, len) = (self.len + PADDING, self.len + self.invisible_ends.len());
        self.grow(self.symbols.len().max(len + PADDING));
        moved.reset(len);
        for gap in cuts.iter() {
            moved.insert(gap + self.invisible_ends.partition_point(|&[unit, _]| (unit as usize) < gap));
        }
        for (earlier, &[unit, visible_end]) in self.invisible_ends.iter().enumerate().rev() {
            let (next, space) = (unit as usize + 1, unit as usize + 1 + earlier);
            self.symbols.copy_within(next..end, space + 1);
            self.offsets.copy_within(next..end, space + 1);
            (self.symbols[space], self.offsets[space], end) = (EDGE, visible_end, next);
            moved.insert(space);
        }
        self.len = len;
        self.has_classed = true;
        self.classify(Portable);
        std::mem::swap(cuts, moved);
    }

    /// Units that have no text, for training to run a method on a corpus's symbols.
    pub fn from_symbols(symbols: &[u16]) -> Self {
        let mut units = Self { len: symbols.len(), has_classed: true, ..Self::default() };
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

    /// Whether it may have more than common Han characters and punctuation. If not, no rule limits a cut.
    #[inline(always)]
    pub fn has_classed(&self) -> bool {
        self.has_classed
    }

    /// Whether revision 1 reads the block otherwise.
    #[inline(always)]
    pub fn is_revised(&self) -> bool {
        self.is_revised
    }

    /// The classes of each 64 units, and then empty ones. Only a block that [`Self::has_classed`] has any.
    #[inline(always)]
    pub fn classes(&self) -> &[Classes] {
        if self.has_classed { &self.classes[..self.len / 64 + 2] } else { &[] }
    }

    /// The classes of the units from `64 * word`, in any block.
    #[inline(always)]
    pub fn classes_at<S: Kernels>(&self, simd: S, word: usize) -> Classes {
        if self.has_classed {
            return self.classes[word];
        }
        Classes { han: within_64(simd, window(&self.symbols, 64 * word), FIRST_HAN..=LAST_HAN), ..Classes::default() }
    }

    #[inline(always)]
    pub fn text_of<'a>(&self, text: &'a [u8], units: Range<usize>) -> &'a [u8] {
        &text[self.offsets[units.start] as usize..self.offsets[units.end] as usize]
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// A bit for each of the 64 units from `first` that the block has.
    #[inline(always)]
    pub fn live_from(&self, first: usize) -> u64 {
        u64::MAX.unbounded_shr((first + 64).saturating_sub(self.len) as u32)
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
        for (cut, classes) in limits.cut.words_mut().iter_mut().zip(self.classes()) {
            *cut |= classes.alone | classes.alone << 1 | carry;
            carry = classes.alone >> 63;
        }
    }
}
