//! Training the tagger as published: constraints, stacked over folds, then an averaged perceptron.

use duanci_core::error::Result;
use duanci_core::model::{KeyTable, PartWriter, key};
use duanci_core::simd::{Engine, Simd, dispatch};
use rustc_hash::FxHashMap;

use super::search::{START, Scorer, Search, for_each_history_feature};
use super::{NAME, Sentence};
use crate::common::FREE;
use crate::common::ScoreTable;
use crate::common::train::tag_counts::{CorpusWords, TagCounts};
use crate::common::train::{Example, Job};
use crate::constraints::{Item, Templates};
use crate::learn::constraints::{Learned, Sequence, Settings};
use crate::learn::{Averaged, quantize, scale_to};
use crate::ratnaparkhi::{self};

/// A word that occurs less often than this is rare.
const LEAST_FREQUENT: u32 = 5;

pub struct Plan {
    pub constraints: Settings,
    /// The beam's width, or 0 for exact Viterbi.
    pub beam: u32,
    pub lookahead: bool,
    pub folds: usize,
    pub epochs: u32,
}

pub fn train(job: &Job<'_>, plan: &Plan) -> Result<PartWriter> {
    let vocabulary = CorpusWords::of(job);
    let tag_sets = TagSets::new(&vocabulary, &vocabulary.count(job, |_| true));
    let sequences = tag_sets.sequences(&job.train);
    let constraints = Learned::new(&sequences, plan.constraints);
    job.record("features", NAME);
    job.record("constraints", constraints.count());
    if !job.dev.is_empty() && plan.constraints.templates != Templates::None {
        let quality = constraints.quality(&tag_sets.sequences(&job.dev));
        job.record("constraint precision", format_args!("{:.2}", quality.precision()));
        job.record("constraint recall", format_args!("{:.2}", quality.recall()));
    }

    let weights = learn(job, plan, &sequences, &stacked_decisions(job, plan, &vocabulary));
    let mut part = PartWriter::default();
    part.array("features", NAME.as_bytes());
    part.value("settings", ratnaparkhi::Settings { beam: plan.beam, lookahead: plan.lookahead.into() });
    KeyTable::write(&mut part, "tag_sets", tag_sets.0.iter().map(|(&word, &set)| (word, [set])));
    constraints.write(&mut part, "constraints");
    weights.write(&mut part);
    job.score_on_dev("trained", || Ok(part.clone()))?;
    Ok(part)
}

/// A name for the set of tags of each frequent word.
struct TagSets(FxHashMap<u64, u32>);

impl TagSets {
    fn new(vocabulary: &CorpusWords, counts: &[TagCounts]) -> Self {
        let name = |counts: &TagCounts| counts.0.iter().fold(0, |set, entry| set ^ key::feature(0, [entry.0.into()]));
        let frequent =
            vocabulary.index.keys().iter().zip(counts).filter(|(_, counts)| counts.total() >= LEAST_FREQUENT);
        Self(frequent.map(|(&word, counts)| (word, name(counts) as u32)).collect())
    }

    fn sequences(&self, examples: &[Example<'_>]) -> Vec<Sequence> {
        let sequence = |example: &Example<'_>| {
            let words = example.words.words();
            let item = |word| ratnaparkhi::item(&words, word, |key| self.0.get(&key).copied());
            Sequence { items: (0..words.len()).map(item).collect(), labels: example.tags.clone() }
        };
        examples.iter().map(sequence).collect()
    }
}

/// The tags that constraints fix in each example, when they are learned without its fold.
fn stacked_decisions(job: &Job<'_>, plan: &Plan, vocabulary: &CorpusWords) -> Vec<Vec<u16>> {
    let mut decisions: Vec<Vec<u16>> = job.train.iter().map(|example| vec![FREE; example.tags.len()]).collect();
    if plan.constraints.templates == Templates::None {
        return decisions;
    }
    let progress = job.progress("stacking", plan.folds);
    for fold in progress.wrap_iter(0..plan.folds) {
        let is_held_out = |example| job.fold_of(example, plan.folds) == fold;
        let counts = vocabulary.count(job, |example| !is_held_out(example));
        let sequences = TagSets::new(vocabulary, &counts).sequences(&job.train);
        let (held_out, others): (Vec<_>, Vec<_>) = (0..sequences.len()).partition(|&example| is_held_out(example));
        let constraints = Learned::new(others.iter().map(|&example| &sequences[example]), plan.constraints);
        for example in held_out {
            for (word, tag) in decisions[example].iter_mut().enumerate() {
                *tag = constraints.decide(&Item::window(&sequences[example].items, word)).unwrap_or(FREE);
            }
        }
    }
    decisions
}

fn learn(job: &Job<'_>, plan: &Plan, sequences: &[Sequence], decisions: &[Vec<u16>]) -> Weights {
    let mut weights = Weights { tags: job.tags.len(), rows: FxHashMap::default(), values: Averaged::default() };
    let (engine, mut search) = (Engine::best(), Search::new(job.tags.len(), plan.beam as usize));
    let (mut random, mut order) = (fastrand::Rng::with_seed(job.seed), Vec::from_iter(0..sequences.len()));
    let (mut fixed, mut found) = (Vec::new(), Vec::new());
    let progress = job.progress("training", plan.epochs as usize);
    for _ in progress.wrap_iter(0..plan.epochs) {
        random.shuffle(&mut order);
        for &example in &order {
            let (Sequence { items, labels }, decided) = (&sequences[example], &decisions[example]);
            let ahead = if plan.lookahead { &decided[..] } else { &[] };
            let sentence = Sentence { words: job.train[example].words.words(), items, ahead };
            // A wrong constraint is lifted, so that the right path stays within reach.
            fixed.clear();
            fixed.extend(decided.iter().zip(labels).map(|(&tag, &right)| if tag == right { tag } else { FREE }));
            found.resize(labels.len(), 0);
            dispatch!(engine, |simd| search.run(simd, &Current { sentence, weights: &weights }, &fixed, &mut found));
            weights.correct(&sentence, labels, &found);
        }
    }
    weights
}

/// A feature gets its row when it is first updated.
struct Weights {
    tags: usize,
    rows: FxHashMap<u64, usize>,
    values: Averaged,
}

impl Weights {
    fn update(&mut self, key: u64, tag: u16, change: f32) {
        let size = self.values.current().len();
        let start = *self.rows.entry(key).or_insert(size);
        self.values.grow(start + self.tags);
        self.values.update(start + usize::from(tag), change);
    }

    fn correct(&mut self, sentence: &Sentence<'_>, right: &[u16], found: &[u16]) {
        for word in 0..right.len() {
            let recent = word.saturating_sub(2)..word + 1;
            if right[recent.clone()] == found[recent] {
                continue;
            }
            for (path, change) in [(right, 1.0), (found, -1.0)] {
                let history = [2, 1].map(|back| word.checked_sub(back).map_or(START, |word| path[word]));
                let mut update = |key| self.update(key, path[word], change);
                for_each_history_feature(history, sentence.tag_ahead(word + 1), &mut update);
                if right[word] != found[word] {
                    sentence.for_each_feature(word, update);
                }
            }
        }
        self.values.tick();
    }

    fn write(&self, part: &mut PartWriter) {
        let mean = self.values.mean();
        let scale = scale_to(4000.0, mean.iter().copied());
        let row =
            |start: usize| Vec::from_iter(mean[start..][..self.tags].iter().map(|&weight| quantize(weight, scale)));
        ScoreTable::write(part, "weights", self.tags, self.rows.iter().map(|(&key, &start)| (key, row(start))));
    }
}

/// Scores by the current weights, which are whole numbers.
struct Current<'a> {
    sentence: Sentence<'a>,
    weights: &'a Weights,
}

impl Scorer for Current<'_> {
    fn add_word<S: Simd>(&self, simd: S, word: usize, row: &mut [i32]) {
        self.sentence.for_each_feature(word, |key| self.add_feature(simd, key, row));
    }

    fn add_feature<S: Simd>(&self, _: S, key: u64, row: &mut [i32]) {
        if let Some(&start) = self.weights.rows.get(&key) {
            let weights = &self.weights.values.current()[start..][..self.weights.tags];
            row.iter_mut().zip(weights).for_each(|(sum, &weight)| *sum += weight as i32);
        }
    }

    fn next_tag(&self, word: usize) -> u16 {
        self.sentence.tag_ahead(word + 1)
    }
}
