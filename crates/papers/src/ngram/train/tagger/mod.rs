//! Training the tagger.

mod ids;
mod learner;
mod spelling;

use duanci_core::error::{Error, Result};
use duanci_core::model::{PartWriter, key};
use duanci_core::ngram::layout::UNIT_BIAS;
use duanci_core::text::{Kind, WordSpan, Words};
use rustc_hash::FxHashMap;

use super::Recipe;
use super::slots::{Census, Row, Slots, packed};
use crate::common::train::Job;
use crate::common::train::tag_counts::{CorpusWords, TagCounts};
use crate::ngram::tagger::guesser::for_each_feature;
use crate::ngram::tagger::layout::{CANDIDATES, EDGE_ID, MOST_TAGS, WordIds, feature_hashes, look_of};
use ids::Ids;
use learner::{Learner, Sample};
use spelling::Guesses;

/// Rare words are seen through the counts of the other folds, so that some are unknown, as in new text.
const FOLDS: usize = 10;

/// A word of the corpus or of the lexicon.
struct Type {
    key: u64,
    units: usize,
    counts: TagCounts,
    features: Vec<u64>,
}

impl Recipe {
    pub(super) fn tagger(&self, job: &Job<'_>) -> Result<PartWriter> {
        if job.tags.len() > MOST_TAGS {
            return Err(Error::too_large(format!(
                "the ngram method takes {MOST_TAGS} tags, and the corpus has {}",
                job.tags.len()
            )));
        }
        let (corpus, mut random) = (CorpusWords::of(job), fastrand::Rng::with_seed(job.seed));
        let counts = corpus.count(job, |_| true);
        let mut ids = Ids::new(job.tags.len(), &counts, self.cutoff);
        let types = types(job, &corpus, counts);
        let rare = types.iter().enumerate().filter(|&(word, _)| !ids.is_frequent(word));
        let rare = Vec::from_iter(rare.map(|(_, own)| (&own.features[..], own.counts.0[0].0 as u8)));
        let guesses = Guesses::learn(&rare, job.tags.len(), &mut random);
        let guessed = Vec::from_iter(types.iter().map(|own| guesses.guess(&own.features)));

        let mut sentences = Vec::new();
        for fold in 0..FOLDS {
            let counts = corpus.count(job, |example| job.fold_of(example, FOLDS) != fold);
            for example in (0..job.train.len()).filter(|&example| job.fold_of(example, FOLDS) == fold) {
                let words = corpus.examples[example].iter().map(|&word| word as usize).zip(&job.train[example].tags);
                sentences.push(Vec::from_iter(words.map(|(word, &tag)| {
                    let units = types[word].units;
                    let id = ids.known(word, &counts[word], units).unwrap_or(Ids::unknown(guessed[word], units));
                    ids.meet(id, tag as u8);
                    (id, tag as u8)
                })));
            }
        }

        let mut part = PartWriter::default();
        // A listed word that its spelling gives away needs no room.
        let stored = types
            .iter()
            .enumerate()
            .filter(|&(word, own)| word < corpus.index.len() || u16::from(guessed[word]) != own.counts.0[0].0);
        let stored =
            Vec::from_iter(stored.filter_map(|(word, own)| Some((own.key, ids.known(word, &own.counts, own.units)?))));
        job.record("stored words", stored.len());
        WordIds::write(&mut part, stored);
        guesses.write(&mut part);
        part.array(
            "unknown",
            &Vec::from_iter((0..job.tags.len() as u8).map(|tag| [1, 2, 3].map(|units| Ids::unknown(tag, units)))),
        );
        self.weigh(job, &ids, &sentences, &mut random, &mut part);
        job.score_on_dev("trained", || Ok(part.clone()))?;
        Ok(part)
    }

    /// Learns to choose among candidates, from sentences of ids with their tags.
    fn weigh(
        &self,
        job: &Job<'_>,
        ids: &Ids,
        sentences: &[Vec<(u16, u8)>],
        random: &mut fastrand::Rng,
        part: &mut PartWriter,
    ) {
        let candidates = ids.candidates();
        let briefs = ids.briefs(&candidates);
        let padded =
            |tags: &Vec<u8>| u32::from_le_bytes(std::array::from_fn(|place| *tags.get(place).unwrap_or(&tags[0])));
        let lists = Vec::from_iter(candidates.iter().map(padded));
        let (mut samples, mut hashes) = (Vec::new(), Vec::new());
        for sentence in sentences {
            for (at, &(id, tag)) in sentence.iter().enumerate() {
                let own = &candidates[usize::from(id)];
                if let Some(right) = own.iter().position(|&candidate| candidate == tag).filter(|_| own.len() > 1) {
                    let id_at =
                        |place: usize| sentence.get((at + place).wrapping_sub(2)).map_or(EDGE_ID, |word| word.0);
                    let looks = std::array::from_fn(|place| look_of(id_at(place), briefs[usize::from(id_at(place))]));
                    hashes.extend(feature_hashes(looks, lists[usize::from(id)]));
                    samples.push(Sample { id, candidates: own.len() as u8, right: right as u8 });
                }
            }
        }

        let Census { seen, numbers } = Census::of(hashes.iter().copied().map(Some));
        let (own, hashed) = (vec![Row::default(); lists.len()], vec![Row::default(); seen.len()]);
        let mut learner = Learner { samples: &samples, own, hashed, features: numbers };
        let mut run = |learner: &mut Learner<'_>, stage: &str| {
            (1..=self.epochs).for_each(|epoch| {
                job.log(format_args!("{stage}epoch {epoch}, loss {:.4}", learner.epoch(self, random)))
            });
        };
        run(&mut learner, "exact tables, ");
        let slots = Slots::fill(self.table_bits - 1, &seen, &learner.hashed);
        learner.features = slots.rows_of(hashes.into_iter().map(Some));
        learner.hashed = slots.rows;
        run(&mut learner, "");

        // A place to spare repeats the first tag, and must not win on another word's weights.
        let detail = |((&list, row), tags): ((&u32, &Row), &Vec<u8>)| {
            [list, packed(row.weights, UNIT_BIAS) & u32::MAX >> (8 * (CANDIDATES - tags.len()))]
        };
        part.array("briefs", &briefs);
        part.array("details", &Vec::from_iter(lists.iter().zip(&learner.own).zip(&candidates).map(detail)));
        part.array("slots", &Slots::written(&learner.hashed, &slots.checks));
    }
}

/// The corpus's words by their numbers, and then the lexicon's other Han words that have one of its tags.
fn types(job: &Job<'_>, corpus: &CorpusWords, counts: Vec<TagCounts>) -> Vec<Type> {
    let mut first_tags =
        FxHashMap::from_iter(corpus.index.keys().iter().zip(&counts).map(|(&key, counts)| (key, counts.0[0].0 as u8)));
    let describe = |words: &Words<'_>, word: usize, counts: TagCounts, first_tags: &FxHashMap<u64, u8>| {
        let mut features = Vec::new();
        for_each_feature(
            words,
            word,
            |key| first_tags.get(&key).map_or(0, |&tag| u64::from(tag) + 1),
            |feature| features.push(feature),
        );
        Type { key: key::word(words, word), units: words.units_of(word).len(), counts, features }
    };
    let of_corpus = |(&(example, word), counts): (&(usize, usize), TagCounts)| {
        describe(&job.train[example].words.words(), word, counts, &first_tags)
    };
    let mut types = Vec::from_iter(corpus.first.iter().zip(counts).map(of_corpus));
    for entry in job.lexicon.iter().filter(|entry| entry.symbols.iter().all(|&symbol| Kind::of(symbol) == Kind::Word)) {
        let tag = entry.tag.as_deref().and_then(|tag| job.tags.binary_search(&tag).ok());
        if let Some(tag) =
            tag.filter(|_| !entry.symbols.is_empty() && !first_tags.contains_key(&key::symbols(&entry.symbols)))
        {
            let spans = [WordSpan { start: 0, end: 0, first_unit: 0, end_unit: entry.symbols.len() as u32 }];
            let words = Words { text: &[], symbols: &entry.symbols, spans: &spans };
            types.push(describe(&words, 0, TagCounts(vec![(tag as u16, 1)]), &first_tags));
            first_tags.insert(key::symbols(&entry.symbols), tag as u8);
        }
    }
    types
}
