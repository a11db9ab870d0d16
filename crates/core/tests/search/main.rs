//! The search layer, against an index that is a plain list of each row's positions.
#![cfg(feature = "builtin")]

mod finding;
mod marks;
mod ranking;
mod terms;

use duanci_core::Model;
use duanci_core::search::{Form, Indexing, Occurrence, Plan, QueryOptions, Searcher, Term, for_each_term};

const FORMS: [Form; 4] = [Form::All, Form::Any, Form::Phrase, Form::Prefix];
const INDEXINGS: [Indexing; 2] = [Indexing::PINYIN, Indexing::PAIRS_WITH_PINYIN];

fn searcher() -> Searcher {
    Searcher::new(&Model::builtin().unwrap(), &Default::default()).unwrap()
}

fn plan(query: &str, form: Form) -> Plan {
    searcher().plan_with(query, QueryOptions::new(form, Indexing::PAIRS_WITH_PINYIN)).unwrap()
}

/// What an engine would report of a row, and its length.
fn hits(plan: &Plan, row: impl AsRef<[u8]>) -> (Vec<Occurrence>, u64) {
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

fn finds(plan: &Plan, row: impl AsRef<[u8]>) -> bool {
    let (hits, mut first) = (hits(plan, row).0, 0);
    let is_met = |clause: &&Vec<_>| {
        first += clause.len();
        hits.iter().any(|hit| (first - clause.len()..first).contains(&(hit.phrase as usize)))
    };
    let met = plan.clauses.iter().filter(is_met).count();
    met > 0 && (met == plan.clauses.len() || !plan.needs_all)
}

/// Up to `most` pieces of all kinds.
fn mixed_text(random: &mut fastrand::Rng, most: usize) -> String {
    let pieces = "中|时间|管理|的|甚么|瞭解|〇|a|B|shi|jian|Pro|α|1|234|5678|,|.|-|+|#|√|·| |\n|\u{301}|\u{200B}|½|㈱|ﷺ|が|😀|\u{E31}|\"|'|\u{1109}|\u{1165}|ü";
    let pieces = Vec::from_iter(pieces.split('|'));
    let some = Vec::from_iter((0..random.usize(2..20)).map(|_| pieces[random.usize(..pieces.len())]));
    String::from_iter((0..random.usize(1..=most)).map(|_| some[random.usize(..some.len())]))
}
