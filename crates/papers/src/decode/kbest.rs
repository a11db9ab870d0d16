//! The k best paths of any graph that a forward Viterbi pass has scored: backward A* with an
//! exact heuristic.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use duanci_core::error::memory::{Grow, make_room};

/// An acyclic graph after its forward pass.
pub trait Scored {
    /// Calls `visit(from, best, edge)` for each edge into `node`, where `best` is the best score
    /// of reaching `from` and `edge` is what going on to `node` adds. Only the start has no edges
    /// in. Of equal ways into a node, list first the one that the forward pass prefers.
    fn edges_into(&mut self, node: u32, visit: impl FnMut(u32, i64, i64));

    /// For [`KBest::search_distinct`]: what a node adds to a path's meaning, or zero.
    fn meaning(&self, node: u32) -> u64 {
        u64::from(node) + 1
    }
}

/// A path from the start, which is left out, to the node before the goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub score: i64,
    pub nodes: Vec<u32>,
}

/// The end of a path, from `node` to the goal.
#[derive(Clone, Copy, Debug)]
struct Suffix {
    node: u32,
    next: u32,
    score: i64,
    /// A hash of what its nodes mean.
    meaning: u64,
}

/// Scratch for the search.
#[derive(Debug, Default)]
pub struct KBest {
    suffixes: Vec<Suffix>,
    /// Suffixes by the score of their best completion, and then by age.
    queue: BinaryHeap<(i64, Reverse<u32>)>,
    edges: Vec<(u32, i64, i64)>,
}

impl KBest {
    /// Up to `k` distinct paths to `goal`, best first.
    ///
    /// A suffix that leaves the queue is completed at once along its best edges, and only the
    /// roads not taken are queued. So ties cost nothing, and the time is `k` times a path's edges.
    pub fn search(&mut self, graph: &mut impl Scored, goal: u32, k: usize) -> Vec<Path> {
        self.suffixes.clear();
        self.queue.clear();
        self.suffixes.checked_push(Suffix { node: goal, next: 0, score: 0, meaning: 0 });
        self.enqueue((0, Reverse(0)));
        let mut paths = Vec::new();
        // Once enough suffixes are queued, nothing below the worst of the needed ones can be reached.
        let mut floor = i64::MIN;
        while paths.len() < k
            && let Some((_, Reverse(mut current))) = self.queue.pop()
        {
            let wanted = k - paths.len() - 1;
            while let Some(longer) = self.extend(graph, current, if wanted == 0 { i64::MAX } else { floor }) {
                current = longer;
                if self.queue.len() > 2 * wanted + 16 {
                    floor = self.trim(wanted);
                }
            }
            paths.checked_push(self.path(current));
        }
        paths
    }

    /// Like [`Self::search`], but of the paths whose nodes mean the same, only the best counts.
    ///
    /// Suffixes leave the queue best first, so one that meets an earlier one of the same meaning can be dropped.
    pub fn search_distinct(&mut self, graph: &mut impl Scored, goal: u32, k: usize) -> Vec<Path> {
        /// How many of the queued suffixes will count is not known, so a generous number of them is kept.
        const KEPT: usize = 1 << 17;
        self.suffixes.clear();
        self.queue.clear();
        self.suffixes.checked_push(Suffix { node: goal, next: 0, score: 0, meaning: 0 });
        self.enqueue((0, Reverse(0)));
        let (mut paths, mut met, mut floor) = (Vec::new(), HashSet::new(), i64::MIN);
        while paths.len() < k
            && let Some((_, Reverse(mut current))) = self.queue.pop()
        {
            make_room(&mut met, 1);
            while met.insert((self.suffixes[current as usize].node, self.suffixes[current as usize].meaning)) {
                let Some(longer) = self.extend(graph, current, floor) else {
                    paths.checked_push(self.path(current));
                    break;
                };
                current = longer;
                make_room(&mut met, 1);
                if self.queue.len() > 2 * KEPT {
                    floor = self.trim(KEPT);
                }
            }
        }
        paths
    }

    fn enqueue(&mut self, entry: (i64, Reverse<u32>)) {
        make_room(&mut self.queue, 1);
        BinaryHeap::push(&mut self.queue, entry);
    }

    /// Lengthens a suffix by its best edge, and queues its other edges that complete above `floor`.
    fn extend(&mut self, graph: &mut impl Scored, index: u32, floor: i64) -> Option<u32> {
        let suffix = self.suffixes[index as usize];
        self.edges.clear();
        graph.edges_into(suffix.node, |from, best, edge| self.edges.checked_push((from, best + edge, edge)));
        let chosen = (0..self.edges.len()).rev().max_by_key(|&edge| self.edges[edge].1)?;
        let longer = |(node, _, edge): (u32, i64, i64)| {
            let own = graph.meaning(node);
            let meaning = if own == 0 {
                suffix.meaning
            } else {
                (suffix.meaning.rotate_left(26) ^ own).wrapping_mul(0x9E37_79B9_7F4A_7C15)
            };
            Suffix { node, next: index, score: suffix.score + edge, meaning }
        };
        for number in 0..self.edges.len() {
            let edge = self.edges[number];
            if number != chosen && suffix.score + edge.1 > floor {
                self.enqueue((suffix.score + edge.1, Reverse(self.suffixes.len() as u32)));
                self.suffixes.checked_push(longer(edge));
            }
        }
        self.suffixes.checked_push(longer(self.edges[chosen]));
        Some(self.suffixes.len() as u32 - 1)
    }

    /// Keeps the best `wanted` of the queue, and returns the lowest score among them.
    fn trim(&mut self, wanted: usize) -> i64 {
        let mut queued = std::mem::take(&mut self.queue).into_vec();
        queued.select_nth_unstable_by_key(wanted, |&entry| Reverse(entry));
        queued.truncate(wanted);
        let floor = queued.iter().map(|entry| entry.0).min().unwrap_or(i64::MAX);
        self.queue = queued.into();
        floor
    }

    fn path(&self, start: u32) -> Path {
        let whole = self.suffixes[start as usize];
        let links = std::iter::successors(Some(whole.next), |&index| Some(self.suffixes[index as usize].next));
        let nodes = links.take_while(|&index| index != 0).map(|index| self.suffixes[index as usize].node);
        Path { score: whole.score, nodes: nodes.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Graph(Vec<Vec<(u32, i64)>>);

    impl Graph {
        fn all_paths(&self, node: u32) -> Vec<Path> {
            let longer = |&(from, edge): &(u32, i64)| {
                self.all_paths(from).into_iter().map(move |mut path| {
                    path.nodes.extend((from > 0).then_some(from));
                    Path { score: path.score + edge, ..path }
                })
            };
            if node == 0 {
                vec![Path { score: 0, nodes: vec![] }]
            } else {
                self.0[node as usize].iter().flat_map(longer).collect()
            }
        }
    }

    impl Scored for Graph {
        fn edges_into(&mut self, node: u32, mut visit: impl FnMut(u32, i64, i64)) {
            for &(from, edge) in &self.0[node as usize] {
                visit(from, self.all_paths(from).iter().map(|path| path.score).max().unwrap(), edge);
            }
        }

        fn meaning(&self, node: u32) -> u64 {
            u64::from(node % 3)
        }
    }

    #[test]
    fn the_list_is_the_head_of_the_sorted_enumeration() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..300 {
            let goal = random.u32(1..10);
            let edges = |node: u32| {
                let all = (0..node).map(|from| (from, random.i64(-4..4), random.u8(..4)));
                all.filter(|&(from, _, roll)| from + 1 == node || roll > 0)
                    .map(|(from, score, _)| (from, score))
                    .collect()
            };
            let mut graph = Graph((0..=goal).map(edges).collect());
            let mut all = graph.all_paths(goal);
            all.sort_by_key(|path| Reverse(path.score));
            let mut meanings = HashSet::new();
            let is_new = |path: &&Path| {
                meanings.insert(Vec::from_iter(path.nodes.iter().map(|node| node % 3).filter(|&own| own != 0)))
            };
            let distinct = Vec::from_iter(all.iter().filter(is_new).map(|path| path.score));
            for k in [1, 2, 5, 1000] {
                let found = KBest::default().search_distinct(&mut graph, goal, k);
                assert!(found.iter().map(|path| path.score).eq(distinct.iter().copied().take(k)));
                let found = KBest::default().search(&mut graph, goal, k);
                assert!(found.iter().map(|path| path.score).eq(all.iter().take(k).map(|path| path.score)));
                assert!(
                    found.iter().enumerate().all(|(rank, path)| all.contains(path) && !found[..rank].contains(path))
                );
            }
        }
    }
}
