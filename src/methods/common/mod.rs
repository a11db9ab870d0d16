//! What a method must do, and what all methods may use.

mod cutter;
mod labeller;
mod method;
pub mod spelling;
#[cfg(feature = "train")]
pub mod train;

pub use cutter::{Cutter, Cutting, Demands, Evidence, Solver};
pub use labeller::{FREE, Input, Labeller, Labelling};
pub use method::Method;
pub(crate) use method::trainer;
