//! The built-in segmenter: characters, pairs and lexicon words, merged into one row a unit.
//!
//! It works in passes over the block, so that the cache misses of each pass overlap.

pub mod layout;

use layout::{BIAS, CLASS_BITS, ClassRow, ID_BITS, LONGEST_WORD, MOST_BUCKETS, Node, Pair, SHIFT_BITS, WORD_GAPS};

use super::method::Cutter;
use crate::decode::cuts::CutDecoder;
use crate::error::Result;
use crate::model::{Array, Part};
use crate::simd::{Engine, Kernels, LANES, dispatch, ramp, window, window_mut};
use crate::text::symbol::EDGE;
use crate::text::{Gaps, Limits, Units};

/// Row `r` is that of unit `r - 1`, and its first score is for gap `r - 2`. So that it can go at
/// index `r`, a gap's own score lies at this much past its number, and its link to the next beside it.
const LEAD: usize = 2;

struct Perceptron {
    engine: Engine,
    tables: Tables,
    scratch: Scratch,
    decoder: CutDecoder,
}

struct Tables {
    entries: Array<[u32; 1]>,
    bases: Array<[u32; 1]>,
    pairs: Array<Pair>,
    nodes: Array<Node>,
    classes: Array<ClassRow>,
    firm_margin: i16,
}

#[derive(Default)]
struct Scratch {
    /// The entry of the edge before the text, and then of each unit.
    entries: Vec<i32>,
    /// The slot of each row.
    slots: Vec<i32>,
    /// The rows where a longer word may still start, and the slot or base that each has reached.
    open_rows: Vec<i32>,
    open_bases: Vec<i32>,
    /// The longer words found: the row, and then the class.
    matches: Vec<i32>,
    own: Vec<i16>,
    links: Vec<i16>,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    let tables = Tables {
        entries: part.array_of("entries", 0x10000)?,
        bases: part.array("bases")?,
        pairs: part.array("pairs")?,
        nodes: part.array("nodes")?,
        classes: part.array("classes")?,
        firm_margin: part.value("firm_margin")?,
    };
    for (name, length) in [("bases", tables.bases.len()), ("pairs", tables.pairs.len()), ("nodes", tables.nodes.len())]
    {
        if length == 0 {
            return Err(part.damaged(name, "empty"));
        }
    }
    Ok(Box::new(Perceptron { engine, tables, scratch: Scratch::default(), decoder: CutDecoder::default() }))
}

impl Cutter for Perceptron {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        let Self { tables, scratch, decoder, .. } = self;
        let rows = units.len() + 1;
        scratch.reserve(units.len());
        dispatch!(self.engine, |simd| {
            scratch.look_up_units(simd, tables, units);
            let open = scratch.look_up_pairs(simd, tables, rows);
            let matches = scratch.look_up_longer_words(simd, tables, open);
            scratch.add_pair_rows(tables, rows);
            scratch.add_word_rows(tables, matches);
            decoder.decode(simd, units.len(), &scratch.own[LEAD..], &scratch.links[LEAD - 1..], limits, cuts);
        });
    }

    fn firm_joins(&self, firm: &mut Gaps) {
        let (own, links) = (&self.scratch.own[LEAD..], &self.scratch.links[LEAD - 1..]);
        dispatch!(self.engine, |simd| self.decoder.firm_joins(simd, own, links, self.tables.firm_margin.into(), firm));
    }
}

/// The lanes of a batch at `at` that lie before `end`.
#[inline(always)]
fn live_lanes(at: usize, end: usize) -> u16 {
    ((1_u32 << (end - at).min(LANES)) - 1) as u16
}

#[inline(always)]
fn id_of<S: Kernels>(simd: S, entry: S::Row) -> S::Row {
    simd.and(entry, simd.splat((1 << ID_BITS) - 1))
}

/// Where `head` belongs to the unit `id`, and where it also lets the unit `next` follow.
#[inline(always)]
fn check<S: Kernels>(simd: S, head: S::Row, id: S::Row, next: S::Row) -> (S::Row, u16) {
    let found = simd.equal(simd.and(head, simd.splat(0xFFFF)), id);
    let filter = simd.shift_right(head, simd.add(simd.and(next, simd.splat(15)), simd.splat(16)));
    (found, simd.greater_mask(simd.and(simd.and(filter, simd.splat(1)), found), simd.splat(0)))
}

impl Scratch {
    #[inline(always)]
    fn reserve(&mut self, units: usize) {
        let room = CutDecoder::room(units) + 4 * LANES;
        if self.own.len() < room {
            for list in [&mut self.entries, &mut self.slots, &mut self.open_rows, &mut self.open_bases] {
                list.resize(room, 0);
            }
            self.matches.resize(room * (LONGEST_WORD - 2), 0);
            self.own.resize(room, 0);
            self.links.resize(room, 0);
        }
    }

    #[inline(always)]
    fn look_up_units<S: Kernels>(&mut self, simd: S, tables: &Tables, units: &Units) {
        let (symbols, entries) = (units.padded_symbols(), &mut self.entries[..]);
        let edge = tables.entries[usize::from(EDGE)][0] as i32;
        entries[0] = edge;
        let mut at = 0;
        while at < units.len() {
            *window_mut(entries, at + 1) =
                simd.store(simd.gather(&tables.entries, 0, simd.widen_symbols(window(symbols, at))));
            at += LANES;
        }
        *window_mut(entries, at + 1) = [edge; LANES];
    }

    /// Picks each row's slot, and returns how many rows may start a longer word.
    #[inline(always)]
    fn look_up_pairs<S: Kernels>(&mut self, simd: S, tables: &Tables, rows: usize) -> usize {
        let (entries, mut open) = (&self.entries[..], 0);
        for at in (0..rows).step_by(LANES) {
            let (first, second) = (simd.load(window(entries, at)), simd.load(window(entries, at + 1)));
            let shift =
                simd.and(simd.shift_right(first, simd.splat(ID_BITS as i32)), simd.splat((1 << SHIFT_BITS) - 1));
            let bucket = simd.and(second, simd.shift_right(simd.splat(MOST_BUCKETS as i32 - 1), shift));
            let bucket = simd.add(bucket, simd.shift_right(first, simd.splat((ID_BITS + SHIFT_BITS) as i32)));
            *window_mut(&mut self.slots, at) =
                simd.store(simd.add(simd.gather(&tables.bases, 0, bucket), id_of(simd, second)));
        }
        for at in (0..rows).step_by(LANES) {
            let (slot, id) = (simd.load(window(&self.slots, at)), id_of(simd, simd.load(window(entries, at + 1))));
            let (found, continues) =
                check(simd, simd.gather(&tables.pairs, 0, slot), id, simd.load(window(entries, at + 2)));
            let slot = simd.where_greater(simd.splat(0), found, slot, id_of(simd, simd.load(window(entries, at))));
            let continues = continues & live_lanes(at, rows);
            *window_mut(&mut self.slots, at) = simd.store(slot);
            simd.compress(continues, ramp(simd, at as i32, 1), window_mut(&mut self.open_rows, open));
            simd.compress(continues, slot, window_mut(&mut self.open_bases, open));
            open += continues.count_ones() as usize;
        }
        open
    }

    /// Walks the trie breadth first, and returns the number of matches.
    #[inline(always)]
    fn look_up_longer_words<S: Kernels>(&mut self, simd: S, tables: &Tables, mut open: usize) -> usize {
        let entries: &[[u32; 1]] = bytemuck::cast_slice(&self.entries);
        let mut matches = 0;
        for depth in 2..LONGEST_WORD {
            let mut still_open = 0;
            for at in (0..open).step_by(LANES) {
                let (row, mut base) = (simd.load(window(&self.open_rows, at)), simd.load(window(&self.open_bases, at)));
                if depth == 2 {
                    base = simd.gather(&tables.pairs, 1, base);
                }
                let id = id_of(simd, simd.gather(&entries[depth..], 0, row));
                let (head, tail) = (
                    simd.gather(&tables.nodes, 0, simd.add(base, id)),
                    simd.gather(&tables.nodes, 1, simd.add(base, id)),
                );
                let (found, continues) = check(simd, head, id, simd.gather(&entries[depth + 1..], 0, row));
                let class = simd.and(simd.and(tail, found), simd.splat((1 << CLASS_BITS) - 1));
                let (is_word, continues) =
                    (simd.greater_mask(class, simd.splat(0)) & live_lanes(at, open), continues & live_lanes(at, open));
                let found = simd.add(simd.multiply(row, simd.splat(1 << CLASS_BITS)), class);
                simd.compress(is_word, found, window_mut(&mut self.matches, matches));
                simd.compress(continues, row, window_mut(&mut self.open_rows, still_open));
                let base = simd.shift_right(tail, simd.splat(CLASS_BITS as i32));
                simd.compress(continues, base, window_mut(&mut self.open_bases, still_open));
                matches += is_word.count_ones() as usize;
                still_open += continues.count_ones() as usize;
            }
            open = still_open;
        }
        matches
    }

    /// Four rows overlap each gap. Their running sums are the 16-bit lanes of two plain integers.
    #[inline(always)]
    fn add_pair_rows(&mut self, tables: &Tables, rows: usize) {
        const EVEN_BYTES: u64 = 0x00FF_00FF_00FF_00FF;
        let pairs: &[[u64; 2]] = bytemuck::cast_slice(&tables.pairs);
        let Some(last) = pairs.len().checked_sub(1) else { return };
        let mut sums = [BIAS as u64 * 0x0001_0002_0003_0000; 2];
        let mut add = |row: u64, own: &mut i16, link: &mut i16| {
            sums = [(sums[0] >> 16) + (row & EVEN_BYTES), (sums[1] >> 16) + (row >> 8 & EVEN_BYTES)];
            [*own, *link] = [sums[0] as i16 - 4 * BIAS, sums[1] as i16 - 4 * BIAS];
        };
        let mut scores = self.own.iter_mut().zip(&mut self.links);
        for (&slot, (own, link)) in self.slots[..rows].iter().zip(&mut scores) {
            add(pairs[(slot as usize).min(last)][1], own, link);
        }
        for (own, link) in scores.take(LEAD) {
            add(BIAS as u64 * 0x0101_0101_0101_0101, own, link);
        }
        // Longer words add past the end too, and must not pile up there from call to call.
        *window_mut(&mut self.own, rows + LEAD) = [0; WORD_GAPS];
        *window_mut(&mut self.links, rows + LEAD) = [0; WORD_GAPS];
    }

    #[inline(always)]
    fn add_word_rows(&mut self, tables: &Tables, matches: usize) {
        for &found in &self.matches[..matches] {
            let row = found as usize >> CLASS_BITS;
            let Some(class) = tables.classes.get(found as usize % (1 << CLASS_BITS)) else { continue };
            for (scores, added) in [(&mut self.own, &class[0]), (&mut self.links, &class[1])] {
                let scores: &mut [i16; WORD_GAPS] = window_mut(scores, row);
                *scores = std::array::from_fn(|gap| scores[gap] + i16::from(added[gap]));
            }
        }
    }
}
