//! A perfect hash: one read of a small pilot gives each stored key a slot of its own.

use super::key_lanes::Keys;
use super::part::{Part, PartWriter};
use super::storage::Array;
use crate::error::Result;
use crate::error::memory::{collected, filled};
use crate::simd::{Kernels, LANES, halves};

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

    /// [`Hash::slot_by`] and [`Hash::check`] in each lane.
    #[inline(always)]
    pub fn places<S: Kernels>(&self, simd: S, keys: Keys<S>, slots: usize) -> [S::Row; 2] {
        let pilots = if self.pilots.is_empty() { &[0] } else { self.pilots() };
        match keys {
            Keys::Whole(keys) => {
                let (mut places, mut checks) = ([0; LANES], [0; LANES]);
                for (lane, hash) in keys.into_iter().map(Hash::of).enumerate() {
                    (places[lane], checks[lane]) = (hash.slot_by(pilots, slots) as i32, hash.check() as i32);
                }
                [simd.load(&places), simd.load(&checks)]
            }
            Keys::Halves(keys) => {
                let hashes = halves::fold(simd, halves::multiply(simd, halves::fold(simd, keys, 31), MIXER), 32);
                let pilots = simd.gather_short(pilots, halves::scale(simd, hashes, pilots.len() as u32));
                let displaced =
                    halves::xor(simd, hashes, halves::multiply(simd, halves::widen(simd, pilots), PILOT_FACTOR));
                let checks = simd.add(simd.and(hashes[0], simd.splat(i32::MAX)), simd.splat(i32::MIN));
                [halves::scale(simd, halves::multiply(simd, displaced, SLOT_FACTOR), slots as u32), checks]
            }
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
