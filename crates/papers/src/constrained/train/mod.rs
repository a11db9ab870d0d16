//! Training for the constrained method.

mod chain;
mod compact;
mod compile;
mod lexicon;
#[cfg(test)]
mod tests;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;

use super::compact::MOST_TAGS;
use crate::common::train::{Job, Task, Train, choices, settings};
use crate::constraints::Templates;
use crate::learn::constraints::{Settings, parse_threshold};
use crate::ratnaparkhi::search::{MOST_EXACT_TAGS, WIDEST_BEAM};
use crate::ratnaparkhi::train as ratnaparkhi;

choices! {
    enum Features {
        /// Constraints compiled into a lexicon, and exact first-order Viterbi
        Compact = "compact",
        /// The paper's second-order tagger, behind bigram and trigram constraints
        Ratnaparkhi = "ratnaparkhi",
    }
}

choices! {
    impl Templates {
        /// No constraints
        None = "none",
        /// An item and one neighbour
        Bigram = "bigram",
        /// An item and both neighbours
        Trigram = "trigram",
        /// Bigrams and trigrams
        All = "all",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// The feature set [default: compact, unless a flag or a tag set of over 255 needs ratnaparkhi]
        features: Option<Features>,
        /// Passes over the corpus
        epochs: u32 = named("N").or(10).within(1..=1000),
        /// Training sees each of this many parts of the corpus through counts taken from the others
        folds: u32 = named("N").or(10).within(2..=100),
        /// A constraint must occur more often than this [default: 10 for compact, 5 for ratnaparkhi]
        cutoff: Option<u32> = named("N"),
        /// A constraint must hold in more than this share of cases
        threshold: f64 = named("SHARE").or(0.99).checked(parse_threshold),
        /// With ratnaparkhi: the templates of the constraints [default: all]
        constraints: Option<Templates> = named("TEMPLATES"),
        /// With ratnaparkhi: the width of the beam [default: 5]
        beam: Option<u32> = named("N").within(1..=i64::from(WIDEST_BEAM)),
        /// With ratnaparkhi: search by exact Viterbi
        exact: bool = excludes("beam"),
        /// With ratnaparkhi: use the tags that constraints fix to the right as features
        lookahead: bool,
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Tag];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let has_paper_flag = self.constraints.is_some() || self.beam.is_some() || self.exact || self.lookahead;
        let fits_compact = !has_paper_flag && job.tags.len() <= MOST_TAGS;
        match self.features {
            None | Some(Features::Compact) if fits_compact => self.compact(job),
            Some(Features::Compact) if has_paper_flag => {
                Err(Error::argument("--constraints, --beam, --exact and --lookahead need --features ratnaparkhi"))
            }
            Some(Features::Compact) => Err(too_many_tags("--features compact", MOST_TAGS, job)),
            None | Some(Features::Ratnaparkhi) => self.ratnaparkhi(job),
        }
    }
}

impl Recipe {
    fn compact(&self, job: &Job<'_>) -> Result<PartWriter> {
        let (cutoff, threshold) = (self.cutoff.unwrap_or(10), self.threshold);
        compact::train(job, lexicon::Plan { folds: self.folds as usize, cutoff, threshold }, self.epochs)
    }

    fn ratnaparkhi(&self, job: &Job<'_>) -> Result<PartWriter> {
        let templates = self.constraints.unwrap_or(Templates::All);
        if self.lookahead && templates == Templates::None {
            return Err(Error::argument("--lookahead needs constraints"));
        }
        if self.exact && job.tags.len() > MOST_EXACT_TAGS {
            return Err(too_many_tags("--exact", MOST_EXACT_TAGS, job));
        }
        let (cutoff, threshold) = (self.cutoff.unwrap_or(5), self.threshold);
        let plan = ratnaparkhi::Plan {
            constraints: Settings { templates, cutoff, threshold },
            beam: if self.exact { 0 } else { self.beam.unwrap_or(5) },
            lookahead: self.lookahead,
            folds: self.folds as usize,
            epochs: self.epochs,
        };
        ratnaparkhi::train(job, &plan)
    }
}

fn too_many_tags(flag: &str, most: usize, job: &Job<'_>) -> Error {
    Error::too_large(format!("{flag} takes at most {most} tags, and the corpus has {}", job.tags.len()))
}
