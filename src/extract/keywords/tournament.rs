//! The best of some scores that keep falling. Unlike a heap, it takes no branch that depends on them.

use duanci_core::error::Result;

use crate::extract::index::lengthen;

/// What has been taken out.
const GONE: i64 = i64::MIN;

/// Node `n` holds the better of nodes `2n` and `2n + 1`, and the entries are the nodes from `entries` on.
#[derive(Debug, Default)]
pub struct Tournament {
    nodes: Vec<i64>,
    entries: usize,
}

/// Of equal scores, the lower number wins.
#[inline(always)]
fn node(number: usize, score: i32) -> i64 {
    i64::from(score) << 32 | i64::from(!(number as u32))
}

impl Tournament {
    #[inline(always)]
    pub fn start(&mut self, scores: impl ExactSizeIterator<Item = i32>) -> Result<()> {
        self.entries = scores.len();
        lengthen(&mut self.nodes, 2 * self.entries + 2)?;
        self.nodes[1] = GONE;
        for (entry, (number, score)) in self.nodes[self.entries..].iter_mut().zip(scores.enumerate()) {
            *entry = node(number, score);
        }
        let nodes = &mut self.nodes[..2 * self.entries];
        (1..self.entries).rev().for_each(|at| nodes[at] = nodes[2 * at].max(nodes[2 * at + 1]));
        Ok(())
    }

    /// The number and the score of the best entry that is left.
    #[inline(always)]
    pub fn best(&self) -> Option<(usize, i32)> {
        Some(self.nodes[1]).filter(|&best| best != GONE).map(|best| (!(best as u32) as usize, (best >> 32) as i32))
    }

    /// Gives an entry another score, or takes it out.
    #[inline(always)]
    pub fn set(&mut self, number: usize, score: Option<i32>) {
        let (mut at, mut best) = (self.entries + number, score.map_or(GONE, |score| node(number, score)));
        while at > 1 {
            self.nodes[at] = best;
            (at, best) = (at / 2, best.max(self.nodes[at ^ 1]));
        }
        self.nodes[1] = best;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_is_that_of_a_plain_search() {
        let (mut tournament, mut random) = (Tournament::default(), fastrand::Rng::with_seed(26));
        for entries in (0..40).rev() {
            let mut scores = Vec::from_iter((0..entries).map(|_| Some(random.i32(-9..9))));
            tournament.start(scores.iter().map(|score| score.unwrap())).unwrap();
            loop {
                let left = scores.iter().enumerate().filter_map(|(number, score)| Some((number, (*score)?)));
                assert_eq!(tournament.best(), left.rev().max_by_key(|entry| entry.1));
                let Some((number, score)) = tournament.best() else { break };
                scores[number] = random.bool().then_some(score - 3);
                tournament.set(number, scores[number]);
            }
        }
    }
}
