//! A row of the table of methods.

use super::cutter::Cutter;
use super::labeller::Labeller;
use crate::error::Result;
use crate::model::Part;
use crate::simd::Engine;

/// Opening reads a few sizes and nothing else, so that a handle is cheap to make.
type OpenCutter = fn(&Part, Engine) -> Result<Box<dyn Cutter>>;
/// The number is that of the part's tags.
type OpenLabeller = fn(&Part, usize, Engine) -> Result<Box<dyn Labeller>>;

pub struct Method {
    /// As `--method` and model files spell it.
    pub name: &'static str,
    /// The layout that training writes. The openers read every layout up to it, by [`Part::layout`].
    pub layout: u32,
    pub cutter: Option<OpenCutter>,
    pub labeller: Option<OpenLabeller>,
    pub trainer: Trainer,
}

#[cfg(feature = "train")]
type Trainer = super::train::Trainer;
#[cfg(not(feature = "train"))]
type Trainer = ();

/// `trainer!(train::Recipe)` fills [`Method::trainer`], and names nothing in a build without training.
macro_rules! trainer {
    ($recipe:ty) => {{
        #[cfg(feature = "train")]
        {
            $crate::methods::common::train::Trainer::of::<$recipe>()
        }
    }};
}
pub(crate) use trainer;
