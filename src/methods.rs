//! The one table of methods, from a name to its openers and its trainer.

use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::segment::methods::{MoreCutters, opener};
use duanci_core::simd::Engine;
use duanci_papers::common::{Labeller, Method};
use duanci_papers::{classifier, constrained, hmm, hybrid, ilp, ngram, perceptron, rerank};

pub const METHODS: &[Method] = &[
    ngram::METHOD,
    perceptron::METHOD,
    constrained::METHOD,
    hmm::METHOD,
    rerank::METHOD,
    hybrid::METHOD,
    ilp::METHOD,
    classifier::MAXENT,
    classifier::SVM,
    classifier::CRF,
];

inventory::submit!(MoreCutters(|name| named(name).and_then(|method| Some((method.layout, method.cutter?)))));

/// A C linker takes from an archive only the objects that are called, so this brings in the submission above.
#[inline(never)]
pub fn keep_linked() {
    std::hint::black_box(());
}

pub fn named(name: &str) -> Option<&'static Method> {
    METHODS.iter().find(|method| method.name == name)
}

/// Opens the method of a part that has `tags` tags, which is at least one.
pub fn open_labeller(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    let find = |name: &str| named(name).and_then(|method| Some((method.layout, method.labeller?)));
    opener(part, "tagging", find)?(part, tags, engine)
}
