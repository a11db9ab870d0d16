//! A row of the table of methods.

use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::segment::methods::OpenCutter;
use duanci_core::simd::Engine;

use super::labeller::Labeller;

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
            $crate::common::train::Trainer::of::<$recipe>()
        }
    }};
}
pub(crate) use trainer;
