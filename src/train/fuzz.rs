//! The way in for the corpus fuzzer, which cannot reach training otherwise.

use super::{Job, METHODS};
use crate::corpus::{Column, Extras, evaluate, parse};
use crate::{Model, Options};

/// Reads `data` as a corpus and, if it is short, trains the method that its length picks and scores it.
pub fn fuzz_corpus(data: &[u8]) {
    let Ok(corpus) = crate::text::encoding::decode(data, None).and_then(|text| parse(&text, Column::Xpos)) else {
        return;
    };
    let method = &METHODS[data.len() % METHODS.len()];
    let task = method.tasks[data.len() / METHODS.len() % method.tasks.len()];
    let flags = (method.add_flags)(clap::Command::new("train")).get_matches_from(["train"]);
    if data.len() < 300
        && let Ok(job) = Job::new(task, method.name, &corpus, &[])
        && let Ok(sections) = (method.train)(&flags, &job)
    {
        let model = job.finish(sections).and_then(|file| Model::from_bytes(&file)).expect("a trained model opens");
        evaluate(&model, &Options::default(), &corpus, &Extras::default()).expect("a model scores its own corpus");
    }
}
