//! The methods, and the one table from a name to its openers and its trainer.

pub mod builtin;
pub mod common;
pub mod papers;

use common::{Cutter, Labeller, Method};

use crate::error::{Error, Result};
use crate::model::Part;
use crate::simd::Engine;

pub const METHODS: &[Method] = &[
    builtin::ngram::METHOD,
    builtin::perceptron::METHOD,
    builtin::constrained::METHOD,
    papers::hmm::METHOD,
    papers::rerank::METHOD,
    papers::hybrid::METHOD,
    papers::ilp::METHOD,
    papers::classifier::MAXENT,
    papers::classifier::SVM,
    papers::classifier::CRF,
];

pub fn named(name: &str) -> Option<&'static Method> {
    METHODS.iter().find(|method| method.name == name)
}

pub fn open_cutter(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    opener(part, "segmentation", |method| method.cutter)?(part, engine)
}

/// Opens the method of a part that has `tags` tags, which is at least one.
pub fn open_labeller(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    opener(part, "tagging", |method| method.labeller)?(part, tags, engine)
}

/// A layout that is newer than this build would read as other numbers, so it is refused.
fn opener<F>(part: &Part, job: &str, choose: impl Fn(&Method) -> Option<F>) -> Result<F> {
    let (name, layout) = (part.text("method")?, part.layout()?);
    let (method, open) = named(&name)
        .and_then(|method| Some((method, choose(method)?)))
        .ok_or_else(|| Error::unsupported(format!("this library does not know the {job} method {name:?}")))?;
    if !(1..=method.layout).contains(&layout) {
        return Err(Error::unsupported(format!(
            "this library does not know layout {layout} of the {name} method, only those up to {}; upgrade duanci",
            method.layout
        )));
    }
    Ok(open)
}
