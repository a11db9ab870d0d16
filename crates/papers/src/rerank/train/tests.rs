use duanci_core::simd::Engine;
use duanci_core::text::WordBuffer;

use super::*;
use crate::common::{FREE, Input, Labeller};
use crate::corpus::Sentence;
use crate::hmm::train::tests::{damaged, recipe};
use crate::rerank::open;

/// Sentences in which the tag of 会 follows from the verb two words back, and that of a rare word from
/// the order of its characters. An HMM sees neither.
fn corpus(count: usize, seed: u64) -> Vec<Sentence> {
    let mut random = fastrand::Rng::with_seed(seed);
    let sentence = |_| {
        let (verb, tag) = [("开", "n"), ("想", "v")][random.usize(..2)];
        let other = random.char('\u{6000}'..'\u{7000}');
        let (rare, rare_tag) = if random.bool() { (format!("子{other}"), "a") } else { (format!("{other}子"), "n") };
        Sentence {
            words: [verb, "了", "会", &rare, "。"].map(String::from).to_vec(),
            tags: ["v", "u", tag, rare_tag, "w"].map(String::from).to_vec(),
            heads: vec![0, 1, 1, 1, 1],
            relations: ["root", "aux", "obj", "obl", "punct"].map(String::from).to_vec(),
            ..Sentence::default()
        }
    };
    (0..count).map(sentence).collect()
}

fn sections(job: &Job<'_>, flags: &str) -> PartWriter {
    recipe::<Recipe>(&format!("--folds 4 --parser-folds 2 {flags}")).unwrap().train(job).unwrap()
}

fn opened(job: &Job<'_>, part: &PartWriter) -> Result<Box<dyn Labeller>> {
    open(&part.to_part()?, job.tags.len(), Engine::best())
}

#[test]
fn each_update_and_group_learns_what_it_can_see() {
    let (train, test) = (corpus(200, 1), corpus(40, 2));
    let job = crate::common::train::new_job(Task::Tag, &crate::rerank::METHOD, &train, &[]).unwrap();
    let test = crate::common::train::new_job(Task::Tag, &crate::rerank::METHOD, &train, &test).unwrap().dev;
    for (flags, expected) in [
        ("", [true, true]),
        ("--update collins --exact-gains", [true, true]),
        ("--update regularized --penalty 0.1", [true, true]),
        ("--features ngrams", [true, false]),
        ("--features dependencies", [true, false]),
        ("--features affixes", [false, true]),
        ("--candidates 1", [false, false]),
    ] {
        let mut reranker = opened(&job, &sections(&job, flags)).unwrap();
        let mut errors = [0, 0];
        for example in &test {
            let mut tags = [FREE; 5];
            reranker.label(example.input(), &mut tags);
            errors[0] += usize::from(tags[2] != example.tags[2]);
            errors[1] += usize::from(tags[3] != example.tags[3]);
        }
        assert_eq!(errors.map(|errors| errors <= 3), expected, "{flags}: {errors:?}");
    }
}

#[test]
fn a_paragraphs_list_combines_those_of_its_sentences() {
    let train = corpus(200, 1);
    let job = crate::common::train::new_job(Task::Tag, &crate::rerank::METHOD, &train, &[]).unwrap();
    let mut reranker = opened(&job, &sections(&job, "--candidates 4")).unwrap();
    let buffer: WordBuffer = corpus(3, 3).iter().flat_map(|sentence| &sentence.words).collect();
    let input = Input { words: buffer.words(), given: &[] };
    let mut tags = [FREE; 15];
    let all = reranker.n_best(input, &tags, 100).unwrap();
    assert_eq!(all.len(), 4 * 4 * 4);
    assert!(all.is_sorted_by(|a, b| a.score >= b.score));
    assert!((0..all.len()).all(|rank| all[..rank].iter().all(|earlier| earlier.tags != all[rank].tags)));
    let head = reranker.n_best(input, &tags, 3).unwrap();
    assert!(head.iter().map(|entry| entry.score).eq(all[..3].iter().map(|entry| entry.score)));
    assert!(reranker.n_best(input, &tags, 0).unwrap().is_empty());
    reranker.label(input, &mut tags);
    assert_eq!(all[0].tags, tags);

    let endless: WordBuffer = std::iter::repeat_n("会", 200).collect();
    let mut tags = [FREE; 200];
    tags[64] = 0;
    reranker.label(Input { words: endless.words(), given: &[] }, &mut tags);
    assert!(tags[64] == 0 && !tags.contains(&FREE));
}

#[test]
fn tiny_corpora_train_to_the_same_bytes_with_or_without_trees() {
    for count in [1, 3, 30] {
        let mut train = corpus(count, 4);
        for has_trees in [true, false] {
            let job = crate::common::train::new_job(Task::Tag, &crate::rerank::METHOD, &train, &[]).unwrap();
            let part = sections(&job, "");
            assert_eq!(part.sections(), sections(&job, "").sections());
            assert_eq!(part.to_part().unwrap().has("parser.relation_count"), has_trees);
            assert_eq!(recipe::<Recipe>("--features dependencies").unwrap().train(&job).is_ok(), has_trees);
            assert!(recipe::<Recipe>("--penalty 1").unwrap().train(&job).is_err());
            train.iter_mut().for_each(|sentence| (sentence.heads, sentence.relations) = Default::default());
        }
    }
}

#[test]
fn damaged_tables_give_an_error_or_some_tags() {
    let (train, mut random) = (corpus(50, 1), fastrand::Rng::with_seed(17));
    let job = crate::common::train::new_job(Task::Tag, &crate::rerank::METHOD, &train, &[]).unwrap();
    let part = sections(&job, "");
    for _ in 0..1500 {
        if let Ok(mut reranker) = opened(&job, &damaged(&part, &mut random)) {
            let (input, mut tags) = (job.train[0].input(), [FREE; 5]);
            assert!(!reranker.n_best(input, &tags, 5).unwrap().is_empty());
            reranker.label(input, &mut tags);
            assert!(tags.iter().all(|&tag| usize::from(tag) < job.tags.len()));
        }
    }
}
