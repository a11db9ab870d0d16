//! Exact second-order Viterbi, where each position allows a few of the labels.
//!
//! A state is two neighbouring labels. A step does not wait to learn which labels the next position allows, and
//! scores the way on to every label as one row:
//!
//! ```text
//! for b in the labels here:
//!     for a in the labels before:
//!         best[a, b] = ahead[a][b] + pair(a, b)
//!         next_ahead[b] = max(next_ahead[b], best[a, b] + transitions after a, b)
//! ```
//!
//! It keeps no back pointers: the way back reads again the transitions of the few states that it visits.

use std::hint::select_unpredictable;

use duanci_core::error::memory::Grow;
use duanci_core::simd::{LANES, Simd, rows};

use super::kbest::{KBest, Scored};

/// The most labels that one position may allow.
pub const MOST_LABELS: usize = 16;
/// This much of a row stays in registers while a step raises it.
const HELD_WIDTH: usize = 4 * LANES;

/// The score of each label after two others.
pub trait Transitions<'a>: Copy {
    /// The length of a row: `rows::width` of the number of labels.
    fn width(self) -> usize;
    fn after(self, before: u16, previous: u16) -> &'a [i32];
}

/// The labels that a position allows, all different.
#[derive(Clone, Copy, Debug, Default)]
pub struct Labels {
    list: [u16; MOST_LABELS],
    count: usize,
}

impl Labels {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.count = 0;
    }

    #[inline(always)]
    pub fn push(&mut self, label: u16) {
        self.list[self.count] = label;
        self.count += 1;
    }
}

impl std::ops::Deref for Labels {
    type Target = [u16];

    #[inline(always)]
    fn deref(&self) -> &[u16] {
        &self.list[..self.count]
    }
}

/// One position. Its states pair each of its own labels with each label of the previous position.
#[derive(Clone, Copy, Debug, Default)]
struct Column {
    labels: Labels,
    first_state: usize,
    /// What must be added to the scores of its states.
    offset: i64,
}

/// Scratch for one sequence at a time. Of equal ways, the one through the label that was listed first wins.
#[derive(Debug, Default)]
pub struct Trigram {
    columns: Vec<Column>,
    /// The score of each state. It only grows, and the first `states` count.
    best: Vec<i32>,
    states: usize,
    /// For even and for odd columns, a row for each label: the best way through it to any next label.
    ahead: [Vec<i32>; 2],
    search: KBest,
}

/// The columns before the first position, which hold the edge label and share one state.
const LEAD: usize = 2;
const GOAL: u32 = u32::MAX;

impl Trigram {
    /// Begins a sequence. `edge` stands for what lies beyond both ends.
    pub fn start<'a>(&mut self, transitions: impl Transitions<'a>, edge: u16) {
        let mut lead = Column::default();
        lead.labels.push(edge);
        self.columns.clear();
        self.columns.checked_extend([lead; LEAD]);
        (at_least(&mut self.best, 1)[0], self.states) = (0, 1);
        at_least(&mut self.ahead[(LEAD - 1) % 2], transitions.width()).copy_from_slice(transitions.after(edge, edge));
    }

    /// Adds a position that allows `labels`, at least one. The last must allow the edge label alone.
    /// `pairs` scores the label at a place of the list beside each label of the previous position.
    #[inline(always)]
    pub fn step<'a, S: Simd, P: Iterator<Item = i32>>(
        &mut self,
        simd: S,
        transitions: impl Transitions<'a>,
        labels: &Labels,
        pairs: impl Fn(usize) -> P,
    ) {
        let (width, first_state, previous) = (transitions.width(), self.states, &self.columns[self.columns.len() - 1]);
        let (firsts, [even, odd]) = (&previous.labels[..], &mut self.ahead);
        let (old, new) = if self.columns.len().is_multiple_of(2) { (odd, even) } else { (even, odd) };
        let (old, new) = (&old[..firsts.len() * width], at_least(new, labels.len() * width));
        self.states += firsts.len() * labels.len();
        let states = &mut at_least(&mut self.best, self.states)[first_state..];
        // The states of a column lie close together, so taking off any one's score keeps them all small.
        let shift = old[usize::from(labels[0])];
        for (place, (&second, ahead)) in labels.iter().zip(new.chunks_exact_mut(width)).enumerate() {
            let states = &mut states[place * firsts.len()..][..firsts.len()];
            let mut held = [simd.splat(i32::MIN); HELD_WIDTH / LANES];
            let (front, rest) = ahead.split_at_mut(width.min(HELD_WIDTH));
            rest.fill(i32::MIN);
            for (((&first, old), best), pair) in
                firsts.iter().zip(old.chunks_exact(width)).zip(states).zip(pairs(place))
            {
                *best = old[usize::from(second)].wrapping_sub(shift).wrapping_add(pair);
                let (score, row) = (*best, transitions.after(first, second));
                for (held, row) in held.iter_mut().zip(row.as_chunks().0) {
                    *held = simd.max(*held, simd.add(simd.splat(score), simd.load(row)));
                }
                rows::raise(simd, rest, score, &row[front.len()..]);
            }
            for (front, &held) in front.as_chunks_mut().0.iter_mut().zip(&held) {
                *front = simd.store(held);
            }
        }
        let offset = previous.offset + i64::from(shift);
        self.columns.checked_push(Column { labels: *labels, first_state, offset });
    }

    /// The states of the label at `place` of a column, each with its transition to the `next` label if there is one.
    #[inline(always)]
    fn ways<'a>(
        &self,
        transitions: impl Transitions<'a>,
        column: usize,
        place: usize,
        next: Option<u16>,
    ) -> impl Iterator<Item = (usize, i32)> {
        let (firsts, own) = (&self.columns[column - 1].labels, &self.columns[column]);
        let label = own.labels[place];
        let transition = move |&first: &u16| next.map_or(0, |next| transitions.after(first, label)[usize::from(next)]);
        (own.first_state + place * firsts.len()..).zip(firsts.iter().map(transition))
    }

    /// Writes the best labels: one for each step but the last.
    pub fn best_path<'a>(&self, transitions: impl Transitions<'a>, path: &mut [u16]) {
        let (mut place, mut next) = (0, None);
        for (position, label) in path.iter_mut().enumerate().rev() {
            let (column, mut chosen) = (LEAD + position + 1, (0, i32::MIN));
            let own = &self.columns[column - 1].labels;
            if own.len() > 1 {
                for (earlier, (state, transition)) in self.ways(transitions, column, place, next).enumerate() {
                    let way = (earlier, self.best[state].wrapping_add(transition));
                    chosen = select_unpredictable(way.1 > chosen.1, way, chosen);
                }
            }
            (place, next) = (chosen.0, Some(self.columns[column].labels[place]));
            *label = own[place];
        }
    }

    /// Up to `count` distinct paths with their scores, best first. The first is [`Self::best_path`].
    pub fn best_paths<'a>(&mut self, transitions: impl Transitions<'a>, count: usize) -> Vec<(i64, Vec<u16>)> {
        let mut search = std::mem::take(&mut self.search);
        let paths = search.search(&mut Graph { trigram: self, transitions, column: 0 }, GOAL, count);
        self.search = search;
        let label = |(&node, column): (&u32, usize)| self.columns[column].labels[self.places_of(column, node)[1]];
        let positions = || LEAD..self.columns.len() - 1;
        paths.iter().map(|path| (path.score, path.nodes.iter().zip(positions()).map(label).collect())).collect()
    }

    /// The places of a state's two labels.
    fn places_of(&self, column: usize, state: u32) -> [usize; 2] {
        let rank = state - self.columns[column].first_state as u32;
        let firsts = self.columns[column - 1].labels.len() as u32;
        [(rank % firsts) as usize, (rank / firsts) as usize]
    }
}

/// The first `length` items of a buffer that only grows.
#[inline(always)]
fn at_least(buffer: &mut Vec<i32>, length: usize) -> &mut [i32] {
    if buffer.len() < length {
        buffer.checked_resize(length, 0);
    }
    &mut buffer[..length]
}

/// The states of a finished sequence as nodes.
struct Graph<'a, T> {
    trigram: &'a Trigram,
    transitions: T,
    /// The column of the last node's sources, among which the next node mostly is.
    column: usize,
}

impl<'a, T: Transitions<'a>> Scored for Graph<'_, T> {
    fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let (trigram, state) = (self.trigram, node as usize);
        let Trigram { columns, best, .. } = trigram;
        let score = |column: usize, state: usize| columns[column].offset + i64::from(best[state]);
        if node == GOAL {
            self.column = columns.len() - 1;
            let closing = columns[self.column].first_state..trigram.states;
            return closing.for_each(|state| visit(state as u32, score(self.column, state), 0));
        } else if node == 0 {
            return;
        }
        let has_state = |[own, next]: &[Column; 2]| (own.first_state..next.first_state).contains(&state);
        let column = match columns[self.column..].first_chunk().is_some_and(has_state) {
            true => self.column,
            false => columns.partition_point(|column| column.first_state <= state) - 1,
        };
        self.column = column - 1;
        let [first, second] = trigram.places_of(column, node);
        let ways = || {
            let ways = trigram.ways(self.transitions, column - 1, first, Some(columns[column].labels[second]));
            ways.map(|(source, transition)| (source as u32, score(column - 1, source), i64::from(transition)))
        };
        // The pair's own score is what the state has beyond its best way in.
        let pair = score(column, state) - ways().map(|(_, best, transition)| best + transition).max().unwrap_or(0);
        ways().for_each(|(source, best, transition)| visit(source, best, transition + pair));
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, dispatch, rows};

    use super::*;

    /// More labels than stay in registers.
    const EDGE: u16 = 70;
    const WIDTH: usize = rows::width(EDGE as usize + 1);

    impl<'a> Transitions<'a> for &'a [i32] {
        fn width(self) -> usize {
            WIDTH
        }

        fn after(self, before: u16, previous: u16) -> &'a [i32] {
            &self[(usize::from(before) * WIDTH + usize::from(previous)) * WIDTH..][..WIDTH]
        }
    }

    #[test]
    fn the_paths_are_the_head_of_the_sorted_enumeration() {
        let mut random = fastrand::Rng::with_seed(11);
        let scores: Vec<i32> = (0..2 * WIDTH.pow(3)).map(|_| random.i32(-4..4)).collect();
        let (transitions, pairs) = scores.split_at(WIDTH.pow(3));
        for _ in 0..100 {
            let length = random.usize(1..6);
            let mut choices = |_| {
                let count = random.usize(1..7);
                random.choose_multiple(0..EDGE, count)
            };
            let allowed: Vec<Vec<u16>> = (0..length).map(&mut choices).chain([vec![EDGE]]).collect();
            let pair = |at: usize, previous: u16, label: u16| pairs.after(at as u16, previous)[usize::from(label)];
            let mut all = vec![(0, vec![EDGE; 2])];
            for (at, labels) in allowed.iter().enumerate() {
                let longer = |(score, path): &(i64, Vec<u16>), label: u16| {
                    let step = transitions.after(path[at], path[at + 1])[usize::from(label)];
                    (score + i64::from(step + pair(at, path[at + 1], label)), [path, &[label][..]].concat())
                };
                all = all.iter().flat_map(|path| labels.iter().map(|&label| longer(path, label))).collect();
            }
            all.iter_mut().for_each(|(_, path)| *path = path[2..2 + length].to_vec());
            all.sort_by_key(|path| -path.0);
            let mut lists = Vec::new();
            for engine in Engine::available() {
                let (mut trigram, mut path) = (Trigram::default(), vec![0; length]);
                trigram.start(transitions, EDGE);
                for (at, labels) in allowed.iter().enumerate() {
                    let (previous, mut own) = (if at == 0 { &[EDGE][..] } else { &allowed[at - 1] }, Labels::default());
                    labels.iter().for_each(|&label| own.push(label));
                    let pairs = |place: usize| previous.iter().map(move |&first| pair(at, first, labels[place]));
                    dispatch!(engine, |simd| trigram.step(simd, transitions, &own, pairs));
                }
                trigram.best_path(transitions, &mut path);
                let found = trigram.best_paths(transitions, 100);
                assert_eq!(found[0].1, path);
                assert!(found.iter().map(|path| path.0).eq(all.iter().take(100).map(|path| path.0)));
                assert!(found.iter().enumerate().all(|(at, path)| all.contains(path) && !found[..at].contains(path)));
                lists.push(found);
            }
            assert!(lists.iter().all(|list| *list == lists[0]));
        }
    }
}
