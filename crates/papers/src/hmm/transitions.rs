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
    last_row: usize,
}

impl TransitionTable {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        if tags > MOST_TAGS {
            return Err(part.damaged("pairs", format_args!("an HMM has at most {MOST_TAGS} tags")));
        }
        let (labels, scores) = (tags + 1, part.array::<i32>("transitions")?);
        let Some(last_row) = (scores.len() / rows::width(labels)).checked_sub(1) else {
            return Err(part.damaged("transitions", "has no row"));
        };
        Ok(Self { row_of_pair: part.array_of("pairs", labels * labels)?, scores, labels, last_row })
    }
}

impl Transitions for TransitionTable {
    #[inline(always)]
    fn after(&self, before: u16, previous: u16) -> &[i32] {
        let row = self.row_of_pair[usize::from(before) * self.labels + usize::from(previous)] as usize;
        let width = rows::width(self.labels);
        &self.scores[row.min(self.last_row) * width..][..width]
    }
}
