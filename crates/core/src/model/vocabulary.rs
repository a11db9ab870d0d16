//! The words that a segmenter knows, with how rare each is. Search modes and user dictionaries read it.

use std::ops::RangeInclusive;

use super::key;
use super::key_lanes::Keys;
use super::key_table::Place;
use super::part::Part;
use super::perfect_hash::{Hash, Lookups, PerfectHash};
use super::storage::Array;
use crate::error::Result;
use crate::simd::{Kernels, LANES, prefetch};

/// What is known of a word. It is never zero.
///
/// ```text
///       7           6        5       0
/// | whole alone | trained |   cost    |
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rarity(pub u8);

impl Rarity {
    pub fn new(cost: u8, is_trained: bool, is_whole_alone: bool) -> Self {
        Self(u8::from(is_whole_alone) << 7 | u8::from(is_trained) << 6 | cost.clamp(1, 63))
    }

    /// The negated base-2 logarithm of its probability, in half bits, below 64.
    #[inline(always)]
    pub fn cost(self) -> u8 {
        self.0 & 63
    }

    /// Whether it is a word by the training corpus's own standard, rather than a lexicon's.
    #[inline(always)]
    pub fn is_trained(self) -> bool {
        self.0 & 64 != 0
    }

    /// The entries, untrained and trained, that cost at most `most` and whose word the model leaves whole when it stands
    /// alone, as a query does. That is known for words of two units only.
    pub const fn whole_alone(most: u8) -> [RangeInclusive<u16>; 2] {
        [128..=128 + most as u16, 192..=192 + most as u16]
    }
}

/// A perfect hash of slots.
///
/// ```text
///  31             8 7        0
/// |      check     |  Rarity  |
/// ```
#[derive(Clone)]
pub struct Vocabulary {
    hash: PerfectHash,
    slots: Array<u32>,
}

const ENTRY_BITS: u32 = 8;

fn slot_of(hash: Hash, entry: Rarity) -> u32 {
    hash.check() >> ENTRY_BITS << ENTRY_BITS | u32::from(entry.0)
}

impl Vocabulary {
    pub fn open(part: &Part) -> Result<Self> {
        let part = part.nested("vocabulary");
        Ok(Self { hash: PerfectHash::open(&part)?, slots: part.array("slots")? })
    }

    #[inline(always)]
    pub fn get(&self, symbols: &[u16]) -> Option<Rarity> {
        let (found, entry) = self.probe(key::symbols(symbols));
        found.then_some(entry)
    }

    /// Whether a key is stored, and its slot's entry either way: a lookup with no branch on the result.
    #[inline(always)]
    pub fn probe(&self, key: u64) -> (bool, Rarity) {
        self.read(self.place(key))
    }

    #[inline(always)]
    fn place(&self, key: u64) -> Place {
        let hash = Hash::of(key);
        Place { slot: hash.slot_by(self.hash.pilots(), self.slots.len()) as u32, check: hash.check() }
    }

    /// The first half of a [`Self::probe`], which starts fetching the slot.
    #[inline(always)]
    pub fn locate(&self, key: u64) -> Place {
        let place = self.place(key);
        prefetch(&self.slots, place.slot as usize);
        place
    }

    /// Starts to look up a row of keys.
    #[inline(always)]
    pub fn start<S: Kernels>(&self, simd: S, keys: Keys<S>) -> Lookups {
        self.hash.start(simd, keys)
    }

    /// Finishes that for all the `rows`, and visits the entries of each, which are zero for unknown words.
    #[inline(always)]
    pub fn read_rows<S: Kernels>(&self, simd: S, rows: &mut [Lookups], mut visit: impl FnMut(usize, [i16; LANES])) {
        self.hash.locate_rows(simd, rows, &self.slots);
        let slots = if self.slots.is_empty() { &[[0]] } else { self.slots.as_chunks().0 };
        for (number, row) in rows.iter().enumerate() {
            let [places, checks] = row.places(simd);
            let [slots] = simd.gather(slots, places);
            let found = simd.equal(simd.shift_all_right(simd.xor(slots, checks), ENTRY_BITS), simd.splat(0));
            visit(number, simd.narrow(simd.and(simd.and(slots, simd.splat(0xFF)), found)));
        }
    }

    /// The second half.
    #[inline(always)]
    pub fn read(&self, place: Place) -> (bool, Rarity) {
        let slot = self.slots.get(place.slot as usize).copied().unwrap_or(0);
        ((slot ^ place.check) >> ENTRY_BITS == 0, Rarity(slot as u8))
    }

    /// The cost of any string as a word. One that is not known costs more than any that is.
    #[inline(always)]
    pub fn cost(&self, symbols: &[u16]) -> u32 {
        self.cost_at(symbols, 0..symbols.len())
    }

    /// [`Self::cost`] of a stretch of `symbols`.
    #[inline(always)]
    pub fn cost_at(&self, symbols: &[u16], word: std::ops::Range<usize>) -> u32 {
        let (found, entry) = self.probe(key::symbols_at(symbols, word.clone()));
        let known = u32::from(entry.cost()) + 4 * u32::from(!entry.is_trained());
        std::hint::select_unpredictable(found, known, 44 + 6 * word.len() as u32)
    }

    /// Writes entries keyed by [`key::symbols`].
    pub fn write(part: &mut super::PartWriter, entries: impl IntoIterator<Item = (u64, Rarity)>) {
        let pack = |(hash, entry): (Hash, Rarity)| slot_of(hash, entry);
        let mut table = super::PartWriter::default();
        let slots: Vec<u32> =
            PerfectHash::write(&mut table, entries).into_iter().map(|slot| slot.map_or(0, pack)).collect();
        table.array("slots", &slots);
        part.nest("vocabulary", table);
    }

    /// Writes this vocabulary with more words. It keeps no keys to hash anew, so a new word gets
    /// its slot only where that is empty or holds a rare word, as most do.
    pub fn write_extended(&self, part: &mut super::PartWriter, entries: impl IntoIterator<Item = (u64, Rarity)>) {
        const RARE: u8 = 42;
        let (mut table, mut slots) = (super::PartWriter::default(), self.slots.to_vec());
        for (key, entry) in entries {
            let ((is_known, there), hash) = (self.probe(key), Hash::of(key));
            let is_wanted = if is_known { there.cost() >= RARE } else { there.0 == 0 || there.cost() >= RARE };
            if let Some(slot) = slots.get_mut(hash.slot_by(self.hash.pilots(), self.slots.len())).filter(|_| is_wanted)
            {
                *slot = slot_of(hash, entry);
            }
        }
        table.array("pilots", self.hash.pilots());
        table.array("slots", &slots);
        part.nest("vocabulary", table);
    }
}
