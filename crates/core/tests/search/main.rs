//! The search layer, against an index that is a plain list of each row's positions.
#![cfg(feature = "builtin")]

mod finding;
mod index;
mod marks;
mod ranking;
mod terms;

use duanci_core::Model;
use duanci_core::search::{Form, Indexing, Occurrence, Plan, QueryOptions, Searcher, Term, for_each_term};
use index::{finds, hits};

const FORMS: [Form; 4] = [Form::All, Form::Any, Form::Phrase, Form::Prefix];
const INDEXINGS: [Indexing; 2] = [Indexing::PINYIN, Indexing::PAIRS_WITH_PINYIN];

fn searcher() -> Searcher {
    Searcher::new(&Model::builtin().unwrap(), &Default::default()).unwrap()
}

fn plan(query: &str, form: Form) -> Plan {
    searcher().plan_with(query, QueryOptions::new(form, Indexing::PAIRS_WITH_PINYIN)).unwrap()
}

/// Up to `most` pieces of all kinds.
fn mixed_text(random: &mut fastrand::Rng, most: usize) -> String {
    let pieces = "中|时间|管理|的|甚么|瞭解|〇|a|B|shi|jian|Pro|α|1|234|5678|,|.|-|+|#|√|·| |\n|\u{301}|\u{200B}|½|㈱|ﷺ|が|😀|\u{E31}|\"|'|\u{1109}|\u{1165}|ü";
    let pieces = Vec::from_iter(pieces.split('|'));
    let some = Vec::from_iter((0..random.usize(2..20)).map(|_| pieces[random.usize(..pieces.len())]));
    String::from_iter((0..random.usize(1..=most)).map(|_| some[random.usize(..some.len())]))
}
