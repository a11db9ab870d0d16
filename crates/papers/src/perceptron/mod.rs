//! The segmenter of `pku-1998.duanci`: characters, pairs and lexicon words, merged into one row a unit.
//!
//! It works in passes over the block, so that the cache misses of each pass overlap.

pub mod layout;
#[cfg(test)]
mod tests;
#[cfg(feature = "train")]
pub mod train;

use duanci_core::cutter::Cutter;
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Part};
use duanci_core::simd::{Engine, Kernels, LANES, dispatch, prefetch, ramp, window_mut};
use duanci_core::text::symbol::EDGE;
use duanci_core::text::{Gaps, Limits, Units};

use crate::common::{Method, trainer};
use crate::decode::cuts::CutDecoder;
use layout::{BIAS, ClassRow, ID_BITS, LONGEST_WORD, Node, Pair, Row, WORD_GAPS, bucket_of, filter_bit};

pub const METHOD: Method =
    Method { name: "perceptron", layout: 1, cutter: Some(open), labeller: None, trainer: trainer!(train::Recipe) };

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
    ids: Array<[u16; 0x10000]>,
    /// By id, the row for when a unit's pair has no slot.
    singles: Array<Row>,
    bases: Array<u32>,
    pairs: Array<Pair>,
    nodes: Array<Node>,
    classes: Array<ClassRow>,
    firm_margin: i16,
}

#[derive(Default)]
struct Scratch {
    /// The id of each unit, and then edges.
    ids: Vec<i32>,
    /// For each row, the slot of its pair, and then the head of the longest prefix found from there.
    heads: Vec<i32>,
    /// For each row, the tail of its pair, or zero.
    tails: Vec<i32>,
    /// The rows where a longer word may still start.
    open: Vec<i32>,
    /// The row and the class of each longer word found.
    matches: Vec<[u32; 2]>,
    own: Vec<i16>,
    links: Vec<i16>,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Perceptron::open(part, engine)?))
}

impl Perceptron {
    fn open(part: &Part, engine: Engine) -> Result<Self> {
        let tables = Tables {
            ids: part.array_of("ids", 1)?,
            singles: part.filled_array("singles")?,
            bases: part.filled_array("bases")?,
            pairs: part.filled_array("pairs")?,
            nodes: part.filled_array("nodes")?,
            classes: part.array("classes")?,
            firm_margin: part.value("firm_margin")?,
        };
        Ok(Self { engine, tables, scratch: Scratch::default(), decoder: CutDecoder::default() })
    }
}

impl Cutter for Perceptron {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        let Self { tables, scratch, decoder, .. } = self;
        if scratch.own.len() < Scratch::room(units.len()) {
            scratch.grow(units.len());
        }
        dispatch!(self.engine, |simd| {
            // The link before the last gap lies one past the last row.
            let lanes = (units.len() + 2).next_multiple_of(LANES);
            scratch.find_slots(tables, &units.padded_symbols()[..lanes]);
            scratch.add_pair_rows(simd, tables, units.len() + 1, lanes);
            let open = scratch.list_open_rows(simd, units.len() + 1, lanes);
            let Scratch { ids, heads, open: rows, matches, own, links, .. } = scratch;
            let found = find_longer_words(&tables.nodes, ids, heads, &mut rows[..open], matches);
            add_word_rows(&tables.classes, &matches[..found], own, links);
            decoder.decode(simd, units.len(), &own[LEAD..], &links[LEAD - 1..], limits, cuts);
        });
    }

    fn pair_entries(&self) -> Option<&[i32]> {
        self.scratch.tails.get(1..)
    }

    fn firm_joins(&self, firm: &mut Gaps) {
        let (own, links) = (&self.scratch.own[LEAD..], &self.scratch.links[LEAD - 1..]);
        dispatch!(self.engine, |simd| self.decoder.firm_joins(simd, own, links, self.tables.firm_margin.into(), firm));
    }
}

impl Scratch {
    const fn room(units: usize) -> usize {
        CutDecoder::room(units) + 4 * LANES
    }

    #[cold]
    fn grow(&mut self, units: usize) {
        let room = Self::room(units);
        for list in [&mut self.ids, &mut self.heads, &mut self.tails, &mut self.open] {
            list.checked_resize(room, 0);
        }
        self.matches.checked_resize(room * (LONGEST_WORD - 2), [0; 2]);
        self.own.checked_resize(room, 0);
        self.links.checked_resize(room, 0);
    }

    /// Finds the slot that each row's pair would be in, and starts fetching it. This is all loads, so vectors only slow it.
    #[inline(always)]
    fn find_slots(&mut self, tables: &Tables, symbols: &[u16]) {
        const UNROLLED: usize = 4;
        let (id_of, bases, pairs) = (&tables.ids[0], &tables.bases[..], &tables.pairs[..]);
        assert!(!bases.is_empty());
        let mut first = u32::from(tables.edge_id());
        let written = self.ids.as_chunks_mut::<UNROLLED>().0.iter_mut().zip(self.heads.as_chunks_mut::<UNROLLED>().0);
        for (symbols, (ids, slots)) in symbols.as_chunks::<UNROLLED>().0.iter().zip(written) {
            for lane in 0..UNROLLED {
                let second = u32::from(id_of[usize::from(symbols[lane])]);
                let slot = bases[bucket_of([first, second], bases.len())].wrapping_add(second);
                prefetch(pairs, slot as usize);
                (ids[lane], slots[lane], first) = (second as i32, slot as i32, second);
            }
        }
    }

    /// Writes the scores of the pairs' rows.
    #[inline(always)]
    fn add_pair_rows<S: Kernels>(&mut self, simd: S, tables: &Tables, rows: usize, lanes: usize) {
        let (singles, pairs, ids) = (&tables.singles[..], &tables.pairs[..], &self.ids[..lanes]);
        // Opening saw to this. Any check in the loop would also make it spill what it has gathered.
        assert!(!singles.is_empty() && !pairs.is_empty());
        let (zero, bytes, bias) = (simd.splat(0), simd.splat(0x00FF_00FF), i32::from(BIAS) * 0x1_0001);
        // Each lane is an own score and a link. These are the sums of the last one, two and three gaps' rows.
        let mut earlier = [simd.splat(bias), simd.splat(2 * bias), simd.splat(3 * bias)];
        let (mut before, mut row, end) =
            (simd.splat(tables.edge_id().into()), ramp(simd, 0, 1), simd.splat(rows as i32));
        let units = ids.as_chunks().0.iter();
        let scores = self.own.as_chunks_mut().0.iter_mut().zip(self.links.as_chunks_mut().0);
        let slots = self.heads.as_chunks_mut().0.iter_mut().zip(self.tails.as_chunks_mut().0);
        for ((second, (heads, tails)), (own, links)) in units.zip(slots).zip(scores) {
            let second = simd.load(second);
            let [near_alone, far_alone] =
                simd.gather(singles, simd.shift_in(std::mem::replace(&mut before, second), second));
            let [head, tail, near, far] = simd.gather(pairs, simd.load(heads));
            let found = simd.equal(simd.and(head, simd.splat((1 << ID_BITS) - 1)), second);
            let (near, far) =
                (simd.where_greater(zero, found, near, near_alone), simd.where_greater(zero, found, far, far_alone));
            let tail = simd.and(tail, found);
            (*heads, *tails) = (simd.store(head), simd.store(tail));

            let mut sums = simd.and(simd.shift_right(far, simd.splat(8)), bytes);
            let nearer =
                [far, simd.shift_right(near, simd.splat(8)), simd.where_greater(end, row, near, simd.splat(bias))];
            for (earlier, scores) in earlier.iter_mut().zip(nearer) {
                sums = simd.add(simd.shift_in(std::mem::replace(earlier, sums), sums), simd.and(scores, bytes));
            }
            *own = simd.narrow(sums).map(|sum| sum - 4 * BIAS);
            *links = simd.narrow(simd.shift_right(sums, simd.splat(16))).map(|sum| sum - 4 * BIAS);
            row = simd.add(row, simd.splat(LANES as i32));
        }
        // Longer words add past the end too, and must not pile up there from call to call.
        *window_mut(&mut self.own, lanes) = [0; LANES];
        *window_mut(&mut self.links, lanes) = [0; LANES];
    }

    /// Lists the rows that may start a longer word, and returns how many there are.
    #[inline(always)]
    fn list_open_rows<S: Kernels>(&mut self, simd: S, rows: usize, lanes: usize) -> usize {
        let (mut row, end, mut count) = (ramp(simd, 0, 1), simd.splat(rows as i32), 0);
        let (open, zero) = (&mut self.open[..], simd.splat(0));
        for (tails, thirds) in self.tails.as_chunks().0.iter().zip(self.ids[1..=lanes].as_chunks().0) {
            let filter = simd.shift_right(simd.load(tails), simd.splat(16));
            let passes = simd.shift_right(filter, simd.and(simd.load(thirds), simd.splat(15)));
            let passes = simd.where_greater(end, row, simd.and(passes, simd.splat(1)), zero);
            let continues = simd.greater_mask(passes, zero);
            simd.compress(continues, row, window_mut(open, count));
            count += continues.count_ones() as usize;
            row = simd.add(row, simd.splat(LANES as i32));
        }
        count
    }
}

impl Tables {
    #[inline(always)]
    fn edge_id(&self) -> u16 {
        self.ids[0][usize::from(EDGE)]
    }
}

/// Walks the trie breadth first with no branch on what it finds, and returns the number of matches.
#[inline(never)]
fn find_longer_words(
    nodes: &[Node],
    ids: &[i32],
    heads: &mut [i32],
    mut open: &mut [i32],
    matches: &mut [[u32; 2]],
) -> usize {
    let (Some(last), mut count) = (nodes.len().checked_sub(1), 0) else { return 0 };
    let heads = &mut heads[..ids.len() - LONGEST_WORD];
    let child = |head: u32, id: i32| (head >> ID_BITS).wrapping_add(id as u32) as usize;
    for &row in &*open {
        prefetch(nodes, child(heads[row as usize] as u32, ids[row as usize + 1]));
    }
    for depth in 1..LONGEST_WORD - 1 {
        let (ids, nexts, mut still_open) = (&ids[depth..][..heads.len()], &ids[depth + 1..][..heads.len()], 0);
        for index in 0..open.len() {
            let row = open[index] as u32 as usize;
            let [head, tail] = nodes[child(heads[row] as u32, ids[row]).min(last)];
            let tail = std::hint::select_unpredictable(head % (1 << ID_BITS) == ids[row] as u32, tail, 0);
            let continues = (tail >> filter_bit(nexts[row] as u32) & 1) as usize;
            prefetch(nodes, child(head, nexts[row]) * continues);
            (heads[row], matches[count], open[still_open]) = (head as i32, [row as u32, tail], row as i32);
            count += usize::from(tail as u16 != 0);
            still_open += continues;
        }
        open = &mut open[..still_open];
        if open.is_empty() {
            break;
        }
    }
    count
}

#[inline(always)]
fn add_word_rows(classes: &[ClassRow], matches: &[[u32; 2]], own: &mut [i16], links: &mut [i16]) {
    for &[row, class] in matches {
        let Some([own_row, links_row]) = classes.get(usize::from(class as u16)) else { continue };
        for (scores, added) in [(&mut *own, own_row), (&mut *links, links_row)] {
            let scores: &mut [i16; WORD_GAPS] = window_mut(scores, row as usize);
            *scores = std::array::from_fn(|gap| scores[gap] + i16::from(added[gap]));
        }
    }
}
