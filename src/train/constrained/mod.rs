//! Training for the constrained method.

use super::{Job, Method, Task};
use crate::error::{Error, Result};
use crate::model::PartWriter;

#[derive(clap::Args, Clone, Debug)]
pub struct Recipe {}

impl Method for Recipe {
    const NAME: &'static str = "constrained";
    const TASKS: &'static [Task] = &[Task::Tag];

    fn train(&self, _job: &Job<'_>) -> Result<PartWriter> {
        Err(Error::unsupported("this method is not implemented yet"))
    }
}
