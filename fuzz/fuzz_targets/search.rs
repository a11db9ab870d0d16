//! Any bytes as a row, a query with its pinyin, and the lists of stop words and synonyms.
#![no_main]

use duanci::Model;
use duanci::search::{Form, Hit, Indexing, Searcher, for_each_term};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [text @ .., bits] = data else { return };
    let mut searcher = Searcher::new(&Model::builtin().unwrap(), &Default::default()).unwrap();
    if bits & 4 != 0 {
        let _ = (searcher.set_synonyms(text), searcher.set_stop_words(&text[text.len() / 2..]));
    }
    let mut positions = 0;
    for_each_term(text, Indexing::PINYIN, |term| positions = term.position + 1).unwrap();
    let mut hits =
        Vec::from_iter((0..=positions).map(|position| Hit { position, length: u32::from(bits >> 5), weight: 0.0 }));
    searcher.weigh(text, &mut hits).unwrap();
    assert!(hits.iter().all(|hit| hit.weight > 0.0 && hit.weight <= 1.0));
    let form = [Form::All, Form::Any, Form::Phrase, Form::Prefix][usize::from(bits & 3)];
    if let Ok(plan) = searcher.plan(text, form) {
        let mut terms = plan.clauses.iter().flatten().chain(&plan.hints).flatten();
        assert!(terms.all(|term| !term.text.is_empty() && !term.text.contains([' ', '"'])), "{plan}");
        // A row is found by its own text.
        assert_eq!(plan.highlights(text, Indexing::PINYIN).unwrap().is_empty(), plan.clauses.is_empty(), "{plan}");
    }
});
