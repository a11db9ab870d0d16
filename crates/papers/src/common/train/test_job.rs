//! Jobs for the methods' own tests, which are scored through the ordinary handles.

use duanci_core::model::PartWriter;
use duanci_core::text::Rules;
use duanci_core::{Model, Options, Result};

use super::{Job, Task};
use crate::common::Method;
use crate::corpus::Sentence;

pub fn new_job<'a>(task: Task, method: &'static Method, train: &'a [Sentence], dev: &'a [Sentence]) -> Result<Job<'a>> {
    let judge = |job: &Job<'_>, sections: PartWriter| headline(&job.draft(sections), job.dev_sentences);
    Job::new(task, method, [train, dev], Rules::NEWEST, judge)
}

/// The main figure of a model file on some sentences.
pub fn headline(file: &[u8], gold: &[Sentence]) -> Result<(&'static str, f64)> {
    let written = |sentence: &Sentence| {
        let columns = [&sentence.words, &sentence.tags, &sentence.chunks];
        let row = |word: usize| Vec::from_iter(columns.iter().filter_map(|column| column.get(word).cloned()));
        let (within, between) = if sentence.chunks.is_empty() { ("/", " ") } else { (" ", "\n") };
        Vec::from_iter((0..sentence.words.len()).map(|word| row(word).join(within))).join(between) + "\n\n"
    };
    let corpus = duanci::train::Corpus::parse(&String::from_iter(gold.iter().map(written)))?;
    Ok(duanci::train::score(&Model::from_bytes(file)?, &Options::default(), &corpus)?.headline())
}
