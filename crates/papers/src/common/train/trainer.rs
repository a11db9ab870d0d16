//! A method's flags, and how to train with them.

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;

use super::job::{Job, Task};

pub trait Train: clap::Args {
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
    pub add_flags: fn(clap::Command) -> clap::Command,
    pub train: fn(&clap::ArgMatches, &Job<'_>) -> Result<PartWriter>,
}

impl Trainer {
    pub const fn of<T: Train>() -> Self {
        Self {
            tasks: T::TASKS,
            uses_lexicon: T::USES_LEXICON,
            adapts: T::ADAPTS,
            add_flags: T::augment_args,
            train: |flags, job| {
                T::from_arg_matches(flags).map_err(|error| Error::argument(error.to_string()))?.train(job)
            },
        }
    }
}

/// Gives each listed variant of a reader's enum its name and help as a flag's value, so that the reader needs no clap.
macro_rules! flag_values {
    ($name:ident { $($variant:ident = ($spelling:literal, $help:literal),)* }) => {
        impl clap::ValueEnum for $name {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<clap::builder::PossibleValue> {
                let (_, spelling, help) = [$((Self::$variant, $spelling, $help)),*].into_iter().find(|row| row.0 == *self)?;
                Some(clap::builder::PossibleValue::new(spelling).help(help))
            }
        }
    };
}
pub(crate) use flag_values;
