//! The one table of methods, from a name to its openers and its trainer.

use duanci_core::error::{Error, Result, quoted};
use duanci_core::model::{IS_SMALL_EDITION, Part};
use duanci_core::segment::methods::{MoreCutters, OpenCutter, opener};
use duanci_core::simd::Engine;
use duanci_papers::common::{Labeller, Method};
use duanci_papers::{classifier, constrained, hmm, hybrid, ilp, ngram, perceptron, rerank};

/// The small edition's command keeps every method, since it trains them.
const HAS_PAPERS: bool = !IS_SMALL_EDITION || cfg!(feature = "train");

/// The linker can drop no method that is listed here, so the small edition lists none: its segmenter is the core's.
pub const METHODS: &[Method] = if HAS_PAPERS { ALL } else { &[] };

const ALL: &[Method] = &[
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

inventory::submit!(MoreCutters(find_cutter));

fn find_cutter(name: &str) -> Option<(u32, OpenCutter)> {
    if !HAS_PAPERS {
        return Some((u32::MAX, |part, _| Err(left_out(format!("the {} method", quoted(&part.text("method")?))))));
    }
    named(name).and_then(|method| Some((method.layout, method.cutter?)))
}

pub fn left_out(need: impl std::fmt::Display) -> Error {
    Error::unsupported(format!("this is the small edition of duanci, and {need} needs the full edition"))
}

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
    if !HAS_PAPERS {
        return Err(left_out("tagging"));
    }
    let find = |name: &str| named(name).and_then(|method| Some((method.layout, method.labeller?)));
    opener(part, "tagging", find)?(part, tags, engine)
}
