//! The constrained tagger.

use super::method::Labeller;
use crate::error::{Error, Result};
use crate::model::Part;
use crate::simd::Engine;

pub fn open(_part: &Part, _tags: usize, _engine: Engine) -> Result<Box<dyn Labeller>> {
    Err(Error::unsupported("this method is not implemented yet"))
}
