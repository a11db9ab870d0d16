//! A method's flags, and how to train with them.

use duanci_core::error::Result;
use duanci_core::model::PartWriter;

use super::job::{Job, Task};
use super::settings::{Setting, Settings, Values};

pub trait Train: Settings {
    const TASKS: &'static [Task];
    /// Whether the method learns from `--lexicon`.
    const USES_LEXICON: bool = false;
    /// Whether the method can go on from the model that `--from` names.
    const ADAPTS: bool = false;

    /// The method's own sections, whose bytes depend on the job and the flags alone. For the
    /// joint task, they are opened both as a segmenter and as a tagger.
    fn train(&self, job: &Job<'_>) -> Result<PartWriter>;
}

/// A [`Train`] with its type erased, for the table of methods.
pub struct Trainer {
    pub tasks: &'static [Task],
    pub uses_lexicon: bool,
    pub adapts: bool,
    pub settings: fn() -> Vec<Setting>,
    pub train: fn(&Values, &Job<'_>) -> Result<PartWriter>,
}

impl Trainer {
    pub const fn of<T: Train>() -> Self {
        Self {
            tasks: T::TASKS,
            uses_lexicon: T::USES_LEXICON,
            adapts: T::ADAPTS,
            settings: T::settings,
            train: |values, job| T::from_values(values).train(job),
        }
    }
}
