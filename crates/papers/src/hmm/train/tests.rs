use duanci_core::simd::Engine;
use duanci_core::text::WordBuffer;

use super::*;
use crate::common::{FREE, Input, Labeller};
use crate::corpus::{Column, Sentence, parse};
use crate::hmm::open;

pub fn recipe<M: Train>(flags: &str) -> Result<M> {
    M::from_flags(flags)
}

/// Overwrites a few bytes of one section.
pub fn damaged(part: &PartWriter, random: &mut fastrand::Rng) -> PartWriter {
    let (name, mut bytes) = part.sections()[random.usize(..part.sections().len())].clone();
    for _ in 0..bytes.len().min(random.usize(1..40)) {
        let at = random.usize(..bytes.len());
        bytes[at] = [0, 1, 0x7F, 0x80, 0xFF, random.u8(..)][random.usize(..6)];
    }
    let mut part = part.clone();
    part.array(&name, &bytes);
    part
}

const CORPUS: &str =
    "我/r 爱/v 学习/n 。/w\n他/r 学习/v 汉语/n 。/w\n爱/n 是/v 学习/v\n学习/n 好/a 。/w\n我/r 学习/v 。/w\n";

fn corpus(text: &str) -> Vec<Sentence> {
    parse(text, Column::Xpos).unwrap()
}

fn trained(job: &Job<'_>, flags: &str) -> Box<dyn Labeller> {
    let part = recipe::<Recipe>(flags).unwrap().train(job).unwrap();
    open(&part.to_part().unwrap(), job.tags.len(), Engine::best()).unwrap()
}

/// The paper's formulas, counted afresh from the corpus for each factor. `None` is a probability of zero.
fn log_probability(job: &Job<'_>, lambda: f64, skips: bool, words: &[&str], tags: &[u16]) -> Option<f64> {
    let edge = job.tags.len() as u16;
    let windows = |tags: &[u16]| -> Vec<[u16; 3]> {
        [&[edge; 2], tags, &[edge]].concat().windows(3).map(|window| [window[0], window[1], window[2]]).collect()
    };
    let grams: Vec<[u16; 3]> = job.train.iter().flat_map(|example| windows(&example.tags)).collect();
    let tokens = || job.train.iter().flat_map(|e| e.sentence.words.iter().zip(windows(&e.tags).into_iter().skip(1)));
    let thede = |count: usize, total: usize, lower: f64| {
        let weight = 1.0 - 1.0 / ((count as f64 + 1.0).log2() + 2.0);
        weight * count as f64 / total.max(1) as f64 + (1.0 - weight) * lower
    };
    let count = |wanted: &dyn Fn(&[u16; 3]) -> bool| grams.iter().filter(|gram| wanted(gram)).count();
    let transition = |[a, b, c]: [u16; 3]| {
        let single = (count(&|gram| gram[2] == c) + 1) as f64 / (grams.len() + job.tags.len() + 1) as f64;
        let pair = thede(count(&|gram| gram[1..] == [b, c]), count(&|gram| gram[1] == b), single);
        thede(count(&|gram| *gram == [a, b, c]), count(&|gram| gram[..2] == [a, b]), pair)
    };
    let emission = |occurrences: &dyn Fn(&str) -> usize, window: [u16; 3]| {
        let counts = |part: std::ops::Range<usize>| {
            let alike = tokens().filter(|token| token.1[part.clone()] == window[part.clone()]);
            alike.fold((0, 0), |(hits, all), token| (hits + occurrences(token.0), all + 1))
        };
        let (alone, left, right) = (counts(1..2), counts(0..2), counts(1..3));
        let [left, right] = [left, right].map(|side| thede(side.0, side.1, alone.0 as f64 / alone.1 as f64).ln());
        (alone.0 > 0).then_some(lambda * left + (1.0 - lambda) * right)
    };
    let normalised =
        |[a, b, c]: [u16; 3]| transition([a, b, c]) / (0..=edge).map(|c| transition([a, b, c])).sum::<f64>();
    let mut sum: f64 = windows(tags).into_iter().map(|gram| normalised(gram).ln()).sum();
    for (&word, window) in words.iter().zip(windows(tags).into_iter().skip(1)) {
        sum += if tokens().any(|token| token.0 == word) {
            emission(&|seen| usize::from(seen == word), window)?
        } else {
            let seen: Vec<f64> =
                word.chars().filter_map(|c| emission(&|seen| seen.matches(c).count(), window)).collect();
            let terms = if skips { seen.len() } else { word.chars().count() };
            let unseen = (terms - seen.len()) as f64 * (0.1 / count(&|gram| gram[2] == window[1]) as f64).ln();
            (!seen.is_empty()).then(|| (seen.iter().sum::<f64>() + unseen) / terms as f64)?
        };
    }
    Some(sum)
}

#[test]
fn the_list_is_every_possible_tagging_scored_by_the_formulas() {
    let sentences = corpus(CORPUS);
    let job = crate::common::train::new_job(Task::Tag, &crate::hmm::METHOD, &sentences, &[]).unwrap();
    let words = ["学习", "爱好语", "爱", "学习"];
    let buffer: WordBuffer = words.iter().collect();
    let input = Input { words: buffer.words(), given: &[] };
    let tags = job.tags.len() as u16;
    for (lambda, skips) in [(0.0, false), (0.3, false), (0.3, true), (1.0, true)] {
        let unknown = if skips { "seen-characters" } else { "characters" };
        let mut hmm = trained(&job, &format!("--lambda {lambda} --unknown {unknown}"));
        let list = hmm.n_best(input, &[FREE; 4], 100).unwrap();
        let all = (0..tags.pow(4)).map(|number| [0, 1, 2, 3].map(|at| number / tags.pow(at) % tags));
        let possible: Vec<_> =
            all.filter_map(|tags| Some((tags, log_probability(&job, lambda, skips, &words, &tags)?))).collect();
        assert_eq!((list.len(), possible.len()), (24, 24));
        assert!(list.is_sorted_by(|a, b| a.score >= b.score));
        for (tags, expected) in possible {
            let found = list.iter().find(|entry| entry.tags == tags).unwrap();
            assert!((found.score as f64 / SCALE - expected).abs() < 0.04, "{lambda} {tags:?}");
        }
        let mut best = [FREE; 4];
        hmm.label(input, &mut best);
        assert_eq!(list[0].tags, best);
        let fixed = hmm.n_best(input, &[FREE, FREE, tags - 1, FREE], 100).unwrap();
        assert!(fixed.len() == 12 && fixed.iter().all(|entry| entry.tags[2] == tags - 1));
    }
}

#[test]
fn an_unknown_word_chooses_among_its_likeliest_tags_on_each_back_end() {
    // Of twenty tags, the first two are rarer than the others, which tie.
    let others = ('一'..).step_by(3).zip((0..20).flat_map(|tag| vec![tag; if tag < 2 { 1 } else { 3 }]));
    let sentences = corpus(&String::from_iter(others.map(|(other, tag)| format!("猫{other}/t{tag:02}\n"))));
    let job = crate::common::train::new_job(Task::Tag, &crate::hmm::METHOD, &sentences, &[]).unwrap();
    let part = recipe::<Recipe>("").unwrap().train(&job).unwrap().to_part().unwrap();
    let buffer = WordBuffer::from_iter(["猫猫"]);
    for engine in Engine::available() {
        let mut hmm = open(&part, job.tags.len(), engine).unwrap();
        let list = hmm.n_best(Input { words: buffer.words(), given: &[] }, &[FREE], 100).unwrap();
        let mut tags = Vec::from_iter(list.iter().map(|entry| entry.tags[0]));
        tags.sort_unstable();
        assert_eq!(tags, Vec::from_iter(2..18));
    }
}

#[test]
fn an_alphabetic_corpus_guesses_by_suffix_and_shape() {
    let sentences = corpus("walking/G\ntalking/G\nlong/J\nstrong/J\nwrong/J\nReading/P\nwalked/D\n");
    let job = crate::common::train::new_job(Task::Tag, &crate::hmm::METHOD, &sentences, &[]).unwrap();
    let guess = |flags: &str, word: &str| {
        let (buffer, mut tags) = (WordBuffer::from_iter([word]), [FREE]);
        trained(&job, flags).label(Input { words: buffer.words(), given: &[] }, &mut tags);
        job.tags[usize::from(tags[0])]
    };
    assert_eq!(["parking", "oblong", "Peking", "used"].map(|word| guess("", word)), ["G", "J", "P", "D"]);
    assert_eq!(guess("--suffix-length 1", "parking"), "J");
    assert_eq!(guess("--unknown characters", "used"), "J");
}

#[test]
fn flags_out_of_range_or_at_odds_are_refused() {
    for flags in ["--lambda 1.1", "--lambda NaN", "--suffix-length 5", "--rare 0"] {
        assert!(recipe::<Recipe>(flags).is_err(), "{flags}");
    }
    let sentences = corpus(CORPUS);
    let job = crate::common::train::new_job(Task::Tag, &crate::hmm::METHOD, &sentences, &[]).unwrap();
    assert!(recipe::<Recipe>("--unknown characters --suffix-length 2").unwrap().train(&job).is_err());
}

#[test]
fn damaged_tables_give_an_error_or_some_tags() {
    let (sentences, mut random) = (corpus(CORPUS), fastrand::Rng::with_seed(16));
    let job = crate::common::train::new_job(Task::Tag, &crate::hmm::METHOD, &sentences, &[]).unwrap();
    let buffer: WordBuffer = ["我", "学习", "爱好语", "Rust", "爱", "。"].iter().collect();
    let input = Input { words: buffer.words(), given: &[] };
    for flags in ["", "--unknown suffix"] {
        let part = recipe::<Recipe>(flags).unwrap().train(&job).unwrap();
        for _ in 0..1000 {
            if let Ok(mut hmm) = open(&damaged(&part, &mut random).to_part().unwrap(), job.tags.len(), Engine::best()) {
                let mut tags = [FREE; 6];
                assert!(!hmm.n_best(input, &tags, 5).unwrap().is_empty());
                hmm.label(input, &mut tags);
                assert!(tags.iter().all(|&tag| usize::from(tag) < job.tags.len()));
            }
        }
    }
}
