//! Any bytes as a row of either revision, a query with its pinyin, and the lists of stop words and synonyms.
#![no_main]

use duanci::Model;
use duanci::search::{Form, Hit, Indexing, Markup, QueryOptions, Ranker, Searcher, Statistics, for_each_term};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [text @ .., bits] = data else { return };
    let mut searcher = Searcher::new(&Model::builtin().unwrap(), &Default::default()).unwrap();
    if bits & 4 != 0 {
        let _ = (searcher.set_synonyms(text), searcher.set_stop_words(&text[text.len() / 2..]));
    }
    let (indexing, mut positions) = (if bits & 8 != 0 { Indexing::PAIRS_WITH_PINYIN } else { Indexing::PINYIN }, 0);
    for_each_term(text, indexing, |term| {
        assert!((1..=240).contains(&term.text.len()) && term.range.start <= term.reach && term.reach <= text.len());
        positions = term.position + 1;
    })
    .unwrap();
    let mut hits =
        Vec::from_iter((0..=positions).map(|position| Hit { position, length: u32::from(bits >> 5), weight: 0.0 }));
    searcher.weigh(text, &mut hits).unwrap();
    assert!(hits.iter().all(|hit| hit.weight > 0.0 && hit.weight <= 1.0));

    let form = [Form::All, Form::Any, Form::Phrase, Form::Prefix][usize::from(bits & 3)];
    for query in [text, &text[..text.len() / 3]] {
        let options = QueryOptions::new(form, indexing).with_fuzzy(bits & 16 != 0);
        let Ok(plan) = searcher.plan_with(query, options) else { continue };
        assert!(
            plan.phrases().flatten().all(|term| !term.text.is_empty() && !term.text.contains([' ', '"'])),
            "{plan}"
        );
        let mut ranker = Ranker::new(&plan, Statistics { rows: 9, mean_length: 9.0 }, |_, _| 1).unwrap();
        // A row is found by its own text.
        assert_eq!(ranker.score(&mut searcher, &[query]).unwrap() > 0.0, !plan.clauses.is_empty(), "{plan}");
        assert_eq!(plan.highlights(query, indexing).unwrap().is_empty(), plan.clauses.is_empty(), "{plan}");
        let excerpt = plan.excerpt(text, (bits >> 5 > 0).then_some(u32::from(bits >> 5))).unwrap();
        let shown = excerpt.render(text, &Markup::default()).unwrap();
        assert_eq!(shown, text[excerpt.range.clone()]);
        assert!(excerpt.in_utf16(text).marks.is_sorted_by(|a, b| a.end <= b.start));
    }
});
