//! A mapped table from keys to a few 32-bit words.

use super::key_lanes::Keys;
use super::part::{Part, PartWriter};
pub use super::perfect_hash::Place;
use super::perfect_hash::{Hash, PerfectHash};
use super::storage::Array;
use crate::error::Result;
use crate::error::memory::Grow;
use crate::simd::{Kernels, prefetch};

/// Maps a key to `N` words. A slot also holds a 31-bit check, so `N` of 1, 3, 7 or 15 keeps it
/// within a cache line, and an absent key passes for a stored one once in two billion lookups.
#[derive(Clone)]
pub struct KeyTable<const N: usize> {
    hash: PerfectHash,
    words: Array<u32>,
    slots: usize,
}

/// What finds a [`Place`]. A loop keeps this in registers, where it would reload the table's fields after each store.
#[derive(Clone, Copy)]
pub struct Locator<'a, const N: usize> {
    pilots: &'a [u16],
    words: &'a [u32],
    slots: usize,
}

impl<const N: usize> Locator<'_, N> {
    #[inline(always)]
    pub fn locate(self, key: u64) -> Place {
        let place = self.place(key);
        prefetch(self.words, place.slot as usize * (N + 1));
        place
    }

    #[inline(always)]
    fn place(self, key: u64) -> Place {
        let hash = Hash::of(key);
        Place { slot: hash.slot_by(self.pilots, self.slots) as u32, check: hash.check() }
    }
}

impl<const N: usize> KeyTable<N> {
    pub fn open(part: &Part, name: &str) -> Result<Self> {
        let part = part.nested(name);
        let words = part.array::<u32>("slots")?;
        if words.is_empty() || !words.len().is_multiple_of(N + 1) {
            return Err(part.damaged("slots", "not a whole number of slots"));
        }
        Ok(Self { hash: PerfectHash::open(&part)?, slots: words.len() / (N + 1), words })
    }

    #[inline(always)]
    pub fn get(&self, key: u64) -> Option<&[u32; N]> {
        let (found, value) = self.probe(key);
        found.then_some(value)
    }

    /// Whether `key` is stored, and its slot's words either way: a lookup with no branch on the result.
    #[inline(always)]
    pub fn probe(&self, key: u64) -> (bool, &[u32; N]) {
        self.read(self.locator().place(key))
    }

    /// For each key, all ones if it is stored, and then its words, or else zeros. `WORDS` is `N + 1`.
    #[inline(always)]
    pub fn probe_lanes<S: Kernels, const WORDS: usize>(&self, simd: S, keys: Keys<S>) -> [S::Row; WORDS] {
        self.read_lanes(simd, self.hash.places(simd, keys, self.slots))
    }

    /// [`Self::locate`] in each lane, for keys whose slots are seldom cached.
    #[inline(always)]
    pub fn locate_lanes<S: Kernels>(&self, simd: S, keys: Keys<S>) -> [S::Row; 2] {
        let places = self.hash.places(simd, keys, self.slots);
        simd.prefetch_lanes(&self.words, simd.multiply(places[0], simd.splat(N as i32 + 1)));
        places
    }

    /// The rest of [`Self::probe_lanes`], after [`Self::locate_lanes`].
    #[inline(always)]
    pub fn read_lanes<S: Kernels, const WORDS: usize>(
        &self,
        simd: S,
        [places, checks]: [S::Row; 2],
    ) -> [S::Row; WORDS] {
        const { assert!(WORDS == N + 1) };
        let mut rows = simd.gather(self.words.as_chunks::<WORDS>().0, places);
        let found = simd.equal(rows[0], checks);
        for row in &mut rows {
            *row = simd.and(*row, found);
        }
        rows[0] = found;
        rows
    }

    /// The first half of a [`Self::probe`], which starts fetching the slot.
    #[inline(always)]
    pub fn locate(&self, key: u64) -> Place {
        self.locator().locate(key)
    }

    /// The second half.
    #[inline(always)]
    pub fn read(&self, place: Place) -> (bool, &[u32; N]) {
        let first = place.slot as usize * (N + 1);
        let slot = &self.words[first..first + N + 1];
        (slot[0] == place.check, slot.last_chunk().unwrap_or(&[0; N]))
    }

    #[inline(always)]
    pub fn locator(&self) -> Locator<'_, N> {
        Locator { pilots: self.hash.pilots(), words: &self.words, slots: self.slots }
    }

    /// The bytes depend on the entries and not on their order, unless a key repeats: the first counts.
    pub fn write(part: &mut PartWriter, name: &str, entries: impl IntoIterator<Item = (u64, [u32; N])>) {
        let mut table = PartWriter::default();
        let mut words = Vec::new();
        for slot in PerfectHash::write(&mut table, entries) {
            let (check, value) = slot.map_or((0, [0; N]), |(hash, value)| (hash.check(), value));
            words.checked_push(check);
            words.checked_extend(value);
        }
        table.array("slots", &words);
        part.nest(name, table);
    }
}

impl KeyTable<3> {
    /// [`Self::locate`] for many keys, each of which becomes its [`Place`].
    #[inline(always)]
    pub fn locate_all(&self, keys: &mut [u64]) {
        self.hash.locate_all::<4>(keys, &self.words);
    }

    /// Adds the six 16-bit scores of each key, a row a label.
    #[inline(always)]
    pub fn add_scores<S: Kernels>(&self, simd: S, keys: Keys<S>, sums: &mut [S::Row; 6]) {
        self.add_located(simd, self.hash.places(simd, keys, self.slots), sums);
    }

    /// The same, after [`Self::locate_lanes`].
    #[inline(always)]
    pub fn add_located<S: Kernels>(&self, simd: S, places: [S::Row; 2], sums: &mut [S::Row; 6]) {
        let [_, words @ ..] = self.read_lanes::<S, 4>(simd, places);
        for (sums, pair) in sums.as_chunks_mut::<2>().0.iter_mut().zip(words) {
            let (biased, bias) = (simd.xor(pair, simd.splat(0x8000_8000_u32 as i32)), simd.splat(-0x8000));
            sums[0] = simd.add(sums[0], simd.add(simd.and(biased, simd.splat(0xFFFF)), bias));
            sums[1] = simd.add(sums[1], simd.add(simd.shift_all_right(biased, 16), bias));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_keys_are_found_and_others_are_not() {
        for size in [0, 1, 2, 7, 100, 50_000] {
            let mut writer = PartWriter::default();
            KeyTable::write(&mut writer, "table", (0..size).map(|key| (u64::from(key) << 16, [key])));
            let table = KeyTable::<1>::open(&writer.to_part().unwrap(), "table").unwrap();
            for key in 0..size + 1000 {
                assert_eq!(table.get(u64::from(key) << 16), (key < size).then_some(&[key]));
            }
        }
    }
}
