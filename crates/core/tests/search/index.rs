//! An index that is a plain list of a row's positions. The fuzz targets use it too.

use super::{Occurrence, Plan, Term, for_each_term};

/// What an engine would report of a row, and its length.
pub fn hits(plan: &Plan, row: impl AsRef<[u8]>) -> (Vec<Occurrence>, u64) {
    let mut positions: Vec<Vec<String>> = Vec::new();
    let add = |term: &Term<'_>| {
        positions.resize(term.position as usize + 1, Vec::new());
        positions[term.position as usize].push(term.text.to_owned());
    };
    for_each_term(row, plan.indexing, add).unwrap();
    let mut hits = Vec::new();
    for (phrase, wanted) in (0..).zip(plan.phrases()) {
        for (position, stretch) in (0..).zip(positions.windows(wanted.len())) {
            let fits = stretch.iter().zip(wanted).all(|(terms, wanted)| {
                terms.iter().any(|term| *term == wanted.text || (wanted.is_prefix && term.starts_with(&wanted.text)))
            });
            hits.extend(fits.then_some(Occurrence { phrase, column: 0, position }));
        }
    }
    (hits, positions.len() as u64)
}

pub fn finds(plan: &Plan, row: impl AsRef<[u8]>) -> bool {
    let (hits, mut first) = (hits(plan, row).0, 0);
    let is_met = |clause: &&Vec<_>| {
        first += clause.len();
        hits.iter().any(|hit| (first - clause.len()..first).contains(&(hit.phrase as usize)))
    };
    let met = plan.clauses.iter().filter(is_met).count();
    met > 0 && (met == plan.clauses.len() || !plan.needs_all)
}
