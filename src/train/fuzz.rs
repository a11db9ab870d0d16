//! The way in for the corpus fuzzer.

use duanci_core::segment::Options;

use super::corpus::Corpus;
use super::evaluate::score;
use super::trainer::Trainer;
use crate::methods::METHODS;

/// Reads `data` as a corpus and, if it is short, trains the method that its length picks and scores it.
pub fn fuzz_corpus(data: &[u8]) {
    let Ok(corpus) = duanci_core::text::encoding::decode(data, None).and_then(|text| Corpus::parse(&text)) else {
        return;
    };
    let method = &METHODS[data.len() % METHODS.len()];
    let task = method.trainer.tasks[data.len() / METHODS.len() % method.trainer.tasks.len()];
    if data.len() < 300
        && let Ok(model) = Trainer::new(task, method.name).and_then(|trainer| trainer.train(&corpus))
    {
        score(&model, &Options::default(), &corpus).expect("a model scores its own corpus");
    }
}
