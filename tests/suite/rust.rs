//! The conveniences of Rust hosts.

use duanci::train::{Corpus, Task, Trainer, score};
use duanci::{ErrorKind, Mode, Model, Offsets, Options, Segmenter, Tagger};

use crate::common::*;

#[test]
fn views_have_the_text_the_tag_and_the_span() {
    let options = Options::builder().offsets(Offsets::Characters).drop_space(true).build();
    let mut tagger = Tagger::new(&Model::builtin().unwrap(), &options).unwrap();
    let views: Vec<_> = tagger.cut("我们 去北京").unwrap().collect();
    assert_eq!(Vec::from_iter(views.iter().map(ToString::to_string)), ["我们/r", "去/v", "北京/ns"]);
    assert_eq!((views[2].range(), views[2].span().unwrap().start), (10..16, 4));
    // The words outlive the handle.
    let words: Vec<&str> = tagger.clone().cut("我们 去北京").unwrap().rev().map(|token| token.text()).collect();
    assert_eq!(words, ["北京", "去", "我们"]);
}

#[test]
fn a_clone_has_the_options_and_the_latest_dictionaries() {
    let mut segmenter =
        Segmenter::new(&Model::builtin().unwrap(), &Options::builder().mode(Mode::Search).build()).unwrap();
    segmenter.set_dictionaries(&with_dictionary("天去图").dictionaries);
    let mut clone = segmenter.clone();
    assert_eq!(clone.fingerprint(), segmenter.fingerprint());
    assert_eq!(clone.segment("明天去图书馆").unwrap(), segmenter.segment("明天去图书馆").unwrap());
    assert!(format!("{clone:?}").contains("mode: Search"));
}

#[test]
fn one_call_cuts_on_many_threads() {
    std::thread::scope(|scope| {
        for repeats in 0..8 {
            scope.spawn(move || {
                assert_eq!(duanci::cut(&"我们去北京。".repeat(repeats)), ["我们", "去", "北京", "。"].repeat(repeats))
            });
        }
    });
}

#[test]
fn the_trainer_writes_what_the_command_does() {
    let (scratch, path) = (Scratch::new(), fixture("corpus.txt"));
    output_of(
        &[
            "train",
            "--task",
            "tag",
            "--method",
            "constrained",
            "--epochs",
            "3",
            "--seed",
            "7",
            "--out",
            &scratch.path("model"),
            &path,
        ],
        "",
    );
    let (corpus, trainer) = (Corpus::open(&path).unwrap(), Trainer::new(Task::Tag, "constrained").unwrap());
    let model = trainer.clone().flags(["--epochs", "3"]).unwrap().seed(7).train(&corpus).unwrap();
    assert!(model.as_bytes() == std::fs::read(scratch.path("model")).unwrap());
    assert!(score(&model, &Options::default(), &corpus).unwrap().get("tag_accuracy").unwrap() > 90.0);
    assert!(trainer.flags(["--epoch", "3"]).unwrap_err().to_string().contains("--epochs"));
    assert_eq!(Trainer::new(Task::Chunk, "hmm").unwrap_err().kind(), ErrorKind::Argument);
}
