//! Training the word-character hybrid model of Kruengkrai et al. (2009).

mod compile;
mod layout;
mod learner;
mod sample;
#[cfg(test)]
pub mod tests;
mod vocabulary;
mod weights;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;
use duanci_core::simd::{Engine, LANES};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::analyser::{Analyser, Tagged};
use super::tables::MOST_TAGS;
use crate::common::train::{Example, Job, Task, Train, choices, settings};
use learner::Learner;
use vocabulary::{TaggedWord, Vocabulary, tagged_words};

// Which training words are spelled by character nodes, to teach the model about unknown words.
choices! {
    enum Policy {
        /// The words seen at most --cutoff times
        Baseline = "baseline",
        /// Those, and the unknown words that cross-validation fails to recover
        ErrorDriven = "error-driven",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// Which training words stand in for unknown words
        policy: Policy = or("baseline"),
        /// A word seen at most this often with a tag stands in for unknown words
        cutoff: u32 = named("N").or(3),
        /// Folds of the error-driven policy's cross-validation
        folds: u16 = named("N").or(10).within(2..=100),
        /// Passes over the corpus
        epochs: u16 = named("N").or(10).within(1..=1000),
        /// Paths that each MIRA update is made against
        k_best: u16 = named("K").or(5).within(1..=100),
        /// How many tags an unknown word may have
        unknown_tags: u8 = named("N").or(LANES).within(1..=LANES as i64),
        /// As in the paper, share no features between word nodes and character nodes
        no_shared_positions: bool,
        /// As in the paper, give no word nodes to the words that stand in for unknown words
        no_rare_words: bool,
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Joint];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        if job.tags.len() > MOST_TAGS {
            let found = job.tags.len();
            return Err(Error::too_large(format!(
                "the corpus has {found} tags, and the hybrid method takes {MOST_TAGS}"
            )));
        }
        let missed = match self.policy {
            Policy::Baseline => FxHashSet::default(),
            Policy::ErrorDriven => self.cross_validate(job)?,
        };
        let examples: Vec<_> = job.train.iter().collect();
        let vocabulary = Vocabulary::new(self, &examples, job.tags.len(), &missed);
        let is_unknown = |word: &TaggedWord<'_>| vocabulary.spellings[word].slot.is_some();
        job.record("artificial unknown words", job.train.iter().flat_map(tagged_words).filter(is_unknown).count());
        let names: Vec<&str> = vocabulary.slots.iter().map(|&tag| job.tags[usize::from(tag)]).collect();
        job.record("tags of unknown words", names.join(" "));

        let bar = job.progress("training", self.epochs.into());
        self.fit(job, &examples, vocabulary, |epoch, learner| {
            bar.inc(1);
            bar.suspend(|| job.score_on_dev(format_args!("epoch {epoch}"), || Ok(sections(learner)))).map(drop)
        })
    }
}

fn sections(learner: &Learner<'_>) -> PartWriter {
    compile::compile(&learner.weights, &learner.grams, &compile::rounded(&learner.weights))
}

impl Recipe {
    fn fit<'a>(
        &'a self,
        job: &Job<'_>,
        examples: &[&'a Example<'_>],
        vocabulary: Vocabulary<'a>,
        mut after_epoch: impl FnMut(u16, &Learner<'_>) -> Result<()>,
    ) -> Result<PartWriter> {
        let (mut learner, mut samples) = Learner::new(self, examples, vocabulary, job.tags.len(), job.seed)?;
        let engine = Engine::best();
        for epoch in 1..=self.epochs {
            learner.random.shuffle(&mut samples);
            samples.iter().for_each(|sample| learner.learn(engine, sample));
            after_epoch(epoch, &learner)?;
        }
        Ok(sections(&learner))
    }

    /// The words that a fold has, the rest of the corpus lacks, and a baseline model of the rest gets wrong.
    fn cross_validate<'a>(&self, job: &'a Job<'_>) -> Result<FxHashSet<TaggedWord<'a>>> {
        let folds = usize::from(self.folds).min(job.train.len());
        let bar = job.progress("cross-validating", folds * usize::from(self.epochs));
        let missed_in = |fold: usize| {
            let part = |held_out: bool| -> Vec<&'a Example<'_>> {
                let numbers = (0..job.train.len()).filter(|&number| (job.fold_of(number, folds) == fold) == held_out);
                numbers.map(|number| &job.train[number]).collect()
            };
            let (rest, mut missed) = (part(false), Vec::new());
            if rest.is_empty() {
                return Ok(missed);
            }
            let vocabulary = Vocabulary::new(self, &rest, job.tags.len(), &FxHashSet::default());
            let known: FxHashSet<&[u16]> = vocabulary.spellings.keys().map(|word| word.0).collect();
            let model = self.fit(job, &rest, vocabulary, |_, _| {
                bar.inc(1);
                Ok(())
            })?;
            let mut analyser = Analyser::open(&model.to_part()?, Engine::best())?;
            for example in part(true) {
                missed.extend(unrecovered(&mut analyser, example).into_iter().filter(|word| !known.contains(word.0)));
            }
            Ok(missed)
        };
        let missed = (0..folds).into_par_iter().map(missed_in).collect::<Result<Vec<_>>>()?;
        let missed: FxHashSet<_> = missed.into_iter().flatten().collect();
        job.record("unrecovered unknown words", missed.len());
        Ok(missed)
    }
}

/// The words of an example that the best analysis lacks, or tags otherwise.
fn unrecovered<'a>(analyser: &mut Analyser, example: &'a Example<'_>) -> Vec<TaggedWord<'a>> {
    analyser.text.symbols = example.words.symbols().to_vec();
    analyser.text.limits.reset(example.words.symbols().len());
    let mut start = 0;
    let spanned = |word: Tagged| (std::mem::replace(&mut start, word.end), word.end, word.tag);
    let found: FxHashSet<_> = analyser.best().map(spanned).collect();
    let words = tagged_words(example).zip(example.words.words().spans);
    words.filter(|(word, span)| !found.contains(&(span.first_unit, span.end_unit, word.1))).map(|pair| pair.0).collect()
}
