//! Training for the hmm method: counts, and Thede's smoothing of them.

mod emissions;
#[cfg(test)]
pub mod tests;
mod transitions;

use std::ops::RangeInclusive;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;
use duanci_core::text::Kind;

use super::MOST_TAGS;
use super::spelling::LONGEST_AFFIX;
use crate::common::train::{Example, Job, Task, Train, choices, settings};

/// A score is a natural logarithm times this.
pub const SCALE: f64 = 256.0;

choices! {
    enum Unknown {
        /// The geometric mean over the word's characters
        Characters = "characters",
        /// The same over only the characters that were seen with the tag, as in the paper
        SeenCharacters = "seen-characters",
        /// The word's ending, and whether it has digits, a capital or a hyphen
        Suffix = "suffix",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// The weight of the emission given the previous tag; the one given the next tag has the rest
        lambda: f64 = or(0.5).checked(number_in(0.0..=1.0)),
        /// How to score an unknown word [default: suffix if most words are in letters, else characters]
        unknown: Option<Unknown> = named("MODEL"),
        /// The longest ending for --unknown suffix [default: 4 if most words are in letters, else 2]
        suffix_length: Option<u32> = named("N").within(1..=LONGEST_AFFIX as i64),
        /// Learn about unknown words from the words seen at most this often
        pub rare: u32 = named("N").or(7).at_least(1),
    }
}

/// A parser for a flag's value.
pub fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> std::result::Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| format!("must be a number from {} to {}", range.start(), range.end()))
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Tag];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let part = self.settings(job)?.estimate(&job.train.iter().collect::<Vec<_>>());
        job.score_on_dev("hmm", || Ok(part.clone()))?;
        Ok(part)
    }
}

/// The flags, with the defaults that depend on the corpus filled in.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    tags: usize,
    lambda: f64,
    /// Zero for the character model.
    suffix_length: u32,
    /// Whether a character weighs against a tag that it never had.
    counts_unseen: bool,
    rare: u32,
}

impl Recipe {
    /// Decides the settings, and records them.
    pub fn settings(&self, job: &Job<'_>) -> Result<Settings> {
        let tags = job.tags.len();
        if tags > MOST_TAGS {
            return Err(Error::too_large(format!("the corpus has {tags} tags, and an HMM takes at most {MOST_TAGS}")));
        }
        let vote = |example: &Example<'_>| -> i64 {
            let words = example.words.words();
            (0..words.len()).map(|word| if words.kind_of(word) == Kind::Latin { 1 } else { -1 }).sum()
        };
        let is_alphabetic = job.train.iter().map(vote).sum::<i64>() > 0;
        let suffix_length = match (self.unknown, self.suffix_length) {
            (Some(Unknown::Characters | Unknown::SeenCharacters), Some(_)) => {
                return Err(Error::argument("--suffix-length goes with --unknown suffix only"));
            }
            (_, Some(length)) => length,
            (Some(Unknown::Suffix) | None, None) if is_alphabetic => LONGEST_AFFIX as u32,
            (Some(Unknown::Suffix), None) => 2,
            (_, None) => 0,
        };
        let counts_unseen = suffix_length == 0 && self.unknown != Some(Unknown::SeenCharacters);
        job.record("lambda", self.lambda);
        match suffix_length {
            0 => job.record("unknown words", if counts_unseen { "by characters" } else { "by seen characters" }),
            length => job.record("unknown words", format_args!("by suffixes of up to {length}")),
        }
        Ok(Settings { tags, lambda: self.lambda, suffix_length, counts_unseen, rare: self.rare })
    }
}

impl Settings {
    /// The sections of an HMM. There need not be any examples.
    pub fn estimate(&self, examples: &[&Example<'_>]) -> PartWriter {
        let mut part = PartWriter::default();
        let counts = transitions::TagCounts::of(examples, self.tags);
        counts.write(&mut part);
        emissions::write(&mut part, examples, &counts, self);
        part
    }
}

/// How far to trust an estimate that rests on `count` events: Thede's f, with a = 2 and b = 1.
fn trust(count: u32) -> f64 {
    let logarithm = (f64::from(count) + 1.0).log2();
    (logarithm + 1.0) / (logarithm + 2.0)
}

/// Thede's smoothing of `count / total` towards the estimate of the next lower order.
fn smooth(count: u32, total: u32, lower: f64) -> f64 {
    let trust = trust(count);
    trust * f64::from(count) / f64::from(total.max(1)) + (1.0 - trust) * lower
}

fn to_score(logarithm: f64) -> i16 {
    (logarithm * SCALE).round() as i16
}
