//! Training the support vector Markov models of Wu, Yang and Lee (2010).

use duanci_core::error::Result;
use duanci_core::model::PartWriter;
use duanci_core::simd::Engine;
use rayon::prelude::*;

use super::{ChainFlags, Descent, Instances, Plan, Rows, crf, positive, scores_of};
use crate::classifier::chain::{Chain, FIRST_PASS};
use crate::classifier::scheme::Marks;
use crate::classifier::settings::{Link, Order, Settings};
use crate::common::train::{Choice, Job, Task, Train, choices, settings};
use crate::learn::svm::Problem;

/// The paper's fixed sigmoid is `1 / (1 + exp(-2 f))`. The tables hold `2 f`.
const SIGMOID_SLOPE: f32 = 2.0;

choices! {
    enum Direction {
        /// From the first item to the last
        Forward = "forward",
        /// From the last item to the first
        Backward = "backward",
    }
}

settings! {
    #[derive(Clone, Debug)]
    pub struct Recipe {
        chain: ChainFlags,
        /// How many labels already read are features [default: 0 over characters, greedy over words]
        order: Option<Order>,
        /// The order in which items are read [default: forward, but backward to chunk]
        direction: Option<Direction>,
        /// The weight of the loss against the size of the weights [default: 0.5 over characters, 0.1 over words]
        cost: Option<f32> = named("C").checked(positive),
        /// Stop when the dual's projected gradients lie within this of each other
        tolerance: f32 = named("X").or(0.5).checked(positive),
        /// Give the labels of a CRF and an SVM to a second SVM as features
        second_pass: bool,
        /// The folds whose held-out labels train the second pass
        folds: u16 = named("N").or(4).needs("second-pass").within(2..=100),
    }
}

impl Train for Recipe {
    const TASKS: &'static [Task] = &[Task::Segment, Task::Tag, Task::Joint, Task::Chunk];

    fn train(&self, job: &Job<'_>) -> Result<PartWriter> {
        let by_words = matches!(job.task, Task::Tag | Task::Chunk);
        let order = self.order.unwrap_or(if by_words { Order::Greedy } else { Order::Zero });
        let direction =
            self.direction.unwrap_or(if job.task == Task::Chunk { Direction::Backward } else { Direction::Forward });
        let mut plan = self.chain.plan(job, Link::Sigmoid, order, direction == Direction::Backward)?;
        job.record("order", order.name());
        job.record("direction", direction.name());
        let mut guesses = Vec::new();
        if self.second_pass {
            guesses = self.held_out_guesses(&plan)?;
            for (name, part) in FIRST_PASS.into_iter().zip(self.first_pass(&plan, &plan.all())?) {
                plan.shared.nest(name, part);
            }
            job.record("second pass", format_args!("{} folds", self.folds));
        }
        plan.conclude(self.learn(&plan, &plan.instances(&plan.all(), &guesses)?))
    }
}

impl Recipe {
    /// An SVM for each label against all others.
    fn learn(&self, plan: &Plan<'_>, instances: &Instances) -> Rows {
        let Instances { keys, features, starts, labels, .. } = instances;
        let cost = self.cost.unwrap_or(if plan.settings.by_words { 0.1 } else { 0.5 });
        let problem = Problem { features, starts, dimensions: keys.len(), cost };
        let count = plan.settings.labels().len() as u16;
        let bar = plan.job.progress("fitting", count.into());
        let column = |label: u16| -> Vec<(u32, i16)> {
            let (mut weights, _) = problem.solve(|item| labels[item] == label, self.tolerance, plan.job.seed);
            bar.inc(1);
            weights.iter_mut().for_each(|weight| *weight *= SIGMOID_SLOPE);
            (0..).zip(scores_of(&weights)).filter(|pair| pair.1 != 0).collect()
        };
        let mut rows: Rows = keys.iter().map(|&key| (key, Vec::new())).collect();
        for (label, column) in (0..).zip((0..count).into_par_iter().map(column).collect::<Vec<_>>()) {
            column.into_iter().for_each(|(feature, score)| rows[feature as usize].1.push((label, score)));
        }
        rows
    }

    /// The CRF and the SVM of a first pass, trained on `examples`.
    fn first_pass(&self, plan: &Plan<'_>, examples: &[usize]) -> Result<[PartWriter; 2]> {
        let settings = Settings { link: Link::Sum, order: Order::First, backward: false, ..plan.settings };
        let field = Plan { settings, ..plan.clone() };
        let crf = crf::learn(&field, examples, &Descent::USUAL)?;
        let svm = self.learn(plan, &plan.instances(examples, &[])?);
        Ok([field.write(PartWriter::default(), crf), plan.write(PartWriter::default(), svm)])
    }

    /// Each example's labels by a first pass that did not train on it, and so errs as on new text.
    fn held_out_guesses(&self, plan: &Plan<'_>) -> Result<Vec<[Vec<u16>; 2]>> {
        let (mut guesses, mut open) = (vec![[Vec::new(), Vec::new()]; plan.gold.len()], Marks::default());
        for fold in 0..self.folds.into() {
            let (held, rest): (Vec<usize>, Vec<usize>) =
                plan.all().iter().partition(|&&example| plan.job.fold_of(example, self.folds.into()) == fold);
            for (which, part) in self.first_pass(plan, &rest)?.iter().enumerate() {
                let mut chain = Chain::open(&part.to_part()?, Engine::best())?;
                plan.observe(&held, |example, sequence| {
                    open.reset(plan.gold[example].len());
                    chain.label(sequence, &open, &mut guesses[example][which]);
                })?;
            }
            plan.job.log(format_args!("first pass: fold {} of {} labelled", fold + 1, self.folds));
        }
        Ok(guesses)
    }
}
