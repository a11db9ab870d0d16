//! Training the word-based segmenter of Zhao and Marcus (2012), and its constraints.

mod counts;
mod perceptron;
#[cfg(test)]
mod tests;

use duanci_core::error::Result;
use duanci_core::model::PartWriter;
use duanci_core::text::Limits;

use super::Settings;
use super::pruning::{LONGEST_WORD, Scheme, decide_gaps, for_each_candidate, item, window_at};
use crate::common::train::{Example, Job, Task, Train, choices, settings};
use crate::constraints::Templates;
use crate::decode::lattice::Position;
use crate::learn::constraints::{self, Learned, Sequence, parse_threshold};
use counts::WordCounts;
use perceptron::Perceptron;

/// A training sentence gets its constraints and word counts from the other folds, as new text would.
const FOLDS: usize = 10;

choices! {
    enum Labels {
        /// Whether a character begins a word
        Ib = "ib",
        /// Whether it is a word's beginning, middle or end, or a single
        Bmes = "bmes",
        /// No constraints: every span is a candidate
        None = "none",
    }
}

choices! {
    enum Decoder {
        /// The best cover by candidate words
        Ilp = "ilp",
        /// The paper's baseline: a character tagger, with no constraints and no word counts
        Viterbi = "viterbi",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// The labels of the constraints that prune candidate words
        constraints: Labels = named("LABELS").or("ib"),
        /// A constraint's context must occur more often than this
        cutoff: u32 = named("N").or(5),
        /// One label must have more than this share of a constraint's context
        threshold: f64 = named("SHARE").or(0.99).checked(parse_threshold),
        /// Score a word by its characters' features alone
        no_word_counts: bool,
        /// The decoder to train with
        decoder: Decoder = or("ilp"),
        /// The longest candidate word, in characters
        longest_word: u8 = named("N").or(20).within(1..=LONGEST_WORD as i64),
        /// Passes over the corpus
        epochs: u16 = named("N").or(10).within(1..=1000),
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let is_tagger = self.decoder == Decoder::Viterbi;
        let (scheme, constraint_labels) = match self.constraints {
            Labels::Ib if !is_tagger => (Some(Scheme::BeginInside), 2),
            Labels::Bmes if !is_tagger => (Some(Scheme::Positions), 4),
            _ => (None, 0),
        };
        let counts = (!self.no_word_counts && !is_tagger).then(|| WordCounts::of(job));
        let mut part = PartWriter::default();
        let (word_counts, free_labels) = (counts.is_some().into(), is_tagger.into());
        part.value(
            "settings",
            Settings { longest_word: self.longest_word.into(), constraint_labels, word_counts, free_labels },
        );
        counts.as_ref().unwrap_or(&WordCounts::default()).write(&mut part);

        let sequences: Vec<_> =
            scheme.iter().flat_map(|&scheme| job.train.iter().map(move |example| labelled(example, scheme))).collect();
        let learn_outside = |fold: Option<usize>| {
            let rest =
                sequences.iter().enumerate().filter(move |&(number, _)| Some(job.fold_of(number, FOLDS)) != fold);
            let settings =
                constraints::Settings { templates: Templates::All, cutoff: self.cutoff, threshold: self.threshold };
            scheme.map(|scheme| (Learned::new(rest.map(|(_, sequence)| sequence), settings), scheme))
        };
        let rules = learn_outside(None);
        if let Some((learned, _)) = &rules {
            learned.write(&mut part, "constraints");
        }
        self.record(job, rules.as_ref());

        let mut perceptron = Perceptron::new(counts.as_ref(), self.longest_word.into(), job.seed);
        let mut samples = Vec::new();
        for fold in 0..FOLDS {
            let rules = learn_outside(Some(fold));
            let own = job.train.iter().enumerate().filter(|&(number, _)| job.fold_of(number, FOLDS) == fold);
            samples.extend(own.map(|(_, example)| perceptron.sample(example, fold, decide(example, rules.as_ref()))));
        }
        let bar = job.progress("training", self.epochs.into());
        for epoch in 1..=self.epochs {
            perceptron.random.shuffle(&mut samples);
            for sample in &samples {
                if is_tagger { perceptron.learn_labels(sample) } else { perceptron.learn_words(sample) }
            }
            bar.inc(1);
            let sections = || {
                let mut part = part.clone();
                perceptron.write(&mut part);
                Ok(part)
            };
            bar.suspend(|| job.score_on_dev(format_args!("epoch {epoch}"), sections))?;
        }
        perceptron.write(&mut part);
        Ok(part)
    }
}

impl Recipe {
    /// Records the number of constraints and, on the dev corpus, how good they are and what they leave.
    fn record(&self, job: &Job<'_>, rules: Option<&(Learned, Scheme)>) {
        job.record("constraints", rules.map_or(0, |(learned, _)| learned.count()));
        if job.dev.is_empty() {
            return;
        }
        if let Some((learned, scheme)) = rules {
            let quality =
                learned.quality(&job.dev.iter().map(|example| labelled(example, *scheme)).collect::<Vec<_>>());
            job.record("dev constraint precision", format_args!("{:.2}", quality.precision()));
            job.record("dev constraint recall", format_args!("{:.2}", quality.recall()));
        }
        let mut variables = 0_u64;
        for example in &job.dev {
            let unscored = vec![[0; 4]; example.words.symbols().len()];
            for_each_candidate(&decide(example, rules), &unscored, self.longest_word.into(), |_, _| {
                variables += 1;
                true
            });
        }
        job.record("dev variables a sentence", format_args!("{:.1}", variables as f64 / job.dev.len() as f64));
    }
}

fn labelled(example: &Example<'_>, scheme: Scheme) -> Sequence {
    let label = |position: Position| match scheme {
        Scheme::BeginInside => position.opens().into(),
        Scheme::Positions => position as u16,
    };
    let cuts = example.words.cuts();
    let labels = cuts.spans().flat_map(|word| word.clone().map(move |unit| label(Position::of(unit, &word))));
    Sequence { items: example.words.symbols().iter().map(|&symbol| item(symbol)).collect(), labels: labels.collect() }
}

fn decide(example: &Example<'_>, rules: Option<&(Learned, Scheme)>) -> Limits {
    let (symbols, mut ends, mut decided) = (example.words.symbols(), Limits::default(), Limits::default());
    ends.reset(symbols.len());
    let Some((learned, scheme)) = rules else { return ends };
    decide_gaps(symbols.len(), &ends, *scheme, |unit| learned.decide(&window_at(symbols, unit)), &mut decided);
    decided
}
