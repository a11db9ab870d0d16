//! The tables of the `ngram` tagger, and the plain way to read them.
//!
//! Each word has an id: its own if it is frequent, or else one that it shares with words like it.
//!
//! ```text
//!           31            16 15            8 7            0
//! word     |     check      |              id              |   by perfect hash
//! brief    |     class      | is ambiguous  |  first tag   |   by id
//! detail   | four candidate tags |, then | their weights |     by id; two words
//! ```
//!
//! Weights, a byte for each candidate, lie in the rows and hashed slots of [`super::super::layout`].

use duanci_core::error::Result;
use duanci_core::model::perfect_hash::{Lookups, PerfectHash};
use duanci_core::model::{Array, Keys, Part, PartWriter};
use duanci_core::ngram::layout::{SLOT_BIAS, UNIT_BIAS, hashed_table, slot_row, weights_of};
use duanci_core::simd::Kernels;

pub const CANDIDATES: usize = 4;
/// A tag is a byte.
pub const MOST_TAGS: usize = 255;
/// The id and the class of what lies beyond the sentence. No stored word has it.
pub const EDGE_ID: u16 = 0;
pub const AMBIGUOUS: u32 = 1 << 8;

/// What a feature can be made of.
#[derive(Clone, Copy)]
pub enum Field {
    Id,
    /// The word's list of candidates, which many words share.
    List,
    LeftId,
    RightId,
    FarLeftClass,
    LeftClass,
    RightClass,
    FarRightClass,
    Nothing,
}

pub const TEMPLATES: [[Field; 3]; 9] = {
    use Field::*;
    [
        [Id, LeftId, Nothing],
        [Id, RightId, Nothing],
        [Id, LeftClass, Nothing],
        [Id, RightClass, Nothing],
        [List, LeftId, Nothing],
        [List, RightId, Nothing],
        [List, LeftClass, RightClass],
        [List, LeftClass, FarLeftClass],
        [List, RightClass, FarRightClass],
    ]
};

/// A feature's hash is the sum of its template's number and its fields, each times its factor.
pub const FIELD_FACTORS: [u32; 9] =
    [0x9E37_79B1, 0x85EB_CA6B, 0xC2B2_AE35, 0x27D4_EB2F, 0x1656_67B1, 0xD6E8_FEB9, 0x517C_C1B7, 0x7FEB_352D, 0];
pub const TEMPLATE_FACTOR: u32 = 0x846C_A68B;

/// How a word looks to its neighbours: its class over its id.
#[inline(always)]
pub fn look_of(id: u16, brief: u32) -> u32 {
    brief & 0xFFFF_0000 | u32::from(id)
}

/// The hash of each feature of the middle one of five looks, whose candidates are `list`.
pub fn feature_hashes([far_left, left, own, right, far_right]: [u32; 5], list: u32) -> [u32; TEMPLATES.len()] {
    let list = list.wrapping_add(list.wrapping_mul(TEMPLATE_FACTOR) >> 16);
    let fields = [
        own & 0xFFFF,
        list,
        left & 0xFFFF,
        right & 0xFFFF,
        far_left >> 16,
        left >> 16,
        right >> 16,
        far_right >> 16,
        0,
    ];
    std::array::from_fn(|template| {
        let terms = TEMPLATES[template].map(|field| fields[field as usize].wrapping_mul(FIELD_FACTORS[field as usize]));
        terms.into_iter().fold(TEMPLATE_FACTOR.wrapping_mul(template as u32), u32::wrapping_add)
    })
}

/// The id of each stored word. An absent word passes for a stored one once in 65,536 lookups.
pub struct WordIds {
    hash: PerfectHash,
    slots: Array<u32>,
}

impl WordIds {
    pub fn open(part: &Part) -> Result<Self> {
        let part = part.nested("words");
        Ok(Self { hash: PerfectHash::open(&part)?, slots: part.filled_array("slots")? })
    }

    /// A word's id by its key, or [`EDGE_ID`].
    #[cfg(test)]
    pub fn find(&self, key: u64) -> u16 {
        let hash = duanci_core::model::perfect_hash::Hash::of(key);
        let slot = self.slots[hash.slot_by(self.hash.pilots(), self.slots.len())];
        if (slot >> 16) as u16 == hash.check() as u16 { slot as u16 } else { EDGE_ID }
    }

    /// The first pass of [`Self::locate`] for one of many rows.
    #[inline(always)]
    pub fn start<S: Kernels>(&self, simd: S, keys: Keys<S>) -> Lookups {
        self.hash.start(simd, keys)
    }

    /// The second, for all of them.
    #[inline(always)]
    pub fn locate_rows<S: Kernels>(&self, simd: S, rows: &mut [Lookups]) {
        self.hash.locate_rows(simd, rows, &self.slots);
    }

    /// Where each key would be. It starts fetching their slots.
    #[inline(always)]
    pub fn locate<S: Kernels>(&self, simd: S, keys: Keys<S>) -> [S::Row; 2] {
        self.hash.locate(simd, keys, &self.slots)
    }

    /// The id of each located key, or [`EDGE_ID`].
    #[inline(always)]
    pub fn read<S: Kernels>(&self, simd: S, [places, checks]: [S::Row; 2]) -> S::Row {
        let [slots] = simd.gather(self.slots.as_chunks().0, places);
        let found = simd.equal(simd.shift_all_right(slots, 16), simd.and(checks, simd.splat(0xFFFF)));
        simd.and(simd.and(slots, simd.splat(0xFFFF)), found)
    }

    pub fn write(part: &mut PartWriter, ids: impl IntoIterator<Item = (u64, u16)>) {
        let mut table = PartWriter::default();
        let slots = PerfectHash::write(&mut table, ids).into_iter();
        let slots = Vec::from_iter(slots.map(|slot| slot.map_or(0, |(hash, id)| hash.check() << 16 | u32::from(id))));
        table.array("slots", &slots);
        part.nest("words", table);
    }
}

pub struct Tables {
    pub words: WordIds,
    pub briefs: Array<[u32; 1]>,
    pub details: Array<[u32; 2]>,
    pub slots: Array<[u32; 1]>,
}

impl Tables {
    pub fn open(part: &Part) -> Result<Self> {
        let briefs: Array<[u32; 1]> = part.filled_array("briefs")?;
        let details = part.array_of("details", briefs.len())?;
        Ok(Self { words: WordIds::open(part)?, briefs, details, slots: hashed_table(part, "slots")? })
    }

    /// A damaged id reads the last entry, as a gather does.
    #[inline(always)]
    pub fn brief(&self, id: u16) -> u32 {
        self.briefs[usize::from(id).min(self.briefs.len() - 1)][0]
    }

    /// The tag of the middle one of five words. A tie goes to the earlier candidate.
    #[cfg_attr(not(test), allow(dead_code))]
    pub fn choose(&self, ids: [u16; 5]) -> u8 {
        let [list, own] = self.details[usize::from(ids[2]).min(self.details.len() - 1)];
        let mut scores = weights_of(own, UNIT_BIAS);
        for hash in feature_hashes(ids.map(|id| look_of(id, self.brief(id))), list) {
            let weights = weights_of(slot_row(&self.slots, hash), SLOT_BIAS);
            (0..CANDIDATES).for_each(|place| scores[place] += weights[place]);
        }
        list.to_le_bytes()[(0..CANDIDATES).rev().max_by_key(|&place| scores[place]).unwrap_or(0)]
    }
}
