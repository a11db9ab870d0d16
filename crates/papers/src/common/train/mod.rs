//! What a method's trainer must do, and what it is given.

mod finish;
mod job;
pub mod tag_counts;
#[cfg(test)]
mod test_job;
mod trainer;
mod vocabulary;

pub use job::{Example, Job, LexiconEntry, Task};
#[cfg(test)]
pub use test_job::{headline, new_job};
pub(crate) use trainer::flag_values;
pub use trainer::{Train, Trainer};
