//! Each variant, trained on a made-up language and opened as a host would open it.

use duanci_core::simd::Engine;

use super::*;
use crate::common::FREE;
use crate::constrained::open;
use crate::corpus::Sentence;

const VARIANTS: [&str; 7] = [
    "",
    "--features ratnaparkhi",
    "--constraints none --beam 1",
    "--constraints bigram --lookahead",
    "--constraints trigram --beam 2 --cutoff 1 --threshold 0.9",
    "--exact --lookahead",
    "--exact --constraints none",
];

/// `研究` is a verb after `要` and a noun after `的`. The other words are mostly new, and their endings tell their tags.
fn corpus(sentences: usize, seed: u64) -> Vec<Sentence> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut phrase = || {
        let han: String = (0..2).map(|_| random.char('丁'..'龠')).collect();
        let latin: String = (0..4).map(|_| random.lowercase()).collect();
        let pairs = match random.u8(..4) {
            0 => [("要".to_owned(), "d"), ("研究".to_owned(), "v")],
            1 => [("的".to_owned(), "u"), ("研究".to_owned(), "n")],
            2 => [("，".to_owned(), "w"), if random.bool() { (han + "化", "v") } else { (han + "者", "n") }],
            _ => [("，".to_owned(), "w"), if random.bool() { (latin + "ize", "v") } else { (latin + "ness", "n") }],
        };
        pairs.map(|(word, tag)| (word, tag.to_owned()))
    };
    let sentence = |_| {
        let (words, tags) = (0..4).flat_map(|_| phrase()).unzip();
        Sentence { words, tags, ..Sentence::default() }
    };
    (0..sentences).map(sentence).collect()
}

fn train(flags: &str, job: &Job<'_>) -> Result<PartWriter> {
    <Recipe as crate::common::train::Settings>::from_flags(flags)?.train(job)
}

fn job<'a>(train: &'a [Sentence], dev: &'a [Sentence]) -> Job<'a> {
    crate::common::train::new_job(Task::Tag, &crate::constrained::METHOD, train, dev).unwrap()
}

#[test]
fn every_variant_learns_contexts_and_endings_and_keeps_fixed_tags() {
    let (sentences, unseen) = (corpus(150, 1), corpus(20, 2));
    let (job, unseen) = (job(&sentences, &[]), job(&sentences, &unseen).dev);
    for flags in VARIANTS {
        let sections = train(flags, &job).unwrap();
        assert!(sections.sections() == train(flags, &job).unwrap().sections(), "{flags}");
        for engine in Engine::available() {
            let mut tagger = open(&sections.to_part().unwrap(), job.tags.len(), engine).unwrap();
            for example in &unseen {
                let mut tags = vec![FREE; example.tags.len()];
                tagger.label(example.input(), &mut tags);
                assert_eq!(tags, example.tags, "{flags}: {:?}", example.sentence.words);
                let strange = Vec::from_iter(example.tags.iter().map(|tag| (tag + 1) % job.tags.len() as u16));
                tags = strange.iter().enumerate().map(|(word, &tag)| if word % 3 == 0 { FREE } else { tag }).collect();
                tagger.label(example.input(), &mut tags);
                assert!((0..tags.len()).all(|word| word % 3 == 0 && tags[word] != FREE || tags[word] == strange[word]));
            }
        }
    }
}

#[test]
fn tag_sets_of_any_size_train() {
    for size in [1, 63, 64, 255, 256] {
        let word = |number: u32| char::from_u32(0xAC00 + number).unwrap().to_string();
        let sentence =
            |number| Sentence { words: vec![word(number)], tags: vec![format!("t{number}")], ..Sentence::default() };
        let sentences: Vec<Sentence> = (0..12).flat_map(|_| (0..size).map(sentence)).collect();
        let job = job(&sentences, &[]);
        let part = train("--folds 2", &job).unwrap().to_part().unwrap();
        assert_eq!(part.text("features").unwrap() == "compact", size < 256);
        let mut tagger = open(&part, job.tags.len(), Engine::best()).unwrap();
        for example in &job.train[..size as usize] {
            let mut tags = [FREE];
            tagger.label(example.input(), &mut tags);
            assert_eq!(tags[..], example.tags);
        }
        assert_eq!(train("--exact --folds 2 --epochs 1", &job).is_ok(), size <= 128);
    }
}

#[test]
fn flags_that_clash_are_refused() {
    let sentences = corpus(3, 1);
    for flags in ["--features compact --beam 2", "--constraints none --lookahead", "--exact --beam 2", "--threshold 1"]
    {
        assert!(train(flags, &job(&sentences, &[])).is_err(), "{flags}");
    }
}

#[test]
fn damaged_sections_give_an_error_or_some_tags() {
    let (sentences, unseen, mut random) = (corpus(3, 1), corpus(3, 2), fastrand::Rng::with_seed(14));
    let (job, unseen) = (job(&sentences, &[]), job(&sentences, &unseen).dev);
    for flags in VARIANTS {
        let sound = train(flags, &job).unwrap();
        for (name, bytes) in sound.sections().iter().flat_map(|section| [section; 12]) {
            let (mut sections, mut bytes, odds) = (sound.clone(), bytes.clone(), random.u8(1..9));
            bytes.iter_mut().for_each(|byte| *byte = if random.u8(..odds) == 0 { random.u8(..) } else { *byte });
            bytes.truncate(if odds > 6 { bytes.len() / 128 * 64 } else { bytes.len() });
            sections.array(name, &bytes);
            let Ok(mut tagger) = open(&sections.to_part().unwrap(), job.tags.len(), Engine::best()) else { continue };
            for example in job.train.iter().chain(&unseen) {
                let mut tags = vec![FREE; example.tags.len()];
                tagger.label(example.input(), &mut tags);
                assert!(tags.iter().all(|&tag| usize::from(tag) < job.tags.len()), "{flags}: {name}");
            }
        }
    }
}
