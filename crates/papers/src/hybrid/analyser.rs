//! Building and decoding the hybrid lattice, for the segmenter and the tagger alike.

use std::collections::HashSet;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::Part;
use duanci_core::segment::lists::MOST_PATHS;
use duanci_core::simd::{Engine, Kernels, LANES, dispatch, prefetch};
use duanci_core::text::Limits;

use super::characters::{SHARED, Sums};
use super::dictionary::Matches;
use super::edges::Edges;
use super::features::classify;
use super::lookups::Lookups;
use super::tables::Tables;
use crate::common::FREE;
use crate::decode::FORBIDDEN;
use crate::decode::kbest::KBest;
use crate::decode::lattice::{Lattice, Node, Position, Step, spelled};

/// Names a word that the dictionary lacks, or lacks with its fixed tag.
const NO_ENTRY: u32 = u32::MAX;
/// An N-best search reads at most this many paths for each analysis that it is asked for.
const MOST_SPELLINGS: usize = 32;
const JOIN: usize = 0;
const CUT: usize = 1;

/// A word of an analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tagged {
    pub end: u32,
    pub tag: u16,
}

/// What to analyse. It holds no white space, as the training text held none.
#[derive(Default)]
pub struct Text {
    pub symbols: Vec<u16>,
    pub limits: Limits,
    /// Empty, or for each unit [`FREE`] or the tag of its word, which the limits must then require.
    pub fixed: Vec<u16>,
}

pub struct Analyser {
    pub text: Text,
    tables: Tables,
    engine: Engine,
    /// For each gap, whether the limits let it be a [`JOIN`] and a [`CUT`].
    gaps: Vec<[bool; 2]>,
    types: Vec<u8>,
    sums: Sums,
    positions: Vec<[i32; 4]>,
    lookups: Lookups,
    matches: Matches,
    edges: Edges,
    lattice: Lattice,
    path: Vec<u32>,
}

impl Analyser {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        Ok(Self {
            text: Text::default(),
            tables: Tables::open(part)?,
            engine,
            gaps: Vec::new(),
            types: Vec::new(),
            sums: Sums::default(),
            positions: Vec::new(),
            lookups: Lookups::default(),
            matches: Matches::default(),
            edges: Edges::default(),
            lattice: Lattice::default(),
            path: Vec::new(),
        })
    }

    pub fn tags(&self) -> usize {
        self.tables.tags
    }

    /// The words of the best analysis of [`Analyser::text`].
    pub fn best(&mut self) -> impl Iterator<Item = Tagged> {
        self.decode();
        self.lattice.best_path(&self.tables.transitions, &mut self.path);
        self.words_of(&self.path)
    }

    /// Up to `count` distinct analyses, best first, each with the score of its best path.
    ///
    /// A known word is spelled both by its word node and by character nodes, so paths repeat
    /// analyses. The search widens until it has enough, or has read [`MOST_SPELLINGS`] paths for each.
    pub fn n_best(&mut self, count: usize) -> Vec<(i64, Vec<Tagged>)> {
        self.decode();
        let count = count.min(MOST_PATHS);
        let (mut search, mut k) = (KBest::default(), 2 * count);
        loop {
            let paths = self.lattice.k_best(&self.tables.transitions, &mut search, k);
            let mut seen = HashSet::new();
            let analyses = paths.iter().map(|path| (path.score, self.words_of(&path.nodes).collect::<Vec<_>>()));
            let list: Vec<_> = analyses.filter(|(_, words)| seen.insert(words.clone())).take(count).collect();
            if list.len() == count || paths.len() < k || k >= MOST_SPELLINGS * count {
                return list;
            }
            k *= 4;
        }
    }

    /// The best analysis of each of up to `count` ways to cut the text, best first.
    pub fn n_best_cuts(&mut self, count: usize) -> Vec<(i64, Vec<Tagged>)> {
        self.decode();
        let paths = self.lattice.k_best_cuts(&self.tables.transitions, &mut KBest::default(), count);
        paths.iter().map(|path| (path.score, self.words_of(&path.nodes).collect())).collect()
    }

    fn words_of(&self, path: &[u32]) -> impl Iterator<Item = Tagged> {
        path.iter().filter_map(|&node| match self.lattice.step(node) {
            Step::Word(word, node) => Some(Tagged { end: word.end, tag: node.tag }),
            Step::Character { unit, position, slot } => {
                position.closes().then(|| Tagged { end: unit as u32 + 1, tag: self.tables.slots[slot] })
            }
        })
    }

    fn decode(&mut self) {
        classify(&self.text.symbols, &mut self.types);
        self.lattice.start(self.text.symbols.len(), Node { id: 0, tag: self.tables.tags as u16, score: 0 });
        self.gaps.clear();
        self.gaps.checked_resize(self.text.symbols.len() + 1, [true; 2]);
        self.text.limits.cut.iter().for_each(|gap| self.gaps[gap][JOIN] = false);
        self.text.limits.join.iter().for_each(|gap| self.gaps[gap][CUT] = false);
        dispatch!(self.engine, |simd| self.find_words(simd));
        dispatch!(self.engine, |simd| self.add_characters(simd));
        self.add_words();
        self.lattice.close();
        dispatch!(self.engine, |simd| self.edges.fetch(simd, &self.tables, &self.lattice, &mut self.lookups));
        self.edges.connect(&self.tables, &self.types, &mut self.lattice);
        dispatch!(self.engine, |simd| self.lattice.forward(simd, &self.tables.transitions));
    }

    /// It comes first, so that the words' entries arrive while the characters are scored.
    #[inline(always)]
    fn find_words<S: Kernels>(&mut self, simd: S) {
        let (text, tables, gaps) = (&self.text, &self.tables, &self.gaps[..]);
        tables.dictionary.find(simd, &text.symbols, |gap| gaps[gap][JOIN], &mut self.lookups, &mut self.matches);
        for entries in self.matches.all() {
            prefetch(&tables.entries, entries.start as usize);
            prefetch(&tables.entries, entries.end.saturating_sub(1) as usize);
        }
    }

    #[inline(always)]
    fn add_characters<S: Kernels>(&mut self, simd: S) {
        let (text, tables) = (&self.text, &self.tables);
        // A lane is open where it holds 1.
        let lanes_of = |fixed: u16| -> [i32; LANES] {
            std::array::from_fn(|slot| tables.slots.get(slot).is_some_and(|&tag| fixed == FREE || fixed == tag).into())
        };
        let free_lanes = lanes_of(FREE);
        tables.characters.sum(simd, &text.symbols, &self.types, &mut self.lookups, &mut self.sums);
        self.positions.clear();
        for unit in 0..text.symbols.len() {
            let sums = self.sums.of(unit);
            let shared =
                [sums[SHARED][0].into(), sums[SHARED][1].into(), sums[SHARED][2].into(), sums[SHARED][3].into()];
            self.positions.checked_push(shared);

            let lanes = match text.fixed.get(unit) {
                None | Some(&FREE) => simd.load(&free_lanes),
                Some(&tag) => simd.load(&lanes_of(tag)),
            };
            let (may_open, may_close) = (self.gaps[unit], self.gaps[unit + 1]);
            let mut scores = [[FORBIDDEN; LANES]; 4];
            for index in 0..4 {
                let position = Position::ALL[index];
                if may_open[usize::from(position.opens())] && may_close[usize::from(position.closes())] {
                    let own = simd.add(simd.widen(&sums[index]), simd.splat(shared[index]));
                    scores[index] = simd.store(simd.where_greater(lanes, simd.splat(0), own, simd.splat(FORBIDDEN)));
                }
            }
            self.lattice.push_character(scores);
        }
    }

    #[inline(never)]
    fn add_words(&mut self) {
        let (text, tables) = (&self.text, &self.tables);
        for start in (0..text.symbols.len()).filter(|&start| self.gaps[start][CUT]) {
            let fixed = text.fixed.get(start).copied().unwrap_or(FREE);
            let mut covered = fixed == FREE || tables.slots.contains(&fixed);
            for (length, ids) in self.matches.at(start) {
                let span = start..start + length;
                if ids.is_empty() || !self.gaps[span.end][CUT] {
                    continue;
                }
                let (first, spelling) = (ids.start, spelled(&self.positions, span.clone()));
                let entries = tables.entries.get(ids.start as usize..ids.end as usize).unwrap_or(&[]);
                let nodes = ids
                    .zip(entries)
                    .filter(|(_, entry)| usize::from(entry.tag) < tables.tags && (fixed == FREE || fixed == entry.tag))
                    .map(|(id, entry)| Node { id, tag: entry.tag, score: spelling + i64::from(entry.score) });
                self.lattice.push_word(span, first, nodes.inspect(|_| covered = true));
            }
            if !covered {
                let reach = text.limits.cut.after(start).unwrap_or(text.symbols.len());
                let score = spelled(&self.positions, start..reach);
                self.lattice.push_word(start..reach, NO_ENTRY, [Node { id: NO_ENTRY, tag: fixed, score }]);
            }
        }
    }
}
