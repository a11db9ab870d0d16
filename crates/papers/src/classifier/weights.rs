//! A classifier's scores. A segmenter has few labels, so its rows are summed in registers.

use super::features::Observed;
use super::recurring::Recurring;
use super::row::add_slot;
pub use super::row::{FEW_LABELS, Row};
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Part, Place};
use duanci_core::simd::{Kernels, LANES, Simd};

use crate::common::ScoreTable;

/// The scores of at most [`FEW_LABELS`] labels, and scratch.
#[derive(Clone)]
pub struct NarrowTable {
    table: KeyTable<3>,
    keys: Vec<u64>,
    places: Vec<Place>,
    recurring: Recurring,
}

impl NarrowTable {
    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self {
            table: KeyTable::open(part, "rows")?,
            keys: Vec::new(),
            places: Vec::new(),
            recurring: Recurring::default(),
        })
    }

    #[inline(always)]
    pub fn sum(&self, keys: &[u64]) -> Row {
        let mut sums = [0; FEW_LABELS];
        for &key in keys {
            add_slot(&mut sums, self.table.probe(key));
        }
        sums
    }

    /// Sets `rows` to the sums of each of `items` items.
    #[inline(always)]
    pub fn sum_all<S: Kernels>(&mut self, simd: S, sequence: &dyn Observed, items: usize, rows: &mut Vec<Row>) {
        rows.clear();
        let Some(characters) = sequence.as_plain_characters().filter(|_| S::IS_WIDE) else {
            return self.sum_singly(sequence, items, rows);
        };
        rows.checked_resize(items.next_multiple_of(LANES), [0; FEW_LABELS]);
        self.recurring.sum(&self.table, characters, rows);
        // Pairs mostly miss the cache, so a few groups are asked for before the first is read.
        const GROUPS: usize = 8;
        let mut located = [[[simd.splat(0); 2]; 5]; GROUPS];
        for (group, rows) in rows.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            if group % GROUPS == 0 {
                for (pairs, at) in located.iter_mut().zip((group * LANES..items).step_by(LANES)) {
                    *pairs = characters.locate_pairs(simd, &self.table, at);
                }
            }
            let mut sums = [simd.splat(0); FEW_LABELS];
            for &places in &located[group % GROUPS] {
                self.table.add_located(simd, places, &mut sums);
            }
            let [a, b, c, d, e, f] = sums;
            let (front, back) = (simd.interleave([a, b, c, d]), simd.interleave([c, d, e, f]));
            for (lane, row) in rows.iter_mut().enumerate() {
                let ([a, b, c, d], [.., e, f]) = (front[lane], back[lane]);
                row.iter_mut().zip([a, b, c, d, e, f]).for_each(|(sum, score)| *sum += score);
            }
        }
        rows.truncate(items);
    }

    pub fn slots(&self) -> &KeyTable<3> {
        &self.table
    }

    fn sum_singly(&mut self, sequence: &dyn Observed, items: usize, rows: &mut Vec<Row>) {
        const BATCH: usize = 32;
        for first in (0..items).step_by(BATCH) {
            let (mut ends, count) = ([0; BATCH + 1], BATCH.min(items - first));
            self.keys.clear();
            for at in 0..count {
                sequence.keys(first + at, &mut self.keys);
                ends[at + 1] = self.keys.len();
            }
            // A whole batch is asked for before any of it is read, so that the cache misses overlap.
            self.places.clear();
            let locator = self.table.locator();
            self.places.checked_extend(self.keys.iter().map(move |&key| locator.locate(key)));
            for at in 0..count {
                let mut sums = [0; FEW_LABELS];
                for &place in &self.places[ends[at]..ends[at + 1]] {
                    add_slot(&mut sums, self.table.read(place));
                }
                rows.checked_push(sums);
            }
        }
    }
}

/// The scores of any number of labels.
pub enum Weights {
    Narrow(NarrowTable),
    Wide(ScoreTable),
}

impl Weights {
    pub fn open(part: &Part, labels: usize) -> Result<Self> {
        match labels {
            ..=FEW_LABELS => NarrowTable::open(part).map(Self::Narrow),
            _ => ScoreTable::open(part, "weights", labels).map(Self::Wide),
        }
    }

    /// Adds the rows of `keys` to `sums`, whose length is `rows::width(labels)`.
    #[inline(always)]
    pub fn add<S: Simd>(&self, simd: S, keys: &[u64], sums: &mut [i32]) {
        match self {
            Self::Narrow(table) => sums.iter_mut().zip(table.sum(keys)).for_each(|(sum, score)| *sum += score),
            Self::Wide(table) => {
                for &key in keys {
                    table.add(simd, key, sums);
                }
            }
        }
    }

    /// Writes rows given as `(label, score)` pairs. Empty ones are left out.
    pub fn write(part: &mut duanci_core::model::PartWriter, labels: usize, rows: Vec<(u64, Vec<(u16, i16)>)>) {
        if labels > FEW_LABELS {
            return ScoreTable::write_sparse(part, "weights", labels, rows);
        }
        let slot = |(key, pairs): (u64, Vec<(u16, i16)>)| {
            let mut scores = [0_i16; FEW_LABELS];
            pairs.into_iter().for_each(|(label, score)| scores[usize::from(label)] = score);
            (key, bytemuck::cast::<_, [u32; 3]>(scores))
        };
        KeyTable::write(part, "rows", rows.into_iter().filter(|row| !row.1.is_empty()).map(slot));
    }
}
