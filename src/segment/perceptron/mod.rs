//! The perceptron segmenter.

use super::method::Cutter;
use crate::error::{Error, Result};
use crate::model::Part;
use crate::simd::Engine;

pub fn open(_part: &Part, _engine: Engine) -> Result<Box<dyn Cutter>> {
    Err(Error::unsupported("this method is not implemented yet"))
}
