//! What a method must do, and what all methods may use.

mod labeller;
mod method;
mod score_table;
pub mod spelling;
pub mod tags;
#[cfg(feature = "train")]
pub mod train;

pub use labeller::{FREE, Input, Labeller, Labelling};
pub use method::Method;
pub(crate) use method::trainer;
pub use score_table::ScoreTable;
