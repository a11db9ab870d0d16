//! Which spans are candidate words, once constraints have decided some gaps.

use std::ops::Range;

use crate::decode::lattice::Position;
use crate::model::constraints::{Item, Window};
use crate::text::Limits;
use crate::text::symbol::{self, EDGE};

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

/// Sets `decided` to `limits`, and to what the labels say of the other gaps. A gap on which two
/// labels disagree stays open.
#[inline(always)]
pub fn decide_gaps(
    symbols: &[u16],
    limits: &Limits,
    scheme: Scheme,
    label_of: impl Fn(&Window) -> Option<u16>,
    decided: &mut Limits,
) {
    copy(limits, symbols.len(), decided);
    let mut from_left = None;
    for unit in 0..symbols.len() {
        let label = label_of(&[-1, 0, 1].map(|offset| item(symbol::at(symbols, unit as isize + offset))));
        let position = label.map(|label| Position::ALL[usize::from(label) % 4]);
        let (opens, closes) = match scheme {
            Scheme::BeginInside => (label.map(|label| label == 1), None),
            Scheme::Positions => (position.map(Position::opens), position.map(Position::closes)),
        };
        if !limits.cut.contains(unit) && !limits.join.contains(unit) {
            match (opens.or(from_left), from_left.or(opens)) {
                (Some(true), Some(true)) => decided.cut.insert(unit),
                (Some(false), Some(false)) => decided.join.insert(unit),
                _ => {}
            }
        }
        from_left = closes;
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
