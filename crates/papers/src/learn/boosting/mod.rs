//! Boosting for reranking, after Collins and Koo (2005), with the two updates of Huang, Harper and Wang (2007).
//!
//! The loss is a sum over candidates of `shortfall * exp(score - the best candidate's score)`. The
//! candidates of a list differ from its best by a few shared edits, so weight flows from a feature
//! through its edits to their candidates, and back the same way. A round touches nothing else.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Rows of numbers, end to end.
#[derive(Debug)]
struct Rows {
    items: Vec<u32>,
    bounds: Vec<usize>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0] }
    }
}

impl Rows {
    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.items.extend(row);
        self.bounds.push(self.items.len());
    }

    #[inline]
    fn row(&self, row: usize) -> &[u32] {
        &self.items[self.bounds[row]..self.bounds[row + 1]]
    }

    /// The rows that hold each number. The lowest `flags` bits of an item are carried over.
    fn transposed(&self, columns: usize, flags: u32) -> Self {
        let mut bounds = vec![0; columns + 1];
        self.items.iter().for_each(|&item| bounds[(item >> flags) as usize] += 1);
        (1..=columns).for_each(|column| bounds[column] += bounds[column - 1]);
        let mut items = vec![0; self.items.len()];
        for row in (0..self.len()).rev() {
            for &item in self.row(row) {
                let place = &mut bounds[(item >> flags) as usize];
                *place -= 1;
                items[*place] = (row as u32) << flags | item & ((1 << flags) - 1);
            }
        }
        Self { items, bounds }
    }
}

/// An item of an edit or of a feature: the other's number, and 1 if the edit turns the feature on.
#[inline]
fn unpack(item: u32) -> (usize, usize) {
    ((item >> 1) as usize, (item & 1) as usize)
}

/// How a candidate compares with the best of its list.
#[derive(Clone, Copy, Debug)]
pub struct Candidate<'a> {
    /// The base model's log probability, less that of the best.
    pub base: f32,
    /// How much worse it is.
    pub shortfall: u32,
    /// The list's edits that turn the best into it. They share no feature.
    pub edits: &'a [u32],
}

/// Lists of candidates.
#[derive(Debug, Default)]
pub struct Lists {
    features_of_edit: Rows,
    edits_of_candidate: Rows,
    bases: Vec<f32>,
    shortfalls: Vec<u32>,
    lengths: Vec<usize>,
}

impl Lists {
    /// Adds a list. An edit is the numbers of the features that it turns on (`true`) or off.
    pub fn push<'a>(
        &mut self,
        edits: impl IntoIterator<Item = impl IntoIterator<Item = (u32, bool)>>,
        candidates: impl IntoIterator<Item = Candidate<'a>>,
    ) {
        let (first_edit, first_candidate) = (self.features_of_edit.len() as u32, self.bases.len());
        for edit in edits {
            self.features_of_edit.push(edit.into_iter().map(|(feature, is_on)| feature << 1 | u32::from(is_on)));
        }
        for candidate in candidates {
            self.edits_of_candidate.push(candidate.edits.iter().map(|edit| first_edit + edit));
            self.bases.push(candidate.base);
            self.shortfalls.push(candidate.shortfall);
        }
        self.lengths.push(self.bases.len() - first_candidate);
    }

    fn scores(&self, base_weight: f64, weights: &[f64]) -> Vec<f64> {
        let signed = |&item: &u32| [-1.0, 1.0][unpack(item).1] * weights[unpack(item).0];
        let gain = |edit: usize| self.features_of_edit.row(edit).iter().map(signed).sum();
        let gains: Vec<f64> = (0..self.features_of_edit.len()).map(gain).collect();
        let score = |(candidate, &base): (usize, &f32)| {
            let edits = self.edits_of_candidate.row(candidate).iter();
            base_weight * f64::from(base) + edits.map(|&edit| gains[edit as usize]).sum::<f64>()
        };
        self.bases.iter().enumerate().map(score).collect()
    }

    /// The total shortfall of the candidates that score highest. A tie goes to the earlier one.
    pub fn shortfall(&self, base_weight: f64, weights: &[f64]) -> u64 {
        let (scores, mut end) = (self.scores(base_weight, weights), 0);
        let chosen = |&length: &usize| {
            end += length;
            (end - length..end).reduce(|best, other| if scores[other] > scores[best] { other } else { best })
        };
        self.lengths.iter().filter_map(chosen).map(|candidate| u64::from(self.shortfalls[candidate])).sum()
    }
}

/// Training lists, indexed for any number of runs.
pub struct Problem {
    lists: Lists,
    edits_of_feature: Rows,
    candidates_of_edit: Rows,
    /// The weight of the base model, which is set first and then stays.
    pub base_weight: f64,
}

impl Problem {
    pub fn new(lists: Lists, features: usize) -> Self {
        let slope = |weight: f64| -> f64 {
            let term = |(&base, &shortfall): (&f32, &u32)| {
                f64::from(shortfall) * f64::from(base) * (weight * f64::from(base)).exp()
            };
            lists.bases.iter().zip(&lists.shortfalls).map(term).sum()
        };
        // The loss is convex. The bounds hold where the base model is always right, or always wrong.
        let (mut low, mut high) = (1.0 / 64.0, 4.0);
        for _ in 0..14 {
            let middle = f64::midpoint(low, high);
            if slope(middle) < 0.0 { low = middle } else { high = middle }
        }
        Self {
            edits_of_feature: lists.features_of_edit.transposed(features, 1),
            candidates_of_edit: lists.edits_of_candidate.transposed(lists.features_of_edit.len(), 0),
            base_weight: low,
            lists,
        }
    }
}

/// How a round moves a feature's weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Update {
    Collins,
    Once,
    Regularized,
}

/// A gain too small to be worth a round.
const NEGLIGIBLE: f32 = 1e-4;

#[derive(Clone, Copy, Debug, Default)]
struct Feature {
    /// The loss on the candidates that lack it where the best has it (W+), and the other way round (W-).
    sums: [f64; 2],
    penalty: f64,
    /// The gain under which it stands in the queue, or zero.
    queued: f32,
    is_touched: bool,
    is_spent: bool,
}

#[derive(Clone, Copy, Debug, Default)]
struct Edit {
    /// The loss on the candidates that have it.
    loss: f64,
    /// How much of that its features' sums hold.
    published: f64,
    is_touched: bool,
}

/// One run of boosting.
pub struct Booster<'a> {
    problem: &'a Problem,
    update: Update,
    /// Epsilon, or for the regularized update, beta.
    strength: f64,
    pub weights: Vec<f64>,
    loss: f64,
    losses: Vec<f64>,
    edits: Vec<Edit>,
    touched_edits: Vec<u32>,
    features: Vec<Feature>,
    /// Features by the bits of their gain, which order as the gains do, and then by number.
    queue: BinaryHeap<(u32, Reverse<u32>)>,
}

impl<'a> Booster<'a> {
    pub fn new(problem: &'a Problem, update: Update, strength: f64) -> Self {
        let (lists, features) = (&problem.lists, problem.edits_of_feature.len());
        let mut booster = Self {
            problem,
            update,
            strength,
            weights: vec![0.0; features],
            loss: 0.0,
            losses: vec![0.0; lists.bases.len()],
            edits: vec![Edit::default(); lists.features_of_edit.len()],
            touched_edits: Vec::new(),
            features: vec![Feature::default(); features],
            queue: BinaryHeap::new(),
        };
        for (candidate, (&base, &shortfall)) in lists.bases.iter().zip(&lists.shortfalls).enumerate() {
            booster.add_loss(candidate, f64::from(shortfall) * (problem.base_weight * f64::from(base)).exp());
        }
        booster.publish();
        if update == Update::Regularized {
            for feature in &mut booster.features {
                feature.penalty = strength * (feature.sums[0] + feature.sums[1]);
            }
        }
        booster.rebuild_queue();
        booster
    }

    /// Moves the weight of one feature, and returns which, unless none has anything to gain.
    ///
    /// The step is always exact. Right after [`Self::refresh`], the feature is the best of all;
    /// later, one whose gain has risen since may be passed over.
    pub fn round(&mut self) -> Option<usize> {
        let (feature, [plus, minus]) = loop {
            let (bits, Reverse(number)) = self.queue.pop()?;
            let feature = number as usize;
            if self.features[feature].queued.to_bits() != bits {
                continue;
            }
            self.features[feature].queued = 0.0;
            let sides = self.sides(feature, self.current_sums(feature));
            let gain = gain(sides);
            if gain > NEGLIGIBLE && self.queue.peek().is_none_or(|rival| gain.to_bits() >= rival.0) {
                break (feature, sides);
            }
            self.enqueue(feature, gain);
        };
        let smoothing = if self.update == Update::Regularized { 0.0 } else { self.strength * self.loss };
        let [plus, minus] = [plus, minus].map(|side| (side + smoothing).max(f64::EPSILON));
        let step = 0.5 * (plus / minus).ln();
        self.weights[feature] += step;
        let (problem, growth) = (self.problem, [(-step).exp_m1(), step.exp_m1()]);
        for (edit, is_on) in problem.edits_of_feature.row(feature).iter().copied().map(unpack) {
            for &candidate in problem.candidates_of_edit.row(edit) {
                self.add_loss(candidate as usize, self.losses[candidate as usize] * growth[is_on]);
            }
        }
        self.features[feature].is_spent = self.update == Update::Once;
        self.enqueue(feature, gain(self.sides(feature, self.current_sums(feature))));
        Some(feature)
    }

    /// Brings up to date the gains of the features that share a candidate with those moved since the last call.
    pub fn refresh(&mut self) {
        let touched = self.publish();
        if 4 * touched.len() + self.queue.len() > 2 * self.features.len() {
            return self.rebuild_queue();
        }
        for feature in touched {
            self.enqueue(feature, gain(self.sides(feature, self.features[feature].sums)));
        }
    }

    #[inline]
    fn add_loss(&mut self, candidate: usize, change: f64) {
        self.losses[candidate] += change;
        self.loss += change;
        for &number in self.problem.lists.edits_of_candidate.row(candidate) {
            let edit = &mut self.edits[number as usize];
            edit.loss += change;
            if !std::mem::replace(&mut edit.is_touched, true) {
                self.touched_edits.push(number);
            }
        }
    }

    /// Passes the touched edits' losses on to their features, and returns those.
    fn publish(&mut self) -> Vec<usize> {
        let mut touched = Vec::new();
        self.touched_edits.sort_unstable();
        for number in self.touched_edits.drain(..) {
            let edit = &mut self.edits[number as usize];
            let change = edit.loss - edit.published;
            (edit.published, edit.is_touched) = (edit.loss, false);
            for (number, is_on) in self.problem.lists.features_of_edit.row(number as usize).iter().copied().map(unpack)
            {
                let feature = &mut self.features[number];
                feature.sums[is_on] += change;
                if !std::mem::replace(&mut feature.is_touched, true) {
                    touched.push(number);
                }
            }
        }
        touched.iter().for_each(|&feature| self.features[feature].is_touched = false);
        touched
    }

    fn current_sums(&self, feature: usize) -> [f64; 2] {
        let mut sums = [0.0; 2];
        for (edit, is_on) in self.problem.edits_of_feature.row(feature).iter().copied().map(unpack) {
            sums[is_on] += self.edits[edit].loss;
        }
        sums
    }

    /// What pulls a feature's weight up and what pulls it down. Rounding may leave a sum just below zero.
    fn sides(&self, feature: usize, [plus, minus]: [f64; 2]) -> [f64; 2] {
        let (Feature { penalty, is_spent, .. }, weight) = (self.features[feature], self.weights[feature]);
        let growth = if weight == 0.0 { 1.0 } else { weight.exp() };
        if is_spent { [0.0; 2] } else { [plus.max(0.0) + penalty / growth, minus.max(0.0) + penalty * growth] }
    }

    /// A gain that has fallen is left in the queue, and is corrected if it comes to the top.
    fn enqueue(&mut self, feature: usize, gain: f32) {
        if gain > self.features[feature].queued.max(NEGLIGIBLE) {
            self.features[feature].queued = gain;
            self.queue.push((gain.to_bits(), Reverse(feature as u32)));
        }
    }

    fn rebuild_queue(&mut self) {
        let mut entries = std::mem::take(&mut self.queue).into_vec();
        entries.clear();
        for feature in 0..self.features.len() {
            let gain = gain(self.sides(feature, self.features[feature].sums));
            self.features[feature].queued = if gain > NEGLIGIBLE { gain } else { 0.0 };
            entries.extend((gain > NEGLIGIBLE).then_some((gain.to_bits(), Reverse(feature as u32))));
        }
        self.queue = entries.into();
    }
}

/// The square root of the most that a step can take off the loss.
fn gain([plus, minus]: [f64; 2]) -> f32 {
    (plus.sqrt() - minus.sqrt()).abs() as f32
}

#[cfg(test)]
mod tests;
