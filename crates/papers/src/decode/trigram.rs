//! Exact second-order Viterbi, where each position allows a few of the labels.

use duanci_core::error::memory::Grow;
use duanci_core::simd::{Simd, rows};

use super::kbest::{KBest, Scored};

/// The score of each label after two others.
pub trait Transitions {
    /// A row of `rows::width(labels)` scores.
    fn after(&self, before: u16, previous: u16) -> &[i32];
}

/// One position. Its states pair each label of the previous position with each of its own.
#[derive(Clone, Copy, Debug)]
struct Column {
    first_label: usize,
    labels: usize,
    first_state: usize,
    /// What must be added to the `best` of its states.
    offset: i64,
}

#[derive(Clone, Copy, Debug)]
struct State {
    best: i32,
    /// The caller's score for the two labels side by side.
    pair: i32,
    /// Which label of the position before those two lies on the best way here.
    from: u32,
    column: u32,
}

/// Scratch for one sequence at a time. A step costs a row for each pair of labels behind it.
/// Of equal ways, the one through the label that was listed first wins.
#[derive(Debug, Default)]
pub struct Trigram {
    columns: Vec<Column>,
    labels: Vec<u16>,
    states: Vec<State>,
    best: Vec<i32>,
    from: Vec<i32>,
    search: KBest,
}

/// The columns before the first position, which hold the edge label.
const LEAD: usize = 2;
/// Up to this many labels are quicker one at a time than as a whole row.
const FEW_LABELS: usize = 4;
const GOAL: u32 = u32::MAX;

impl Trigram {
    /// Begins a sequence. `edge` is the highest label, and stands for what lies beyond both ends.
    pub fn start(&mut self, edge: u16) {
        self.best.checked_resize(rows::width(usize::from(edge) + 1), 0);
        self.from.checked_resize(self.best.len(), 0);
        self.columns.clear();
        self.columns.checked_extend([Column { first_label: 0, labels: 1, first_state: 0, offset: 0 }; LEAD]);
        self.labels.clear();
        self.labels.checked_push(edge);
        self.states.clear();
        self.states.checked_push(State { best: 0, pair: 0, from: 0, column: LEAD as u32 - 1 });
    }

    /// Adds a position that allows `labels`, at least one and all different. `pair` scores two neighbours by their
    /// places in the previous list and in this one. The last step must allow the edge label alone.
    #[inline(always)]
    pub fn step<S: Simd>(
        &mut self,
        simd: S,
        transitions: &impl Transitions,
        labels: impl Iterator<Item = u16>,
        mut pair: impl FnMut(usize, usize) -> i32,
    ) {
        let column = self.columns.len();
        let (before, previous) = (self.columns[column - 2], self.columns[column - 1]);
        let (first_label, first_state) = (self.labels.len(), self.states.len());
        self.labels.checked_extend(labels);
        let (firsts, lasts) = (&self.labels[before.first_label..][..before.labels], &self.labels[first_label..]);
        let mut highest = i32::MIN;
        for (middle, &label) in self.labels[previous.first_label..][..previous.labels].iter().enumerate() {
            let (best, from) = (&mut self.best[..], &mut self.from[..]);
            let (sources, row) = (&self.states[previous.first_state + middle..], transitions.after(firsts[0], label));
            for last in lasts.iter().map(|&last| usize::from(last)) {
                (best[last], from[last]) = (sources[0].best.wrapping_add(row[last]), 0);
            }
            for first in 1..firsts.len() {
                let (base, row) = (sources[first * previous.labels].best, transitions.after(firsts[first], label));
                if lasts.len() > FEW_LABELS {
                    rows::relax(simd, best, from, base, row, first as i32);
                    continue;
                }
                for last in lasts.iter().map(|&last| usize::from(last)) {
                    let score = base.wrapping_add(row[last]);
                    from[last] = std::hint::select_unpredictable(score > best[last], first as i32, from[last]);
                    best[last] = best[last].max(score);
                }
            }
            for (place, last) in lasts.iter().map(|&last| usize::from(last)).enumerate() {
                let pair = pair(middle, place);
                let best = best[last].wrapping_add(pair);
                highest = highest.max(best);
                self.states.checked_push(State { best, pair, from: from[last] as u32, column: column as u32 });
            }
        }
        self.states[first_state..].iter_mut().for_each(|state| state.best = state.best.wrapping_sub(highest));
        let offset = previous.offset + i64::from(highest);
        self.columns.checked_push(Column { first_label, labels: self.labels.len() - first_label, first_state, offset });
    }

    /// Writes the best labels: one for each step but the last.
    pub fn best_path(&self, path: &mut [u16]) {
        let closing = &self.states[self.columns[self.columns.len() - 1].first_state..];
        let mut state = (0..closing.len()).rev().max_by_key(|&state| closing[state].best).unwrap_or(0);
        let mut from = closing[state].from as usize;
        for (place, column) in path.iter_mut().zip(&self.columns[LEAD..]).rev() {
            *place = self.labels[column.first_label + state];
            (state, from) = (from, self.states[column.first_state + from * column.labels + state].from as usize);
        }
    }

    /// Up to `count` distinct paths with their scores, best first. The first is [`Self::best_path`].
    pub fn best_paths(&mut self, transitions: &impl Transitions, count: usize) -> Vec<(i64, Vec<u16>)> {
        let mut search = std::mem::take(&mut self.search);
        let paths = search.search(&mut Graph { trigram: self, transitions }, GOAL, count);
        self.search = search;
        let label = |(&node, column): (&u32, &Column)| {
            self.labels[column.first_label + ((node - column.first_state as u32) % column.labels as u32) as usize]
        };
        let positions = &self.columns[LEAD..self.columns.len() - 1];
        paths.iter().map(|path| (path.score, path.nodes.iter().zip(positions).map(label).collect())).collect()
    }
}

/// The states of a finished sequence as nodes.
struct Graph<'a, T> {
    trigram: &'a Trigram,
    transitions: &'a T,
}

impl<T: Transitions> Scored for Graph<'_, T> {
    fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let Trigram { columns, labels, states, .. } = self.trigram;
        let best = |state: usize, column: &Column| column.offset + i64::from(states[state].best);
        if node == GOAL {
            let closing = &columns[columns.len() - 1];
            return (closing.first_state..states.len()).for_each(|state| visit(state as u32, best(state, closing), 0));
        }
        let state = states[node as usize];
        let Some([before, previous, own]) = columns[..=state.column as usize].last_chunk() else {
            return;
        };
        let (place, choices) = (node - own.first_state as u32, own.labels as u32);
        let (middle, label) = ((place / choices) as usize, labels[own.first_label + (place % choices) as usize]);
        for first in 0..before.labels {
            let source = previous.first_state + first * previous.labels + middle;
            let row = self.transitions.after(labels[before.first_label + first], labels[previous.first_label + middle]);
            visit(source as u32, best(source, previous), i64::from(row[usize::from(label)]) + i64::from(state.pair));
        }
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::{Engine, Kernels, LANES, dispatch};

    use super::*;
    use crate::decode::trigram_rows::TrigramRows;

    const EDGE: u16 = 19;
    const WIDTH: usize = rows::width(EDGE as usize + 1);

    impl Transitions for Vec<i32> {
        fn after(&self, before: u16, previous: u16) -> &[i32] {
            &self[(usize::from(before) * WIDTH + usize::from(previous)) * WIDTH..][..WIDTH]
        }
    }

    fn by_rows(
        engine: Engine,
        transitions: &Vec<i32>,
        allowed: &[Vec<u16>],
        pair: impl Fn(usize, u16, u16) -> i32,
    ) -> Vec<u16> {
        let (mut trigram, mut path) = (TrigramRows::default(), vec![0; allowed.len() - 1]);
        trigram.start(EDGE);
        for (at, labels) in allowed.iter().enumerate() {
            let lanes: [u16; LANES] = std::array::from_fn(|lane| labels[lane % labels.len()]);
            let previous = if at == 0 { &[EDGE][..] } else { &allowed[at - 1] };
            let pairs = Vec::from_iter(previous.iter().map(|&previous| lanes.map(|label| pair(at, previous, label))));
            dispatch!(engine, |simd| trigram.step(simd, transitions, simd.widen_symbols(&lanes), labels.len(), &pairs));
        }
        trigram.best_path(&mut path);
        path
    }

    #[test]
    fn the_paths_are_the_head_of_the_sorted_enumeration() {
        let mut random = fastrand::Rng::with_seed(11);
        for _ in 0..100 {
            let mut scores = |count: usize| -> Vec<i32> { (0..count).map(|_| random.i32(-4..4)).collect() };
            let (transitions, pairs) = (scores(WIDTH.pow(3)), scores(WIDTH.pow(3)));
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
                trigram.start(EDGE);
                for (at, labels) in allowed.iter().enumerate() {
                    let previous = |place: usize| if at == 0 { EDGE } else { allowed[at - 1][place] };
                    let pair = |first, second: usize| pair(at, previous(first), labels[second]);
                    dispatch!(engine, |simd| trigram.step(simd, &transitions, labels.iter().copied(), pair));
                }
                trigram.best_path(&mut path);
                assert_eq!(by_rows(engine, &transitions, &allowed, pair), path);
                let found = trigram.best_paths(&transitions, 100);
                assert_eq!(found[0].1, path);
                assert!(found.iter().map(|path| path.0).eq(all.iter().take(100).map(|path| path.0)));
                assert!(found.iter().enumerate().all(|(at, path)| all.contains(path) && !found[..at].contains(path)));
                lists.push(found);
            }
            assert!(lists.iter().all(|list| *list == lists[0]));
        }
    }
}
