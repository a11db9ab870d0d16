//! Labelling item by item: the search of the SVM, the CRF and the word-based maximum entropy tagger.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::Part;
use duanci_core::simd::{Engine, Simd, dispatch, rows};

use super::features::{Guessed, NO_LABEL, Observed, history_keys};
use super::logarithm::{bounded, log_sigmoid, log_softmax};
use super::narrow_chain::NarrowChain;
use super::scheme::{Labels, Marks, Places};
use super::settings::{Link, Order, Settings};
use super::weights::Weights;
use crate::decode::FORBIDDEN;
use crate::decode::beam::Beam;
use crate::decode::viterbi::Viterbi;

/// One classifier's table, and scratch.
pub struct Chain {
    settings: Settings,
    /// In the reading direction.
    labels: Labels,
    table: Weights,
    narrow: Option<NarrowChain>,
    engine: Engine,
    viterbi: Viterbi,
    beam: Beam,
    keys: Vec<u64>,
    /// Three rows: an item's sums, those sums after a history, and zeros.
    rows: Vec<i32>,
    /// For each step, the places from which the end can be reached.
    viable: Vec<Places>,
}

impl Chain {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        let settings = Settings::open(part)?;
        let labels = Labels::new(settings.scheme, settings.classes.into(), settings.outside, settings.backward);
        let table = Weights::open(part, labels.len())?;
        Ok(Self {
            settings,
            labels,
            narrow: NarrowChain::new(settings, &labels, &table),
            table,
            engine,
            viterbi: Viterbi::default(),
            beam: Beam::default(),
            keys: Vec::new(),
            rows: vec![0; 3 * rows::width(labels.len())],
            viable: Vec::new(),
        })
    }

    /// Sets `path` to the best valid labels that keep `marks`, in the order of the text.
    pub fn label(&mut self, sequence: &dyn Observed, marks: &Marks, path: &mut Vec<u16>) {
        path.clear();
        path.checked_resize(marks.len(), 0);
        if let Some(narrow) = &mut self.narrow {
            return dispatch!(self.engine, |simd| narrow.search(simd, sequence, marks, path));
        }
        self.find_viable_places(marks);
        dispatch!(self.engine, |simd| self.search(simd, sequence, marks, path));
        if self.settings.backward {
            path.reverse();
        }
    }

    /// A search that drops hypotheses must not be left with dead ends alone.
    fn find_viable_places(&mut self, marks: &Marks) {
        self.viable.clear();
        self.viable.checked_resize(marks.len().saturating_sub(1), Places::MAX);
        self.viable.checked_push(self.labels.last_places());
        if self.settings.order == Order::Second || self.labels.len() > self.settings.beam.into() {
            for step in (1..marks.len()).rev() {
                let gap = marks.gaps[if self.settings.backward { marks.len() - step } else { step }];
                self.viable[step - 1] = self.labels.places_before(gap, self.viable[step]);
            }
        }
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, sequence: &dyn Observed, marks: &Marks, path: &mut [u16]) {
        let Self { settings, labels, table, viterbi, beam, keys, rows, viable, .. } = self;
        let Settings { link, order, backward, .. } = *settings;
        let (count, width, kept) = (labels.len(), rows.len() / 3, usize::from(settings.beam));
        let (own, rest) = rows.split_at_mut(width);
        let (sums, zeros) = rest.split_at_mut(width);
        viterbi.start(count);
        beam.start(count, kept, u32::MAX.into());
        for (step, &places) in viable.iter().enumerate().take(marks.len()) {
            let at = if backward { marks.len() - 1 - step } else { step };
            let (gap, class) = (marks.gaps[at + usize::from(backward)], marks.classes[at]);
            keys.clear();
            sequence.keys(at, keys);
            own.fill(0);
            table.add(simd, keys, own);
            let mut scorer = Scorer { table, link, order, own, sums };
            if order == Order::Zero {
                scorer.sum(simd, [NO_LABEL; 2], count);
            }
            macro_rules! score_after {
                ($history:expr, $row:expr) => {{
                    let history: [u16; 2] = $history;
                    if order != Order::Zero {
                        scorer.sum(simd, history, count);
                    }
                    $row.fill(FORBIDDEN);
                    let previous = (history[0] != NO_LABEL).then_some(history[0].into());
                    labels.for_each_next(previous, gap, places, class, |label| $row[label] = scorer.score(label));
                }};
            }
            if order == Order::Second {
                beam.step(
                    simd,
                    #[inline(always)]
                    |state, row| score_after!([state as u16, (state >> 16) as u16], row),
                    |state, label| (state & 0xFFFF) << 16 | u64::from(label),
                );
            } else {
                let narrow = |label: Option<usize>| label.map_or(NO_LABEL, |label| label as u16);
                viterbi.step(
                    simd,
                    zeros,
                    #[inline(always)]
                    |history, row| score_after!([narrow(history.previous), narrow(history.before)], row),
                );
                viterbi.keep_best(kept);
            }
        }
        match order {
            Order::Second => beam.finish(|_| 0, path),
            _ => viterbi.finish(|_| 0, path),
        };
    }
}

/// The scores of one item's labels.
struct Scorer<'a> {
    table: &'a Weights,
    link: Link,
    order: Order,
    own: &'a [i32],
    sums: &'a mut [i32],
}

impl Scorer<'_> {
    #[inline(always)]
    fn sum<S: Simd>(&mut self, simd: S, history: [u16; 2], labels: usize) {
        self.sums.copy_from_slice(self.own);
        self.table.add(simd, &history_keys(self.order, history), self.sums);
        if self.link == Link::Softmax {
            log_softmax(&mut self.sums[..labels]);
        }
    }

    #[inline(always)]
    fn score(&self, label: usize) -> i32 {
        if self.link == Link::Sigmoid { log_sigmoid(self.sums[label]) } else { bounded(self.sums[label]) }
    }
}

/// The parts that hold the classifiers of a first pass.
pub const FIRST_PASS: [&str; 2] = ["crf", "svm"];

/// A classifier, after the first pass that feeds it if it has one.
pub struct Passes {
    first: Option<[Chain; 2]>,
    last: Chain,
    labels: Labels,
    guesses: [Vec<u16>; 2],
    path: Vec<u16>,
}

impl Passes {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        let [crf, svm] = FIRST_PASS.map(|name| part.nested(name));
        let first = match crf.has("settings") {
            true => Some([Chain::open(&crf, engine)?, Chain::open(&svm, engine)?]),
            false => None,
        };
        let last = Chain::open(part, engine)?;
        Ok(Self { first, labels: last.settings.labels(), last, guesses: Default::default(), path: Vec::new() })
    }

    /// Decides what `marks` leaves open.
    pub fn decide(&mut self, sequence: &dyn Observed, marks: &mut Marks) {
        match &mut self.first {
            Some(first) => {
                first.iter_mut().zip(&mut self.guesses).for_each(|(chain, guess)| chain.label(sequence, marks, guess));
                self.last.label(&Guessed { sequence, guesses: &self.guesses }, marks, &mut self.path);
            }
            None => self.last.label(sequence, marks, &mut self.path),
        }
        self.labels.decide(&self.path, marks);
    }
}
