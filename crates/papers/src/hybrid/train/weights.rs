//! The weights during training: the features of nodes and edges, and their scores.

use duanci_core::simd::LANES;
use rustc_hash::FxHashMap;

use super::layout::{Layout, pair_features};
use super::sample::Label;
use super::vocabulary::Vocabulary;
use crate::decode::lattice::{Node, Position, Word, transition};
use crate::hybrid::features::types_at_gap;
use crate::learn::Averaged;

/// The lattice adds integers: this many to a unit of weight.
pub const SCALE: f32 = 2048.0;
/// Features from here on are those of character nodes, by number, position and slot.
const CHARACTER_FEATURES: usize = 1 << (usize::BITS - 1);

pub struct Weights<'a> {
    pub vocabulary: Vocabulary<'a>,
    pub layout: Layout,
    pub values: Averaged,
    /// Where the four weights by position alone of each character feature start.
    pub shared: usize,
    /// For each character feature and position, where its row of slots starts. Few are ever
    /// updated, so until then a row is `zeros`.
    pub rows: Vec<[u32; 4]>,
    pub zeros: u32,
    /// The block of each two words that have met in an update, by their first entries.
    pub pairs: FxHashMap<[u32; 2], u32>,
}

impl<'a> Weights<'a> {
    pub fn new(vocabulary: Vocabulary<'a>, tags: usize, character_features: usize) -> Self {
        let layout = Layout::new(&vocabulary, tags);
        let (shared, zeros) = (layout.size, layout.size + 4 * character_features);
        let (values, rows) = (Averaged::new(zeros + LANES), vec![[zeros as u32; 4]; character_features]);
        Self { vocabulary, layout, values, shared, rows, zeros: zeros as u32, pairs: FxHashMap::default() }
    }

    pub fn character_feature(number: u32, position: Position, slot: u8) -> usize {
        CHARACTER_FEATURES + (4 * number as usize + position as usize) * LANES + usize::from(slot)
    }

    pub fn shared_feature(&self, number: u32, position: Position) -> usize {
        self.shared + 4 * number as usize + position as usize
    }

    /// Where a feature's weight lies in `values`.
    pub fn place(&self, feature: usize) -> usize {
        match feature.checked_sub(CHARACTER_FEATURES) {
            Some(index) => self.rows.as_flattened()[index / LANES] as usize + index % LANES,
            None => feature,
        }
    }

    pub fn get(&self, feature: usize) -> f32 {
        self.values.current()[self.place(feature)]
    }

    pub fn update(&mut self, feature: usize, change: f32) {
        let Some(index) = feature.checked_sub(CHARACTER_FEATURES) else { return self.values.update(feature, change) };
        let row = &mut self.rows.as_flattened_mut()[index / LANES];
        if *row == self.zeros {
            *row = append(&mut self.values, LANES);
        }
        self.values.update(*row as usize + index % LANES, change);
    }

    /// Visits the features of an edge. Next to a character node, only the two labels count.
    pub fn edge_features(&mut self, types: [usize; 2], from: Label, to: Label, mut visit: impl FnMut(usize)) {
        let entry = |id: u32| &self.vocabulary.entries[id as usize];
        let (row, slot) = match (from, to) {
            (Label::Entry(left), Label::Entry(right)) => {
                let words = [&entry(left).siblings, &entry(right).siblings];
                let size = (words[0].len() + 1) * (words[1].len() + 1);
                let block =
                    self.pairs.entry(words.map(|word| word.start)).or_insert_with(|| append(&mut self.values, size));
                let pair = Pair { types, block: Some(*block), first_entries: words.map(|word| word.start) };
                let nodes = [left, right].map(|id| Node { id, tag: entry(id).tag, score: 0 });
                return self.word_edge_features(&pair, &nodes[0], &nodes[1], visit);
            }
            (Label::Entry(id), Label::Character(to, slot)) => (transition::from_word(entry(id).tag, to), slot),
            (Label::Character(from, slot), Label::Entry(id)) => (transition::to_word(from, entry(id).tag), slot),
            (Label::Character(from, left), Label::Character(to, slot)) if to.opens() => {
                (transition::across(from, left.into(), to), slot)
            }
            (Label::Character(from, slot), Label::Character(to, _)) => (transition::within(from, to), slot),
        };
        visit(row * LANES + usize::from(slot));
    }

    /// What scores the edges between two words of a text with these `types`, under the current weights.
    #[inline(always)]
    pub fn edges<'w>(&'w self, types: &[u8], left: &Word, right: &Word) -> impl Fn(&Node, &Node) -> i32 + use<'w, 'a> {
        let first_entries = [left.id, right.id];
        let block = self.pairs.get(&first_entries).copied();
        let (pair, values) =
            (Pair { types: types_at_gap(types, right.start), block, first_entries }, self.values.current());
        move |left, right| {
            let mut sum = 0.0;
            self.word_edge_features(&pair, left, right, |feature| sum += values[feature]);
            (sum * SCALE) as i32
        }
    }

    #[inline(always)]
    fn word_edge_features(&self, pair: &Pair, left: &Node, right: &Node, mut visit: impl FnMut(usize)) {
        let (places, tags) = (&self.layout.places, [usize::from(left.tag), usize::from(right.tag)]);
        for feature in &self.layout.join(pair.types, tags) {
            visit(*feature);
        }
        for row in &places[left.id as usize].after {
            visit(*row as usize + tags[1]);
        }
        for row in &places[right.id as usize].before {
            visit(*row as usize + tags[0]);
        }
        if let Some(block) = pair.block {
            let ranks = [(left.id - pair.first_entries[0]) as usize, (right.id - pair.first_entries[1]) as usize];
            let siblings = self.vocabulary.entries[right.id as usize].siblings.len();
            for feature in &pair_features(block as usize, siblings, ranks) {
                visit(*feature);
            }
        }
    }
}

/// Adds `count` weights, and returns the place of the first.
fn append(values: &mut Averaged, count: usize) -> u32 {
    let start = values.current().len();
    values.grow(start + count);
    start as u32
}

struct Pair {
    types: [usize; 2],
    block: Option<u32>,
    first_entries: [u32; 2],
}
