//! A line as a query, and after it a row: marks are in order and of whole characters, and rendering loses nothing.

use std::ops::Range;

use duanci::Offsets;
use duanci::search::{Excerpt, Markup};

use super::super::Choices;
use super::super::checks::Boundaries;
use super::index::hits;
use super::{query_options, split_query, with_searcher};

pub fn check([options, call, size, _]: Choices, content: &[u8]) {
    let ((query, row), has_query) = (split_query(content), call & 4 != 0);
    let row = &[if has_query { query } else { b"" }, b"\n", row].concat()[usize::from(!has_query)..];
    let plan = with_searcher(0, |searcher| searcher.plan_with(query, query_options(options)).unwrap());
    let (boundaries, size) = (Boundaries::of(row, Offsets::Utf16), (size >= 64).then_some(u32::from(size % 16)));
    if call.is_multiple_of(4) {
        let highlights = plan.highlights(row, plan.indexing).unwrap();
        assert!(!has_query || highlights.is_empty() == plan.clauses.is_empty(), "{plan}");
        return check_marks(&highlights, 0..row.len(), &boundaries);
    }
    let excerpt = plan.excerpt(row, size).unwrap();
    check_marks(&excerpt.marks, excerpt.range.clone(), &boundaries);
    assert!(!has_query || excerpt.marks.is_empty() == plan.clauses.is_empty(), "{plan}");
    if call % 4 == 1 {
        assert_eq!(plan.excerpt_at(row, size, Some(&hits(&plan, row).0)).unwrap(), excerpt, "{plan}");
    } else {
        check_rendering(&excerpt, row);
        let in_utf16 = excerpt.clone().in_utf16(row);
        for (bytes, units) in excerpt.marks.iter().zip(&in_utf16.marks).chain([(&excerpt.range, &in_utf16.range)]) {
            let span = boundaries.span(bytes);
            assert_eq!(*units, span.start as usize..span.end as usize);
        }
    }
}

fn check_marks(marks: &[Range<usize>], within: Range<usize>, boundaries: &Boundaries) {
    assert!(marks.is_sorted_by(|a, b| a.end < b.start), "{marks:?}");
    for mark in marks {
        boundaries.span(mark);
        assert!(
            within.start <= mark.start && mark.start < mark.end && mark.end <= within.end,
            "{mark:?} in {within:?}"
        );
    }
}

/// Plain text comes out as it was, and in HTML each tag is one of ours.
fn check_rendering(excerpt: &Excerpt, row: &[u8]) {
    assert_eq!(excerpt.render(row, &Markup::default()).unwrap(), row[excerpt.range.clone()]);
    let html = excerpt.render(row, &Markup::new("<", ">", "").with_html(true)).unwrap();
    let signs = Vec::from_iter(html.into_iter().filter(|byte| b"<>\"'".contains(byte)));
    assert_eq!(signs, b"<>".repeat(excerpt.marks.len()));
}
