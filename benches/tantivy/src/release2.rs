//! The queries that release 2's adapter made of a plan, to measure against.

use duanci_tantivy_core::duanci_core::search::{Phrase, Plan};
use tantivy::Term;
use tantivy::query::{
    BooleanQuery, BoostQuery, DisjunctionMaxQuery, EmptyQuery, Occur, PhrasePrefixQuery, PhraseQuery, Query, TermQuery,
};
use tantivy::schema::{Field, IndexRecordOption};

const HINT_SHARE: f32 = 0.5;

/// A plan as a query on one field.
pub fn to_query(field: Field, plan: &Plan) -> Box<dyn Query> {
    let each = |phrases: &[Phrase]| Vec::from_iter(phrases.iter().map(|phrase| phrase_query(field, phrase)));
    let clause = |phrases: &Vec<Phrase>| -> Box<dyn Query> {
        match &phrases[..] {
            [only] => phrase_query(field, only),
            several => Box::new(DisjunctionMaxQuery::new(each(several))),
        }
    };
    let clauses = Vec::from_iter(plan.clauses.iter().map(clause));
    let words = if plan.needs_all { BooleanQuery::intersection(clauses) } else { BooleanQuery::union(clauses) };
    if plan.hints.is_empty() {
        return Box::new(words);
    }
    let hints = BoostQuery::new(Box::new(BooleanQuery::union(each(&plan.hints))), HINT_SHARE);
    Box::new(BooleanQuery::new(vec![(Occur::Must, Box::new(words)), (Occur::Should, Box::new(hints))]))
}

fn phrase_query(field: Field, phrase: &Phrase) -> Box<dyn Query> {
    let mut terms = Vec::from_iter(phrase.iter().map(|term| Term::from_field_text(field, &term.text)));
    match phrase.last() {
        None => Box::new(EmptyQuery),
        Some(last) if last.is_prefix => {
            let mut query = PhrasePrefixQuery::new(terms);
            // Release 2 asked for u32::MAX, which aborts.
            query.set_max_expansions(10_000);
            Box::new(query)
        }
        Some(_) if terms.len() == 1 => Box::new(TermQuery::new(terms.remove(0), IndexRecordOption::WithFreqs)),
        Some(_) => Box::new(PhraseQuery::new(terms)),
    }
}
