//! Training the `ngram` method: with a row for every feature first, and then through the real tables,
//! so that the weights absorb their collisions.

mod segmenter;
mod slots;
mod tagger;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;

use crate::common::train::{Job, Task, Train, settings};

settings! {
    pub struct Recipe {
        /// Passes over the corpus in each stage
        epochs: u32 = named("N").or(8).at_least(1),
        /// AdaGrad's learning rate
        rate: f32 = or(0.12),
        /// The share of hashed features that are hidden from each pass
        dropout: f32 = named("SHARE").or(0.05),
        /// The table of triples has at most 2^N slots of four bytes; that of pairs, or a tagger's, half as many
        table_bits: u32 = named("N").or(19).within(4..=26),
        /// In tagging, a word that occurs more often than this has features of its own
        cutoff: u32 = named("N").or(10),
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment, Task::Tag];
    const USES_LEXICON: bool = true;
    const ADAPTS: bool = true;

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        if !(self.rate > 0.0 && self.rate <= 10.0 && (0.0..1.0).contains(&self.dropout)) {
            return Err(Error::argument("--rate must be above 0 and at most 10, and --dropout from 0 to below 1"));
        }
        job.record("epochs", self.epochs);
        match job.task {
            Task::Segment => self.segmenter(job),
            _ if job.base.is_some() => Err(Error::argument("--from adapts a segmenter, so it takes --task segment")),
            _ => self.tagger(job),
        }
    }
}
