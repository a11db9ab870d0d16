//! A greedy arc-hybrid dependency parser. It attaches the words first, and then names each relation.

use duanci_core::error::Result;
use duanci_core::model::{Part, key};
use duanci_core::simd::{Engine, dispatch, rows};

use crate::common::ScoreTable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arc {
    pub dependent: usize,
    pub head: usize,
    pub relation: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    /// The next word goes on the stack.
    Shift,
    /// The top of the stack leaves it, as a dependent of the next word.
    Left,
    /// The top of the stack leaves it, as a dependent of the word beneath.
    Right,
}

pub const MOVES: [Move; 3] = [Move::Shift, Move::Left, Move::Right];
/// In place of a position: there is no such word.
pub const NONE: usize = usize::MAX;

/// A parse in progress. It is complete when no move is allowed, with the root on the stack.
pub struct State<'a> {
    words: &'a [u64],
    tags: &'a [u16],
    pub stack: Vec<usize>,
    pub next: usize,
    pub heads: Vec<usize>,
    /// The outermost dependent of each word on its left and on its right.
    outermost: Vec<[usize; 2]>,
}

impl<'a> State<'a> {
    pub fn new(words: &'a [u64], tags: &'a [u16]) -> Self {
        let (heads, outermost) = (vec![NONE; words.len()], vec![[NONE; 2]; words.len()]);
        Self { words, tags, stack: Vec::new(), next: 0, heads, outermost }
    }

    pub fn allowed(&self) -> impl DoubleEndedIterator<Item = Move> + use<> {
        let has_next = self.next < self.words.len();
        let allowed = [has_next, has_next && !self.stack.is_empty(), self.stack.len() > 1];
        MOVES.into_iter().filter(move |&step| allowed[step as usize])
    }

    /// The word this far below the top of the stack.
    pub fn stacked(&self, depth: usize) -> usize {
        self.stack.iter().rev().nth(depth).copied().unwrap_or(NONE)
    }

    pub fn apply(&mut self, step: Move) {
        let (head, side) = match step {
            Move::Shift => {
                self.stack.push(self.next);
                self.next += 1;
                return;
            }
            Move::Left => (self.next, 0),
            Move::Right => (self.stacked(1), 1),
        };
        if let Some(dependent) = self.stack.pop() {
            self.heads[dependent] = head;
            self.outermost[head][side] = dependent;
        }
    }

    fn word(&self, at: usize) -> u64 {
        self.words.get(at).copied().unwrap_or(0)
    }

    fn tag(&self, at: usize) -> u64 {
        self.tags.get(at).map_or(u64::MAX, |&tag| tag.into())
    }

    fn dependents(&self, at: usize) -> [usize; 2] {
        self.outermost.get(at).copied().unwrap_or([NONE; 2])
    }

    /// The features that choose a move. `s` is the stack from its top, and `b` the words to come.
    pub fn move_features(&self) -> [u64; 30] {
        let (s, b) = ([0, 1, 2].map(|depth| self.stacked(depth)), [0, 1, 2].map(|ahead| self.next + ahead));
        let (sw, st) = (s.map(|at| self.word(at)), s.map(|at| self.tag(at)));
        let (bw, bt) = (b.map(|at| self.word(at)), b.map(|at| self.tag(at)));
        let ([left, right], [next_left, _]) = (self.dependents(s[0]), self.dependents(b[0]));
        let [left_tag, right_tag, next_left_tag] = [left, right, next_left].map(|at| self.tag(at));
        let [ahead, behind] = [b[0].wrapping_sub(s[0]), s[0].wrapping_sub(s[1])].map(|gap| gap.min(6) as u64);
        numbered([
            [sw[0], 0, 0],
            [st[0], 0, 0],
            [sw[1], 0, 0],
            [bw[0], 0, 0],
            [bt[0], 0, 0],
            [bw[1], 0, 0],
            [sw[0], bw[0], 0],
            [sw[0], bt[0], 0],
            [st[0], bw[0], 0],
            [st[0], bt[0], 0],
            [sw[1], st[0], 0],
            [st[1], sw[0], 0],
            [st[1], st[0], 0],
            [bt[0], bt[1], bt[2]],
            [st[0], bt[0], bt[1]],
            [st[0], bt[0], bw[1]],
            [st[0], bw[0], bt[1]],
            [st[1], st[0], bt[0]],
            [st[1], st[0], bw[0]],
            [sw[1], st[0], bt[0]],
            [st[2], st[1], st[0]],
            [st[0], left_tag, bt[0]],
            [st[0], right_tag, bt[0]],
            [st[0], next_left_tag, bt[0]],
            [st[0], self.word(next_left), bt[0]],
            [st[0], self.word(right), 0],
            [st[1], st[0], left_tag],
            [st[1], st[0], self.tag(self.dependents(s[1])[1])],
            [st[0], bt[0], ahead],
            [st[1], st[0], behind],
        ])
    }

    /// The features that name the relation of a word to its head, once the parse is complete.
    pub fn relation_features(&self, dependent: usize) -> [u64; 8] {
        let head = self.heads[dependent];
        let (word, tag, head_tag) = (self.word(dependent), self.tag(dependent), self.tag(head));
        let (side, [left, right]) = (u64::from(head > dependent), self.dependents(dependent));
        numbered([
            [word, side, 0],
            [tag, side, head.abs_diff(dependent).min(4) as u64],
            [tag, side, head_tag],
            [tag, side, self.word(head)],
            [tag, side, self.tag(left)],
            [tag, self.word(left), 0],
            [tag, self.word(right), 0],
            [tag, self.tag(dependent.wrapping_sub(1)), self.tag(dependent + 1)],
        ])
    }
}

fn numbered<const N: usize>(values: [[u64; 3]; N]) -> [u64; N] {
    std::array::from_fn(|template| key::feature(template as u64, values[template]))
}

pub struct Parser {
    engine: Engine,
    moves: ScoreTable,
    relations: ScoreTable,
    relation_count: usize,
    scores: Vec<i32>,
}

impl Parser {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        let relation_count = part.value::<u32>("relation_count")? as usize;
        Ok(Self {
            engine,
            moves: ScoreTable::open(part, "moves", MOVES.len())?,
            relations: ScoreTable::open(part, "relations", relation_count)?,
            relation_count,
            scores: Vec::new(),
        })
    }

    /// An arc for each word but the root. A tie goes to the earlier move, and to the lower relation.
    pub fn parse(&mut self, words: &[u64], tags: &[u16]) -> Vec<Arc> {
        let mut state = State::new(words, tags);
        loop {
            let mut scores = [0; rows::width(MOVES.len())];
            add_rows(self.engine, &self.moves, &state.move_features(), &mut scores);
            match state.allowed().rev().max_by_key(|&step| scores[step as usize]) {
                Some(step) => state.apply(step),
                None => break,
            }
        }
        let arc = |dependent: usize| {
            self.scores.clear();
            self.scores.resize(rows::width(self.relation_count), 0);
            add_rows(self.engine, &self.relations, &state.relation_features(dependent), &mut self.scores);
            let relation = (0..self.relation_count).rev().max_by_key(|&relation| self.scores[relation]).unwrap_or(0);
            Arc { dependent, head: state.heads[dependent], relation: relation as u16 }
        };
        (0..words.len()).filter(|&word| state.heads[word] != NONE).map(arc).collect()
    }
}

fn add_rows(engine: Engine, table: &ScoreTable, keys: &[u64], scores: &mut [i32]) {
    dispatch!(engine, |simd| for &key in keys {
        table.add(simd, key, scores);
    });
}
