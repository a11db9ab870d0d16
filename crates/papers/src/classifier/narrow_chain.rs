//! The search of the usual SVM and CRF segmenters. With one class and transitions that do not
//! depend on the item, a step of Viterbi is one addition and one maximum for each label.

use duanci_core::simd::{Kernels, LANES};

use super::features::{NO_LABEL, Observed, history_keys};
use super::logarithm::log_sigmoids;
use super::scheme::{ANY, Gap, Labels, Marks, Places};
use super::settings::{Link, Order, Settings};
use super::weights::{FEW_LABELS, NarrowTable, Row, Weights};

/// The low bits of a score name the label that it came from, inverted so that the lower wins a tie.
const SOURCE_BITS: u32 = 3;
const SOURCE: i32 = (1 << SOURCE_BITS) - 1;
/// Far below any sum of a few dozen 16-bit scores, and small enough to add three of.
const INVALID: i32 = -(1 << 29);
/// The row of the transitions from the start.
const START: usize = FEW_LABELS;

pub struct NarrowChain {
    table: NarrowTable,
    settings: Settings,
    last_places: Places,
    /// By the kind of gap and the previous label.
    transitions: [[[i32; LANES]; START + 1]; 3],
    /// Each item's sums, and once it is passed the best way to each of its labels.
    rows: Vec<Row>,
}

impl NarrowChain {
    /// `None` unless the model is of this kind. `labels` are in the reading direction.
    pub fn new(settings: Settings, labels: &Labels, weights: &Weights) -> Option<Self> {
        let Weights::Narrow(table) = weights else { return None };
        let fixed = matches!((settings.link, settings.order), (Link::Sigmoid, Order::Zero) | (Link::Sum, Order::First));
        if !fixed || settings.classes != 1 || settings.outside || usize::from(settings.beam) < labels.len() {
            return None;
        }
        let mut transitions = [[[INVALID; LANES]; START + 1]; 3];
        for source in (0..labels.len()).chain([START]) {
            let previous = (source != START).then_some(source);
            let history = [previous.map_or(NO_LABEL, |label| label as u16), NO_LABEL];
            let scores = table.sum(&history_keys(settings.order, history));
            for gap in [Gap::Open, Gap::Cut, Gap::Join] {
                labels.for_each_next(previous, gap, Places::MAX, ANY, |label| {
                    transitions[gap as usize][source][label] = scores[label] << SOURCE_BITS | (SOURCE - source as i32);
                });
            }
        }
        let (table, last_places) = (table.clone(), labels.last_places());
        Some(Self { table, settings, last_places, transitions, rows: Vec::new() })
    }

    /// Writes the best labels in the order of the text. Ties break as in the general search.
    #[inline(always)]
    pub fn search<S: Kernels>(&mut self, simd: S, sequence: &dyn Observed, marks: &Marks, path: &mut [u16]) {
        let (items, backward) = (marks.len(), self.settings.backward);
        let item = |step: usize| if backward { items - 1 - step } else { step };
        self.table.sum_all(simd, sequence, items, &mut self.rows);
        if self.settings.link == Link::Sigmoid {
            log_sigmoids(simd, self.rows.as_flattened_mut());
        }
        let mut scores = [0; FEW_LABELS];
        for step in 0..items {
            let row = &mut self.rows[item(step)];
            let transitions = &self.transitions[marks.gaps[item(step) + usize::from(backward)] as usize];
            let mut best = simd.load(&transitions[START]);
            if step > 0 {
                best = simd.splat(INVALID);
                for source in 0..FEW_LABELS {
                    best = simd.max(best, simd.add(simd.splat(scores[source]), simd.load(&transitions[source])));
                }
            }
            let (best, mut highest) = (simd.store(best), INVALID);
            for label in 0..FEW_LABELS {
                scores[label] = (best[label] & !SOURCE) + (row[label] << SOURCE_BITS);
                highest = highest.max(scores[label]);
                row[label] = SOURCE - (best[label] & SOURCE);
            }
            for score in &mut scores {
                *score = (*score - highest).max(INVALID);
            }
        }
        let closing = (0..FEW_LABELS).rev().filter(|place| self.last_places >> place & 1 == 1);
        let mut label = closing.max_by_key(|&label| scores[label]).unwrap_or(0);
        for step in (0..items).rev() {
            path[item(step)] = label as u16;
            label = (self.rows[item(step)][label] as usize).min(FEW_LABELS - 1);
        }
    }
}
