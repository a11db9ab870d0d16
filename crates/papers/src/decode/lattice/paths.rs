//! The way back through a scored lattice: its best path, and its k best.

use std::hint::select_unpredictable;

use duanci_core::error::memory::Grow;
use duanci_core::simd::LANES;

use super::{Lattice, Links, Node, Position, Word, is_reached, transition};
use crate::decode::is_allowed;
use crate::decode::kbest::{KBest, Scored};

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
            None => Step::Word(self.words[self.owners[node as usize] as usize], self.nodes[node as usize]),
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
    pub fn best_path(&self, links: &impl Links, path: &mut Vec<u32>) {
        path.clear();
        let mut node = self.goal();
        loop {
            let mut chosen = (0, i64::MIN);
            let better =
                |chosen: (u32, i64), from, score| select_unpredictable(score > chosen.1, (from, score), chosen);
            self.edges_from_words(links, node, |from, best, edge| chosen = better(chosen, from, best + edge));
            // Most word nodes have their best way from another.
            if self.best.get(node as usize) != Some(&chosen.1) {
                self.edges_from_characters(links, node, |from, best, edge| chosen = better(chosen, from, best + edge));
            }
            node = chosen.0;
            if node == 0 {
                return path.reverse();
            }
            path.checked_push(node);
        }
    }

    /// Up to `k` paths, best first, starting with that of [`Lattice::best_path`].
    pub fn k_best(&self, links: &impl Links, search: &mut KBest, k: usize) -> Vec<crate::decode::kbest::Path> {
        if !is_reached(self.best[self.goal() as usize]) {
            return Vec::new();
        }
        search.search(&mut Graph(self, links), self.goal(), k)
    }

    /// Like [`Lattice::k_best`], with only the best of the paths that cut alike.
    pub fn k_best_cuts(&self, links: &impl Links, search: &mut KBest, k: usize) -> Vec<crate::decode::kbest::Path> {
        if !is_reached(self.best[self.goal() as usize]) {
            return Vec::new();
        }
        search.search_distinct(&mut Graph(self, links), self.goal(), k)
    }

    fn goal(&self) -> u32 {
        self.nodes.len() as u32 - 1
    }

    /// A node's step, the gap at which it starts, its own score, and whether it starts a word.
    #[inline(always)]
    fn entry_of(&self, node: u32) -> (Step, usize, i64, bool) {
        match self.step(node) {
            step @ Step::Word(word, node) => (step, word.start as usize, node.score, true),
            step @ Step::Character { unit, position, slot } => {
                (step, unit, self.characters[unit][position as usize][slot].into(), position.opens())
            }
        }
    }

    /// Calls `visit(from, its best score, the score of the edge and the node)`. The node is not the first.
    #[inline(always)]
    fn edges_from_words<L: Links>(&self, links: &L, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let (table, (step, gap, own, opens)) = (links.transitions(), self.entry_of(node));
        for left in self.ending_at(gap).filter(|_| opens) {
            let reached = left.nodes().filter(|&from| is_reached(self.best[from]));
            match step {
                Step::Word(word, node) => {
                    let pair = links.pair(left, &word);
                    for from in reached {
                        visit(
                            from as u32,
                            self.best[from],
                            own + i64::from(links.edge(&pair, &self.nodes[from], &node)),
                        );
                    }
                }
                Step::Character { position, slot, .. } => {
                    for from in reached {
                        let edge = table[transition::from_word(self.nodes[from].tag, position)][slot];
                        visit(from as u32, self.best[from], own + i64::from(edge));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn edges_from_characters<L: Links>(&self, links: &L, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        let (table, (step, gap, own, opens)) = (links.transitions(), self.entry_of(node));
        let slots = match step {
            _ if L::PLAIN || gap == 0 => return,
            Step::Character { slot, .. } if !opens => slot..slot + 1,
            _ => 0..LANES,
        };
        for from in if opens { [Position::Single, Position::End] } else { [Position::Begin, Position::Inside] } {
            let first = self.nodes.len() + (4 * (gap - 1) + from as usize) * LANES;
            let row = &self.character_best[gap - 1][from as usize];
            for lane in slots.clone().filter(|&lane| is_allowed(row[lane])) {
                let edge = match step {
                    Step::Word(_, node) => table[transition::to_word(from, node.tag)][lane],
                    Step::Character { position, slot, .. } if opens => {
                        table[transition::across(from, lane, position)][slot]
                    }
                    Step::Character { position, .. } => table[transition::within(from, position)][lane],
                };
                visit((first + lane) as u32, self.bases[gap - 1] + i64::from(row[lane]), own + i64::from(edge));
            }
        }
    }
}

struct Graph<'a, L>(&'a Lattice, &'a L);

impl<L: Links> Scored for Graph<'_, L> {
    fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
        if node != 0 {
            self.0.edges_from_words(self.1, node, &mut visit);
            self.0.edges_from_characters(self.1, node, visit);
        }
    }

    /// The gap at which the node ends a word.
    fn meaning(&self, node: u32) -> u64 {
        match self.0.step(node) {
            Step::Word(word, _) => word.end.into(),
            Step::Character { unit, position, .. } => (unit as u64 + 1) * u64::from(position.closes()),
        }
    }
}
