//! Training the built-in segmenter: an averaged perceptron with a margin and feature dropout.

mod double_array;
mod features;
mod tables;

use duanci_core::error::Result;
use duanci_core::model::PartWriter;
use duanci_core::simd::{Engine, dispatch};
use duanci_core::text::{Gaps, Limits};

use super::layout::WORD_GAPS;
use crate::common::train::{Job, Task, Train, settings};
use crate::decode::cuts::CutDecoder;
use crate::learn::Averaged;
use features::{FOLDS, Features, Row, TYPE_IDS};
use tables::Skeleton;

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        /// Passes over the corpus
        epochs: u32 = or(24).within(1..=1000),
        /// A pair of characters needs this many occurrences to get weights [default: 1 to 5, by the corpus's size]
        cutoff: Option<u32> = at_least(1),
        /// How many updates' worth each gap must be right by
        margin: u32 = or(16).within(1..=200),
        /// The percentage of features that each pass hides
        dropout: u8 = or(15).within(0..=99),
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment];
    const USES_LEXICON: bool = true;

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let units: usize = job.train.iter().map(|example| example.words.symbols().len()).sum();
        let mut features = Features::new(job, self.cutoff.unwrap_or((1 + units / 400_000).min(5) as u32));
        let mut skeleton = Skeleton::new(&features)?;
        let mut sentences: Vec<Sentence> =
            (0..job.train.len()).map(|number| Sentence::new(job, number, &mut features)).collect();
        let mut learner = Learner::new(self, features.weights, job.seed);
        let sections =
            |skeleton: &Skeleton, learner: &Learner| skeleton.fill(&features, &learner.weights.mean(), learner.margin);
        for epoch in 1..=self.epochs {
            let label = format!("epoch {epoch}/{}", self.epochs);
            learner.random.shuffle(&mut sentences);
            let progress = job.progress(&label, sentences.len());
            progress.wrap_iter(sentences.iter()).for_each(|sentence| _ = learner.learn(sentence));
            progress.finish_and_clear();
            job.score_on_dev(label, || Ok(sections(&skeleton, &learner)))?;
        }
        for (word, entry) in
            job.vocabulary(&mut *super::open(&sections(&skeleton, &learner).to_part()?, Engine::best())?)
        {
            if let [first, second] = *word
                && let pair = [first, second].map(|symbol| features.ids[usize::from(symbol)])
                && pair.iter().all(|&id| id > TYPE_IDS)
            {
                skeleton.add_entry(pair, entry);
            }
        }
        Ok(sections(&skeleton, &learner))
    }
}

struct Sentence {
    units: usize,
    gold: Gaps,
    /// Each feature, with the place of its first gap. Place `g + 2` is gap `g`, as in the decoder.
    features: Vec<(u32, Row)>,
    /// Where each group of features that are dropped together ends.
    group_ends: Vec<u32>,
}

impl Sentence {
    fn new(job: &Job<'_>, number: usize, features: &mut Features) -> Self {
        let words = &job.train[number].words;
        let (ids, fold) = (features.padded_ids(words.symbols()), job.fold_of(number, FOLDS));
        let (mut rows, mut group_ends, mut classes) = (Vec::new(), Vec::new(), Vec::new());
        for place in 0..ids.len() - 1 {
            for feature in features.of_unit(ids[place], Some(ids[place + 1])) {
                rows.push((place as u32, features.row(feature)));
                group_ends.push(rows.len() as u32);
            }
            classes.extend(features.words_at(&ids[place..]).filter_map(|word| features.words[word].class(Some(fold))));
            for class in classes.drain(..) {
                rows.extend(Features::of_class(class).map(|feature| (place as u32, features.row(feature))));
                group_ends.push(rows.len() as u32);
            }
        }
        Self { units: ids.len() - 2, gold: words.cuts(), features: rows, group_ends }
    }
}

struct Learner {
    weights: Averaged,
    margin: f32,
    dropout: u8,
    random: fastrand::Rng,
    engine: Engine,
    decoder: CutDecoder,
    active: Vec<(u32, Row)>,
}

impl Learner {
    fn new(recipe: &Recipe, weights: usize, seed: u64) -> Self {
        Self {
            weights: Averaged::new(weights),
            margin: recipe.margin as f32,
            dropout: recipe.dropout,
            random: fastrand::Rng::with_seed(seed),
            engine: Engine::best(),
            decoder: CutDecoder::default(),
            active: Vec::new(),
        }
    }

    /// One step. Returns whether the gold cuts failed to win by the margin.
    fn learn(&mut self, sentence: &Sentence) -> bool {
        self.active.clear();
        let mut start = 0;
        for &end in &sentence.group_ends {
            if self.random.u8(..100) >= self.dropout {
                self.active.extend_from_slice(&sentence.features[start..end as usize]);
            }
            start = end as usize;
        }
        let rival = self.best_rival(sentence);
        let wrong = rival != sentence.gold;
        if wrong {
            self.update(sentence, &rival);
        }
        self.weights.tick();
        wrong
    }

    /// The best cuts when each wrong gap is given the margin.
    fn best_rival(&mut self, sentence: &Sentence) -> Gaps {
        let mut scores = vec![0.0_f32; 2 * (CutDecoder::room(sentence.units) + 2 * WORD_GAPS)];
        for &(place, row) in &self.active {
            let weights = &self.weights.current()[row.first as usize..][..2 * usize::from(row.gaps)];
            scores[2 * place as usize..].iter_mut().zip(weights).for_each(|(score, weight)| *score += weight);
        }
        for gap in 0..=sentence.units {
            scores[2 * (gap + 2)] += if sentence.gold.contains(gap) { -self.margin } else { self.margin };
        }
        // Updates are whole numbers, so nothing is lost in rounding.
        let column = |first: usize| -> Vec<i16> {
            scores[first..].iter().step_by(2).map(|score| score.clamp(-4096.0, 4096.0) as i16).collect()
        };
        let (own, links, mut limits, mut rival) = (column(4), column(3), Limits::default(), Gaps::default());
        limits.reset(sentence.units);
        rival.reset(sentence.units);
        dispatch!(self.engine, |simd| self.decoder.decode(simd, sentence.units, &own, &links, &limits, &mut rival));
        rival
    }

    fn update(&mut self, sentence: &Sentence, rival: &Gaps) {
        let mut changes = vec![0_i8; 2 * (sentence.units + 2 * WORD_GAPS)];
        let difference = |of: &dyn Fn(&Gaps) -> bool| i8::from(of(&sentence.gold)) - i8::from(of(rival));
        for gap in 0..sentence.units {
            changes[2 * (gap + 2)] = difference(&|cuts| cuts.contains(gap));
            changes[2 * (gap + 2) + 1] = difference(&|cuts| cuts.contains(gap) == cuts.contains(gap + 1));
        }
        for &(place, row) in &self.active {
            let changes = &changes[2 * place as usize..][..2 * usize::from(row.gaps)];
            for (index, &change) in changes.iter().enumerate().filter(|(_, change)| **change != 0) {
                self.weights.update(row.first as usize + index, change.into());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::corpus::{Column, parse};

    #[test]
    fn a_separable_corpus_is_learned_by_the_margin_and_the_tables_keep_it() {
        let corpus =
            parse("我们 明天 去 图书馆\n他 在 图书馆 看 书\n明 年 我 去 中华人民共和国\n天 很 蓝\n", Column::Xpos)
                .unwrap();
        let job = crate::common::train::new_job(Task::Segment, &crate::perceptron::METHOD, &corpus, &corpus).unwrap();
        let recipe = Recipe { epochs: 60, cutoff: Some(1), margin: 8, dropout: 0 };
        let mut features = Features::new(&job, 1);
        let sentences: Vec<_> = (0..corpus.len()).map(|number| Sentence::new(&job, number, &mut features)).collect();
        let mut learner = Learner::new(&recipe, features.weights, 1);
        let violations: Vec<_> =
            (0..60).map(|_| sentences.iter().filter(|sentence| learner.learn(sentence)).count()).collect();
        assert!(violations[0] > 0 && violations[59] == 0, "{violations:?}");
        assert_eq!(job.score_on_dev("", || recipe.train(&job)).unwrap(), Some(100.0));
    }

    #[test]
    fn the_slots_hold_the_vocabulary_s_entries() {
        let corpus = parse(&"我们 明天 去 北京\n他们 明天 在 北京 看 天\n".repeat(3), Column::Xpos).unwrap();
        let job = crate::common::train::new_job(Task::Segment, &crate::perceptron::METHOD, &corpus, &[]).unwrap();
        let sections = Recipe { epochs: 3, cutoff: Some(1), margin: 8, dropout: 0 }.train(&job).unwrap();
        let model = duanci_core::Model::from_bytes(&job.finish(sections).unwrap()).unwrap();
        let mut blocks = duanci_core::segment::blocks::Blocks::new(&model, Engine::best()).unwrap();
        blocks.cut_next("他们在北京看我们明天去".as_bytes(), 0, &[]);
        let entry = |pair: &[u16]| blocks.vocabulary.get(pair).map_or(0, |entry| entry.0);
        let expected = Vec::from_iter(blocks.units.symbols().windows(2).map(entry));
        assert_eq!(expected.iter().filter(|&&entry| entry != 0).count(), 4);
        assert!(blocks.cutter.pair_entries().unwrap().iter().zip(expected).all(|(&slot, entry)| slot as u8 == entry));
    }
}
