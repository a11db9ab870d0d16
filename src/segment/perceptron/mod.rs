//! The built-in segmenter: characters, pairs and lexicon words, merged into one row a unit.
//!
//! It works in passes over the block, so that the cache misses of each pass overlap.

pub mod layout;

use layout::{
    BIAS, CLASS_BITS, ClassRow, ID_BITS, LONGEST_WORD, MOST_BUCKETS, Node, Pair, SHIFT_BITS, WORD_GAPS, follower_bit,
};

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
    /// The rows where a longer word may still start, and the base that each has reached.
    open_rows: Vec<i32>,
    open_bases: Vec<i32>,
    /// The row and the class of each longer word found.
    matches: Vec<[u32; 2]>,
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
            scratch.find_slots(simd, tables, rows);
            let open = scratch.add_pair_rows(simd, tables, rows);
            let matches = scratch.look_up_longer_words(tables, open);
            scratch.add_word_rows(tables, matches);
            decoder.decode(simd, units.len(), &scratch.own[LEAD..], &scratch.links[LEAD - 1..], limits, cuts);
        });
    }

    fn firm_joins(&self, firm: &mut Gaps) {
        let (own, links) = (&self.scratch.own[LEAD..], &self.scratch.links[LEAD - 1..]);
        dispatch!(self.engine, |simd| self.decoder.firm_joins(simd, own, links, self.tables.firm_margin.into(), firm));
    }
}

#[inline(always)]
fn id_of<S: Kernels>(simd: S, entry: S::Row) -> S::Row {
    simd.and(entry, simd.splat((1 << ID_BITS) - 1))
}

impl Scratch {
    #[inline(always)]
    fn reserve(&mut self, units: usize) {
        let room = CutDecoder::room(units) + 4 * LANES;
        if self.own.len() < room {
            for list in [&mut self.entries, &mut self.slots, &mut self.open_rows, &mut self.open_bases] {
                list.resize(room, 0);
            }
            self.matches.resize(room * (LONGEST_WORD - 2), [0; 2]);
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

    /// Finds the slot that each row's pair would be in, and starts fetching it.
    #[inline(always)]
    fn find_slots<S: Kernels>(&mut self, simd: S, tables: &Tables, rows: usize) {
        let entries = &self.entries[..];
        for at in (0..rows).step_by(LANES) {
            let (first, second) = (simd.load(window(entries, at)), simd.load(window(entries, at + 1)));
            let shift =
                simd.and(simd.shift_right(first, simd.splat(ID_BITS as i32)), simd.splat((1 << SHIFT_BITS) - 1));
            let bucket = simd.and(second, simd.shift_right(simd.splat(MOST_BUCKETS as i32 - 1), shift));
            let bucket = simd.add(bucket, simd.shift_right(first, simd.splat((ID_BITS + SHIFT_BITS) as i32)));
            let slots = window_mut(&mut self.slots, at);
            *slots = simd.store(simd.add(simd.gather(&tables.bases, 0, bucket), id_of(simd, second)));
            for &slot in std::hint::black_box(&*slots) {
                simd.prefetch(&tables.pairs, slot as u32 as usize);
            }
        }
    }

    /// Writes the scores of the pairs' rows, and returns how many rows may start a longer word.
    #[inline(always)]
    fn add_pair_rows<S: Kernels>(&mut self, simd: S, tables: &Tables, rows: usize) -> usize {
        let (entries, mut open) = (&self.entries[..], 0);
        let (zero, bytes, bias) = (simd.splat(0), simd.splat(0x00FF_00FF), i32::from(BIAS) * 0x1_0001);
        // Each lane is an own score and a link. These are the sums of the last one, two and three gaps' rows.
        let mut tails = [simd.splat(bias), simd.splat(2 * bias), simd.splat(3 * bias)];
        let mut at = 0;
        // The link before the last gap lies one past the last row.
        while at <= rows {
            let [head, base, near, far] = simd.gather_entries(&tables.pairs, window(&self.slots, at));
            let alone = simd.store(id_of(simd, simd.load(window(entries, at))));
            let [_, _, near_alone, far_alone] = simd.gather_entries(&tables.pairs, &alone);
            let found = simd.equal(simd.and(head, simd.splat(0xFFFF)), id_of(simd, simd.load(window(entries, at + 1))));
            let (near, far) =
                (simd.where_greater(zero, found, near, near_alone), simd.where_greater(zero, found, far, far_alone));

            let (row, end) = (ramp(simd, at as i32, 1), simd.splat(rows as i32));
            let mut sums = simd.and(simd.shift_right(far, simd.splat(8)), bytes);
            let nearer =
                [far, simd.shift_right(near, simd.splat(8)), simd.where_greater(end, row, near, simd.splat(bias))];
            for (tail, scores) in tails.iter_mut().zip(nearer) {
                sums = simd.add(simd.shift_in(std::mem::replace(tail, sums), sums), simd.and(scores, bytes));
            }
            let unbias = simd.splat(-4 * i32::from(BIAS));
            *window_mut(&mut self.own, at) = simd.narrow(simd.add(sums, unbias));
            *window_mut(&mut self.links, at) = simd.narrow(simd.add(simd.shift_right(sums, simd.splat(16)), unbias));

            let follower = simd.add(simd.and(simd.load(window(entries, at + 2)), simd.splat(15)), simd.splat(16));
            let passes = simd.and(simd.and(simd.shift_right(head, follower), simd.splat(1)), found);
            let continues = simd.greater_mask(passes, zero) & simd.greater_mask(end, row);
            simd.compress(continues, row, window_mut(&mut self.open_rows, open));
            simd.compress(continues, base, window_mut(&mut self.open_bases, open));
            open += continues.count_ones() as usize;
            at += LANES;
        }
        // Longer words add past the end too, and must not pile up there from call to call.
        *window_mut(&mut self.own, at) = [0; LANES];
        *window_mut(&mut self.links, at) = [0; LANES];
        open
    }

    /// Walks the trie breadth first with no branch on what it finds, and returns the number of matches.
    #[inline(always)]
    fn look_up_longer_words(&mut self, tables: &Tables, mut open: usize) -> usize {
        let (entries, nodes, matches) = (&self.entries[..], &tables.nodes[..], &mut self.matches[..]);
        let (Some(last), mut count) = (nodes.len().checked_sub(1), 0) else { return 0 };
        for depth in 2..LONGEST_WORD {
            let (rows, bases, mut still_open) = (&mut self.open_rows[..open], &mut self.open_bases[..open], 0);
            for index in 0..open {
                let row = rows[index] as u32;
                let &[id, next] = window(entries, row as usize + depth);
                let id = id as u32 % (1 << ID_BITS);
                let [head, tail] = nodes[(bases[index] as u32 as usize + id as usize).min(last)];
                let (found, class) = (head as u16 == id as u16, tail % (1 << CLASS_BITS));
                matches[count] = [row, class];
                count += usize::from(found & (class != 0));
                (rows[still_open], bases[still_open]) = (row as i32, (tail >> CLASS_BITS) as i32);
                still_open += usize::from(found & (head & follower_bit(next as u32) != 0));
            }
            open = still_open;
            if open == 0 {
                break;
            }
        }
        count
    }

    #[inline(always)]
    fn add_word_rows(&mut self, tables: &Tables, matches: usize) {
        for &[row, class] in &self.matches[..matches] {
            let (row, Some(class)) = (row as usize, tables.classes.get(class as usize)) else { continue };
            for (scores, added) in [(&mut self.own, &class[0]), (&mut self.links, &class[1])] {
                let scores: &mut [i16; WORD_GAPS] = window_mut(scores, row);
                *scores = std::array::from_fn(|gap| scores[gap] + i16::from(added[gap]));
            }
        }
    }
}
