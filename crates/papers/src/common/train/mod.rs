//! What a method's trainer must do, and what it is given.

mod finish;
mod job;
pub mod settings;
pub mod tag_counts;
#[cfg(test)]
mod test_job;
mod trainer;
mod vocabulary;

pub use job::{Example, Job, LexiconEntry, Task};
pub use settings::{Choice, Settings};
pub(crate) use settings::{choices, settings};
#[cfg(test)]
pub use test_job::{headline, new_job};
pub use trainer::{Train, Trainer};
