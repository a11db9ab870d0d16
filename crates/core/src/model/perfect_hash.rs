//! A perfect hash: one read of a small pilot gives each stored key a slot of its own.

use super::key_lanes::Keys;
use super::part::{Part, PartWriter};
use super::storage::Array;
use crate::error::Result;
use crate::error::memory::{collected, filled};
use crate::simd::{Kernels, LANES, halves, prefetch};

const KEYS_PER_BUCKET: usize = 4;
const MIXER: u64 = 0xD6E8_FEB8_6659_FD93;
const PILOT_FACTOR: u64 = 0x517C_C1B7_2722_0A95;
const SLOT_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// A key, mixed. The high half picks the bucket, and the low half is left for tables to check.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hash(u64);

impl Hash {
    #[inline(always)]
    pub fn of(key: u64) -> Self {
        let mixed = (key ^ key >> 31).wrapping_mul(MIXER);
        Self(mixed ^ mixed >> 32)
    }

    /// Never zero, which marks an empty slot.
    #[inline(always)]
    pub fn check(self) -> u32 {
        self.0 as u32 | 1 << 31
    }

    /// The only slot, out of `slots`, that can hold it in a table with these pilots.
    #[inline(always)]
    pub fn slot_by(self, pilots: &[u16], slots: usize) -> usize {
        self.slot(pilots.get(self.bucket(pilots.len())).copied().unwrap_or(0), slots)
    }

    #[inline(always)]
    fn bucket(self, buckets: usize) -> usize {
        scale(self.0, buckets)
    }

    #[inline(always)]
    fn slot(self, pilot: u16, slots: usize) -> usize {
        let displaced = self.0 ^ u64::from(pilot).wrapping_mul(PILOT_FACTOR);
        scale(displaced.wrapping_mul(SLOT_FACTOR), slots)
    }
}

/// Maps a hash onto `0..range`.
#[inline(always)]
fn scale(hash: u64, range: usize) -> usize {
    ((u128::from(hash) * range as u128) >> 64) as usize
}

/// Where a key would be in one table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Place {
    pub slot: u32,
    pub check: u32,
}

impl From<Place> for u64 {
    #[inline(always)]
    fn from(place: Place) -> u64 {
        u64::from(place.slot) << 32 | u64::from(place.check)
    }
}

impl From<u64> for Place {
    #[inline(always)]
    fn from(packed: u64) -> Place {
        Place { slot: (packed >> 32) as u32, check: packed as u32 }
    }
}

/// A row of keys on their way through [`PerfectHash::start`] and [`PerfectHash::locate_rows`].
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Lookups([[i32; LANES]; 3]);

impl Lookups {
    /// The slots and the checks, once they are located.
    #[inline(always)]
    pub fn places<S: Kernels>(&self, simd: S) -> [S::Row; 2] {
        [simd.load(&self.0[0]), simd.load(&self.0[1])]
    }
}

/// The pilots of a table. Its slots are a separate section.
#[derive(Clone)]
pub struct PerfectHash {
    pilots: Array<u16>,
}

impl PerfectHash {
    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self { pilots: part.array("pilots")? })
    }

    #[inline(always)]
    pub fn pilots(&self) -> &[u16] {
        &self.pilots
    }

    /// Turns each key into its [`Place`] among slots of `WORDS` words, and starts fetching those. A lookup waits for two
    /// loads in turn, and in passes all the keys wait together.
    #[inline(always)]
    pub fn locate_all<const WORDS: usize>(&self, keys: &mut [u64], words: &[u32]) {
        let pilots = self.pilots();
        for key in &mut *keys {
            *key = Hash::of(*key).0;
            prefetch(pilots, Hash(*key).bucket(pilots.len()));
        }
        for key in keys {
            let slot = Hash(*key).slot_by(pilots, words.len() / WORDS);
            prefetch(words, WORDS * slot);
            *key = Place { slot: slot as u32, check: Hash(*key).check() }.into();
        }
    }

    /// [`Hash::slot_by`] and [`Hash::check`] in each lane.
    #[inline(always)]
    pub fn places<S: Kernels>(&self, simd: S, keys: Keys<S>, slots: usize) -> [S::Row; 2] {
        self.places_of(simd, self.buckets(simd, keys), slots)
    }

    /// The low and the high half of each key's hash, and its bucket.
    #[inline(always)]
    fn buckets<S: Kernels>(&self, simd: S, keys: Keys<S>) -> [S::Row; 3] {
        match keys {
            Keys::Whole(keys) => {
                let (mut low, mut high, mut buckets) = ([0; LANES], [0; LANES], [0; LANES]);
                for (lane, hash) in keys.into_iter().map(Hash::of).enumerate() {
                    (low[lane], high[lane]) = (hash.0 as i32, (hash.0 >> 32) as i32);
                    buckets[lane] = hash.bucket(self.pilots.len()) as i32;
                }
                [simd.load(&low), simd.load(&high), simd.load(&buckets)]
            }
            Keys::Halves(keys) => {
                let hashes = halves::fold(simd, halves::multiply(simd, halves::fold(simd, keys, 31), MIXER), 32);
                [hashes[0], hashes[1], halves::scale(simd, hashes, self.pilots.len() as u32)]
            }
        }
    }

    #[inline(always)]
    fn places_of<S: Kernels>(&self, simd: S, [low, high, buckets]: [S::Row; 3], slots: usize) -> [S::Row; 2] {
        let pilots = simd.gather_short(if self.pilots.is_empty() { &[0] } else { self.pilots() }, buckets);
        let checks = simd.add(simd.and(low, simd.splat(i32::MAX)), simd.splat(i32::MIN));
        if S::IS_WIDE {
            let displaced =
                halves::xor(simd, [low, high], halves::multiply(simd, halves::widen(simd, pilots), PILOT_FACTOR));
            return [halves::scale(simd, halves::multiply(simd, displaced, SLOT_FACTOR), slots as u32), checks];
        }
        let (low, high, pilots, mut places) = (simd.store(low), simd.store(high), simd.store(pilots), [0; LANES]);
        for (lane, place) in places.iter_mut().enumerate() {
            let hash = Hash(u64::from(low[lane] as u32) | u64::from(high[lane] as u32) << 32);
            *place = hash.slot(pilots[lane] as u16, slots) as i32;
        }
        [simd.load(&places), checks]
    }

    /// The first pass of [`Self::locate_all`] for a row of keys.
    #[inline(always)]
    pub fn start<S: Kernels>(&self, simd: S, keys: Keys<S>) -> Lookups {
        let [low, high, buckets] = self.buckets(simd, keys);
        simd.prefetch_lanes(self.pilots(), buckets);
        Lookups([simd.store(low), simd.store(high), simd.store(buckets)])
    }

    /// The second, for all the rows.
    #[inline(always)]
    pub fn locate_rows<S: Kernels>(&self, simd: S, rows: &mut [Lookups], slots: &[u32]) {
        for Lookups([low, high, buckets]) in rows {
            let [places, checks] =
                self.places_of(simd, [simd.load(low), simd.load(high), simd.load(buckets)], slots.len().max(1));
            simd.prefetch_lanes(slots, places);
            (*low, *high) = (simd.store(places), simd.store(checks));
        }
    }

    /// [`Self::places`] among these slots, which it starts fetching.
    #[inline(always)]
    pub fn locate<S: Kernels>(&self, simd: S, keys: Keys<S>, slots: &[u32]) -> [S::Row; 2] {
        let places = self.places(simd, keys, slots.len().max(1));
        simd.prefetch_lanes(slots, places[0]);
        places
    }

    /// Writes the pilots for `entries`, and returns them in their slots. Of equal keys the first counts.
    pub fn write<T: Clone>(
        part: &mut PartWriter,
        entries: impl IntoIterator<Item = (u64, T)>,
    ) -> Vec<Option<(Hash, T)>> {
        // The numbers make an unstable sort, which allocates nothing, keep equal keys in order.
        let mut entries =
            collected(entries.into_iter().enumerate().map(|(number, (key, value))| (Hash::of(key), number, value)));
        entries.sort_unstable_by_key(|entry| (entry.0, entry.1));
        entries.dedup_by_key(|entry| entry.0);
        let hashes = collected(entries.iter().map(|entry| entry.0));
        let mut size = hashes.len() + hashes.len() / 32 + 1;
        let pilots = loop {
            match find_pilots(&hashes, size) {
                Some(pilots) => break pilots,
                None => size += size / 16 + 1,
            }
        };
        let mut slots = filled(None, size);
        for entry in entries {
            let slot = entry.0.slot(pilots[entry.0.bucket(pilots.len())], size);
            slots[slot] = Some((entry.0, entry.2));
        }
        part.array("pilots", &pilots);
        slots
    }
}

/// Places the largest buckets first, while there is most room.
fn find_pilots(sorted: &[Hash], slots: usize) -> Option<Vec<u16>> {
    let count = sorted.len() / KEYS_PER_BUCKET + 1;
    let mut buckets = collected(sorted.chunk_by(|a, b| a.bucket(count) == b.bucket(count)));
    buckets.sort_unstable_by_key(|bucket| (std::cmp::Reverse(bucket.len()), bucket[0]));
    let (mut pilots, mut taken) = (filled(0, count), filled(false, slots));
    for bucket in buckets {
        pilots[bucket[0].bucket(count)] = (0..=u16::MAX).find(|&pilot| {
            let placed =
                bucket.iter().take_while(|hash| !std::mem::replace(&mut taken[hash.slot(pilot, slots)], true)).count();
            if placed < bucket.len() {
                bucket[..placed].iter().for_each(|hash| taken[hash.slot(pilot, slots)] = false);
            }
            placed == bucket.len()
        })?;
    }
    Some(pilots)
}
