//! Training for the rerank method: lists from folds, then boosting, tuned on lists that it does not learn from.

mod lists;
mod numbering;
mod parser;
#[cfg(test)]
mod tests;

use duanci_core::error::{Error, Result};
use duanci_core::model::{KeyTable, PartWriter};
use duanci_core::segment::lists::MOST_PATHS;

use crate::common::train::{Choice, Job, Task, Train, choices, settings};
use crate::hmm::train as hmm;
use crate::hmm::train::{SCALE, number_in};
use crate::learn::FeatureIndex;
use crate::learn::boosting::{Booster, Lists, Problem, Update};
use lists::Listed;
use numbering::Graded;

/// The values that tuning climbs along, from the middle one.
const SMOOTHINGS: [f64; 7] = [0.00003, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03];
const PENALTIES: [f64; 7] = [0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0];

choices! {
    impl Update {
        /// Smoothed steps, any number of them to a feature
        Collins = "collins",
        /// Smoothed steps, one to a feature
        Once = "once",
        /// Exact steps under a penalty on large weights
        Regularized = "regularized",
    }
}

choices! {
    enum Group {
        /// Words and tags in a window of three
        Ngrams = "ngrams",
        /// The prefixes and suffixes of rare words
        Affixes = "affixes",
        /// The tags that training saw with a rare word's first and last character
        AffixTags = "affix-tags",
        /// The arcs of an automatic parse, if the corpus has trees
        Dependencies = "dependencies",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        hmm: hmm::Recipe,
        /// The groups of features
        features: Vec<Group> = named("GROUPS").list().or("ngrams,affixes,affix-tags,dependencies"),
        /// How a round of boosting moves a weight
        update: Update = or("once"),
        /// Epsilon, for the collins and once updates [default: tuned]
        smoothing: Option<f64> = named("X").checked(number_in(1e-9..=1.0)),
        /// Beta, for the regularized update [default: tuned]
        penalty: Option<f64> = named("X").checked(number_in(1e-6..=100.0)),
        /// The most rounds of boosting; tuning finds where to stop
        rounds: u32 = named("N").or(600_000).at_least(1),
        /// Update every gain after every round, which is much slower
        exact_gains: bool,
        /// How many taggings of a sentence to rerank
        candidates: u32 = named("N").or(100).within(1..=MOST_PATHS as i64),
        /// Leave out features that tell candidates apart in fewer sentences than this
        cutoff: u32 = named("N").or(3).at_least(1),
        /// The number of HMMs that make the training lists
        folds: u32 = named("N").or(20).within(2..=1000),
        /// The number of parsers that make the training parses
        parser_folds: u32 = named("N").or(10).within(2..=100),
    }
}

/// A run of boosting, at its best round.
struct Run {
    strength: f64,
    rounds: usize,
    /// The tagging errors that better choices from the tuning lists would avoid.
    shortfall: u64,
    weights: Vec<f64>,
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Tag];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let (strength_name, ladder) = self.ladder()?;
        let groups = Group::ALL.iter().filter(|group| self.uses(group.0, job));
        let groups: Vec<&str> = groups.map(|group| group.1).collect();
        if groups.is_empty() {
            return Err(Error::argument("--features dependencies needs a corpus with trees"));
        }
        job.record("features", groups.join(","));
        job.record("update", self.update.name());
        let Listed { mut part, train, dev } = Listed::new(self, job)?;

        let (mut learning, mut tuning) = (Vec::new(), Vec::new());
        for (number, (example, lists)) in job.train.iter().zip(train).enumerate() {
            // Without a dev corpus, a tenth of the lists stands in, from all over the corpus.
            let is_held_out = job.dev.is_empty() && number % 10 == 1;
            (if is_held_out { &mut tuning } else { &mut learning }).extend(Graded::all(example, lists));
        }
        tuning.extend(job.dev.iter().zip(dev).flat_map(|(example, lists)| Graded::all(example, lists)));
        let (kept, mut index) = (numbering::frequent_features(&learning, self.cutoff), FeatureIndex::default());
        let [learning, tuning] = [learning, tuning].map(|lists| numbering::number(&lists, &kept, &mut index));
        job.log(format_args!("boosting over {} features", index.len()));
        let problem = Problem::new(learning, index.len());

        let best = climb(&ladder, |strength| {
            let run = self.boost(&problem, &tuning, strength);
            job.log(format_args!(
                "{strength_name} {strength}: {} avoidable errors at round {}",
                run.shortfall, run.rounds
            ));
            run
        });
        let scale = SCALE / problem.base_weight;
        let weights =
            index.keys().iter().zip(&best.weights).map(|(&key, weight)| (key, (weight * scale).round() as i32));
        let weights: Vec<_> =
            weights.filter(|entry| entry.1 != 0).map(|(key, weight)| (key, [weight as u32])).collect();
        job.record(strength_name, best.strength);
        job.record("rounds", best.rounds);
        job.record("chosen features", weights.len());
        KeyTable::write(&mut part, "weights", weights);
        job.score_on_dev("reranked", || Ok(part.clone()))?;
        Ok(part)
    }
}

impl Recipe {
    fn uses(&self, group: Group, job: &Job<'_>) -> bool {
        let has_trees = || job.train.iter().any(|example| !example.sentence.heads.is_empty());
        self.features.contains(&group) && (group != Group::Dependencies || has_trees())
    }

    /// The name of the update's one setting, and the values to try.
    fn ladder(&self) -> Result<(&'static str, Vec<f64>)> {
        let (name, given, values, (other, stray)) = match self.update {
            Update::Regularized => ("penalty", self.penalty, PENALTIES, ("smoothing", self.smoothing)),
            Update::Collins | Update::Once => ("smoothing", self.smoothing, SMOOTHINGS, ("penalty", self.penalty)),
        };
        if stray.is_some() {
            return Err(Error::argument(format!("--{other} does not go with --update {}", self.update.name())));
        }
        Ok((name, given.map_or(values.to_vec(), |value| vec![value])))
    }

    /// Boosts until the tuning lists have long stopped improving. Gains are refreshed, and the
    /// tuning lists scored, whenever the rounds have grown by a quarter.
    fn boost(&self, problem: &Problem, tuning: &Lists, strength: f64) -> Run {
        let mut booster = Booster::new(problem, self.update, strength);
        let shortfall = |booster: &Booster<'_>| tuning.shortfall(problem.base_weight, &booster.weights);
        let mut best = Run { strength, rounds: 0, shortfall: shortfall(&booster), weights: booster.weights.clone() };
        let mut rounds = 0;
        while rounds < 3 * best.rounds + 3000 {
            let (start, goal) = (rounds, (rounds + 1 + rounds / 4).min(self.rounds as usize));
            while rounds < goal && booster.round().is_some() {
                rounds += 1;
                if self.exact_gains {
                    booster.refresh();
                }
            }
            if rounds == start {
                break;
            }
            booster.refresh();
            let shortfall = shortfall(&booster);
            if shortfall < best.shortfall {
                best = Run { strength, rounds, shortfall, weights: booster.weights.clone() };
            }
        }
        best
    }
}

/// Starts in the middle of the ladder, and goes up, or failing that down, for as long as it helps.
fn climb(ladder: &[f64], mut run: impl FnMut(f64) -> Run) -> Run {
    let (below, above) = ladder.split_at(ladder.len() / 2);
    let mut best = run(above[0]);
    for side in [above[1..].to_vec(), below.iter().rev().copied().collect()] {
        for strength in side {
            let other = run(strength);
            if other.shortfall >= best.shortfall {
                break;
            }
            best = other;
        }
        if best.strength != above[0] {
            break;
        }
    }
    best
}
