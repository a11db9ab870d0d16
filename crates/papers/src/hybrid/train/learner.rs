//! Averaged k-best MIRA over the hybrid lattice.

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::model::PartWriter;
use duanci_core::simd::{Engine, Kernels, LANES, dispatch};

use super::Recipe;
use super::sample::{BOUNDARY, Grams, Label, Path, Sample};
use super::vocabulary::{Vocabulary, fold_of};
use super::weights::{SCALE, Weights};
use crate::common::train::Example;
use crate::decode::FORBIDDEN;
use crate::decode::kbest::KBest;
use crate::decode::lattice::{LARGEST_TRANSITION, Lattice, Node, Position, Step, spelled, transition};
use crate::hybrid::dictionary::{Dictionary, Matches};
use crate::hybrid::features::types_at_gap;
use crate::hybrid::lookups::Lookups;
use crate::learn::mira::{Mira, Sparse};

/// Bounds a MIRA multiplier. Ordinary steps are far smaller, so it only tames contradictory margins.
const LARGEST_STEP: f64 = 1.0;
/// How often an artificial unknown word is spelled by character nodes although another fold has it.
const HIDDEN_SHARE: f32 = 0.5;

pub struct Learner<'a> {
    recipe: &'a Recipe,
    pub weights: Weights<'a>,
    pub grams: Grams,
    dictionary: Dictionary,
    lookups: Lookups,
    matches: Matches,
    lattice: Lattice,
    positions: Vec<[i32; 4]>,
    transitions: Vec<[i16; LANES]>,
    search: KBest,
    mira: Mira,
    pub random: fastrand::Rng,
}

impl<'a> Learner<'a> {
    pub fn new(
        recipe: &'a Recipe,
        examples: &[&'a Example<'_>],
        vocabulary: Vocabulary<'a>,
        tags: usize,
        seed: u64,
    ) -> Result<(Self, Vec<Sample<'a>>)> {
        let (mut index, mut part) = (Grams::default(), PartWriter::default());
        let samples = (0..examples.len())
            .flat_map(|number| {
                Sample::split(examples[number], fold_of(number, examples.len()), &vocabulary, &mut index)
            })
            .collect();
        vocabulary.write_dictionary(&mut part);
        let learner = Self {
            recipe,
            weights: Weights::new(vocabulary, tags, index.features),
            grams: index,
            dictionary: Dictionary::open(&part.to_part()?)?,
            lookups: Lookups::default(),
            matches: Matches::default(),
            lattice: Lattice::default(),
            positions: Vec::new(),
            transitions: vec![[0; LANES]; transition::rows(tags + 1)],
            search: KBest::default(),
            mira: Mira::default(),
            random: fastrand::Rng::with_seed(seed),
        };
        Ok((learner, samples))
    }

    /// One update, against the sample's k best paths.
    pub fn learn(&mut self, engine: Engine, sample: &Sample<'_>) {
        let (entries, mut hidden) = (&self.weights.vocabulary.entries, Vec::new());
        hidden.extend(sample.rare_entries().filter(|_| self.random.f32() < HIDDEN_SHARE));
        let reference =
            sample.reference(|id| hidden.contains(&id) || entries[id as usize].hidden_in == Some(sample.fold));
        dispatch!(engine, |simd| self.decode(simd, sample, &hidden));
        for found in self.lattice.k_best(&self.transitions, &mut self.search, self.recipe.k_best.into()) {
            let steps = found.nodes.iter().map(|&node| match self.lattice.step(node) {
                Step::Word(word, node) => (word.start as usize, Label::Entry(node.id)),
                Step::Character { unit, position, slot } => (unit, Label::Character(position, slot as u8)),
            });
            let rival: Path = steps.chain([(sample.symbols.len(), BOUNDARY)]).collect();
            let mut difference = Sparse::new();
            let false_negatives = self.add_unshared(sample, &reference, &rival, 1.0, &mut difference);
            let false_positives = self.add_unshared(sample, &rival, &reference, -1.0, &mut difference);
            self.mira
                .require(difference, (false_negatives + false_positives) as f32, |feature| self.weights.get(feature));
        }
        self.mira.step(LARGEST_STEP, |feature, change| self.weights.update(feature, change));
        self.weights.values.tick();
    }

    /// Adds the features of the nodes and edges of `path` that `other` lacks, and counts those nodes.
    pub fn add_unshared(
        &mut self,
        sample: &Sample<'_>,
        path: &[(usize, Label)],
        other: &[(usize, Label)],
        sign: f32,
        sum: &mut Sparse,
    ) -> usize {
        let (mut others, mut count) = (other.iter().peekable(), 0);
        let (mut previous, mut previous_is_shared) = (BOUNDARY, true);
        for (index, &(start, label)) in path.iter().enumerate() {
            while others.next_if(|node| node.0 < start).is_some() {}
            let is_shared = others.peek() == Some(&&(start, label));
            if !(is_shared && previous_is_shared) {
                let types = types_at_gap(&sample.types, start as u32);
                self.weights.edge_features(types, previous, label, |feature| sum.push((feature, sign)));
            }
            if !is_shared {
                let span = start..path.get(index + 1).map_or(start, |next| next.0);
                self.node_features(sample, span, label, |feature| sum.push((feature, sign)));
                count += 1;
            }
            (previous, previous_is_shared) = (label, is_shared);
        }
        count
    }

    fn node_features(&self, sample: &Sample<'_>, span: Range<usize>, label: Label, mut visit: impl FnMut(usize)) {
        if let Label::Entry(id) = label {
            self.weights.layout.places[id as usize].unigrams.iter().for_each(|&place| visit(place as usize));
        }
        for unit in span.clone() {
            for number in sample.features(unit) {
                let position = match label {
                    Label::Character(position, slot) => {
                        visit(Weights::character_feature(number, position, slot));
                        position
                    }
                    Label::Entry(_) => Position::of(unit, &span),
                };
                if !self.recipe.no_shared_positions {
                    visit(self.weights.shared_feature(number, position));
                }
            }
        }
    }

    /// Builds the sample's lattice under the current weights, and runs the forward pass.
    #[inline(always)]
    fn decode<S: Kernels>(&mut self, simd: S, sample: &Sample<'_>, hidden: &[u32]) {
        let (weights, values) = (&self.weights, self.weights.values.current());
        let boundary = Node { id: 0, tag: weights.vocabulary.entries[0].tag, score: 0 };
        self.lattice.start(sample.symbols.len(), boundary);
        self.positions.clear();
        for unit in 0..sample.symbols.len() {
            let (mut sums, mut shared) = ([[0.0_f32; LANES]; 4], [0.0_f32; 4]);
            for &number in &sample.features(unit) {
                for position in 0..4 {
                    let row = &values[weights.rows[number as usize][position] as usize..][..LANES];
                    for slot in 0..LANES {
                        sums[position][slot] += row[slot];
                    }
                    shared[position] += values[weights.shared_feature(number, Position::ALL[position])];
                }
            }
            let mut scores = [[FORBIDDEN; LANES]; 4];
            for position in 0..4 {
                for slot in 0..weights.vocabulary.slots.len() {
                    scores[position][slot] = ((sums[position][slot] + shared[position]) * SCALE) as i32;
                }
            }
            self.positions.push(shared.map(|sum| (sum * SCALE) as i32));
            self.lattice.push_character(scores);
        }
        self.dictionary.find(simd, sample.symbols, |_| true, &mut self.lookups, &mut self.matches);
        for start in 0..sample.symbols.len() {
            for (length, ids) in self.matches.at(start) {
                let (first, spelling) = (ids.start, spelled(&self.positions, start..start + length));
                let is_shown = |id: &u32| {
                    let entry = &weights.vocabulary.entries[*id as usize];
                    !entry.is_rare || (entry.hidden_in != Some(sample.fold) && !hidden.contains(id))
                };
                let nodes = ids.filter(is_shown).map(|id| {
                    let own: f32 =
                        weights.layout.places[id as usize].unigrams.iter().map(|&place| values[place as usize]).sum();
                    let score = spelling + (own * SCALE) as i64;
                    Node { id, tag: weights.vocabulary.entries[id as usize].tag, score }
                });
                self.lattice.push_word(start..start + length, first, nodes);
            }
        }
        for (score, value) in self.transitions.as_flattened_mut().iter_mut().zip(values) {
            *score = ((value * SCALE) as i16).clamp(-LARGEST_TRANSITION, LARGEST_TRANSITION);
        }
        self.lattice.close();
        self.lattice.connect_pairs(|left, right| weights.edges(&sample.types, left, right));
        self.lattice.forward(simd, &self.transitions);
    }
}
