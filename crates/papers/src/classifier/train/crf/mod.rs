//! Training a linear-chain conditional random field.

pub mod forward_backward;
mod hinge;

use duanci_core::error::{Error, Result};
use duanci_core::model::PartWriter;

use super::{ChainFlags, Descent, Likelihood, Normaliser, Plan, Rows};
use crate::classifier::features::{NO_LABEL, history_keys};
use crate::classifier::settings::{Link, Order};
use crate::common::train::{Job, Task, Train, choices, settings};
use forward_backward::ForwardBackward;
use hinge::Hinge;

choices! {
    enum Loss {
        /// The likelihood of whole paths: a CRF
        Log = "log",
        /// The structured hinge loss: an SVM-HMM
        Hinge = "hinge",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        chain: ChainFlags,
        descent: Descent,
        /// What training minimises
        loss: Loss = or("log"),
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment, Task::Tag, Task::Joint, Task::Chunk];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let plan = self.chain.plan(job, Link::Sum, Order::First, false)?;
        plan.conclude(match self.loss {
            Loss::Log => learn(&plan, &plan.all(), &self.descent)?,
            Loss::Hinge if self.descent.iterations > 0 => {
                return Err(Error::argument("L-BFGS needs a smooth loss, so --loss hinge takes no --iterations"));
            }
            Loss::Hinge => fit(&plan, &plan.all(), &self.descent, Hinge::new(&plan.settings.labels()))?,
        })
    }
}

/// The scores of a CRF that is trained on `examples`.
pub fn learn(plan: &Plan<'_>, examples: &[usize], descent: &Descent) -> Result<Rows> {
    fit(plan, examples, descent, ForwardBackward::new(&plan.settings.labels()))
}

fn fit(plan: &Plan<'_>, examples: &[usize], descent: &Descent, loss: impl Normaliser) -> Result<Rows> {
    let (instances, labels) = (plan.instances(examples, &[])?, plan.settings.labels());
    let mut likelihood = Likelihood::new(&instances, labels.len(), loss);
    let scores = descent.fit(plan.job, &mut likelihood);
    let mut rows = likelihood.rows(&scores);
    for (previous, transitions) in (0..labels.len() as u16).chain([NO_LABEL]).zip(scores.chunks(labels.len())) {
        let row = || (0..).zip(transitions.iter().copied()).collect();
        rows.extend(history_keys(Order::First, [previous, NO_LABEL]).iter().map(|&key| (key, row())));
    }
    Ok(rows)
}
