//! A line as a query, and after it a row: what a plan finds in a plain index, and how the row is ranked.

use duanci::search::{Hit, Plan, QueryOptions, Ranker, Searcher, Statistics};

use super::super::Choices;
use super::index::{finds, hits};
use super::{han_runs, query_options, split_query, with_searcher};

pub fn check([options, call, start, length]: Choices, content: &[u8]) {
    let ((query, row), options) = (split_query(content), query_options(options));
    with_searcher(0, |searcher| match call % 8 {
        0 | 1 => check_finds_itself(searcher, query, options),
        2 | 3 => {
            let Some(run) = han_runs(content).cycle().nth(usize::from(call >> 3)) else { return };
            let run = &run[3 * (usize::from(start) % (run.len() / 3))..];
            let plan = searcher.plan_with(&run[..run.len().min(3 + 3 * usize::from(length % 40))], options).unwrap();
            // Revision 1 folds a character by the word that it is in, of which the query may have only a part.
            assert!(finds(&plan, content) || !options.indexing.pairs, "{plan}");
        }
        4 => {
            let hit = |position| Hit { position, length: u32::from(length % 8), weight: 0.0 };
            let mut hits = Vec::from_iter((0..row.len() as u32 / 2).step_by(1 + usize::from(start % 4)).map(hit));
            searcher.weigh(row, &mut hits).unwrap();
            assert!(hits.iter().all(|hit| hit.weight > 0.0 && hit.weight <= 1.0), "{hits:?}");
        }
        _ => {
            let plan = searcher.plan_with(query, options).unwrap();
            check_ranking(searcher, &plan, if call & 8 == 0 { row } else { content });
        }
    });
}

pub fn check_finds_itself(searcher: &mut Searcher, query: &[u8], options: QueryOptions) {
    let plan = searcher.plan_with(query, options).unwrap();
    for phrase in plan.phrases() {
        assert!(phrase.iter().all(|term| !term.text.is_empty() && !term.text.contains([' ', '"'])), "{plan}");
        assert!(phrase.split_last().unwrap().1.iter().all(|term| !term.is_prefix), "{plan}");
    }
    assert_eq!(finds(&plan, query), !plan.clauses.is_empty(), "{plan}");
}

/// The score from the text is that from the index's hits, is within their bound, and tells whether the row matches.
fn check_ranking(searcher: &mut Searcher, plan: &Plan, row: &[u8]) {
    let mut ranker = Ranker::new(plan, Statistics { rows: 99, mean_length: 9.0 }, |phrase, _| phrase as u64).unwrap();
    let (hits, length) = hits(plan, row);
    let score = ranker.score(searcher, &[row]).unwrap();
    assert_eq!(ranker.score_hits(searcher, &[row], &hits, length).unwrap(), score, "{plan}");
    assert!(score <= ranker.bound(&hits, length).unwrap() && score <= ranker.bound(&hits, 0).unwrap(), "{plan}");
    if plan.needs_all {
        assert_eq!(score >= 1.0, finds(plan, row), "{score} for {plan}");
    } else {
        assert_eq!(score > 0.0, finds(plan, row), "{score} for {plan}");
    }
}
