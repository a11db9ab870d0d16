//! The mapped weights of character nodes.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Part, key};
use duanci_core::simd::{Kernels, LANES, prefetch, window};

use super::features::{FIRST_OF_TYPES, GRAMS, SHIFTS, WINDOW, grams, places, types_around};
use super::lookups::Lookups;

/// A unit has a row of slots for each position. Its last row starts with a score for each position
/// alone, which counts for every slot, and for the word nodes over the unit too.
pub const ROWS: usize = 5;
pub const SHARED: usize = 4;
const ROWS_IN_LINE: usize = 4;
const TYPE_WINDOWS: usize = 1 << 9;

/// Maps a gram to its first row and a mask. Bit `ROWS * shift + row` says that it has that row.
pub struct Characters {
    grams: KeyTable<3>,
    rows: Array<[i8; LANES]>,
}

/// The summed rows of each unit of a text.
#[derive(Default)]
pub struct Sums {
    /// For each place, the first row and the mask of each gram that reads characters.
    found: Vec<[[u32; 2]; FIRST_OF_TYPES]>,
    rows: Vec<[i16; LANES]>,
    /// Windows of types, plus one, with the rows that they give. Half of all rows are these, and few windows are common.
    of_types: Vec<(u64, [[i16; LANES]; ROWS])>,
}

impl Sums {
    #[inline(always)]
    pub fn of(&self, unit: usize) -> &[[i16; LANES]] {
        &self.rows[ROWS * (unit + WINDOW - 1)..][..ROWS]
    }
}

impl Characters {
    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self { grams: KeyTable::open(part, "grams")?, rows: part.array("gram_rows")? })
    }

    /// Works in passes. Each asks for what the next will read, so that the cache misses overlap.
    #[inline(always)]
    pub fn sum<S: Kernels>(&self, simd: S, symbols: &[u16], types: &[u8], lookups: &mut Lookups, sums: &mut Sums) {
        let places = places(0..symbols.len());
        let rows = &*self.rows;
        lookups.keys.checked_resize(FIRST_OF_TYPES * places.len(), 0);
        for (place, keys) in lookups.keys.as_chunks_mut::<FIRST_OF_TYPES>().0.iter_mut().enumerate() {
            *keys = *window(&grams(symbols, types, place), 0);
        }
        let slots = lookups.locate(simd, &self.grams);
        sums.found.checked_resize(places.len(), [[0; 2]; FIRST_OF_TYPES]);
        for (found, slots) in sums.found.iter_mut().zip(slots.as_chunks::<FIRST_OF_TYPES>().0) {
            for gram in 0..FIRST_OF_TYPES {
                let (is_stored, &[first, mask, _]) = self.grams.read(slots[gram]);
                let kept = u32::from(is_stored).wrapping_neg();
                let (first, mask) = (first & kept, mask & kept & ((1 << (ROWS * WINDOW)) - 1));
                found[gram] = [first, mask];
                let last = mask.count_ones().saturating_sub(1) as usize;
                for line in 0..=(ROWS * SHIFTS[gram].len() - 1).div_ceil(ROWS_IN_LINE) {
                    prefetch(rows, (first as usize).wrapping_add(last.min(line * ROWS_IN_LINE)));
                }
            }
        }

        // The rows around the text's own take sums too, which nothing reads.
        sums.rows.checked_resize(ROWS * places.len() + 32, [0; LANES]);
        sums.of_types.checked_resize(TYPE_WINDOWS, Default::default());
        for (unit, own) in sums.rows.as_chunks_mut().0[WINDOW - 1..][..symbols.len()].iter_mut().enumerate() {
            let around = types_around(types, unit);
            let key = 1 + around[1..=WINDOW].iter().fold(0, |key, &own| key << 8 | u64::from(own));
            let kept = &mut sums.of_types[key::extend(0, key) as usize % TYPE_WINDOWS];
            if kept.0 != key {
                *kept = (key, self.sum_of_types(around));
            }
            *own = kept.1;
        }
        for place in places {
            let Some(window) = sums.rows[ROWS * place..].first_chunk_mut::<32>() else { return };
            for [first, mask] in sums.found[place] {
                self.add_rows(first, mask, window);
            }
        }
    }

    /// Adds the rows from `first` on to those of `sums` that `mask` picks.
    #[inline(always)]
    fn add_rows<const N: usize>(&self, first: u32, mut mask: u32, sums: &mut [[i16; LANES]; N]) {
        let own = self.rows.get(first as usize..).and_then(|rest| rest.get(..mask.count_ones() as usize));
        for &row in own.unwrap_or(&[]) {
            let sum = &mut sums[mask.trailing_zeros() as usize % N];
            for lane in 0..LANES {
                sum[lane] = sum[lane].wrapping_add(row[lane].into());
            }
            mask &= mask - 1;
        }
    }

    /// What the grams of types give the unit in the middle of these.
    #[inline(always)]
    fn sum_of_types(&self, around: &[u8]) -> [[i16; LANES]; ROWS] {
        let mut sums = [[0_i16; LANES]; ROWS];
        for (place, shift) in places(0..1).zip((0..WINDOW).rev()) {
            let keys = grams(&[], around, place);
            for gram in FIRST_OF_TYPES..GRAMS {
                if SHIFTS[gram].contains(&shift)
                    && let Some(&[first, mask, _]) = self.grams.get(keys[gram])
                {
                    let earlier = (mask & ((1 << (ROWS * shift)) - 1)).count_ones();
                    self.add_rows(first.wrapping_add(earlier), mask >> (ROWS * shift) & ((1 << ROWS) - 1), &mut sums);
                }
            }
        }
        sums
    }

    /// Writes each gram's rows, by shift and then by row. Rows of zeros are left out.
    pub fn write(
        part: &mut duanci_core::model::PartWriter,
        grams: impl Iterator<Item = (u64, [[[i8; LANES]; ROWS]; WINDOW])>,
    ) {
        let (mut rows, mut slots) = (Vec::new(), Vec::new());
        for (key, own) in grams {
            let (first, mut mask) = (rows.len() as u32, 0);
            for (bit, &row) in own.as_flattened().iter().enumerate().filter(|(_, row)| **row != [0; LANES]) {
                mask |= 1 << bit;
                rows.checked_push(row);
            }
            slots.checked_extend((mask != 0).then_some((key, [first, mask, 0])));
        }
        KeyTable::write(part, "grams", slots);
        part.array("gram_rows", &rows);
    }
}
