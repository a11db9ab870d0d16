//! The gate, which says which words may be in a name.
//!
//! A word picks three rows: its own, that of its tag with the one before, and that of its tag with its last character.
//! A row has a 6-bit weight for each word from three before to three after, and then a byte that checks the word.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Part};
use duanci_core::simd::{Kernels, LANES, ramp, window_mut};

use super::word::{MARGIN, Word};

pub const REACH: usize = 2 * MARGIN + 1;
pub const BIAS: u8 = 32;
pub const BLANK: u64 = u64::from_le_bytes([BIAS, BIAS, BIAS, BIAS, BIAS, BIAS, BIAS, 0]);
const SHAPE_FACTORS: [u32; 2] = [0x9E37_79B1, 0x85EB_CA6B];

pub struct Gate {
    words: Array<u64>,
    shapes: Array<u64>,
    /// The least sum of biased weights that passes.
    threshold: u16,
    /// Each word that passed.
    passed: Vec<i32>,
}

#[inline(always)]
pub fn place(hash: u32, slots: usize) -> usize {
    ((u64::from(hash) * slots as u64) >> 32) as usize
}

/// The hashes of a word's two rows of `shapes`.
#[cfg(any(test, feature = "train"))]
pub fn shapes_of(before: &Word, word: &Word) -> [u32; 2] {
    let hash = |other: u16, factor: u32| (u32::from(word.tag) << 16 | u32::from(other)).wrapping_mul(factor);
    [hash(before.tag, SHAPE_FACTORS[0]), hash(word.ends[3], SHAPE_FACTORS[1])]
}

/// The low and the high half of the row at each hash's [`place`].
#[inline(always)]
fn rows_at<S: Kernels>(simd: S, table: &[u64], hashes: S::Row) -> [S::Row; 2] {
    simd.gather(bytemuck::cast_slice(table), simd.multiply_high(hashes, simd.splat(table.len() as i32)))
}

impl Gate {
    pub fn open(part: &Part) -> Result<Self> {
        let part = part.nested("gate");
        let (words, shapes) = (part.filled_array("words")?, part.filled_array("shapes")?);
        Ok(Self { words, shapes, threshold: part.value("threshold")?, passed: Vec::new() })
    }

    /// Visits the sums of sixteen words at a time, with the number of the first. They start before the line and end after it.
    #[inline(always)]
    pub fn for_each_sums<S: Kernels>(
        simd: S,
        [words, shapes]: [&[u64]; 2],
        line: &[Word],
        mut visit: impl FnMut(i32, S::Row),
    ) {
        let (zero, low_byte) = (simd.splat(0), simd.splat(0xFF));
        let (mut earlier_tags, mut under_way) = (zero, [zero; REACH - 1]);
        for first in (0..line.len() as i32).step_by(LANES) {
            let [keys, _, last_two, rest] = simd.gather_windows(line, ramp(simd, first, 1));
            let mut rows = rows_at(simd, words, keys);
            let wrong_check = simd.and(simd.xor(simd.shift_all_right(rows[1], 24), keys), low_byte);
            let weights = simd.splat(0x3F3F_3F3F);
            for half in &mut rows {
                *half = simd.where_greater(wrong_check, zero, simd.splat(BLANK as i32), simd.and(*half, weights));
            }
            let tags = simd.and(rest, simd.splat(0xFFFF));
            let others = [simd.shift_in(earlier_tags, tags), simd.shift_all_right(last_two, 16)];
            earlier_tags = tags;
            for (others, factor) in others.into_iter().zip(SHAPE_FACTORS) {
                let hashes = simd.multiply(simd.add(simd.shift_all_left(tags, 16), others), simd.splat(factor as i32));
                let [low, high] = rows_at(simd, shapes, hashes);
                rows = [simd.add(rows[0], simd.and(low, weights)), simd.add(rows[1], simd.and(high, weights))];
            }
            // A sum moves on by a word for each weight that it takes in, from the furthest word before to the furthest after.
            let mut sums = simd.and(simd.shift_all_right(rows[1], 16), low_byte);
            for (byte, earlier) in under_way.iter_mut().enumerate().rev() {
                let moved = simd.shift_in(std::mem::replace(earlier, sums), sums);
                sums = simd.add(moved, simd.and(simd.shift_all_right(rows[byte / 4], 8 * (byte as u32 % 4)), low_byte));
            }
            visit(first - MARGIN as i32, sums);
        }
    }

    /// The runs of words that pass, with any lone word between two that do.
    #[inline(always)]
    pub fn find_runs<S: Kernels>(&mut self, simd: S, line: &[Word], runs: &mut Vec<Range<usize>>) {
        if self.passed.len() < line.len() + LANES {
            self.passed.checked_resize(line.len() + LANES, 0);
        }
        let (failing, mut count) = (simd.splat(i32::from(self.threshold) - 1), 0);
        let (before, after) = (simd.splat(MARGIN as i32 - 1), simd.splat((line.len() - MARGIN) as i32));
        Self::for_each_sums(
            simd,
            [&self.words, &self.shapes],
            line,
            #[inline(always)]
            |first, sums| {
                let words = ramp(simd, first, 1);
                let inside = simd.greater_mask(words, before) & simd.greater_mask(after, words);
                let passed = simd.greater_mask(sums, failing) & inside;
                simd.compress(passed, words, window_mut(&mut self.passed, count));
                count += passed.count_ones() as usize;
            },
        );
        runs.clear();
        let near = self.passed[..count].chunk_by(|a, b| b - a <= 2);
        runs.checked_extend(near.map(|run| run[0] as usize..run[run.len() - 1] as usize + 1));
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, Simd, dispatch};

    use super::*;

    #[test]
    fn each_back_end_adds_up_the_weights_of_seven_words() {
        let mut random = fastrand::Rng::with_seed(30);
        let [words, shapes] = [50, 70].map(|slots| Vec::from_iter((0..slots).map(|_| random.u64(..) >> 7)));
        for length in 1..50 {
            let mut line = vec![Word::default(); length + 2 * MARGIN];
            for word in &mut line[MARGIN..][..length] {
                (word.key, word.tag, word.ends[3]) = (random.u32(..) & !0xFE, random.u16(..), random.u16(..));
            }
            let weight = |at: usize, byte: usize| {
                let own =
                    Some(words[place(line[at].key, words.len())]).filter(|own| (own >> 56) as u8 == line[at].key as u8);
                let others =
                    shapes_of(&line[at.saturating_sub(1)], &line[at]).map(|hash| shapes[place(hash, shapes.len())]);
                others.into_iter().chain(own.or(Some(BLANK))).map(|row| (row >> (8 * byte) & 63) as i32).sum::<i32>()
            };
            let expected =
                (MARGIN..MARGIN + length).map(|word| (0..REACH).map(|byte| weight(word + MARGIN - byte, byte)).sum());
            for engine in Engine::available() {
                let mut found = Vec::new();
                dispatch!(engine, |simd| Gate::for_each_sums(simd, [&words, &shapes], &line, |_, sums| found
                    .extend(simd.store(sums))));
                assert_eq!(found[2 * MARGIN..][..length], Vec::<i32>::from_iter(expected.clone()), "{engine:?}");
            }
        }
    }
}
