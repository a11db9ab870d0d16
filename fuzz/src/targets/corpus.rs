//! A corpus, or a text with its entities marked. Now and then a method is trained on the corpus, and scored.

use duanci::Options;
use duanci::extract::MarkedText;
use duanci::train::{Corpus, Task, Trainer, score};

use super::{Choices, is_one_in, pick};

pub fn check([method, task, call, _]: Choices, content: &[u8]) {
    let text = String::from_utf8_lossy(content);
    if call.is_multiple_of(4) {
        check_reading(&text, MarkedText::parse, MarkedText::len);
    } else if let Some(corpus) = check_reading(&text, Corpus::parse, Corpus::len)
        && is_one_in(256, content)
    {
        check_training(&corpus, method, task);
    }
}

/// A file has no more sentences than lines, and reads the same with Windows's line ends.
fn check_reading<T: std::fmt::Debug>(
    text: &str,
    parse: fn(&str) -> duanci::Result<T>,
    len: fn(&T) -> usize,
) -> Option<T> {
    let read = parse(text).ok()?;
    assert!(len(&read) <= text.split(['\n', '\r']).count(), "{read:?}");
    if !text.contains('\r') {
        assert_eq!(format!("{:?}", parse(&text.replace('\n', "\r\n")).unwrap()), format!("{read:?}"));
    }
    Some(read)
}

fn check_training(corpus: &Corpus, method: u8, task: u8) {
    let method = pick(&Vec::from_iter(Trainer::methods()), method);
    let tasks = [Task::Segment, Task::Tag, Task::Joint, Task::Chunk].into_iter().cycle();
    let trainer = tasks.skip(task.into()).find_map(|task| Trainer::new(task, method).ok()).unwrap();
    let quick: [&[&str]; 4] =
        [&["--epochs", "1", "--table-bits", "8"], &["--epochs", "1"], &["--iterations", "3"], &[]];
    let trainer = quick.into_iter().find_map(|flags| trainer.clone().flags(flags).ok()).unwrap();
    if let Ok(model) = trainer.train(corpus) {
        model.verify().unwrap();
        score(&model, &Options::default(), corpus).expect("a model scores its own corpus");
    }
}
