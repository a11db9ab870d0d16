//! The way back through a scored lattice: its best path, and its k best. A plain lattice takes an empty table.

use std::hint::select_unpredictable;

use duanci_core::error::memory::Grow;
use duanci_core::simd::LANES;

use super::{Lattice, Node, Position, Transitions, UNREACHED, Word, ending_at, is_reached, transition};
use crate::decode::is_allowed;
use crate::decode::kbest::{KBest, Path, Scored};

/// One node of a path.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    Word(Word, Node),
    Character { unit: usize, position: Position, slot: usize },
}

impl Lattice {
    /// Nodes are numbered with the word nodes first, then by unit, position and slot.
    #[inline(always)]
    pub fn step(&self, node: u32) -> Step {
        match (node as usize).checked_sub(self.nodes.len()) {
            None => Step::Word(self.words[self.nodes[node as usize].word as usize], self.nodes[node as usize].node),
            Some(index) => Step::Character {
                unit: index / (4 * LANES),
                position: Position::ALL[index / LANES % 4],
                slot: index % LANES,
            },
        }
    }

    /// The nodes of the best path between the boundaries, or none if there is no path. Of equal
    /// ways into a node, a word node wins, the shorter and then the earlier; after those, the
    /// lower position and then the lower slot.
    pub fn best_path(&self, table: &Transitions, path: &mut Vec<u32>) {
        path.clear();
        let mut node = self.goal();
        loop {
            let mut chosen = (0, i64::MIN);
            let better =
                |chosen: (u32, i64), from, score| select_unpredictable(score > chosen.1, (from, score), chosen);
            self.edges_from_words(table, node, |from, best, edge| chosen = better(chosen, from, best + edge));
            // Most word nodes have their best way from another.
            if self.nodes.get(node as usize).is_none_or(|own| own.best - own.node.score != chosen.1) {
                self.edges_from_characters(table, node, |from, best, edge| chosen = better(chosen, from, best + edge));
            }
            node = chosen.0;
            if node == 0 {
                return path.reverse();
            }
            path.checked_push(node);
        }
    }

    /// Up to `k` paths, best first, starting with that of [`Lattice::best_path`].
    pub fn k_best(&self, table: &Transitions, search: &mut KBest, k: usize) -> Vec<Path> {
        if self.total().is_none() {
            return Vec::new();
        }
        search.search(&mut Graph(self, table), self.goal(), k)
    }

    /// Like [`Lattice::k_best`], with only the best of the paths that cut alike.
    pub fn k_best_cuts(&self, table: &Transitions, search: &mut KBest, k: usize) -> Vec<Path> {
        if self.total().is_none() {
            return Vec::new();
        }
        search.search_distinct(&mut Graph(self, table), self.goal(), k)
    }

    fn goal(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// A node's step, the gap at which it starts, and whether it starts a word.
    #[inline(always)]
    fn entry_of(&self, node: u32) -> (Step, usize, bool) {
        match self.step(node) {
            step @ Step::Word(word, _) => (step, word.start as usize, true),
            step @ Step::Character { unit, position, .. } => (step, unit, position.opens()),
        }
    }

    /// Calls `visit(from, its best score, the score of the edge)`. The node is not the first.
    #[inline(always)]
    fn edges_from_words(&self, table: &Transitions, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let (step, gap, opens) = self.entry_of(node);
        if !opens {
            return;
        }
        for (from, left) in ending_at(&self.gaps[gap], &self.nodes).filter(|(_, left)| is_reached(left.best)) {
            let edge = match step {
                Step::Word(..) => {
                    let rank = node - self.gaps[gap].first_node;
                    self.edges.get((left.first_edge + rank) as usize).copied().unwrap_or(0)
                }
                Step::Character { position, slot, .. } => {
                    table[transition::from_word(left.node.tag, position)][slot].into()
                }
            };
            visit(from, left.best, edge.into());
        }
    }

    #[inline(always)]
    fn edges_from_characters(&self, table: &Transitions, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let (step, gap, opens) = self.entry_of(node);
        let slots = match step {
            _ if self.characters.is_empty() || gap == 0 => return,
            Step::Character { slot, .. } if !opens => slot..slot + 1,
            _ => 0..LANES,
        };
        for from in if opens { [Position::Single, Position::End] } else { [Position::Begin, Position::Inside] } {
            let first = self.nodes.len() + (4 * (gap - 1) + from as usize) * LANES;
            let row = &self.characters[gap - 1][from as usize];
            for lane in slots.clone().filter(|&lane| is_allowed(row[lane])) {
                let edge = match step {
                    Step::Word(_, node) => table[transition::to_word(from, node.tag)][lane],
                    Step::Character { position, slot, .. } if opens => {
                        table[transition::across(from, lane, position)][slot]
                    }
                    Step::Character { position, .. } => table[transition::within(from, position)][lane],
                };
                visit((first + lane) as u32, self.gaps[gap - 1].base + i64::from(row[lane]), edge.into());
            }
        }
    }
}

struct Graph<'a>(&'a Lattice, &'a Transitions);

impl Scored for Graph<'_> {
    fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let Self(lattice, table) = *self;
        let own = match lattice.step(node) {
            _ if node == 0 => return,
            Step::Word(_, node) => node.score,
            // The forward pass wrote over it: it is what the node has beyond its best way in.
            Step::Character { unit, position, slot } => {
                let mut entered = UNREACHED;
                lattice.edges_from_words(table, node, |_, best, edge| entered = entered.max(best + edge));
                lattice.edges_from_characters(table, node, |_, best, edge| entered = entered.max(best + edge));
                lattice.gaps[unit].base + i64::from(lattice.characters[unit][position as usize][slot]) - entered
            }
        };
        lattice.edges_from_words(table, node, |from, best, edge| visit(from, best, own + edge));
        lattice.edges_from_characters(table, node, |from, best, edge| visit(from, best, own + edge));
    }

    /// The gap at which the node ends a word.
    fn meaning(&self, node: u32) -> u64 {
        match self.0.step(node) {
            Step::Word(word, _) => word.end.into(),
            Step::Character { unit, position, .. } => (unit as u64 + 1) * u64::from(position.closes()),
        }
    }
}
