//! The forward Viterbi pass. It keeps no back pointers: the way back reads again the edges of the few nodes that it visits.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{LANES, Simd, rows, window};

use super::Position::{Begin, End, Inside, Single};
use super::{Gap, Lattice, Placed, Position, Transitions, UNREACHED, ending_at, is_reached, transition};
use crate::decode::{FORBIDDEN, is_allowed};

impl Lattice {
    /// Scores the best path to each node of a closed and connected lattice, and returns that of the whole text.
    #[inline(always)]
    pub fn forward<S: Simd>(&mut self, simd: S, table: &Transitions) -> Option<i64> {
        (self.nodes[0].best, self.gaps[0].closed) = (0, 0);
        let mut before = [simd.splat(FORBIDDEN); 4];
        for gap in 0..self.gaps.len() - 1 {
            self.rebase(simd, gap, &mut before);
            let closers = Closers::of(simd, &before);
            let opened = self.leave_words(simd, table, gap);
            self.enter_words(table, gap, &closers);
            if let Some(scores) = self.characters.get_mut(gap) {
                let mut rows = [simd.splat(FORBIDDEN); 4];
                for (to, across) in closers.across(table).iter().enumerate() {
                    rows[to] = simd.max(opened[to], simd.add(simd.widen(across), simd.splat(closers.top)));
                }
                for from in [Begin, Inside] {
                    for to in [Inside, End] {
                        raise(
                            simd,
                            &mut rows[to as usize],
                            before[from as usize],
                            &table[transition::within(from, to)],
                        );
                    }
                }
                for position in 0..4 {
                    before[position] = settle(simd, simd.add(rows[position], simd.load(&scores[position])));
                    scores[position] = simd.store(before[position]);
                }
            }
        }
        self.total()
    }

    /// The same for a lattice with no character nodes, and no edge scores: a plain shortest path. It closes the lattice.
    pub fn forward_plain(&mut self) -> Option<i64> {
        self.close();
        (self.nodes[0].best, self.gaps[0].closed) = (0, 0);
        for node in &mut self.nodes[1..] {
            let entered = self.gaps[self.words[node.word as usize].start as usize].closed;
            node.reach(entered, &mut self.gaps);
        }
        self.total()
    }

    /// Takes the best score at a gap as its base, and moves the rows of the unit before it to that base.
    #[inline(always)]
    fn rebase<S: Simd>(&mut self, simd: S, gap: usize, rows: &mut [S::Row; 4]) {
        let (old, closed) = (self.gaps[gap.saturating_sub(1)].base, self.gaps[gap].closed);
        let highest = simd.max_lane(simd.max(simd.max(rows[0], rows[1]), simd.max(rows[2], rows[3])));
        let top = if is_allowed(highest) { closed.max(old + i64::from(highest)) } else { closed };
        let base = if is_reached(top) { top } else { old };
        self.gaps[gap].base = base;
        let shift = simd.splat((old - base).clamp(FORBIDDEN.into(), 1 << 26) as i32);
        for row in rows {
            *row = settle(simd, simd.add(*row, shift));
        }
    }

    /// Follows the edges from the word nodes that end at a gap. Those to word nodes go into `entered`, and those to the
    /// next unit's single and beginning nodes are returned.
    #[inline(always)]
    fn leave_words<S: Simd>(&mut self, simd: S, table: &Transitions, gap: usize) -> [S::Row; 2] {
        let (width, gap) = (rows::width(self.starting_at(gap).1.len()).max(LANES), self.gaps[gap]);
        self.entered.truncate(LANES);
        self.entered.checked_resize(width, FORBIDDEN);
        // One row nearly always holds all the words' nodes, so it stays in registers.
        let (front, rest) = self.entered.split_at_mut(LANES);
        let (mut opened, mut held, edges) = ([simd.splat(FORBIDDEN); 2], simd.splat(FORBIDDEN), &self.edges[..]);
        for (_, left) in ending_at(&gap, &self.nodes) {
            let (score, first) = ((left.best - gap.base).max(FORBIDDEN.into()) as i32, left.first_edge as usize);
            held = simd.max(held, simd.add(simd.splat(score), simd.load(window(edges, first))));
            rows::raise(simd, rest, score, &edges[first + LANES..]);
            for to in [Begin, Single] {
                raise(
                    simd,
                    &mut opened[to as usize],
                    simd.splat(score),
                    &table[transition::from_word(left.node.tag, to)],
                );
            }
        }
        front.copy_from_slice(&simd.store(held));
        opened
    }

    /// Scores the word nodes that start at a gap.
    #[inline(always)]
    fn enter_words(&mut self, table: &Transitions, gap: usize, closers: &Closers) {
        let (base, nodes) = (self.gaps[gap].base, self.starting_at(gap).1);
        for (right, &entered) in self.nodes[nodes].iter_mut().zip(&self.entered) {
            let entered = entered.max(closers.to_word(table, right.node.tag));
            right.reach(if is_allowed(entered) { base + i64::from(entered) } else { UNREACHED }, &mut self.gaps);
        }
    }
}

impl Placed {
    /// Sets its best score from that of the best way into it.
    #[inline(always)]
    fn reach(&mut self, entered: i64, gaps: &mut [Gap]) {
        self.best = if is_reached(entered) { entered + self.node.score } else { UNREACHED };
        let closed = &mut gaps[self.end as usize].closed;
        *closed = self.best.max(*closed);
    }
}

/// The character nodes that end a word at a gap. They have most of the edges, so their scores are narrowed to 16 bits.
/// That is exact: one that falls further below the best is too far behind for any transition to make up.
struct Closers {
    top: i32,
    /// Less `top`, for each of [`Closers::POSITIONS`].
    scores: [[i16; LANES]; 2],
}

impl Closers {
    const POSITIONS: [Position; 2] = [Single, End];

    #[inline(always)]
    fn of<S: Simd>(simd: S, rows: &[S::Row; 4]) -> Self {
        let top = simd.max_lane(simd.max(rows[Single as usize], rows[End as usize]));
        let mut scores = [[0; LANES]; 2];
        for (scores, from) in scores.iter_mut().zip(Self::POSITIONS) {
            let row = simd.store(simd.add(rows[from as usize], simd.splat(top.wrapping_neg())));
            for slot in 0..LANES {
                scores[slot] = row[slot].clamp(i16::MIN.into(), i16::MAX.into()) as i16;
            }
        }
        Self { top, scores }
    }

    /// The best way into a word node with this tag.
    #[inline(always)]
    fn to_word(&self, table: &Transitions, tag: u16) -> i32 {
        let (of_ends, of_singles) = (&table[transition::to_word(End, tag)], &table[transition::to_word(Single, tag)]);
        let ([singles, ends], mut best) = (&self.scores, i16::MIN);
        for slot in 0..LANES {
            best =
                best.max(singles[slot].saturating_add(of_singles[slot]).max(ends[slot].saturating_add(of_ends[slot])));
        }
        self.top.wrapping_add(best.into())
    }

    /// The best ways into the next unit's single and beginning nodes, less `top`.
    #[inline(always)]
    fn across(&self, table: &Transitions) -> [[i16; LANES]; 2] {
        let (table, mut best) = (&table[..transition::rows(0)], [[i16::MIN; LANES]; 2]);
        for slot in 0..LANES {
            for (scores, from) in self.scores.iter().zip(Self::POSITIONS) {
                for to in [Single, Begin] {
                    let (best, edges) = (&mut best[to as usize], table[transition::across(from, slot, to)]);
                    for lane in 0..LANES {
                        best[lane] = best[lane].max(scores[slot].saturating_add(edges[lane]));
                    }
                }
            }
        }
        best
    }
}

#[inline(always)]
fn raise<S: Simd>(simd: S, best: &mut S::Row, scores: S::Row, edges: &[i16; LANES]) {
    *best = simd.max(*best, simd.add(scores, simd.widen(edges)));
}

/// Makes each forbidden score exactly [`FORBIDDEN`], so that none creeps back into range.
#[inline(always)]
fn settle<S: Simd>(simd: S, row: S::Row) -> S::Row {
    simd.where_greater(row, simd.splat(FORBIDDEN / 2), row, simd.splat(FORBIDDEN))
}
