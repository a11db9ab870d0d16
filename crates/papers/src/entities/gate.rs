//! The gate, which says which words may be in a name.
//!
//! A word picks three rows: its own, that of its tag with the one before, and that of its tag with its last character.
//! A row has a 6-bit weight for each word from three before to three after, and then a byte that checks the word.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Part};
use duanci_core::simd::prefetch;

use super::word::{MARGIN, Word};

pub const REACH: usize = 2 * MARGIN + 1;
pub const BIAS: u8 = 32;
pub const BLANK: u64 = u64::from_le_bytes([BIAS, BIAS, BIAS, BIAS, BIAS, BIAS, BIAS, 0]);
const WEIGHTS: u64 = 0x003F_3F3F_3F3F_3F3F;

pub struct Gate {
    words: Array<u64>,
    shapes: Array<u64>,
    /// The least sum of biased weights that passes.
    threshold: u16,
    /// Each word that passed.
    passed: Vec<u32>,
}

#[inline(always)]
pub fn place(hash: u32, slots: usize) -> usize {
    ((u64::from(hash) * slots as u64) >> 32) as usize
}

/// The hashes of a word's two rows of `shapes`.
#[inline(always)]
pub fn shapes_of(before: &Word, word: &Word) -> [u32; 2] {
    let tag = u32::from(word.tag) << 16;
    [(tag | u32::from(before.tag)).wrapping_mul(0x9E37_79B1), (tag | u32::from(word.ends[3])).wrapping_mul(0x85EB_CA6B)]
}

impl Gate {
    pub fn open(part: &Part) -> Result<Self> {
        let part = part.nested("gate");
        let (words, shapes) = (part.filled_array("words")?, part.filled_array("shapes")?);
        Ok(Self { words, shapes, threshold: part.value("threshold")?, passed: Vec::new() })
    }

    /// Visits each word of the line, and some of its margin, with its sum.
    #[inline(always)]
    pub fn for_each_sum(words: &[u64], shapes: &[u64], line: &[Word], mut visit: impl FnMut(usize, u16)) {
        const EVEN_BYTES: u64 = 0x00FF_00FF_00FF_00FF;
        // The sums under way, in 16-bit lanes: the oldest word's is lowest in `even`, and the next in `odd`.
        let (mut even, mut odd) = (0_u64, 0_u64);
        for (at, (before, word)) in std::iter::once(&line[0]).chain(line).zip(line).enumerate() {
            let own = words[place(word.key, words.len())];
            let own = std::hint::select_unpredictable((own >> 56) as u8 == word.key as u8, own, BLANK);
            let [pair, ending] = shapes_of(before, word).map(|hash| shapes[place(hash, shapes.len())] & WEIGHTS);
            let row = (own & WEIGHTS) + pair + ending;
            (even, odd) = (odd + (row & EVEN_BYTES), (even >> 16) + (row >> 8 & EVEN_BYTES));
            if at >= 2 * MARGIN {
                visit(at - MARGIN, even as u16);
            }
        }
    }

    /// The runs of words that pass, with any lone word between two that do.
    pub fn find_runs(&mut self, line: &[Word], runs: &mut Vec<Range<usize>>) {
        if self.passed.len() < line.len() {
            self.passed.checked_resize(line.len(), 0);
        }
        line.iter().for_each(|word| prefetch(&self.words, place(word.key, self.words.len())));
        let (passed, threshold, mut count) = (&mut self.passed[..], self.threshold, 0);
        Self::for_each_sum(&self.words, &self.shapes, line, |word, sum| {
            passed[count] = word as u32;
            count += usize::from(sum >= threshold);
        });
        runs.clear();
        let near = passed[..count].chunk_by(|a, b| b - a <= 2);
        runs.checked_extend(near.map(|run| run[0] as usize..run[run.len() - 1] as usize + 1));
    }
}
