//! The maximum entropy segmenter's search: exact, over candidate words, so that each character can
//! be scored with the word around it.

use std::cmp::Reverse;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::Part;
use duanci_core::simd::{Engine, dispatch};

use super::candidates::{LONGEST_WORD, has_length};
use super::features::Characters;
use super::scheme::{Gap, Marks};
use super::word_scores::{WordScores, place};

/// A score, and where its last word starts. Of equal scores, the longer word is the better.
type Way = (i64, Reverse<usize>);

const NO_WAY: Way = (i64::MIN / 2, Reverse(0));

#[inline(always)]
fn better(a: Way, b: Way) -> Way {
    std::hint::select_unpredictable((a.0 > b.0) | (a.0 == b.0) & (a.1 > b.1), a, b)
}

/// What the search knows of a gap.
#[derive(Clone, Copy)]
struct Node {
    best: Way,
    /// The best score with a longer word begun here, less the middle scores up to its second character.
    opening: i64,
    /// The lengths of the seen words that end here, a bit each.
    seen: u32,
}

pub struct WordSearch {
    scores: WordScores,
    engine: Engine,
    nodes: Vec<Node>,
}

impl WordSearch {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        Ok(Self { scores: WordScores::open(part)?, engine, nodes: Vec::new() })
    }

    /// Decides the gaps that `marks` leaves open.
    pub fn decide(&mut self, characters: &Characters, marks: &mut Marks) {
        dispatch!(self.engine, |simd| self.scores.score(simd, characters, &marks.gaps));
        self.search(&marks.gaps);
        let mut end = marks.len();
        while end > 0 {
            let start = self.nodes[end].best.1.0;
            marks.gaps[start] = Gap::Cut;
            marks.gaps[start + 1..end].fill(Gap::Join);
            end = start;
        }
        marks.classes.fill(0);
    }

    fn search(&mut self, gaps: &[Gap]) {
        let mut offered = self.scores.seen.iter().peekable();
        self.nodes.clear();
        self.nodes.checked_resize(gaps.len(), Node { best: NO_WAY, opening: NO_WAY.0, seen: 0 });
        self.nodes[0].best.0 = 0;
        // The sum of the middle scores so far, the last gap that is cut and the last that may be.
        let (mut middles, mut last_cut, mut last_start) = (0, 0, 0);
        // The best start of an unseen word of two characters or more. It seldom needs looking for.
        let mut leader = NO_WAY;
        for at in 0..gaps.len() - 1 {
            let (end, base, row) = (at + 1, self.nodes[at].best.0, self.scores.characters[at]);
            let score = |before: usize, after: usize| i64::from(row[place(before, after)]);
            if gaps[at] != Gap::Join {
                last_start = at;
                self.nodes[at].opening = base + score(0, 1) - middles - score(1, 1);
                while let Some(word) = offered.next_if(|word| word.start as usize == at) {
                    let node = &mut self.nodes[word.end as usize];
                    node.best = better(node.best, (base + word.score, Reverse(at)));
                    node.seen |= 1 << (word.end - word.start);
                }
            }
            if gaps[end] != Gap::Join {
                let (first, seen) =
                    (last_cut.max(last_start.min(end.saturating_sub(LONGEST_WORD))), self.nodes[end].seen);
                let best_start = |seen: u32| {
                    let starts = (first..at).filter(|start| !has_length(seen, end - start));
                    starts.map(|start| (self.nodes[start].opening, Reverse(start))).fold(NO_WAY, Ord::max)
                };
                if leader.1.0 < first {
                    leader = best_start(0);
                }
                let (opening, start) = if has_length(seen, end - leader.1.0) { best_start(seen) } else { leader };
                let longer = (opening + middles + score(1, 0), start);
                let is_single = last_start == at && !has_length(seen, 1);
                let single = if is_single { (base + score(0, 0), Reverse(at)) } else { NO_WAY };
                self.nodes[end].best = better(self.nodes[end].best, better(longer, single));
            }
            middles += score(1, 1);
            leader = better(leader, (self.nodes[at].opening, Reverse(at)));
            if gaps[end] == Gap::Cut {
                (last_cut, leader) = (end, NO_WAY);
            }
        }
    }
}
