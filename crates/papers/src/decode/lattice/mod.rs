//! A lattice of word nodes and character nodes, and its forward Viterbi pass.
//!
//! A word node covers a span with one tag. A character node covers one unit, with its position in
//! a word and one of [`LANES`] tag slots, so that the nodes of one position are one SIMD row. The
//! pass keeps no back pointers: the way back reads again the edges of the few nodes that it visits.

mod paths;
#[cfg(test)]
mod tests;

use std::ops::Range;

use duanci_core::error::memory::Grow;
use duanci_core::simd::{LANES, Simd};

use super::{FORBIDDEN, is_allowed};
pub use paths::Step;

/// Where a character stands in its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    Single,
    Begin,
    Inside,
    End,
}

impl Position {
    pub const ALL: [Position; 4] = [Position::Single, Position::Begin, Position::Inside, Position::End];

    #[inline(always)]
    pub fn of(unit: usize, word: &Range<usize>) -> Self {
        match (unit == word.start, unit + 1 == word.end) {
            (true, true) => Position::Single,
            (true, false) => Position::Begin,
            (false, false) => Position::Inside,
            (false, true) => Position::End,
        }
    }

    #[inline(always)]
    pub fn opens(self) -> bool {
        matches!(self, Position::Single | Position::Begin)
    }

    #[inline(always)]
    pub fn closes(self) -> bool {
        matches!(self, Position::Single | Position::End)
    }
}

/// A score for each position and slot of one unit.
pub type CharacterScores = [[i32; LANES]; 4];

/// The sum of `scores[unit][position]` over a word.
#[inline(always)]
pub fn spelled(scores: &[[i32; 4]], word: Range<usize>) -> i64 {
    word.clone().map(|unit| i64::from(scores[unit][Position::of(unit, &word) as usize])).sum()
}

/// The rows of the table that scores each edge with a character node at either end.
pub mod transition {
    use super::{LANES, Position};

    const ACROSS: usize = 4;
    const WORDS: usize = ACROSS + 4 * LANES;

    /// The size of the table, for word tags below `tags`.
    #[inline(always)]
    pub const fn rows(tags: usize) -> usize {
        WORDS + 4 * tags
    }

    /// Within a word. The lane is the slot of both nodes.
    #[inline(always)]
    pub fn within(from: Position, to: Position) -> usize {
        2 * usize::from(from == Position::Inside) + usize::from(to == Position::End)
    }

    /// From a word's last character to the next one's first. The lane is the slot of `to`.
    #[inline(always)]
    pub fn across(from: Position, slot: usize, to: Position) -> usize {
        ACROSS + 4 * slot + 2 * usize::from(from == Position::End) + usize::from(to == Position::Begin)
    }

    /// From a word node. The lane is the slot of `to`.
    #[inline(always)]
    pub fn from_word(tag: u16, to: Position) -> usize {
        rows(tag.into()) + usize::from(to == Position::Begin)
    }

    /// To a word node. The lane is the slot of `from`.
    #[inline(always)]
    pub fn to_word(from: Position, tag: u16) -> usize {
        rows(tag.into()) + 2 + usize::from(from == Position::End)
    }
}

/// A span that has word nodes. The two boundaries are words of no length.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub start: u32,
    pub end: u32,
    /// The caller's name for the word.
    pub id: u32,
    first_node: u32,
    end_node: u32,
    /// The next longer word with the same end.
    longer: u32,
}

impl Word {
    #[inline(always)]
    pub fn span(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    fn nodes(&self) -> Range<usize> {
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

/// The scores of edges.
pub trait Links {
    /// Whether every edge scores zero and there are no character nodes, which makes a plain shortest path.
    const PLAIN: bool = false;
    /// What the edges between two words' nodes have in common.
    type Pair;

    fn pair(&self, left: &Word, right: &Word) -> Self::Pair;
    fn edge(&self, pair: &Self::Pair, left: &Node, right: &Node) -> i32;
    /// Laid out by [`transition`], with rows for every tag in the lattice.
    fn transitions(&self) -> &[[i16; LANES]];
}

/// No edge scores.
pub struct Plain;

impl Links for Plain {
    const PLAIN: bool = true;
    type Pair = ();

    fn pair(&self, _: &Word, _: &Word) {}

    fn edge(&self, _: &(), _: &Node, _: &Node) -> i32 {
        0
    }

    fn transitions(&self) -> &[[i16; LANES]] {
        &[]
    }
}

const NO_WORD: u32 = u32::MAX;
const UNREACHED: i64 = i64::MIN / 4;

#[inline(always)]
const fn is_reached(score: i64) -> bool {
    score > UNREACHED / 2
}

/// Scratch for one text at a time: [`Lattice::start`], the nodes, then [`Lattice::forward`].
#[derive(Debug, Default)]
pub struct Lattice {
    words: Vec<Word>,
    nodes: Vec<Node>,
    /// For each word node, its word, and the best score of a path up to and including it.
    owners: Vec<u32>,
    best: Vec<i64>,
    /// For each gap, the shortest word that ends there.
    endings: Vec<u32>,
    characters: Vec<CharacterScores>,
    /// The best scores of each unit's character nodes, less the base of the gap before it.
    character_best: Vec<CharacterScores>,
    bases: Vec<i64>,
}

impl Lattice {
    /// Empties the lattice. `boundary` is the node before the first of `units` and after the last,
    /// and its `id` also names its word.
    #[inline(always)]
    pub fn start(&mut self, units: usize, boundary: Node) {
        self.words.clear();
        self.nodes.clear();
        self.owners.clear();
        self.characters.clear();
        self.endings.clear();
        self.endings.checked_resize(units + 1, NO_WORD);
        self.push_word(0..0, boundary.id, [boundary]);
    }

    /// Adds the nodes of a span, if there are any. Words come in the order of their starts.
    #[inline(always)]
    pub fn push_word(&mut self, span: Range<usize>, id: u32, nodes: impl IntoIterator<Item = Node>) {
        let (index, first_node) = (self.words.len() as u32, self.nodes.len() as u32);
        for node in nodes {
            self.nodes.checked_push(node);
            self.owners.checked_push(index);
        }
        let end_node = self.nodes.len() as u32;
        if end_node > first_node {
            let longer = std::mem::replace(&mut self.endings[span.end], index);
            self.words.checked_push(Word {
                start: span.start as u32,
                end: span.end as u32,
                id,
                first_node,
                end_node,
                longer,
            });
        }
    }

    /// Adds the character nodes of the next unit. Unless the links are plain, every unit has them.
    /// A score is [`FORBIDDEN`] or within 2^22 of zero.
    #[inline(always)]
    pub fn push_character(&mut self, scores: CharacterScores) {
        self.characters.checked_push(scores);
    }

    /// Scores the best path to each node, and returns that of the whole text if it has one.
    #[inline(always)]
    pub fn forward<S: Simd, L: Links>(&mut self, simd: S, links: &L) -> Option<i64> {
        let units = self.endings.len() - 1;
        let last_ending = self.endings[units];
        self.push_word(units..units, self.nodes[0].id, [self.nodes[0]]);
        self.endings[units] = last_ending;
        self.best.clear();
        self.best.checked_resize(self.nodes.len(), UNREACHED);
        self.best[0] = 0;
        self.character_best.clear();
        self.bases.clear();

        let mut next_word = 1;
        for gap in 0..=units {
            let mut closed = UNREACHED;
            for word in self.ending_at(gap) {
                closed = self.best[word.nodes()].iter().fold(closed, |closed, &best| closed.max(best));
            }
            let before = if L::PLAIN { [simd.splat(FORBIDDEN); 4] } else { self.rebase(simd, closed) };
            while let Some(&word) = self.words.get(next_word).filter(|word| word.start as usize == gap) {
                if L::PLAIN {
                    self.best[word.nodes()].fill(closed);
                } else {
                    self.enter_word(simd, links, &word, &before);
                }
                for node in word.nodes() {
                    let entered = self.best[node];
                    self.best[node] = if is_reached(entered) { entered + self.nodes[node].score } else { UNREACHED };
                }
                next_word += 1;
            }
            if !L::PLAIN && gap < units {
                self.enter_character(simd, links.transitions(), gap, &before);
            }
        }
        self.best.last().copied().filter(|&best| is_reached(best))
    }

    #[inline(always)]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Calls `visit(left, right)` for each two words that meet, for a caller to fetch their scores early.
    #[inline(always)]
    pub fn for_each_pair(&self, mut visit: impl FnMut(&Word, &Word)) {
        for right in &self.words[1..] {
            for left in self.ending_at(right.start as usize) {
                visit(left, right);
            }
        }
    }

    /// The words that end at a gap, shortest first.
    #[inline(always)]
    fn ending_at(&self, gap: usize) -> impl Iterator<Item = &Word> {
        std::iter::successors(self.words.get(self.endings[gap] as usize), |word| self.words.get(word.longer as usize))
    }

    /// Takes the best score at the next gap as its base, which keeps rows within 32 bits on a text
    /// of any length. Returns the rows of the unit before the gap, less that base.
    #[inline(always)]
    fn rebase<S: Simd>(&mut self, simd: S, closed: i64) -> [S::Row; 4] {
        let (Some(rows), Some(&old)) = (self.character_best.last(), self.bases.last()) else {
            self.bases.checked_push(0);
            return [simd.splat(FORBIDDEN); 4];
        };
        let mut rows = [simd.load(&rows[0]), simd.load(&rows[1]), simd.load(&rows[2]), simd.load(&rows[3])];
        let highest = simd.max_lane(simd.max(simd.max(rows[0], rows[1]), simd.max(rows[2], rows[3])));
        let top = if is_allowed(highest) { closed.max(old + i64::from(highest)) } else { closed };
        let base = if is_reached(top) { top } else { old };
        self.bases.checked_push(base);
        let shift = simd.splat((old - base).clamp(FORBIDDEN.into(), 1 << 26) as i32);
        for row in &mut rows {
            *row = settle(simd, simd.add(*row, shift));
        }
        rows
    }

    /// Sets the best score of each of a word's nodes, short of the node's own.
    #[inline(always)]
    fn enter_word<S: Simd, L: Links>(&mut self, simd: S, links: &L, word: &Word, before: &[S::Row; 4]) {
        let (table, gap) = (links.transitions(), word.start as usize);
        for node in word.nodes() {
            let mut entered = simd.splat(FORBIDDEN);
            for from in [Position::Single, Position::End] {
                let edges = simd.widen(&table[transition::to_word(from, self.nodes[node].tag)]);
                entered = simd.max(entered, simd.add(before[from as usize], edges));
            }
            let entered = simd.max_lane(entered);
            if is_allowed(entered) {
                self.best[node] = self.bases[gap] + i64::from(entered);
            }
        }
        let mut ending = self.endings[gap];
        while let Some(left) = self.words.get(ending as usize) {
            let pair = links.pair(left, word);
            for node in word.nodes() {
                let mut entered = self.best[node];
                for from in left.nodes() {
                    let edge = links.edge(&pair, &self.nodes[from], &self.nodes[node]);
                    entered = entered.max(self.best[from] + i64::from(edge));
                }
                self.best[node] = entered;
            }
            ending = left.longer;
        }
    }

    #[inline(always)]
    fn enter_character<S: Simd>(&mut self, simd: S, table: &[[i16; LANES]], unit: usize, before: &[S::Row; 4]) {
        use Position::{Begin, End, Inside, Single};
        let mut rows = [simd.splat(FORBIDDEN); 4];
        macro_rules! relax {
            ($to:expr, $from:expr, $row:expr) => {
                rows[$to as usize] = simd.max(rows[$to as usize], simd.add($from, simd.widen(&table[$row])))
            };
        }
        for from in [Single, End] {
            for (slot, score) in simd.store(before[from as usize]).into_iter().enumerate() {
                relax!(Single, simd.splat(score), transition::across(from, slot, Single));
                relax!(Begin, simd.splat(score), transition::across(from, slot, Begin));
            }
        }
        for word in self.ending_at(unit) {
            for node in word.nodes() {
                let score = simd.splat((self.best[node] - self.bases[unit]).max(FORBIDDEN.into()) as i32);
                relax!(Single, score, transition::from_word(self.nodes[node].tag, Single));
                relax!(Begin, score, transition::from_word(self.nodes[node].tag, Begin));
            }
        }
        for from in [Begin, Inside] {
            relax!(Inside, before[from as usize], transition::within(from, Inside));
            relax!(End, before[from as usize], transition::within(from, End));
        }
        let mut best = self.characters[unit];
        for (best, row) in best.iter_mut().zip(rows) {
            *best = simd.store(settle(simd, simd.add(row, simd.load(best))));
        }
        self.character_best.checked_push(best);
    }
}

/// Makes each forbidden score exactly [`FORBIDDEN`], so that none creeps back into range.
#[inline(always)]
fn settle<S: Simd>(simd: S, row: S::Row) -> S::Row {
    simd.where_greater(row, simd.splat(FORBIDDEN / 2), row, simd.splat(FORBIDDEN))
}
