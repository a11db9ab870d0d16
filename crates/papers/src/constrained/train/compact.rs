//! Training the compact tagger.

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;
use rustc_hash::FxHashMap;

use super::chain::{Node, Perceptron, transition};
use super::compile::compile;
use super::lexicon::{Lexicon, Plan};
use crate::common::train::Job;
use crate::common::train::tag_counts::{CorpusWords, TagCounts};
use crate::constrained::compact::NAME;
use crate::constrained::entry::{self, CANDIDATES, Identity, Window};

pub fn train(job: &Job<'_>, plan: Plan, epochs: u32) -> Result<PartWriter> {
    let vocabulary = CorpusWords::of(job);
    let counts = vocabulary.count(job, |_| true);
    let lexicon = Lexicon::new(job, &vocabulary, &counts, plan);
    let every_tag: Vec<u8> = (0..job.tags.len() as u8).collect();
    let mut layout = Layout::new(&lexicon, &every_tag);

    // Rare words are seen through the other folds' counts, so that some are unknown, as in new text.
    let mut sentences = Vec::new();
    for fold in 0..plan.folds {
        let is_held_out = |example| job.fold_of(example, plan.folds) == fold;
        let counts = vocabulary.count(job, |example| !is_held_out(example));
        for example in (0..job.train.len()).filter(|&example| is_held_out(example)) {
            sentences.push(layout.nodes(&vocabulary.examples[example], &job.train[example].tags, &counts));
        }
    }
    if u32::try_from(layout.size).is_err() {
        return Err(Error::too_large("the corpus has too many features"));
    }

    let mut perceptron = Perceptron::new(job.tags.len(), layout.size);
    let mut random = fastrand::Rng::with_seed(job.seed);
    let progress = job.progress("training", epochs as usize);
    for _ in 0..epochs {
        random.shuffle(&mut sentences);
        sentences.iter().for_each(|nodes| perceptron.learn(nodes, &mut random));
        progress.inc(1);
    }
    drop(progress);

    let (part, decided) = compile(&layout, &perceptron.mean(), &sentences, &counts);
    job.record("features", NAME);
    job.record("frequent words", lexicon.ids - lexicon.classes);
    job.record("training words with one candidate", format_args!("{decided:.1}%"));
    job.score_on_dev("trained", || Ok(part.clone()))?;
    Ok(part)
}

/// Where each feature's weights are: transitions, context rows, frequent words, then the rest as they come.
pub struct Layout<'a> {
    pub lexicon: &'a Lexicon,
    every_tag: &'a [u8],
    pub rare: FxHashMap<u64, u32>,
    pub pairs: FxHashMap<u64, u32>,
    size: usize,
}

impl<'a> Layout<'a> {
    fn new(lexicon: &'a Lexicon, every_tag: &'a [u8]) -> Self {
        let mut layout = Self { lexicon, every_tag, rare: FxHashMap::default(), pairs: FxHashMap::default(), size: 0 };
        layout.size = layout.word(lexicon.ids);
        layout
    }

    pub fn tags(&self) -> usize {
        self.every_tag.len()
    }

    fn context_rows(&self) -> usize {
        entry::neighbour_rows(self.lexicon.ids, self.lexicon.classes)
    }

    pub fn context(&self, row: usize) -> usize {
        transition(self.tags(), self.tags() + 1, 0) + row * self.tags()
    }

    pub fn word(&self, id: usize) -> usize {
        self.context(self.context_rows()) + id * CANDIDATES
    }

    fn nodes(&mut self, words: &[u32], tags: &[u16], counts: &[TagCounts]) -> Vec<Node<'a>> {
        let identities = words.iter().map(|&word| self.lexicon.identity(word as usize, counts));
        let padded: Vec<Identity> =
            [Identity::EDGE; 2].into_iter().chain(identities).chain([Identity::EDGE; 2]).collect();
        let node =
            |at: usize| self.node(words[at] as usize, tags[at], &std::array::from_fn(|i| padded[at + i]), counts);
        (0..words.len()).map(node).collect()
    }

    fn node(&mut self, word: usize, tag: u16, window: &Window, counts: &[TagCounts]) -> Node<'a> {
        let (lexicon, tags) = (self.lexicon, self.tags());
        let frequent = lexicon.words[word].frequent.as_ref();
        let candidates = frequent.map_or(self.every_tag, |frequent| &frequent.candidates);
        let right = candidates.iter().position(|&candidate| u16::from(candidate) == tag).map(|place| place as u8);
        if candidates.len() == 1 {
            return Node { candidates, right, features: Box::new([]), rows: 0 };
        }
        let mut features = Vec::with_capacity(32);
        features.extend(entry::context_rows(window, lexicon.classes).map(|row| self.context(row) as u32));
        for (side, neighbour) in [window[1], window[3]].into_iter().enumerate() {
            for parent in lexicon.parents(neighbour) {
                features.push(self.context(entry::neighbour_rows(parent.into(), lexicon.classes) + side) as u32);
            }
        }
        let mut rows = features.len();
        if frequent.is_some() {
            features.push(self.word(window[2].id.into()) as u32);
            features
                .extend(entry::pair_keys(window).map(|key| place(&mut self.pairs, &mut self.size, key, CANDIDATES)));
        } else {
            let add = |key| features.push(place(&mut self.rare, &mut self.size, key, tags));
            lexicon.for_each_rare_feature(word, counts, add);
            rows = features.len();
        }
        Node { candidates, right, features: features.as_slice().into(), rows: rows as u8 }
    }
}

/// The first weight of `key`, which gets `width` new ones if it has none.
fn place(places: &mut FxHashMap<u64, u32>, size: &mut usize, key: u64, width: usize) -> u32 {
    *places.entry(key).or_insert_with(|| std::mem::replace(size, *size + width) as u32)
}
