//! The log probability of a tag after two others.

use duanci_core::error::Result;
use duanci_core::model::{Array, Part};
use duanci_core::simd::rows;

use super::MOST_TAGS;
use crate::decode::trigram::Transitions;

/// Rows of scores, and the row of each pair of tags. Pairs that training never saw share rows.
pub struct TransitionTable {
    row_of_pair: Array<u32>,
    scores: Array<i32>,
    /// The number of tags, with the edge.
    labels: usize,
}

impl TransitionTable {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        if tags > MOST_TAGS {
            return Err(part.damaged("pairs", format_args!("an HMM has at most {MOST_TAGS} tags")));
        }
        let (labels, scores) = (tags + 1, part.array::<i32>("transitions")?);
        if scores.len() < rows::width(labels) {
            return Err(part.damaged("transitions", "has no row"));
        }
        Ok(Self { row_of_pair: part.array_of("pairs", labels * labels)?, scores, labels })
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        rows::width(self.labels)
    }

    /// `width` is [`Self::width`], which a caller may know as a constant.
    #[inline(always)]
    pub fn rows(&self, width: usize) -> Rows<'_> {
        assert!(self.scores.len() >= width);
        Rows { row_of_pair: &self.row_of_pair, scores: &self.scores, labels: self.labels, width }
    }
}

/// The table as a loop keeps it in registers.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    row_of_pair: &'a [u32],
    scores: &'a [i32],
    labels: usize,
    width: usize,
}

impl<'a> Transitions<'a> for Rows<'a> {
    #[inline(always)]
    fn width(self) -> usize {
        self.width
    }

    #[inline(always)]
    fn after(self, before: u16, previous: u16) -> &'a [i32] {
        let start = self.row_of_pair[usize::from(before) * self.labels + usize::from(previous)] as usize;
        let start = start.wrapping_mul(self.width).min(self.scores.len() - self.width);
        &self.scores[start..start + self.width]
    }
}
