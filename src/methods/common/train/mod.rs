//! What a method's trainer must do, and what it is given.

mod job;
pub mod tag_counts;
mod trainer;
mod vocabulary;

pub use job::{Example, Job, LexiconEntry, Task};
pub(crate) use trainer::flag_values;
pub use trainer::{Train, Trainer};
