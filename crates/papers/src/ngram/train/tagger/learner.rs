//! Hinge loss on each ambiguous word, against the best of its wrong candidates, by AdaGrad.

use super::super::Recipe;
use super::super::slots::{Row, SILENT, STEPS};
use crate::ngram::tagger::layout::{CANDIDATES, TEMPLATES};

const OWN_BOUND: f32 = 63.0 / STEPS;
const SLOT_BOUND: f32 = 31.0 / STEPS;

#[derive(Clone, Copy)]
pub struct Sample {
    pub id: u16,
    pub candidates: u8,
    /// The place of the right tag among them.
    pub right: u8,
}

pub struct Learner<'a> {
    pub samples: &'a [Sample],
    /// By id.
    pub own: Vec<Row>,
    pub hashed: Vec<Row>,
    /// The hashed rows of each sample, one after another.
    pub features: Vec<u32>,
}

impl Learner<'_> {
    /// Learns from each sample once, and returns their mean loss as they were met.
    pub fn epoch(&mut self, recipe: &Recipe, random: &mut fastrand::Rng) -> f64 {
        let (mut order, mut loss) = (Vec::from_iter(0..self.samples.len() as u32), 0.0);
        random.shuffle(&mut order);
        let features = self.features.as_chunks::<{ TEMPLATES.len() }>().0;
        for number in order.into_iter().map(|number| number as usize) {
            let Sample { id, candidates, right } = self.samples[number];
            let shown = features[number].map(|row| if random.f32() < recipe.dropout { SILENT } else { row });
            let mut scores = self.own[usize::from(id)].weights;
            for row in shown {
                (0..CANDIDATES).for_each(|place| scores[place] += self.hashed[row as usize].weights[place]);
            }
            let wrong = (0..usize::from(candidates)).filter(|&place| place != usize::from(right));
            let Some(rival) = wrong.max_by(|&a, &b| scores[a].total_cmp(&scores[b])) else { continue };
            let shortfall = 2.0 + scores[rival] - scores[usize::from(right)];
            if shortfall > 0.0 {
                let mut directions = [0.0; CANDIDATES];
                (directions[usize::from(right)], directions[rival]) = (1.0, -1.0);
                self.own[usize::from(id)].step(directions, recipe.rate, OWN_BOUND);
                for row in shown.into_iter().filter(|&row| row != SILENT) {
                    self.hashed[row as usize].step(directions, recipe.rate, SLOT_BOUND);
                }
                loss += f64::from(shortfall);
            }
        }
        loss / self.samples.len().max(1) as f64
    }
}
