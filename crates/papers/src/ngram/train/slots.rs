//! Giving features the slots of a hashed table.

use duanci_core::ngram::layout::{CHECK_BITS, GAPS, SLOT_BIAS, check_of, shift_for, weights_of};
use rustc_hash::FxHashMap;

/// The number of the row that weighs nothing and never learns.
pub const SILENT: u32 = 0;
/// A margin of 1, in the file's integers.
pub const STEPS: f32 = 14.0;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub struct Row {
    pub weights: [f32; GAPS],
    /// The sums of squared gradients.
    squares: [f32; GAPS],
}

impl Row {
    /// One step of AdaGrad in directions of -1, 0 or 1, which keeps the weights within `bound`.
    #[inline(always)]
    pub fn step(&mut self, directions: [f32; GAPS], rate: f32, bound: f32) {
        for ((weight, squares), direction) in self.weights.iter_mut().zip(&mut self.squares).zip(directions) {
            *squares += direction.abs();
            *weight = (*weight + rate * direction / squares.max(1.0).sqrt()).max(-bound).min(bound);
        }
    }
}

pub fn packed(weights: [f32; GAPS], bias: u32) -> u32 {
    u32::from_le_bytes(weights.map(|weight| ((weight * STEPS).round() as i32 + i32::from(bias as u8)) as u8))
}

pub fn unpacked(row: u32, bias: u32) -> Row {
    Row { weights: weights_of(row, bias).map(|weight| weight as f32 / STEPS), ..Row::default() }
}

/// The features of a corpus, each with a number from 1.
pub struct Census {
    /// The hash and the count of each number.
    pub seen: Vec<(u32, u32)>,
    /// The number of each occurrence.
    pub numbers: Vec<u32>,
}

impl Census {
    pub fn of(hashes: impl Iterator<Item = Option<u32>>) -> Self {
        let (mut known, mut seen) = (FxHashMap::default(), vec![(0, 0)]);
        let mut number = |hash: u32| {
            *known.entry(hash).or_insert_with(|| {
                seen.push((hash, 0));
                seen.len() as u32 - 1
            })
        };
        let numbers = Vec::from_iter(hashes.map(|hash| hash.map_or(SILENT, &mut number)));
        numbers.iter().for_each(|&number| seen[number as usize].1 += 1);
        Self { seen, numbers }
    }
}

/// A hashed table in training. Slot `n` has row `n + 1`.
pub struct Slots {
    pub checks: Vec<u32>,
    pub rows: Vec<Row>,
}

impl Slots {
    /// Each slot goes to the feature that does most there: the largest squared weights times the root of its count.
    pub fn fill(most_bits: u32, seen: &[(u32, u32)], exact: &[Row]) -> Self {
        let length = (4 * seen.len()).next_power_of_two().min(1 << most_bits);
        let mut slots = Self { checks: vec![0; length], rows: vec![Row::default(); length + 1] };
        let mut claims = vec![0.0; length];
        for (&(hash, count), row) in seen.iter().zip(exact).skip(1) {
            let claim = row.weights.iter().map(|weight| weight * weight).sum::<f32>() * (count as f32).sqrt();
            let slot = slots.slot_of(hash);
            if claim > claims[slot] {
                (claims[slot], slots.checks[slot]) = (claim, check_of(hash));
                slots.rows[slot + 1].weights = row.weights;
            }
        }
        slots
    }

    pub fn read(table: &[[u32; 1]]) -> Self {
        let rows = table.iter().map(|&[slot]| unpacked(slot & !CHECK_BITS, SLOT_BIAS));
        Self {
            checks: table.iter().map(|&[slot]| slot & CHECK_BITS).collect(),
            rows: [Row::default()].into_iter().chain(rows).collect(),
        }
    }

    /// Hands a feature its slot, with no weights, unless it has it already.
    pub fn give(&mut self, hash: u32) {
        let slot = self.slot_of(hash);
        if std::mem::replace(&mut self.checks[slot], check_of(hash)) != check_of(hash) {
            self.rows[slot + 1] = Row::default();
        }
    }

    /// The row that the decoder would read for each hash, collisions and all.
    pub fn rows_of(&self, hashes: impl Iterator<Item = Option<u32>>) -> Vec<u32> {
        let row = |hash: u32| {
            let slot = self.slot_of(hash);
            std::hint::select_unpredictable(self.checks[slot] == check_of(hash), slot as u32 + 1, SILENT)
        };
        hashes.map(|hash| hash.map_or(SILENT, row)).collect()
    }

    pub fn written(rows: &[Row], checks: &[u32]) -> Vec<u32> {
        rows[1..].iter().zip(checks).map(|(row, check)| packed(row.weights, SLOT_BIAS) | check).collect()
    }

    fn slot_of(&self, hash: u32) -> usize {
        (hash >> shift_for(self.checks.len())) as usize
    }
}
