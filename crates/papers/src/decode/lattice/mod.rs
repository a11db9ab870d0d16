//! A lattice of word nodes and character nodes.
//!
//! A word node covers a span with one tag. A character node covers one unit, with its position in
//! a word and one of [`LANES`] tag slots, so that the nodes of one position are one SIMD row. So are
//! the edges from a word node to the word nodes that start where it ends.

mod characters;
mod forward;
mod paths;
#[cfg(test)]
mod tests;

use std::ops::Range;

use duanci_core::error::memory::Grow;
use duanci_core::simd::LANES;

pub use characters::{CharacterScores, Position, spelled, transition};
pub use paths::Step;

/// The scores of the edges at character nodes. Laid out by [`transition`], with rows for every tag in the lattice.
/// None is further than [`LARGEST_TRANSITION`] from zero.
pub type Transitions = [[i16; LANES]];
pub const LARGEST_TRANSITION: i16 = i16::MAX / 2;

/// A span that has word nodes. The two boundaries are words of no length.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub start: u32,
    pub end: u32,
    /// The caller's name for the word.
    pub id: u32,
    first_node: u32,
    end_node: u32,
}

impl Word {
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub fn nodes(&self) -> Range<usize> {
        self.first_node as usize..self.end_node as usize
    }
}

/// A word with one tag.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// The caller's name for the node.
    pub id: u32,
    pub tag: u16,
    pub score: i64,
}

/// A word node in the lattice.
#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub node: Node,
    /// The number of its word.
    pub word: u32,
    end: u32,
    /// The next node with the same end: a later one of its word, or else the first of a longer word.
    next: u32,
    /// Where its row of edges starts.
    first_edge: u32,
    /// The best score of a path up to and including it.
    best: i64,
}

#[derive(Clone, Copy, Debug)]
struct Gap {
    /// The first word and the first node that start here or later. The opening boundary starts nowhere.
    first_word: u32,
    first_node: u32,
    /// The first node of the shortest word that ends here.
    ending: u32,
    /// The best score of a word node that ends here.
    closed: i64,
    /// What the rows of the next unit leave out, so that they stay within 32 bits on a text of any length.
    base: i64,
}

/// The edges that leave one word, for [`Lattice::connect`] to have scored.
pub struct Fan<'a> {
    pub left: &'a Word,
    /// The numbers of the words that start where it ends, and of their nodes. There is at least one.
    pub words: Range<usize>,
    pub nodes: Range<usize>,
    /// A row for each node of `left`, with a score for each of `nodes`.
    pub edges: &'a mut [i32],
}

const NO_NODE: u32 = u32::MAX;
const UNREACHED: i64 = i64::MIN / 4;

#[inline(always)]
const fn is_reached(score: i64) -> bool {
    score > UNREACHED / 2
}

/// Scratch for one text at a time: [`Lattice::start`], the nodes, [`Lattice::close`], the edges, and a forward pass.
#[derive(Debug, Default)]
pub struct Lattice {
    words: Vec<Word>,
    nodes: Vec<Placed>,
    /// One more than the text has.
    gaps: Vec<Gap>,
    /// Padding follows them. If there are none, every edge scores zero.
    edges: Vec<i32>,
    /// Each unit's own scores, until the forward pass makes them those of the best paths, less the base of its gap.
    characters: Vec<CharacterScores>,
    /// The best way into each word node that starts at the gap in hand.
    entered: Vec<i32>,
}

impl Lattice {
    /// Empties the lattice. `boundary` is the node before the first of `units` and after the last,
    /// and its `id` also names its word.
    pub fn start(&mut self, units: usize, boundary: Node) {
        self.words.clear();
        self.nodes.clear();
        self.edges.clear();
        self.characters.clear();
        self.gaps.clear();
        let empty = Gap { first_word: u32::MAX, first_node: u32::MAX, ending: NO_NODE, closed: UNREACHED, base: 0 };
        self.gaps.checked_resize(units + 2, empty);
        self.push_word(0..0, boundary.id, [boundary]);
    }

    /// Adds the nodes of a span, if there are any. Words come in the order of their starts.
    #[inline(always)]
    pub fn push_word(&mut self, span: Range<usize>, id: u32, nodes: impl IntoIterator<Item = Node>) {
        let (word, first_node, end) = (self.words.len() as u32, self.nodes.len() as u32, span.end as u32);
        for node in nodes {
            let next = self.nodes.len() as u32 + 1;
            self.nodes.checked_push(Placed { node, word, end, next, first_edge: 0, best: UNREACHED });
        }
        if let Some(last) = self.nodes[first_node as usize..].last_mut() {
            last.next = std::mem::replace(&mut self.gaps[span.end].ending, first_node);
            let end_node = self.nodes.len() as u32;
            self.words.checked_push(Word { start: span.start as u32, end, id, first_node, end_node });
        }
    }

    /// Adds the character nodes of the next unit. Unless the lattice is plain, every unit has them.
    /// A score is [`super::FORBIDDEN`] or within 2^22 of zero.
    #[inline(always)]
    pub fn push_character(&mut self, scores: CharacterScores) {
        self.characters.checked_push(scores);
    }

    /// Adds the closing boundary.
    pub fn close(&mut self) {
        let (units, boundary) = (self.gaps.len() - 2, self.nodes[0].node);
        let ending = self.gaps[units].ending;
        self.push_word(units..units, boundary.id, [boundary]);
        self.gaps[units].ending = ending;
        for (number, word) in self.words.iter().enumerate().skip(1).rev() {
            let gap = &mut self.gaps[word.start as usize];
            (gap.first_word, gap.first_node) = (number as u32, word.first_node);
        }
        let mut later = (self.words.len() as u32, self.nodes.len() as u32);
        for gap in self.gaps.iter_mut().rev() {
            later = (later.0.min(gap.first_word), later.1.min(gap.first_node));
            (gap.first_word, gap.first_node) = later;
        }
    }

    /// Both boundaries are among them.
    #[inline(always)]
    pub fn words(&self) -> &[Word] {
        &self.words
    }

    #[inline(always)]
    pub fn nodes(&self) -> &[Placed] {
        &self.nodes
    }

    /// Each two words that meet, in the order of the fans of [`Lattice::connect`].
    #[inline(always)]
    pub fn for_each_meeting(&self, mut visit: impl FnMut(&Word, &Word)) {
        for left in &self.words[..self.words.len() - 1] {
            self.words[self.starting_at(left.end as usize).0].iter().for_each(|right| visit(left, right));
        }
    }

    /// Has `score` fill in the edges between word nodes, given each fan with all the words and all the nodes.
    #[inline(always)]
    pub fn connect(&mut self, mut score: impl FnMut(Fan<'_>, &[Word], &[Placed])) {
        let (mut count, lefts) = (0, self.nodes.len() - 1);
        for node in &mut self.nodes[..lefts] {
            node.first_edge = count as u32;
            count += (self.gaps[node.end as usize + 1].first_node - self.gaps[node.end as usize].first_node) as usize;
        }
        self.edges.checked_resize(count + LANES, 0);
        for left in &self.words[..self.words.len() - 1] {
            let (words, nodes) = self.starting_at(left.end as usize);
            if !nodes.is_empty() {
                let first = self.nodes[left.first_node as usize].first_edge as usize;
                let edges = &mut self.edges[first..][..left.nodes().len() * nodes.len()];
                score(Fan { left, words, nodes, edges }, &self.words, &self.nodes);
            }
        }
    }

    /// The simple way to [`Lattice::connect`]: for two words, `pair` gives what scores two of their nodes.
    #[inline(always)]
    pub fn connect_pairs<E: Fn(&Node, &Node) -> i32>(&mut self, pair: impl Fn(&Word, &Word) -> E) {
        self.connect(|fan, words, nodes| {
            for right in &words[fan.words] {
                let edge = pair(fan.left, right);
                for (from, row) in nodes[fan.left.nodes()].iter().zip(fan.edges.chunks_mut(fan.nodes.len())) {
                    right.nodes().for_each(|to| row[to - fan.nodes.start] = edge(&from.node, &nodes[to].node));
                }
            }
        });
    }

    /// The best score of the whole text, if it has a path.
    fn total(&self) -> Option<i64> {
        self.nodes.last().map(|goal| goal.best).filter(|&best| is_reached(best))
    }

    /// The numbers of the words that start at a gap, and of their nodes.
    #[inline(always)]
    fn starting_at(&self, gap: usize) -> (Range<usize>, Range<usize>) {
        let (own, next) = (&self.gaps[gap], &self.gaps[gap + 1]);
        (own.first_word as usize..next.first_word as usize, own.first_node as usize..next.first_node as usize)
    }
}

/// The nodes that end at a gap, those of the shortest word first.
#[inline(always)]
fn ending_at<'a>(gap: &Gap, nodes: &'a [Placed]) -> impl Iterator<Item = (u32, &'a Placed)> + use<'a> {
    let mut next = gap.ending;
    std::iter::from_fn(move || nodes.get(next as usize).map(|node| (std::mem::replace(&mut next, node.next), node)))
}
