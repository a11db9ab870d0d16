//! The terms of both revisions are short and in order, and pinyin only adds to them.

use std::hash::{Hash, Hasher};

use duanci::Offsets;
use duanci::search::{Indexing, Term, for_each_term};
use xxhash_rust::xxh3::Xxh3Default;

use super::super::checks::Boundaries;
use super::super::{Choices, is_one_in, pick};

pub fn check([revision, ..]: Choices, text: &[u8]) {
    let pairs = [Indexing::PAIRS, Indexing::PAIRS_WITH_PINYIN];
    let indexings = pick(&[pairs, pairs, [Indexing::default(), Indexing::PINYIN]], revision);
    // The longest term, and what counts as encoded data, are longer than an input.
    let text = &text.repeat(if is_one_in(32, text) { 12 } else { 1 })[..];
    let boundaries = Boundaries::of(text, Offsets::None);
    let [plain, with_pinyin] = indexings.map(|indexing| {
        let (mut positions, mut end, mut unspoken) = (0, 0, Xxh3Default::new());
        let visit = |term: &Term<'_>| {
            assert!((1..=240).contains(&term.text.len()) && !term.text.contains([' ', '"']), "{term:?}");
            boundaries.span(&term.range);
            boundaries.span(&(term.range.end..term.reach));
            if !term.is_alternative {
                assert!(term.range.start >= end, "{term:?}");
                (positions, end) = (positions + 1, term.range.end);
            }
            assert_eq!(term.position + 1, positions);
            if term.text.starts_with(['\'', '-']) {
                assert!(indexing.pinyin && term.is_alternative, "{term:?}");
            } else {
                (term.text, &term.range, term.reach, term.position).hash(&mut unspoken);
            }
        };
        for_each_term(text, indexing, visit).unwrap();
        unspoken.finish()
    });
    assert_eq!(plain, with_pinyin, "pinyin changed the other terms");
}
