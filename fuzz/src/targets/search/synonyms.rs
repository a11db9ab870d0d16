//! A line as a query, and after it a list of synonyms or of stop words, in any encoding.

use duanci::search::{Form, QueryOptions, Searcher};

use super::super::Choices;
use super::index::finds;
use super::plans::check_finds_itself;
use super::{han_runs, query_options, split_query, with_searcher};

pub fn check([options, call, ..]: Choices, content: &[u8]) {
    let ((query, list), options) = (split_query(content), query_options(options));
    with_searcher(1, |searcher| {
        searcher.set_stop_words("").unwrap();
        searcher.set_synonyms("").unwrap();
        let outcome = match call % 4 {
            0 => return check_group(searcher, content, options),
            1 => searcher.set_stop_words(list),
            _ => searcher.set_synonyms(list),
        };
        // No list may lose a row that has the query's very text. A list's first line is a query that has its words.
        if outcome.is_ok() {
            check_finds_itself(searcher, if call & 4 == 0 { query } else { split_query(list).0 }, options);
        }
    });
}

/// Of two words on a line, each finds the other.
fn check_group(searcher: &mut Searcher, content: &[u8], options: QueryOptions) {
    let mut words = han_runs(content).map(|run| &run[..run.len().min(3 * 8)]);
    let (Some(first), Some(second)) = (words.next(), words.next()) else { return };
    searcher.set_synonyms(format!("{first}, {second}")).unwrap();
    for (query, row) in [(first, second), (second, first)] {
        let plan = searcher.plan_with(query, options).unwrap();
        assert!(finds(&plan, row) || options.form == Form::Phrase, "{plan} misses {row}");
    }
}
