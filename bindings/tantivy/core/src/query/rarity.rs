//! How many rows have a phrase, by the dictionary of terms alone.

use std::io;

use duanci_core::search::QueryTerm;
use tantivy::postings::TermInfo;
use tantivy::query::Bm25StatisticsProvider;
use tantivy::schema::Field;
use tantivy::{InvertedIndexReader, Searcher, Term};

/// A prefix with fewer completions is cheap to read, however common.
const MANY_COMPLETIONS: usize = 32;

/// Visits each term that starts with `prefix`, for as long as `visit` says to go on.
pub fn for_each_completion(
    index: &InvertedIndexReader,
    prefix: &str,
    mut visit: impl FnMut(&TermInfo) -> io::Result<bool>,
) -> io::Result<()> {
    // No UTF-8 holds this byte.
    let end = [prefix.as_bytes(), &[0xFF]].concat();
    let mut terms = index.terms().range().ge(prefix).lt(end).into_stream()?;
    while terms.advance() && visit(terms.value())? {}
    Ok(())
}

/// The rows of a prefix's completions added up. The count stops, and gives none, if those are many and reach half of
/// the rows.
pub fn rows_with_prefix(searcher: &Searcher, field: Field, prefix: &str) -> tantivy::Result<Option<u64>> {
    let (all, mut rows, mut completions, mut is_common) = (searcher.total_num_docs()?, 0, 0, false);
    for segment in searcher.segment_readers() {
        for_each_completion(&*segment.inverted_index(field)?, prefix, |term| {
            (rows, completions) = (rows + u64::from(term.doc_freq), completions + 1);
            is_common = completions >= MANY_COMPLETIONS && 2 * rows >= all;
            Ok(!is_common)
        })?;
    }
    Ok((!is_common).then_some(rows.min(all)))
}

/// An estimate: the rows of its rarest term.
pub fn rows_with(
    searcher: &Searcher,
    statistics: &dyn Bm25StatisticsProvider,
    field: Field,
    phrase: &[QueryTerm],
) -> tantivy::Result<u64> {
    if let [QueryTerm { text, is_prefix: true, .. }] = phrase {
        return rows_with_prefix(searcher, field, text)?.map_or_else(|| statistics.total_num_docs(), Ok);
    }
    let mut least = None;
    for term in phrase.iter().filter(|term| !term.is_prefix) {
        let rows = statistics.doc_freq(&Term::from_field_text(field, &term.text))?;
        least = Some(rows.min(least.unwrap_or(rows)));
        if rows == 0 {
            break;
        }
    }
    Ok(least.unwrap_or(0))
}
