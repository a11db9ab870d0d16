//! Training a linear-chain conditional random field.

pub mod forward_backward;

use forward_backward::ForwardBackward;

use super::{ChainFlags, Descent, Likelihood, Plan, Rows};
use crate::error::Result;
use crate::methods::common::train::{Job, Task, Train};
use crate::methods::papers::classifier::features::{NO_LABEL, history_keys};
use crate::methods::papers::classifier::settings::{Link, Order};
use crate::model::PartWriter;

#[derive(clap::Args, Clone, Debug)]
pub struct Recipe {
    #[command(flatten)]
    chain: ChainFlags,
    #[command(flatten)]
    descent: Descent,
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment, Task::Tag, Task::Joint, Task::Chunk];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let plan = self.chain.plan(job, Link::Sum, Order::First, false)?;
        plan.conclude(learn(&plan, &plan.all(), &self.descent)?)
    }
}

/// The scores of a CRF that is trained on `examples`.
pub fn learn(plan: &Plan<'_>, examples: &[usize], descent: &Descent) -> Result<Rows> {
    let (instances, labels) = (plan.instances(examples, &[])?, plan.settings.labels());
    let mut likelihood = Likelihood::new(&instances, labels.len(), ForwardBackward::new(&labels));
    let scores = descent.fit(plan.job, &mut likelihood);
    let mut rows = likelihood.rows(&scores);
    for (previous, transitions) in (0..labels.len() as u16).chain([NO_LABEL]).zip(scores.chunks(labels.len())) {
        let row = || (0..).zip(transitions.iter().copied()).collect();
        rows.extend(history_keys(Order::First, [previous, NO_LABEL]).iter().map(|&key| (key, row())));
    }
    Ok(rows)
}
