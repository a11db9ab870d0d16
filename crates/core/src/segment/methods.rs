//! From the name in a model file to its decoder.
//!
//! This crate knows only `ngram`. A crate that brings other methods says so as the program loads, so that there is one
//! `Model` and one `Segmenter`, which open whatever is linked.

use crate::cutter::Cutter;
use crate::error::{Error, Result};
use crate::model::Part;
use crate::ngram;
use crate::simd::Engine;

/// Opening reads a few sizes and nothing else, so that a handle is cheap to make.
pub type OpenCutter = fn(&Part, Engine) -> Result<Box<dyn Cutter>>;

/// Gives the newest layout and the opener of a method that this crate lacks. Submit one to `inventory`.
pub struct MoreCutters(pub fn(name: &str) -> Option<(u32, OpenCutter)>);
inventory::collect!(MoreCutters);

pub fn open_cutter(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    let find = |name: &str| match name {
        ngram::NAME => Some((ngram::LAYOUT, ngram::open as OpenCutter)),
        _ => inventory::iter::<MoreCutters>().find_map(|more| more.0(name)),
    };
    opener(part, "segmentation", find)?(part, engine)
}

/// A layout that is newer than this build would read as other numbers, so it is refused.
pub fn opener<F>(part: &Part, job: &str, find: impl Fn(&str) -> Option<(u32, F)>) -> Result<F> {
    let (name, layout) = (part.text("method")?, part.layout()?);
    let (newest, open) = find(&name)
        .ok_or_else(|| Error::unsupported(format!("this library does not know the {job} method {name:?}")))?;
    if !(1..=newest).contains(&layout) {
        return Err(Error::unsupported(format!(
            "this library does not know layout {layout} of the {name} method, only those up to {newest}; upgrade duanci"
        )));
    }
    Ok(open)
}
