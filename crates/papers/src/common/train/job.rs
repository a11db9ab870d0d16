//! What every recipe is given: the corpus as examples, the tag set, and ways to report.

use std::collections::BTreeSet;
use std::sync::{Mutex, OnceLock, PoisonError};

use duanci_core::error::{Error, Result};
use duanci_core::model::{MOST_NAMES, Model, PartWriter, Role, key};
use duanci_core::text::{Rules, WordBuffer};
use indicatif::{ProgressBar, ProgressStyle};

use crate::common::{FREE, Input, Method};
use crate::corpus::Sentence;

/// What a model is trained to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum Task {
    /// Cut text into words
    Segment,
    /// Tag words that are already cut
    Tag,
    /// Cut and tag at once
    Joint,
    /// Group tagged words into phrases
    Chunk,
}

impl Task {
    /// The name that the command takes.
    pub fn name(self) -> &'static str {
        ["segment", "tag", "joint", "chunk"][self as usize]
    }

    #[doc(hidden)]
    pub fn roles(self) -> &'static [Role] {
        match self {
            Task::Segment => &[Role::Segmenter],
            Task::Tag => &[Role::Tagger],
            Task::Joint => &[Role::Segmenter, Role::Tagger],
            Task::Chunk => &[Role::Chunker],
        }
    }
}

/// A sentence of at least one word, in the terms that methods see at run time.
#[derive(Clone, Debug)]
pub struct Example<'a> {
    pub sentence: &'a Sentence,
    pub words: WordBuffer,
    /// An index into [`Job::tags`] for each word. In the dev corpus, a tag that training lacks is
    /// [`FREE`]. A corpus with no tags leaves it empty.
    pub tags: Vec<u16>,
    /// See [`Input::given`].
    pub given: Vec<u64>,
}

impl Example<'_> {
    pub fn input(&self) -> Input<'_> {
        Input { words: self.words.words(), given: &self.given }
    }
}

/// A word of a `--lexicon` file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LexiconEntry {
    pub symbols: Vec<u16>,
    /// At least 1.
    pub frequency: u32,
    pub tag: Option<String>,
}

/// Scores a method's sections on the dev corpus, and gives the headline figure with its name.
pub type Judge = fn(&Job<'_>, PartWriter) -> Result<(&'static str, f64)>;

pub struct Job<'a> {
    pub task: Task,
    pub method: &'static Method,
    /// At least one example, in the corpus's order.
    pub train: Vec<Example<'a>>,
    /// Empty without `--dev`.
    pub dev: Vec<Example<'a>>,
    /// The sorted tag set. For the chunk task, these are the IOB2 chunk labels.
    pub tags: Vec<&'a str>,
    pub lexicon: Vec<LexiconEntry>,
    pub seed: u64,
    pub quiet: bool,
    /// The text rules that made the examples' symbols.
    pub rules: Rules,
    /// The model to go on from.
    pub base: Option<Model>,
    pub dev_sentences: &'a [Sentence],
    pub facts: Mutex<Vec<(String, String)>>,
    /// The sections around the method's own, kept between scorings on the dev corpus.
    pub common_sections: OnceLock<PartWriter>,
    judge: Judge,
}

impl<'a> Job<'a> {
    pub fn new(
        task: Task,
        method: &'static Method,
        [train, dev]: [&'a [Sentence]; 2],
        rules: Rules,
        judge: Judge,
    ) -> Result<Self> {
        let labels = |sentence: &'a Sentence| if task == Task::Chunk { &sentence.chunks } else { &sentence.tags };
        if train.is_empty() {
            return Err(Error::argument("the corpus has no sentences"));
        }
        if task != Task::Segment && train.iter().chain(dev).any(|sentence| labels(sentence).is_empty()) {
            let needed = if task == Task::Chunk { "word, tag and chunk columns" } else { "a tag on each word" };
            return Err(Error::argument(format!("the {} task needs corpora with {needed}", task.name())));
        }
        let tags: BTreeSet<&str> = train.iter().flat_map(labels).map(String::as_str).collect();
        if tags.len() > MOST_NAMES {
            return Err(Error::too_large(format!("the corpus has {} tags, and the limit is {MOST_NAMES}", tags.len())));
        }
        let tags: Vec<&str> = tags.into_iter().collect();
        let example = |sentence: &'a Sentence| Example {
            sentence,
            words: WordBuffer::of(rules, &sentence.words),
            tags: labels(sentence)
                .iter()
                .map(|tag| tags.binary_search(&tag.as_str()).map_or(FREE, |id| id as u16))
                .collect(),
            given: sentence.tags.iter().filter(|_| task == Task::Chunk).map(|tag| key::bytes(tag.as_bytes())).collect(),
        };
        Ok(Self {
            task,
            method,
            train: train.iter().map(example).collect(),
            dev: dev.iter().map(example).collect(),
            tags,
            lexicon: Vec::new(),
            seed: 1,
            quiet: true,
            rules,
            base: None,
            judge,
            dev_sentences: dev,
            facts: Mutex::default(),
            common_sections: OnceLock::new(),
        })
    }

    /// Which of `folds` stretches of the corpus holds an example. Neighbours stay together, so
    /// that a held-out fold has unknown words as new text does.
    pub fn fold_of(&self, example: usize, folds: usize) -> usize {
        example * folds / self.train.len()
    }

    /// A bar that shows on a terminal, and clears when dropped.
    pub fn progress(&self, label: &str, steps: usize) -> ProgressBar {
        if self.quiet {
            return ProgressBar::hidden();
        }
        let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}");
        ProgressBar::new(steps as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
            .with_message(label.to_owned())
    }

    pub fn log(&self, message: impl std::fmt::Display) {
        if !self.quiet {
            // Standard error may be closed or full, which is no reason to lose the training.
            let _ = std::io::Write::write_fmt(&mut std::io::stderr(), format_args!("{message}\n"));
        }
    }

    /// Logs a fact about the model, such as a tuned setting, and stores it for `duanci info`.
    /// It must not vary between runs, as a time would.
    pub fn record(&self, name: &str, value: impl std::fmt::Display) {
        self.log(format_args!("{name}: {value}"));
        self.facts.lock().unwrap_or_else(PoisonError::into_inner).push((name.to_owned(), value.to_string()));
    }

    /// Logs how a model scores on the dev corpus through the ordinary handles, and returns the
    /// task's headline figure in percent. Without a dev corpus, `sections` is not even built.
    pub fn score_on_dev(
        &self,
        label: impl std::fmt::Display,
        sections: impl FnOnce() -> Result<PartWriter>,
    ) -> Result<Option<f64>> {
        if self.dev.is_empty() {
            self.log(format_args!("{label}: done"));
            return Ok(None);
        }
        let (name, score) = (self.judge)(self, sections()?)?;
        self.log(format_args!("{label}: dev {name} {score:.2}"));
        Ok(Some(score))
    }
}
