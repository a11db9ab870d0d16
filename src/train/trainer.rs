//! A training job, from a corpus to a model.

use std::path::Path;

use duanci_core::error::{Error, Result};
use duanci_core::model::{Model, PartWriter};
use duanci_core::segment::Options;
use duanci_core::text::{Rules, encoding};
use duanci_papers::common::Method;
use duanci_papers::common::train::settings::Values;
use duanci_papers::common::train::{Job, LexiconEntry, Task};

use super::corpus::Corpus;
use super::evaluate::{Extras, evaluate, score};
use super::{adapting, lexicon};
use crate::methods::{self, METHODS};

/// A method with its settings. The same corpus and settings give the same model, byte for byte.
#[derive(Clone)]
#[must_use]
pub struct Trainer {
    task: Task,
    method: &'static Method,
    pub(crate) flags: Values,
    dev: Corpus,
    lexicon: Vec<LexiconEntry>,
    base: Option<Model>,
    rules: Rules,
    seed: u64,
    verbose: bool,
}

impl Trainer {
    /// A trainer with the method's defaults. `method` is one of [`Self::methods`].
    pub fn new(task: Task, method: &str) -> Result<Self> {
        let method = methods::named(method).ok_or_else(|| {
            Error::argument(format!(
                "there is no method {method:?}; there are {}",
                Vec::from_iter(Self::methods()).join(", ")
            ))
        })?;
        if !method.trainer.tasks.contains(&task) {
            let tasks: Vec<&str> = method.trainer.tasks.iter().map(|task| task.name()).collect();
            return Err(Error::argument(format!("the {} method takes --task {}", method.name, tasks.join(" or "))));
        }
        let (flags, dev, lexicon) = Default::default();
        Self { task, method, flags, dev, lexicon, base: None, rules: Rules::NEWEST, seed: 1, verbose: false }
            .flags([""; 0])
    }

    /// The names of the methods.
    pub fn methods() -> impl Iterator<Item = &'static str> {
        METHODS.iter().map(|method| method.name)
    }

    /// Sets all of the method's own flags, spelled as `duanci train --method NAME --help` lists them.
    pub fn flags<F: AsRef<str>>(self, flags: impl IntoIterator<Item = F>) -> Result<Self> {
        Ok(Self { flags: Values::parse(&(self.method.trainer.settings)(), flags)?, ..self })
    }

    /// A corpus to score while training, and to tune on.
    pub fn dev(self, dev: Corpus) -> Self {
        Self { dev, ..self }
    }

    /// Adds a word list, in the format of user dictionaries, to learn from. Words whose stated frequency
    /// is below `cutoff` are left out. `encoding` is a label such as `gbk`, or `None` to detect it.
    pub fn lexicon(mut self, path: impl AsRef<Path>, encoding: Option<&str>, cutoff: u32) -> Result<Self> {
        if !self.method.trainer.uses_lexicon {
            return Err(Error::argument(format!("the {} method takes no --lexicon", self.method.name)));
        }
        self.lexicon.extend(lexicon::read(path.as_ref(), encoding.map(encoding::named).transpose()?, cutoff)?);
        Ok(self)
    }

    /// Goes on from a model of this method instead of starting afresh. The new model keeps that one's
    /// text rules and vocabulary, and its tagger and chunker.
    pub fn starting_from(self, model: &Model) -> Result<Self> {
        if !self.method.trainer.adapts {
            let able = METHODS.iter().filter(|method| method.trainer.adapts).map(|method| method.name);
            let able = Vec::from_iter(able).join(", ");
            return Err(Error::argument(format!("the {} method takes no --from; these do: {able}", self.method.name)));
        }
        // A new checksum would hide any damage.
        model.verify()?;
        let part = model.part(self.task.roles()[0])?;
        let (found, wanted) = (part.text("method")?, self.method.name);
        if found != wanted {
            return Err(Error::argument(format!(
                "--from needs a model of the {wanted} method, and this is one of {found}"
            )));
        }
        Ok(Self { rules: part.rules()?, base: Some(model.clone()), ..self })
    }

    /// Trains under an older revision of the text rules than the newest, which is 2.
    pub fn text_rules(self, revision: u32) -> Result<Self> {
        match Rules::numbered(revision) {
            Some(rules) if self.base.is_none() || rules == self.rules => Ok(Self { rules, ..self }),
            Some(_) => Err(Error::argument("an adapted model keeps the text rules of the one that it starts from")),
            None => Err(Error::argument(format!("the text rules have revisions 1 and 2, and no {revision}"))),
        }
    }

    /// The seed of the method's random choices.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Prints progress and scores to standard error.
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Trains a model, on all cores where the method can use them. A corpus that is plainly uncut is refused.
    pub fn train(&self, corpus: &Corpus) -> Result<Model> {
        if self.task == Task::Segment {
            adapting::check_is_cut(&corpus.sentences)?;
        }
        let mut job = Job::new(self.task, self.method, [&corpus.sentences, &self.dev.sentences], self.rules, judge)?;
        (job.seed, job.quiet, job.lexicon, job.base) =
            (self.seed, !self.verbose, self.lexicon.clone(), self.base.clone());
        let has_both_columns = corpus.sentences.iter().any(|sentence| !sentence.universal_tags.is_empty());
        if let Some(column) = corpus.column.filter(|_| self.task != Task::Segment && has_both_columns) {
            job.record("column", column.name());
        }
        let model = Model::from_bytes(&job.finish((self.method.trainer.train)(&self.flags, &job)?)?)?;
        if let Some(base) = self.base.as_ref().filter(|_| self.verbose && self.task == Task::Segment) {
            for (name, text) in [("corpus", corpus), ("dev corpus", &self.dev)].iter().filter(|it| !it.1.is_empty()) {
                let changed = adapting::words_changed(base, &model, &text.sentences)?;
                let f1 = |model| score(model, &Options::default(), text).map(|report| report.get("f1").unwrap_or(0.0));
                job.log(format_args!(
                    "on the {name}, the model moved: {changed:.1}% of its words changed, and F1 went from {:.2} to {:.2}",
                    f1(base)?,
                    f1(&model)?
                ));
            }
        }
        Ok(model)
    }
}

impl std::fmt::Debug for Trainer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Trainer")
            .field("task", &self.task)
            .field("method", &self.method.name)
            .finish_non_exhaustive()
    }
}

fn judge(job: &Job<'_>, sections: PartWriter) -> Result<(&'static str, f64)> {
    let model = Model::from_bytes(&job.draft(sections))?;
    Ok(evaluate(&model, &Options::default(), job.dev_sentences, &Extras::default())?.headline())
}
