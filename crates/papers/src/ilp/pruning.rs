//! Which spans are candidate words, once constraints have decided some gaps.

use std::ops::Range;

use duanci_core::simd::halves::Halves;
use duanci_core::simd::{Kernels, LANES};
use duanci_core::text::Limits;
use duanci_core::text::symbol::{self, EDGE};

use crate::constraints::{Item, Window};
use crate::decode::lattice::Position;

/// The most that a model may set as its longest word.
pub const LONGEST_WORD: usize = 255;

/// The labels that constraints give to characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scheme {
    /// 1 for a word's first character, and 0 for the others.
    BeginInside,
    /// The four of [`Position`].
    Positions,
}

/// What the constraints' templates see of a unit.
#[inline(always)]
pub fn item(symbol: u16) -> Item {
    Item { word: if symbol == EDGE { Item::EDGE.word } else { symbol.into() }, morph: None }
}

/// A unit between its neighbours.
#[inline(always)]
pub fn window_at(symbols: &[u16], unit: usize) -> Window {
    [-1, 0, 1].map(|offset| item(symbol::at(symbols, unit as isize + offset)))
}

/// The word of [`item`] in each lane.
#[inline(always)]
pub fn items<S: Kernels>(simd: S, symbols: &[u16; LANES]) -> Halves<S> {
    const { assert!(Item::EDGE.word == u64::MAX) };
    let symbols = simd.widen_symbols(symbols);
    let edges = simd.equal(symbols, simd.splat(EDGE.into()));
    [simd.add(simd.without(symbols, edges), edges), edges]
}

/// Sets `decided` to `limits`, and to what the labels say of the other gaps. A gap on which two
/// labels disagree stays open.
#[inline(always)]
pub fn decide_gaps(
    units: usize,
    limits: &Limits,
    scheme: Scheme,
    label_of: impl Fn(usize) -> Option<u16>,
    decided: &mut Limits,
) {
    copy(limits, units, decided);
    // What the last unit of the previous 64 says of the gap after it: that it is cut, and that it is joined.
    let mut carried = [0; 2];
    for word in 0..units.div_ceil(64) {
        let (mut labelled, mut opens, mut closes) = (0, 0, 0);
        for bit in 0..(units - 64 * word).min(64) {
            let label = label_of(64 * word + bit);
            let position = Position::ALL[usize::from(label.unwrap_or(0)) % 4];
            labelled |= u64::from(label.is_some()) << bit;
            opens |= u64::from(if scheme == Scheme::BeginInside { label == Some(1) } else { position.opens() }) << bit;
            closes |= u64::from(position.closes()) << bit;
        }
        let speaks_ahead = if scheme == Scheme::Positions { labelled } else { 0 };
        let ahead = [speaks_ahead & closes, speaks_ahead & !closes];
        let (cut, join) =
            (labelled & opens | ahead[0] << 1 | carried[0], labelled & !opens | ahead[1] << 1 | carried[1]);
        let open =
            !(limits.cut.words()[word] | limits.join.words()[word]) & u64::MAX >> (64 - (units - 64 * word).min(64));
        decided.cut.words_mut()[word] |= cut & !join & open;
        decided.join.words_mut()[word] |= join & !cut & open;
        carried = ahead.map(|gaps| gaps >> 63);
    }
}

/// Copies without allocating, once `to` has grown.
pub fn copy(from: &Limits, units: usize, to: &mut Limits) {
    to.reset(units);
    from.cut.iter().for_each(|gap| to.cut.insert(gap));
    from.join.iter().for_each(|gap| to.join.insert(gap));
}

/// Offers each span that `decided` allows, in order of start and then of end, with the sum of its
/// `positions`. A span of more than `longest` units is offered only while `take` has refused all
/// the shorter ones of its start, so that the limits never leave a text without a segmentation.
#[inline(always)]
pub fn for_each_candidate(
    decided: &Limits,
    positions: &[[i32; 4]],
    longest: usize,
    mut take: impl FnMut(Range<usize>, i64) -> bool,
) {
    for start in (0..positions.len()).filter(|&start| !decided.join.contains(start)) {
        let (mut open, mut taken) = (0, false);
        for (unit, scores) in positions.iter().enumerate().skip(start) {
            if taken && unit - start >= longest {
                break;
            }
            let [last, inner] =
                if unit == start { [Position::Single, Position::Begin] } else { [Position::End, Position::Inside] };
            if !decided.join.contains(unit + 1) {
                taken |= take(start..unit + 1, open + i64::from(scores[last as usize]));
            }
            if decided.cut.contains(unit + 1) {
                break;
            }
            open += i64::from(scores[inner as usize]);
        }
    }
}
