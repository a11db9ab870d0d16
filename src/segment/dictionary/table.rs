//! The compiled dictionary: entries by their spelling, behind a filter on their first units.

use std::collections::BTreeMap;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::error::Result;
use crate::model::container::{Container, Content, assemble};
use crate::model::{Array, KeyTable, Names, Part, PartWriter, key};
use crate::simd::{Kernels, window};
use crate::text::Units;
use crate::text::character::normalize;
use crate::text::symbol::{EDGE, FIRST_CLASS, LAST_CLASS};

/// The longest user word, in units.
pub const LONGEST_WORD: usize = 64;
/// Words of at least this many units share a bit of the filter. An entry for their first units lists their lengths.
pub const LONG: usize = 8;
const LENGTHS_OF: u64 = 0x4C45_4E47;

/// A filter byte is picked by a word's first one, two or three units. For words of one or two, it
/// has these bits. For longer ones, it has bit `length - 1`, up to [`LONG`].
pub const PLAIN_BIT: u32 = 0;
pub const STRICT_BIT: u32 = 1;
const FACTORS: [u32; 3] = [0x9E37_79B1, 0x85EB_CA6B, 0xC2B2_AE35];

/// What an entry asks for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    /// A number in the dictionary's own list of tags.
    pub tag: Option<u16>,
    pub force: bool,
    pub forbid: bool,
    /// Bit `n` cuts the word after its first `n` units.
    pub split: u64,
}

impl Rule {
    /// Whether it matters even where the model has the word already, or is sure of another.
    pub fn is_strict(self) -> bool {
        self.force || self.forbid || self.split != 0
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Summary {
    pub words: u32,
    pub single_units: u32,
    /// Strict entries of three or more units, which the filter does not tell from plain ones.
    pub strict_longer: u32,
}

pub struct Table {
    pub container: Container,
    pub summary: Summary,
    pub tags: Names,
    filter: Array<[u32; 1]>,
    entries: KeyTable<3>,
}

/// A word on its way into a table.
#[derive(Clone, Copy, Debug)]
pub struct Spelled {
    pub key: u64,
    length: u8,
    first_symbols: [u16; 3],
    long_prefix_key: u64,
}

impl Spelled {
    /// `units` is all of `text`, and has 1 to [`LONGEST_WORD`] units.
    pub fn new(text: &[u8], units: &Units) -> Self {
        Self {
            key: spelling_key(text, units, 0..units.len()),
            length: units.len() as u8,
            first_symbols: std::array::from_fn(|unit| units.symbols().get(unit).copied().unwrap_or(0)),
            long_prefix_key: spelling_key(text, units, 0..units.len().min(LONG)),
        }
    }
}

/// The key of some units by their normal form. Unlike their symbols, it tells numbers and Latin words apart.
#[inline(always)]
pub fn spelling_key(text: &[u8], units: &Units, word: Range<usize>) -> u64 {
    let mut spelling = word.len() as u64;
    for (&symbol, unit) in units.symbols()[word.clone()].iter().zip(word) {
        spelling = key::extend(spelling, symbol.into());
        if ((FIRST_CLASS..=LAST_CLASS).contains(&symbol) && symbol != EDGE) || symbol == '□' as u16 {
            spelling =
                extend_by_text(spelling, &text[units.offsets()[unit] as usize..units.offsets()[unit + 1] as usize]);
        }
    }
    spelling
}

#[inline(never)]
fn extend_by_text(mut spelling: u64, text: &[u8]) -> u64 {
    normalize(text, |piece| piece.iter().for_each(|&byte| spelling = key::extend(spelling, byte.into())));
    spelling
}

fn filter_shift(words: usize) -> u32 {
    30 - words.ilog2()
}

impl Table {
    pub fn open(container: Container) -> Result<Self> {
        let part = Part::new(&container, "");
        let filter: Array<[u32; 1]> = part.array("filter")?;
        if !filter.len().is_power_of_two() || filter.len() > 1 << 28 {
            return Err(part.damaged("filter", "its length is not a power of two"));
        }
        Ok(Self {
            summary: part.value("summary")?,
            tags: Names::open(&part, "tags")?,
            entries: KeyTable::open(&part, "entries")?,
            filter,
            container,
        })
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<Rule> {
        let &[flags, low, high] = self.entries.get(key)?;
        let tag = (flags as u16).checked_sub(1).filter(|&tag| usize::from(tag) < self.tags.len());
        Some(Rule {
            tag,
            force: flags >> 16 & 1 == 1,
            forbid: flags >> 17 & 1 == 1,
            split: u64::from(high) << 32 | u64::from(low),
        })
    }

    /// Whether there is an entry, found with no branch, so that the cache misses of many calls overlap.
    #[inline(always)]
    pub fn has(&self, key: u64) -> bool {
        self.entries.probe(key).0
    }

    /// Bit `n` is set if a word of `n + 1` units starts with the [`LONG`] units of this key.
    pub fn lengths_after(&self, prefix: u64) -> u64 {
        self.entries
            .get(key::extend(prefix, LENGTHS_OF))
            .map_or(0, |&[_, low, high]| u64::from(high) << 32 | u64::from(low))
    }

    /// In its low byte, each lane has the filter of the `count` units from one of `symbols[at..]`.
    #[inline(always)]
    pub fn filter<S: Kernels>(&self, simd: S, symbols: &[u16], at: usize, count: usize) -> S::Row {
        let mut hash = simd.splat(0);
        for (unit, &factor) in FACTORS[..count].iter().enumerate() {
            hash = simd
                .add(hash, simd.multiply(simd.widen_symbols(window(symbols, at + unit)), simd.splat(factor as i32)));
        }
        let byte = simd.shift_right(hash, simd.splat(filter_shift(self.filter.len()) as i32));
        let word = simd.gather(&self.filter, 0, simd.shift_right(byte, simd.splat(2)));
        simd.shift_right(word, simd.multiply(simd.and(byte, simd.splat(3)), simd.splat(8)))
    }

    pub fn write(words: &[(Spelled, Rule)], tags: &[&str]) -> Vec<u8> {
        let mut filter = vec![0_u8; (2 * words.len()).next_power_of_two().clamp(1 << 14, 1 << 30)];
        let shift = filter_shift(filter.len() / 4);
        let (mut entries, mut long_lengths) = (Vec::with_capacity(words.len()), BTreeMap::<u64, u64>::new());
        for &(word, rule) in words {
            let length = usize::from(word.length);
            let terms =
                word.first_symbols.iter().zip(FACTORS).map(|(&symbol, factor)| u32::from(symbol).wrapping_mul(factor));
            let bit = match length {
                1 | 2 if rule.is_strict() => STRICT_BIT,
                1 | 2 => PLAIN_BIT,
                _ => length.min(LONG) as u32 - 1,
            };
            filter[(terms.fold(0, u32::wrapping_add) >> shift) as usize] |= 1 << bit;
            if length >= LONG {
                *long_lengths.entry(key::extend(word.long_prefix_key, LENGTHS_OF)).or_default() |= 1 << (length - 1);
            }
            let flags = rule.tag.map_or(0, |tag| u32::from(tag) + 1)
                | u32::from(rule.force) << 16
                | u32::from(rule.forbid) << 17;
            entries.push((word.key, [flags, rule.split as u32, (rule.split >> 32) as u32]));
        }
        entries
            .extend(long_lengths.into_iter().map(|(key, lengths)| (key, [0, lengths as u32, (lengths >> 32) as u32])));
        let single_units = words.iter().filter(|(word, _)| word.length == 1).count() as u32;
        let strict_longer = words.iter().filter(|(word, rule)| word.length > 2 && rule.is_strict()).count() as u32;
        let mut part = PartWriter::default();
        part.value("summary", Summary { words: words.len() as u32, single_units, strict_longer });
        part.array("filter", &filter);
        KeyTable::write(&mut part, "entries", entries);
        Names::write(&mut part, "tags", tags);
        assemble(Content::Dictionary, part.sections())
    }
}
