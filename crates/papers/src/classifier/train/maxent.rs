//! Training the maximum entropy segmenter and taggers of Ng and Low (2004).

use duanci_core::error::{Error, Result};
use duanci_core::model::{PartWriter, key};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Collector, Cutoff, Descent, Instances, Likelihood, Normaliser, Plan, Rows, exponentiate, positive, rescale,
};
use crate::classifier::candidates::{LONGEST_WORD, SeenWords};
use crate::classifier::features::{NO_LABEL, history_keys, word_context_key};
use crate::classifier::scheme::Scheme;
use crate::classifier::settings::{Link, Order, Settings, WIDEST_BEAM};
use crate::common::train::{Choice, Job, Task, Train, choices, settings};
use crate::learn::quantize;

choices! {
    enum Unit {
        /// Each character, from the characters around it
        Character = "character",
        /// Each word, from the words around it
        Word = "word",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// What --task tag classifies
        unit: Unit = or("character"),
        cutoff: Cutoff,
        /// The hypotheses that a tagger keeps after each word
        beam: u16 = named("N").or(3).within(1..=WIDEST_BEAM.into()),
        /// Leave out the feature that pairs a character with the word around it
        no_word_context: bool,
        /// The factor on that feature's weights [default: 0.25 to segment, 0.6 for joint, 1 to tag]
        word_weight: Option<f32> = named("X").checked(positive).excludes("no-word-context"),
        /// Leave out the features of punctuation and character types
        no_types: bool,
        descent: Descent,
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment, Task::Tag, Task::Joint];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let by_words = self.unit == Unit::Word;
        if by_words && job.task != Task::Tag {
            return Err(Error::argument("--unit word needs words to be given, as in --task tag"));
        }
        let settings = Settings {
            link: Link::Softmax,
            scheme: if job.task == Task::Tag { Scheme::Plain } else { Scheme::Bmes },
            order: Order::Second,
            backward: false,
            classes: 0,
            outside: false,
            beam: self.beam,
            by_words,
            types: !self.no_types,
        };
        let mut plan = Plan::new(job, settings, self.cutoff)?;
        job.record("unit", self.unit.name());
        let instances = if by_words { plan.instances(&plan.all(), &[])? } else { self.characters(&plan)? };
        let mut likelihood = Likelihood::new(&instances, plan.settings.labels().len(), Softmax);
        let scores = self.descent.fit(job, &mut likelihood);
        let mut rows = likelihood.rows(&scores);
        if !by_words && !self.no_word_context {
            self.weigh_words(&mut plan, &mut rows);
        }
        plan.conclude(rows)
    }
}

impl Recipe {
    /// Each character with its word and the labels before that word.
    fn characters(&self, plan: &Plan<'_>) -> Result<Instances> {
        let labels = plan.settings.labels();
        // The segmenter's search keeps no history.
        let order = if labels.classes == 1 { Order::Zero } else { Order::Second };
        let (mut collector, mut keys) = (Collector::default(), Vec::new());
        plan.observe(&plan.all(), |example, characters| {
            let (symbols, path) = (plan.job.train[example].words.symbols(), labels.encode(&plan.gold[example]));
            for span in plan.gold[example].spans() {
                let history = [1, 2].map(|back| span.start.checked_sub(back).map_or(NO_LABEL, |at| path[at]));
                let has_context = !self.no_word_context && span.len() <= LONGEST_WORD;
                let word = has_context.then(|| key::symbols(&symbols[span.clone()]));
                for at in span {
                    characters.keys(at, &mut keys);
                    keys.extend_from_slice(&history_keys(order, history));
                    keys.extend(word.map(|word| word_context_key(word, symbols[at])));
                    collector.push(&mut keys, path[at]);
                }
            }
            collector.end_sentence();
        })?;
        Ok(collector.finish(plan.cutoff))
    }

    /// Scales the word-context rows, and lists the words that have any.
    ///
    /// Training sees the feature only around right words, where it gives the place away. In a search
    /// it also fires around wrong ones, and at full weight breaks unknown words into known pieces.
    fn weigh_words(&self, plan: &mut Plan<'_>, rows: &mut Rows) {
        let weight = self.word_weight.unwrap_or(match plan.job.task {
            Task::Segment => 0.25,
            Task::Joint => 0.6,
            _ => 1.0,
        });
        plan.job.record("word weight", weight);
        let sentences = plan.job.train.iter().map(|example| example.words.words());
        let words: FxHashSet<&[u16]> =
            sentences.flat_map(|words| (0..words.len()).map(move |word| words.symbols_of(word))).collect();
        let mut owners = FxHashMap::default();
        for word in words.into_iter().filter(|word| word.len() <= LONGEST_WORD) {
            owners.extend(word.iter().map(|&symbol| (word_context_key(key::symbols(word), symbol), word)));
        }
        let mut seen = Vec::new();
        for (key, row) in rows.iter_mut().filter(|row| !row.1.is_empty()) {
            if let Some(&word) = owners.get(key) {
                row.iter_mut().for_each(|(_, score)| *score = quantize((*score).into(), weight));
                seen.push(word);
            }
        }
        SeenWords::write(&mut plan.shared, seen);
    }
}

/// Normalises each item by itself.
pub struct Softmax;

impl Normaliser for Softmax {
    fn weights(&self) -> usize {
        0
    }

    fn normalise(&mut self, _: &[f32], sums: &mut [f32], gold: &[u16], _: &mut Vec<(u32, f32)>) -> f64 {
        let loss = |(row, &label): (&mut [f32], &u16)| {
            let own = row[usize::from(label)];
            f64::from(exponentiate(row) - own + rescale(row).ln())
        };
        sums.chunks_mut(sums.len() / gold.len()).zip(gold).map(loss).sum()
    }
}
