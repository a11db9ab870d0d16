use duanci_core::cutter::Cutter;
use duanci_core::model::Part;
use duanci_core::text::{Gaps, Limits, Units, WordBuffer};

use super::sample::{BOUNDARY, Label};
use super::*;
use crate::common::FREE;
use crate::corpus::Sentence;
use crate::decode::lattice::Position;

/// Sentences over a few common words, with many rare names and a number.
pub fn corpus(seed: u64, sentences: usize) -> Vec<Sentence> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut sentence = |_| {
        let mut pick = |words: &str| random.choice(words.split(' ').collect::<Vec<_>>()).unwrap().to_owned();
        let given = "伟 芳 娜 敏 静 丽 强 磊 军 洋 勇 艳 杰 涛";
        let name = pick("王 李 张 刘 陈") + &pick(given) + &pick(given);
        let (verb, object) = (pick("研究 喜欢 看 学习 发展"), pick("研究 生命 大学 研究生 书 经济"));
        let words = [name, verb, pick("3 25 三"), pick("个 本"), object, pick("。 ，")];
        let tags = ["nr", "v", "m", "q", "n", "w"].map(str::to_owned);
        Sentence { words: words.to_vec(), tags: tags.to_vec(), ..Sentence::default() }
    };
    (0..sentences).map(&mut sentence).collect()
}

pub fn recipe<M: Train>(flags: &str) -> M {
    M::from_flags(flags).unwrap()
}

pub fn units_of(text: &str) -> (Units, Limits) {
    let (units, mut limits) = (Units::from_symbols(WordBuffer::from_iter([text]).symbols()), Limits::default());
    units.rule_limits(&mut limits);
    (units, limits)
}

pub fn cut(cutter: &mut dyn Cutter, units: &Units, limits: &Limits) -> Gaps {
    let mut cuts = Gaps::default();
    cuts.reset(units.len());
    cutter.cut(units, limits, &mut cuts);
    cuts
}

/// Checks that the best result and an N-best list keep random limits, and that the list is in order.
pub fn check_limits_and_lists(cutter: &mut dyn Cutter) {
    let mut random = fastrand::Rng::with_seed(5);
    for sentences in corpus(9, 120).chunks(6) {
        let text: Vec<String> = sentences.iter().map(|sentence| sentence.words.concat()).collect();
        let (units, mut limits) = units_of(&text.join(if random.bool() { " " } else { "" }));
        for longest in [40, 3, 3] {
            let start = random.usize(..units.len());
            limits.require(start, units.len().min(start + random.usize(1..=longest)));
        }
        let list = cutter.n_best(&units, &limits, 8).unwrap();
        assert_eq!(list[0].cuts, cut(cutter, &units, &limits));
        assert!(list.is_sorted_by_key(|entry| -entry.score));
        for (rank, entry) in list.iter().enumerate() {
            assert!(limits.cut.iter().all(|gap| entry.cuts.contains(gap)));
            assert!(limits.join.iter().all(|gap| !entry.cuts.contains(gap)));
            assert!(entry.tags.is_empty() || entry.tags.len() == entry.cuts.spans().count());
            assert!(list[..rank].iter().all(|other| (&other.cuts, &other.tags) != (&entry.cuts, &entry.tags)));
        }
    }
}

fn trained(flags: &str, sentences: &[Sentence]) -> Part {
    let job = crate::common::train::new_job(Task::Joint, &crate::hybrid::METHOD, sentences, &[]).unwrap();
    recipe::<Recipe>(flags).train(&job).unwrap().to_part().unwrap()
}

#[test]
fn every_variant_learns_known_and_unknown_words_and_repeats_itself() {
    let (train, dev) = (corpus(1, 150), corpus(2, 30));
    for flags in [
        "",
        "--policy error-driven --folds 3",
        "--no-shared-positions --no-rare-words",
        "--k-best 1 --cutoff 1 --unknown-tags 1",
    ] {
        let job = crate::common::train::new_job(Task::Joint, &crate::hybrid::METHOD, &train, &dev).unwrap();
        let recipe = recipe::<Recipe>(&format!("--epochs 3 {flags}"));
        let sections = recipe.train(&job).unwrap();
        assert!(sections.sections() == recipe.train(&job).unwrap().sections());
        assert!(job.score_on_dev("", || Ok(sections)).unwrap() > Some(97.0), "{flags}");
        trained(flags, &train[..1]);
    }
}

#[test]
fn cross_validation_finds_a_frequent_word_that_one_fold_alone_has() {
    let mut train = corpus(1, 60);
    train[..6].iter_mut().for_each(|sentence| sentence.words[4] = "看书个本".to_owned());
    let job = crate::common::train::new_job(Task::Joint, &crate::hybrid::METHOD, &train, &[]).unwrap();
    let recipe = recipe::<Recipe>("--epochs 2 --folds 3");
    let (missed, examples) = (recipe.cross_validate(&job).unwrap(), job.train.iter().collect::<Vec<_>>());
    let word = tagged_words(&job.train[0]).nth(4).unwrap();
    assert!(Vocabulary::new(&recipe, &examples, 6, &FxHashSet::default()).spellings[&word].slot.is_none());
    assert!(Vocabulary::new(&recipe, &examples, 6, &missed).spellings[&word].slot.is_some());
    assert!(!missed.contains(&tagged_words(&job.train[0]).nth(1).unwrap()));
}

/// Each analysis of the list must score as the best of its spellings does, feature by feature.
#[test]
fn the_tables_score_an_analysis_as_its_features_do() {
    let train = corpus(1, 60);
    let (job, recipe) = (
        crate::common::train::new_job(Task::Joint, &crate::hybrid::METHOD, &train, &[]).unwrap(),
        recipe::<Recipe>(""),
    );
    let examples: Vec<_> = job.train.iter().collect();
    let vocabulary = Vocabulary::new(&recipe, &examples, 6, &FxHashSet::default());
    let (mut learner, samples) = Learner::new(&recipe, &examples, vocabulary, job.tags.len(), 1).unwrap();
    samples.iter().for_each(|sample| learner.learn(Engine::best(), sample));
    let values = compile::rounded(&learner.weights);
    let mut analyser = Analyser::open(&sections(&learner).to_part().unwrap(), Engine::best()).unwrap();
    for sample in &samples[..5] {
        analyser.text.symbols = sample.symbols.to_vec();
        analyser.text.limits.reset(sample.symbols.len());
        let list = analyser.n_best(20);
        assert_eq!(list.len(), 20);
        for (score, words) in list {
            let (mut paths, mut start) = (vec![Vec::new()], 0);
            for word in words {
                let (span, vocabulary) = (start..word.end as usize, &learner.weights.vocabulary);
                let mut spellings = Vec::new();
                if let Some(id) =
                    vocabulary.spellings.get(&(&sample.symbols[span.clone()], word.tag)).and_then(|ways| ways.entry)
                {
                    spellings.push(vec![(start, Label::Entry(id))]);
                }
                if let Some(slot) = vocabulary.slots.iter().position(|&tag| tag == word.tag) {
                    spellings.push(
                        span.clone()
                            .map(|unit| (unit, Label::Character(Position::of(unit, &span), slot as u8)))
                            .collect(),
                    );
                }
                paths = paths
                    .iter()
                    .flat_map(|path| spellings.iter().map(move |last| [&path[..], last].concat()))
                    .collect();
                start = span.end;
            }
            let score_of = |mut path: Vec<_>| {
                let mut features = Vec::new();
                path.push((start, BOUNDARY));
                learner.add_unshared(sample, &path, &[], 1.0, &mut features);
                let places = features.iter().map(|term| learner.weights.place(term.0));
                places.map(|place| values.get(place).map_or(0, |&value| i64::from(value))).sum::<i64>()
            };
            assert_eq!(paths.into_iter().map(score_of).max(), Some(score));
        }
    }
}

#[test]
fn limits_hold_and_lists_are_distinct() {
    let mut cutter = crate::hybrid::open(&trained("--epochs 2", &corpus(1, 60)), Engine::best()).unwrap();
    check_limits_and_lists(&mut *cutter);
    let (units, limits) = units_of(" ");
    assert!(cut(&mut *cutter, &units, &limits).iter().eq([0, 1]));
}

#[test]
fn the_tagger_keeps_any_fixed_tag() {
    let part = trained("--epochs 2 --unknown-tags 2", &corpus(1, 60));
    let mut labeller = crate::hybrid::labeller::open(&part, 6, Engine::best()).unwrap();
    let words = WordBuffer::from_iter(["王小明", "研究", "3", "本", "书"]);
    let input = crate::common::Input { words: words.words(), given: &[] };
    for (word, tag) in (0..5).flat_map(|word| (0..6).map(move |tag| (word, tag))) {
        let mut tags = [FREE; 5];
        tags[word] = tag;
        let list = labeller.n_best(input, &tags, 4).unwrap();
        labeller.label(input, &mut tags);
        assert_eq!((list.len(), &list[0].tags[..]), (4, &tags[..]));
        assert!(list.iter().all(|entry| entry.tags[word] == tag && entry.tags.len() == 5));
        assert!((1..4).all(|rank| list[..rank].iter().all(|other| other.tags != list[rank].tags)));
    }
}
