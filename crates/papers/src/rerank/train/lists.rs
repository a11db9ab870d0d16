//! N-best lists for training, each made by an HMM and a parser that have not seen its sentence.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use duanci_core::error::{Error, Result};
use duanci_core::model::{KeyTable, MOST_NAMES, PartWriter, key};
use duanci_core::simd::Engine;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::parser::{self, Tree};
use super::{Group, Recipe};
use crate::common::FREE;
use crate::common::train::{Example, Job};
use crate::hmm::train::Settings;
use crate::rerank::lister::{self, CONTEXT, List, Lister, MOST_AFFIX_TAGS, affix_keys};
use crate::rerank::parser::{NONE, Parser};

/// Every section but the weights, and the lists of each example.
pub struct Listed {
    pub part: PartWriter,
    pub train: Vec<Vec<List>>,
    pub dev: Vec<Vec<List>>,
}

impl Listed {
    pub fn new(recipe: &Recipe, job: &Job<'_>) -> Result<Self> {
        let settings = recipe.hmm.settings(job)?;
        let folds = folds(job, recipe.folds);
        let progress = job.progress("listing", folds.len());
        let list_fold = |fold: &Vec<usize>| {
            let others = (0..job.train.len()).filter(|example| fold.binary_search(example).is_err());
            let part = sections(recipe, &settings, &others.map(|example| &job.train[example]).collect::<Vec<_>>());
            let lists = lists_of(&part, job, fold.iter().map(|&example| &job.train[example]));
            progress.inc(1);
            lists
        };
        let train = folds.par_iter().map(list_fold).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        progress.finish_and_clear();
        let part = sections(recipe, &settings, &job.train.iter().collect::<Vec<_>>());
        let mut listed = Self { dev: lists_of(&part, job, job.dev.iter())?, part, train };
        if recipe.uses(Group::Dependencies, job) {
            listed.parse(recipe, job)?;
        }
        Ok(listed)
    }

    /// Adds a parser to the sections, and arcs to the lists.
    fn parse(&mut self, recipe: &Recipe, job: &Job<'_>) -> Result<()> {
        let names: BTreeSet<&String> = job.train.iter().flat_map(|example| &example.sentence.relations).collect();
        if names.len() > MOST_NAMES {
            return Err(Error::too_large(format!("the corpus has more than {MOST_NAMES} dependency relations")));
        }
        let relations: BTreeMap<&String, u16> = names.into_iter().zip(0..).collect();
        let tree = |(example, lists): (&Example<'_>, &Vec<List>)| {
            (!example.sentence.heads.is_empty()).then(|| Tree {
                words: lists.iter().flat_map(|list| &list.words[list.own()]).copied().collect(),
                tags: lists.iter().flat_map(|list| &list.candidates[0].tags[list.own()]).copied().collect(),
                heads: heads(example).collect(),
                relations: example.sentence.relations.iter().map(|name| relations[name]).collect(),
            })
        };
        let trees: Vec<Option<Tree>> = job.train.iter().zip(&self.train).map(tree).collect();

        // The parser that holds nothing out is the one to store.
        let mut held_out = folds(job, recipe.parser_folds);
        held_out.push(Vec::new());
        let progress = job.progress("training parsers", held_out.len());
        let train = |fold: &Vec<usize>| {
            let others = (0..trees.len()).filter(|example| fold.binary_search(example).is_err());
            let others = others.filter_map(|example| trees[example].as_ref()).collect();
            let part = parser::train(others, relations.len(), job.seed);
            progress.inc(1);
            part
        };
        for (fold, part) in held_out.iter().zip(held_out.par_iter().map(train).collect::<Vec<_>>()) {
            let mut parser = Parser::open(&part.to_part()?, Engine::best())?;
            for &example in fold {
                self.train[example].iter_mut().for_each(|list| list.parse(&mut parser));
            }
            if fold.is_empty() {
                self.dev.iter_mut().flatten().for_each(|list| list.parse(&mut parser));
                self.part.nest("parser", part);
            }
        }
        job.record("held-out attachment score", format_args!("{:.2}", attachment_score(&job.train, &self.train)));
        Ok(())
    }
}

/// The examples of each fold that has any, in order.
fn folds(job: &Job<'_>, count: u32) -> Vec<Vec<usize>> {
    let all: Vec<usize> = (0..job.train.len()).collect();
    all.chunk_by(|&a, &b| job.fold_of(a, count as usize) == job.fold_of(b, count as usize)).map(<[_]>::to_vec).collect()
}

fn heads(example: &Example<'_>) -> impl Iterator<Item = usize> {
    example.sentence.heads.iter().map(|&head| (head as usize).checked_sub(1).unwrap_or(NONE))
}

/// The percentage of words whose head is the gold one.
fn attachment_score(examples: &[Example<'_>], lists: &[Vec<List>]) -> f64 {
    let (mut right, mut all) = (0, 0);
    for (example, lists) in examples.iter().zip(lists) {
        let mut found = Vec::new();
        for list in lists {
            let start = found.len();
            found.resize(start + list.own().len(), NONE);
            list.arcs.iter().for_each(|arc| found[start + arc.dependent - CONTEXT] = start + arc.head - CONTEXT);
        }
        right += heads(example).zip(found).filter(|(gold, found)| gold == found).count();
        all += example.sentence.heads.len();
    }
    100.0 * right as f64 / all as f64
}

fn lists_of<'a>(
    part: &PartWriter,
    job: &Job<'_>,
    examples: impl Iterator<Item = &'a Example<'a>>,
) -> Result<Vec<Vec<List>>> {
    let mut lister = Lister::open(&part.to_part()?, job.tags.len(), Engine::best())?;
    let lists = |example: &Example<'_>| {
        let mut lists = Vec::new();
        lister.for_each_list(example.words.words(), &vec![FREE; example.tags.len()], |list| lists.push(list));
        lists
    };
    Ok(examples.map(lists).collect())
}

/// What a [`Lister`] reads.
fn sections(recipe: &Recipe, settings: &Settings, examples: &[&Example<'_>]) -> PartWriter {
    let mut frequencies: FxHashMap<u64, u32> = FxHashMap::default();
    let mut affixes: BTreeMap<u64, BTreeMap<u16, u32>> = BTreeMap::new();
    let mut tagged_words = rustc_hash::FxHashSet::default();
    for example in examples {
        let words = example.words.words();
        for (word, &tag) in example.tags.iter().enumerate() {
            let key = key::word(&words, word);
            *frequencies.entry(key).or_default() += 1;
            if tagged_words.insert((key, tag)) {
                for affix in affix_keys(&words, word).into_iter().filter_map(|mut keys| keys.next()) {
                    *affixes.entry(affix).or_default().entry(tag).or_default() += 1;
                }
            }
        }
    }
    let mut part = PartWriter::default();
    let common = frequencies.into_iter().filter(|entry| entry.1 > recipe.hmm.rare);
    KeyTable::write(&mut part, "common_words", common.map(|(word, _)| (word, [])));
    let mut tag_sets = Vec::new();
    let entry = |(affix, counts): (u64, BTreeMap<u16, u32>)| {
        let (start, mut tags) = (tag_sets.len() as u32, counts.keys().copied().collect::<Vec<_>>());
        tags.sort_by_key(|tag| Reverse(counts[tag]));
        tags.truncate(MOST_AFFIX_TAGS);
        tag_sets.push(tags.len() as u16);
        tag_sets.extend(tags);
        (affix, [start])
    };
    KeyTable::write(&mut part, "affixes", affixes.into_iter().map(entry));
    part.array("tag_sets", &tag_sets);
    let flag = |group: &Group| match group {
        Group::Ngrams => lister::NGRAMS,
        Group::Affixes => lister::AFFIXES,
        Group::AffixTags => lister::AFFIX_TAGS,
        Group::Dependencies => 0,
    };
    part.value("groups", recipe.features.iter().map(flag).fold(0_u32, |all, flag| all | flag));
    part.value("list_length", recipe.candidates);
    part.nest("hmm", settings.estimate(examples));
    part
}
