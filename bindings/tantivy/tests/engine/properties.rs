//! Random queries in every form, against a reading of each row's terms by brute force.

use std::collections::HashMap;

use duanci_tantivy::duanci::search::{Phrase, Plan, for_each_term};
use tantivy::collector::Count;

use super::*;

const PIECES: &str = "北京 北京市 上海 大学 火车站 时间 管理 的 有 有 有 猫 站 第3章 iPhone15 iphone 1 GPT-4 Wi-Fi Pro Max sudo \
    速冻 3.5 13800005678 # ， C++ √ bei jing sh";
const TYPED_ONLY: &str = "beijingsh bj iphone1 GPT- shang sj wif prom 5678 \" * ( 狗";

/// The terms at each position.
fn terms_of(row: &str, indexing: Indexing) -> Vec<Vec<String>> {
    let mut positions: Vec<Vec<String>> = Vec::new();
    for_each_term(row, indexing, |term| {
        positions.resize(term.position as usize + 1, Vec::new());
        positions[term.position as usize].push(term.text.to_owned());
    })
    .unwrap();
    positions
}

fn matches(plan: &Plan, row: &[Vec<String>]) -> bool {
    let has = |phrase: &Phrase| {
        row.windows(phrase.len()).any(|stretch| {
            phrase.iter().zip(stretch).all(|(wanted, terms)| {
                terms
                    .iter()
                    .any(|term| if wanted.is_prefix { term.starts_with(&wanted.text) } else { *term == wanted.text })
            })
        })
    };
    let mut met = plan.clauses.iter().map(|phrases| phrases.iter().any(has));
    if plan.needs_all { !plan.clauses.is_empty() && met.all(|is_met| is_met) } else { met.any(|is_met| is_met) }
}

fn text_of(random: &mut fastrand::Rng, pieces: &[&str], most: usize) -> String {
    let count = random.usize(1..=most);
    String::from_iter(
        (0..count).flat_map(|_| [*random.choice(pieces).unwrap(), if random.u8(..4) == 0 { " " } else { "" }]),
    )
}

#[test]
fn every_query_finds_just_its_rows_and_pruning_changes_no_score() {
    let mut random = fastrand::Rng::with_seed(1);
    let pieces = Vec::from_iter(PIECES.split_whitespace());
    let typed_pieces = Vec::from_iter(PIECES.split_whitespace().chain(TYPED_ONLY.split(' ')));
    // The ending makes 有 a common character with many completions.
    let ending = |number: u32| format!("有{}", char::from_u32(0x5000 + number % 50).unwrap());
    let rows = Vec::from_iter((0..400).map(|number| text_of(&mut random, &pieces, 7) + &ending(number)));
    let mut queries_with_rows = 0;
    for tokenizer in [PAIRS, PAIRS_WITH_PINYIN, TEXT_WITH_PINYIN] {
        let mut index = Reopened::new(tokenizer, &rows);
        let indexing = index.planner.plan("", Form::All).unwrap().indexing;
        let terms = Vec::from_iter(rows.iter().map(|row| terms_of(row, indexing)));
        let all = index.searcher.search(&tantivy::query::AllQuery, &DocSetCollector).unwrap();
        let numbers: HashMap<_, _> = all.into_iter().map(|address| (address, index.number(address) as usize)).collect();
        for form in [Form::All, Form::Any, Form::Phrase, Form::Prefix].repeat(60) {
            let text = text_of(&mut random, &typed_pieces, if form == Form::Any { 5 } else { 2 });
            let plan = index.planner.plan(&text, form).unwrap();
            let (query, context) = (to_query(BODY, &plan), format!("{text:?} as {form:?} in {tokenizer}: {plan}"));
            let expected = Vec::from_iter((0..rows.len()).filter(|&number| matches(&plan, &terms[number])));
            assert_eq!(index.searcher.search(&query, &Count).unwrap(), expected.len(), "{context}");

            // A boost hides the query's own pruning from the collector.
            let unpruned = index.top(&BoostQuery::new(query.box_clone(), 1.0), rows.len());
            let mut found = Vec::from_iter(unpruned.iter().map(|hit| numbers[&hit.1]));
            found.sort_unstable();
            assert_eq!(found, expected, "{context}");
            for count in [3, 50, rows.len()] {
                let scores = |hits: &[(Score, DocAddress)]| Vec::from_iter(hits.iter().take(count).map(|hit| hit.0));
                assert_eq!(scores(&index.top(&query, count)), scores(&unpruned), "{context}");
            }
            queries_with_rows += usize::from(!expected.is_empty());
        }
    }
    assert!(queries_with_rows > 300, "only {queries_with_rows} queries found a row");
}

#[test]
fn the_longest_queries_run() {
    let mut index = Reopened::new(PAIRS_WITH_PINYIN, &["北京市", "a1"]);
    let characters = String::from_iter((0..256).flat_map(|number| [char::from_u32(0x5300 + number).unwrap(), ' ']));
    for text in ["a1".repeat(256), "beijingsh".repeat(56), "北".repeat(512), "b ".repeat(256), characters] {
        for form in [Form::All, Form::Any, Form::Phrase, Form::Prefix] {
            assert_eq!(index.orders(&text, form)[0].len(), index.find(&text, form).len());
        }
    }
}
