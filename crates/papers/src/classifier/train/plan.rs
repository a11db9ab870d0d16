//! A job in a classifier's terms: its settings, its gold labels and what it observes.

use std::path::PathBuf;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;
use duanci_core::text::encoding;
use duanci_core::text::symbol::EDGE;

use super::instances::{Collector, Instances};
use super::{Cutoff, Rows};
use crate::classifier::features::{Characters, Guessed, NO_LABEL, Observed, history_keys};
use crate::classifier::phrases::Phrases;
use crate::classifier::scheme::{Marks, Scheme};
use crate::classifier::settings::{Link, MOST_LABELS, Order, Settings, WIDEST_BEAM};
use crate::classifier::variety::Variety;
use crate::classifier::weights::Weights;
use crate::classifier::word_features::Sentence;
use crate::common::train::{Choice, Example, Job, Task, settings};

settings! {
    /// The flags that the SVM and the CRF share.
    #[derive(Clone, Debug)]
    pub struct ChainFlags {
        /// How the places in a word or phrase are labelled [default: by the task]
        scheme: Option<Scheme>,
        cutoff: Cutoff,
        /// The most hypotheses that the search keeps at an item
        beam: u16 = named("N").or(16).within(1..=WIDEST_BEAM.into()),
        /// Add the accessor variety of strings of 2 to 6 characters as features
        accessor_variety: bool,
        /// Unsegmented text to count accessor variety in besides the corpus; implies --accessor-variety
        raw_text: Vec<PathBuf> = named("FILE"),
    }
}

impl ChainFlags {
    pub fn plan<'a>(&self, job: &'a Job<'a>, link: Link, order: Order, backward: bool) -> Result<Plan<'a>> {
        let scheme = match (job.task, self.scheme) {
            (Task::Tag, Some(_)) => {
                return Err(Error::argument("--task tag labels whole words, and takes no --scheme"));
            }
            (Task::Tag, None) => Scheme::Plain,
            (_, Some(scheme)) => scheme,
            (Task::Segment, None) => Scheme::Six,
            (Task::Joint, None) => Scheme::Bmes,
            (Task::Chunk, None) => Scheme::Ioe2,
        };
        let (by_words, beam) = (matches!(job.task, Task::Tag | Task::Chunk), self.beam);
        let settings =
            Settings { link, scheme, order, backward, classes: 0, outside: false, beam, by_words, types: true };
        let mut plan = Plan::new(job, settings, self.cutoff)?;
        if self.accessor_variety || !self.raw_text.is_empty() {
            if by_words {
                return Err(Error::argument("accessor variety is for --task segment and --task joint"));
            }
            Variety::write(&mut plan.shared, &self.text(job)?);
            job.record("accessor variety", "on");
        }
        if scheme != Scheme::Plain {
            job.record("scheme", scheme.name());
        }
        Ok(plan)
    }

    /// The corpus and the raw text, with an edge before and after each line.
    fn text(&self, job: &Job<'_>) -> Result<Vec<u16>> {
        let mut text = vec![EDGE];
        job.train.iter().for_each(|example| text.extend(example.words.symbols().iter().chain(&[EDGE])));
        for path in &self.raw_text {
            let bytes = std::fs::read(path).map_err(|error| Error::io(path, &error))?;
            let raw = encoding::decode(&bytes, None).map_err(|error| error.in_file(path))?;
            text.extend(job.rules.units(raw.as_bytes()).map(|(symbol, _)| symbol).chain([EDGE]));
        }
        Ok(text)
    }
}

#[derive(Clone)]
pub struct Plan<'a> {
    pub job: &'a Job<'a>,
    pub settings: Settings,
    pub cutoff: u32,
    /// The sections that belong to no one pass.
    pub shared: PartWriter,
    /// The right analysis of each example.
    pub gold: Vec<Marks>,
}

impl<'a> Plan<'a> {
    /// Takes the classes of `settings` from the job.
    pub fn new(job: &'a Job<'a>, mut settings: Settings, cutoff: Cutoff) -> Result<Self> {
        let (mut shared, mut phrases) = (PartWriter::default(), None);
        settings.classes = if job.task == Task::Segment { 1 } else { job.tags.len() as u16 };
        if job.task == Task::Chunk {
            let pairs = phrase_tags(&job.tags);
            settings.outside = job.tags.contains(&"O");
            settings.classes = (pairs.len() - usize::from(settings.outside)) as u16;
            shared.array("phrases", &pairs);
            phrases = Some(Phrases::open(&shared.to_part()?, pairs.len())?);
        }
        let labels = settings.labels().len();
        if labels > MOST_LABELS {
            let message =
                format!("the corpus needs {labels} labels, and the {} method has {MOST_LABELS}", job.method.name);
            return Err(Error::too_large(message));
        }
        let gold = |example: &Example<'_>| {
            let (mut marks, words) = (Marks::default(), example.words.words());
            marks.reset(0);
            match &phrases {
                Some(phrases) => phrases.mark(&example.tags, &mut marks),
                None => (0..words.len()).for_each(|word| {
                    let length = if settings.by_words { 1 } else { words.units_of(word).len() };
                    marks.push(length, if job.task == Task::Segment { 0 } else { example.tags[word] });
                }),
            }
            marks
        };
        Ok(Self { job, settings, cutoff: cutoff.of(job), gold: job.train.iter().map(gold).collect(), shared })
    }

    /// Shows `visit` each of the `examples` as the model will see it.
    pub fn observe(&self, examples: &[usize], mut visit: impl FnMut(usize, &dyn Observed)) -> Result<()> {
        let mut characters = Characters::open(&self.shared.to_part()?, &self.settings)?;
        let mut sentence = Sentence::new(&self.settings);
        for &index in examples {
            let example = &self.job.train[index];
            if self.settings.by_words {
                sentence.load(example.input());
                visit(index, &sentence);
            } else {
                characters.load(example.words.symbols().iter().copied());
                visit(index, &characters);
            }
        }
        Ok(())
    }

    pub fn all(&self) -> Vec<usize> {
        (0..self.gold.len()).collect()
    }

    /// The items of `examples`, each after its gold history. `guesses` is empty, or has a first
    /// pass's labels for every example.
    pub fn instances(&self, examples: &[usize], guesses: &[[Vec<u16>; 2]]) -> Result<Instances> {
        let Settings { link, order, backward, .. } = self.settings;
        // The CRF's transitions are not features of an item.
        let order = if link == Link::Sum { Order::Zero } else { order };
        let (labels, mut collector, mut keys) = (self.settings.labels(), Collector::default(), Vec::new());
        self.observe(examples, |example, sequence| {
            let path = labels.encode(&self.gold[example]);
            let guessed = guesses.get(example).map(|guesses| Guessed { sequence, guesses });
            let sequence = guessed.as_ref().map_or(sequence, |guessed| guessed);
            for (at, &label) in path.iter().enumerate() {
                let read = |back: usize| if backward { at + back } else { at.wrapping_sub(back) };
                sequence.keys(at, &mut keys);
                keys.extend_from_slice(&history_keys(
                    order,
                    [1, 2].map(|back| path.get(read(back)).map_or(NO_LABEL, |&l| l)),
                ));
                collector.push(&mut keys, label);
            }
            collector.end_sentence();
        })?;
        Ok(collector.finish(self.cutoff))
    }

    /// Adds one classifier's sections to `part`.
    pub fn write(&self, mut part: PartWriter, rows: Rows) -> PartWriter {
        self.settings.write(&mut part);
        Weights::write(&mut part, self.settings.labels().len(), rows);
        part
    }

    /// The finished model, after logging how it does on the dev corpus.
    pub fn conclude(&self, rows: Rows) -> Result<PartWriter> {
        self.job.record("labels", self.settings.labels().len());
        self.job.record("features", rows.iter().filter(|row| !row.1.is_empty()).count());
        let part = self.write(self.shared.clone(), rows);
        self.job.score_on_dev(self.job.method.name, || Ok(part.clone()))?;
        Ok(part)
    }
}

/// The section that [`Phrases`] reads, from sorted IOB2 tags.
fn phrase_tags(tags: &[&str]) -> Vec<[u16; 2]> {
    let find = |name: &str| tags.binary_search(&name).ok().map(|tag| tag as u16);
    let pair =
        |(begin, tag): (u16, &&str)| Some([begin, find(&format!("I-{}", tag.strip_prefix("B-")?)).unwrap_or(begin)]);
    (0..).zip(tags).filter_map(pair).chain(find("O").map(|outside| [outside; 2])).collect()
}
