//! The scores of the edges between word nodes.
//!
//! An edge adds four cells of tables that no cache holds. So each pass asks for what the next will read, and the last
//! has no branch on what it loads.

use std::hint::select_unpredictable;

use duanci_core::error::memory::Grow;
use duanci_core::simd::{Kernels, prefetch};

use super::features::types_at_gap;
use super::lookups::Lookups;
use super::tables::{Entry, Tables, join_index, pair_key};
use crate::decode::lattice::{Lattice, Placed};

/// An offset past the end of any table, to which an index can still be added.
const ABSENT: u32 = i32::MAX as u32;
const UNKNOWN: Entry = Entry { score: 0, after: ABSENT, before: ABSENT, tag: 0, siblings: 0 };

/// What an edge needs to know of a node at either end.
#[derive(Clone, Copy)]
struct End {
    /// Where its scores by the next and by the previous tag start.
    after: u32,
    before: u32,
    /// Its word's number in the lattice.
    word: u32,
    tag: u8,
    /// Which of its word's entries it is, and how many those are.
    rank: u8,
    siblings: u16,
}

/// Scratch for one text at a time.
#[derive(Default)]
pub struct Edges {
    ends: Vec<End>,
    /// For each two words that meet, where their block of scores starts.
    blocks: Vec<u32>,
}

impl Edges {
    /// Finds what the edges of a closed lattice will read, and asks for it.
    #[inline(always)]
    pub fn fetch<S: Kernels>(&mut self, simd: S, tables: &Tables, lattice: &Lattice, pairs: &mut Lookups) {
        pairs.keys.clear();
        lattice.for_each_meeting(|left, right| pairs.keys.checked_push(pair_key(left.id, right.id)));
        let places = pairs.locate(simd, &tables.pairs);
        describe_nodes(tables, lattice, &mut self.ends);
        self.blocks.checked_resize(places.len(), ABSENT);
        for (block, &place) in self.blocks.iter_mut().zip(places) {
            let (is_stored, &[start]) = tables.pairs.read(place);
            prefetch(&tables.pair_scores, select_unpredictable(is_stored, start as usize, 0));
            *block = select_unpredictable(is_stored, start, ABSENT);
        }
    }

    /// Scores those edges, over units of these `types`.
    #[inline(never)]
    pub fn connect(&self, tables: &Tables, types: &[u8], lattice: &mut Lattice) {
        let (width, ends, mut blocks) = (tables.tags + 1, &self.ends[..], &self.blocks[..]);
        let neighbours = &tables.neighbours[..];
        let pair_scores = if tables.pair_scores.is_empty() { &[0] } else { &tables.pair_scores[..] };
        lattice.connect(|fan, _, _| {
            let (own_blocks, rights) = (blocks.split_off(..fan.words.len()).unwrap_or(&[]), &ends[fan.nodes]);
            let (joins, mut edges) =
                (&tables.joins[join_index(width, types_at_gap(types, fan.left.end), [0, 0])..], fan.edges);
            for left in &ends[fan.left.nodes()] {
                let (left_tag, row) = (usize::from(left.tag), edges.split_off_mut(..rights.len()).unwrap_or(&mut []));
                let joins = &joins[left_tag * width..];
                let after = neighbours.get(left.after as usize..).unwrap_or(&[]);
                for (edge, right) in row.iter_mut().zip(rights) {
                    let block = own_blocks[right.word as usize - fan.words.start] as usize;
                    let cell = block
                        .wrapping_add(usize::from(left.rank) * usize::from(right.siblings) + usize::from(right.rank));
                    let of_pair = pair_scores[cell.min(pair_scores.len() - 1)];
                    *edge = i32::from(select_unpredictable(cell < pair_scores.len(), of_pair, 0))
                        + read(joins, right.tag.into())
                        + read(after, right.tag.into())
                        + read(neighbours, (right.before as usize).wrapping_add(left_tag));
                }
            }
        });
    }
}

#[inline(never)]
fn describe_nodes(tables: &Tables, lattice: &Lattice, ends: &mut Vec<End>) {
    let (entries, neighbours, words) = (&tables.entries[..], &tables.neighbours[..], lattice.words());
    ends.clear();
    ends.checked_extend(lattice.nodes().iter().map(|&Placed { node, word, .. }| {
        let Entry { after, before, siblings, .. } = *entries.get(node.id as usize).unwrap_or(&UNKNOWN);
        for tag in [0, tables.tags / 2, tables.tags] {
            prefetch(neighbours, (after as usize).wrapping_add(tag));
            prefetch(neighbours, (before as usize).wrapping_add(tag));
        }
        let rank = node.id.wrapping_sub(words[word as usize].id) as u8;
        End { after, before, word, tag: node.tag as u8, rank, siblings }
    }));
}

#[inline(always)]
fn read(scores: &[i16], index: usize) -> i32 {
    scores.get(index).map_or(0, |&score| score.into())
}
