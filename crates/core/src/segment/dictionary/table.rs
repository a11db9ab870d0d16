//! The compiled dictionary: entries by their spelling, behind a filter on their first units.

use std::collections::HashMap;
use std::ops::Range;

use crate::error::Result;
use crate::error::memory::{self, Grow};
use crate::model::container::{Container, Content, assemble};
use crate::model::{Array, KeyTable, Names, Part, PartWriter, key};
use crate::plain_data::plain_data;
use crate::simd::loads::Hashed;
use crate::simd::{Kernels, LANES, window};
use crate::text::Units;
use crate::text::character::normalize;
use crate::text::symbol::{EDGE, FIRST_CLASS, LAST_CLASS};

/// The longest user word, in units.
pub const LONGEST_WORD: usize = 64;
/// Words of at least this many units share a bit of the filter. An entry for their first units lists their lengths.
pub const LONG: usize = 7;
const LENGTHS_OF: u64 = 0x4C45_4E47;

/// A word is entered in the filter by its first two units and by its first three, as far as it has them.
/// Their hash picks an item, and a bit in each of that item's three high bytes. The low byte gains
/// bit `length - 1`, up to [`LONG`], and this bit if the entry is strict.
pub const STRICT: i32 = 0x80;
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
    /// Whether the word may come out as one token.
    #[inline(always)]
    pub fn allows_token(self) -> bool {
        !self.forbid && self.split == 0
    }

    /// Whether it matters even where the model has the word already, or is sure of another.
    pub fn is_strict(self) -> bool {
        self.force | self.forbid | (self.split != 0)
    }
}

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Summary {
    pub words: u32,
    pub single_units: u32,
}

plain_data!(Summary { words, single_units });

pub struct Table {
    pub container: Container,
    pub summary: Summary,
    pub tags: Names,
    filter: Array<[u32; 1]>,
    entries: KeyTable<3>,
}

/// A word on its way into a table.
#[derive(Clone, Copy, Debug, PartialEq)]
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
    let spelling = key::symbols_at(units.padded_symbols(), word.clone());
    let is_plain = !key::has_symbol(spelling, 0xF800, FIRST_CLASS) & !key::has_symbol(spelling, 0xFFFF, '□' as u16);
    if word.len() <= 4 && is_plain { spelling } else { extend_by_text(spelling, text, units, word) }
}

#[inline(never)]
fn extend_by_text(mut spelling: u64, text: &[u8], units: &Units, word: Range<usize>) -> u64 {
    for (&symbol, bytes) in units.symbols()[word.clone()].iter().zip(units.offsets()[word.start..].windows(2)) {
        if ((FIRST_CLASS..=LAST_CLASS).contains(&symbol) && symbol != EDGE) || symbol == '□' as u16 {
            spelling = key::extend(spelling, symbol.into());
            normalize(&text[bytes[0] as usize..bytes[1] as usize], |piece| {
                piece.iter().for_each(|&byte| spelling = key::extend(spelling, byte.into()));
            });
        }
    }
    spelling
}

/// The hashes of the one, two and three units from each of `symbols`.
#[inline(always)]
pub fn filter_hashes<S: Kernels>(simd: S, symbols: &[u16; LANES + 2]) -> [S::Row; 3] {
    let mut hashes = [simd.splat(0); 3];
    for (unit, factor) in FACTORS.into_iter().enumerate() {
        let own = simd.multiply(simd.widen_symbols(window(symbols, unit)), simd.splat(factor as i32));
        hashes[unit] = simd.add(hashes[unit.saturating_sub(1)], own);
    }
    hashes
}

fn filter_shift(items: usize) -> u32 {
    32 - items.ilog2()
}

impl Table {
    pub fn open(container: Container) -> Result<Self> {
        let part = Part::new(&container, "");
        let filter: Array<[u32; 1]> = part.array("filter")?;
        if !filter.len().is_power_of_two() || !(2..=1 << 28).contains(&filter.len()) {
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
        self.entries.get(key).map(|entry| self.rule_of(entry))
    }

    /// The first half of [`Self::get`] for many keys, each of which becomes its place.
    #[inline(always)]
    pub fn locate_all(&self, keys: &mut [u64]) {
        self.entries.locate_all(keys);
    }

    /// The second half, with no branch: whether there is an entry, and the slot's rule either way.
    #[inline(always)]
    pub fn read(&self, place: u64) -> (bool, Rule) {
        let (found, entry) = self.entries.read(place.into());
        (found, self.rule_of(entry))
    }

    #[inline(always)]
    fn rule_of(&self, &[flags, low, high]: &[u32; 3]) -> Rule {
        Rule {
            tag: (flags as u16).checked_sub(1).filter(|&tag| usize::from(tag) < self.tags.len()),
            force: flags >> 16 & 1 == 1,
            forbid: flags >> 17 & 1 == 1,
            split: u64::from(high) << 32 | u64::from(low),
        }
    }

    /// Bit `n` is set if a word of `n + 1` units starts with the [`LONG`] units of this key.
    pub fn lengths_after(&self, prefix: u64) -> u64 {
        self.entries
            .get(key::extend(prefix, LENGTHS_OF))
            .map_or(0, |&[_, low, high]| u64::from(high) << 32 | u64::from(low))
    }

    /// The items of the filter, by the [`filter_hashes`].
    #[inline(always)]
    pub fn filter(&self) -> Hashed<'_> {
        Hashed::new(&self.filter)
    }

    /// The low byte of each hash's item, or zero if the hash fails it.
    #[inline(always)]
    pub fn passes<S: Kernels>(simd: S, hash: S::Row, item: S::Row) -> S::Row {
        let mut passes = simd.splat(1);
        for byte in 1..4 {
            let bit = simd.and(simd.shift_right(hash, simd.splat(3 * byte)), simd.splat(7));
            passes = simd.and(passes, simd.shift_right(item, simd.add(bit, simd.splat(8 * byte))));
        }
        simd.without(simd.and(item, simd.splat(0xFF)), simd.equal(passes, simd.splat(0)))
    }

    pub fn write(words: &[(Spelled, Rule)], tags: &[&str]) -> Vec<u8> {
        let mut filter = memory::filled(0_u32, (words.len() / 2).next_power_of_two().clamp(1 << 12, 1 << 28));
        let shift = filter_shift(filter.len());
        let (mut entries, mut long_lengths) = (Vec::new(), HashMap::<u64, u64>::new());
        for &(word, rule) in words {
            let length = usize::from(word.length);
            let low_byte = 1 << (length.min(LONG) - 1) | if rule.is_strict() { STRICT as u32 } else { 0 };
            for count in length.min(2)..=length.min(3) {
                let terms = word.first_symbols[..count].iter().zip(FACTORS);
                let hash = terms.map(|(&symbol, factor)| factor.wrapping_mul(symbol.into())).fold(0, u32::wrapping_add);
                filter[(hash >> shift) as usize] |=
                    (1..4).fold(low_byte, |item, byte| item | 1 << (8 * byte + (hash >> (3 * byte) & 7)));
            }
            if length >= LONG {
                memory::make_room(&mut long_lengths, 1);
                *long_lengths.entry(key::extend(word.long_prefix_key, LENGTHS_OF)).or_default() |= 1 << (length - 1);
            }
            let flags = rule.tag.map_or(0, |tag| u32::from(tag) + 1)
                | u32::from(rule.force) << 16
                | u32::from(rule.forbid) << 17;
            entries.checked_push((word.key, [flags, rule.split as u32, (rule.split >> 32) as u32]));
        }
        entries.checked_extend(
            long_lengths.into_iter().map(|(key, lengths)| (key, [0, lengths as u32, (lengths >> 32) as u32])),
        );
        let single_units = words.iter().filter(|(word, _)| word.length == 1).count() as u32;
        let mut part = PartWriter::default();
        part.value("summary", Summary { words: words.len() as u32, single_units });
        part.array("filter", &filter);
        KeyTable::write(&mut part, "entries", entries);
        Names::write(&mut part, "tags", tags);
        assemble(Content::Dictionary, part.sections())
    }
}
