//! Training: one recipe a method, over shared learners.

mod classifier;
mod constrained;
mod crf;
mod finish;
pub mod fuzz;
mod hmm;
mod hybrid;
mod ilp;
mod job;
mod learn;
pub mod lexicon;
mod maxent;
mod perceptron;
mod rerank;
mod svm;

pub use job::{Example, Job, Task};

use crate::error::{Error, Result};
use crate::model::PartWriter;

/// A method's flags, and how to train with them.
pub trait Method: clap::Args {
    const NAME: &'static str;
    const TASKS: &'static [Task];
    /// Whether the method learns from `--lexicon`.
    const USES_LEXICON: bool = false;

    /// The method's own sections, whose bytes depend on the job and the flags alone. For the
    /// joint task, they are opened both as a segmenter and as a tagger.
    fn train(&self, job: &Job<'_>) -> Result<PartWriter>;
}

/// A [`Method`] with its type erased, for the command to choose among.
pub struct Entry {
    pub name: &'static str,
    pub tasks: &'static [Task],
    pub uses_lexicon: bool,
    pub add_flags: fn(clap::Command) -> clap::Command,
    pub train: fn(&clap::ArgMatches, &Job<'_>) -> Result<PartWriter>,
}

const fn entry<M: Method>() -> Entry {
    Entry {
        name: M::NAME,
        tasks: M::TASKS,
        uses_lexicon: M::USES_LEXICON,
        add_flags: M::augment_args,
        train: |flags, job| M::from_arg_matches(flags).map_err(|error| Error::argument(error.to_string()))?.train(job),
    }
}

pub const METHODS: [Entry; 9] = [
    entry::<perceptron::Recipe>(),
    entry::<constrained::Recipe>(),
    entry::<hmm::Recipe>(),
    entry::<rerank::Recipe>(),
    entry::<hybrid::Recipe>(),
    entry::<ilp::Recipe>(),
    entry::<maxent::Recipe>(),
    entry::<svm::Recipe>(),
    entry::<crf::Recipe>(),
];
