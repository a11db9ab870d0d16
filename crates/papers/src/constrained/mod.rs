//! The constrained tagger (Zhao and Marcus, 2012), as published and compiled for speed.

pub mod compact;
pub mod entry;
mod guesser;
pub mod pairs;
#[cfg(feature = "train")]
pub mod train;

use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::simd::Engine;

use crate::common::{Labeller, Method, trainer};
use crate::ratnaparkhi;

pub const METHOD: Method =
    Method { name: "constrained", layout: 1, cutter: None, labeller: Some(open), trainer: trainer!(train::Recipe) };

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    Ok(match part.text("features")?.as_str() {
        compact::NAME => compact::open(part, tags, engine)?,
        ratnaparkhi::NAME => Box::new(ratnaparkhi::Ratnaparkhi::open(part, tags, engine)?),
        _ => return Err(part.damaged("features", "not a known feature set")),
    })
}
