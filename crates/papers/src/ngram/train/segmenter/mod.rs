//! Training the segmenter, afresh or from another model.

mod learner;

use duanci_core::error::Result;
use duanci_core::model::{PartWriter, Role};
use duanci_core::ngram::layout::{Tables, UNIT_BIAS, hashes};
use duanci_core::text::symbol::EDGE;

use super::Recipe;
use super::slots::{Census, Row, SILENT, STEPS, Slots, packed, unpacked};
use crate::common::train::Job;
use learner::{Features, Learner, Text};

/// The largest weights of a unit's row, a pair's and a triple's.
const BOUNDS: [f32; 3] = [63.0 / STEPS, 31.0 / STEPS, 31.0 / STEPS];
/// In adapting, the units' rows stay nearly still, since all text shares them, and the others must outweigh them.
const ADAPTING_PACE: [f32; 3] = [0.1, 2.0, 2.0];

impl Recipe {
    pub(super) fn segmenter(&self, job: &Job<'_>) -> Result<PartWriter> {
        let text = Text::of(&job.train);
        let (units, [pairs, triples]) = match &job.base {
            Some(base) => self.adapted_start(&text, &Tables::open(&base.part(Role::Segmenter)?)?),
            None => self.exact_start(job, &text),
        };
        let (mut learner, checks) = self.through_tables(&text, job.seed, units, [pairs, triples]);
        if job.base.is_some() {
            learner.features.iter_mut().zip(ADAPTING_PACE).for_each(|(features, pace)| features.rate *= pace);
        }
        for epoch in 1..=self.epochs {
            let label = format!("epoch {epoch}, loss {:.4}", learner.epoch());
            job.score_on_dev(label, || Ok(sections(&learner, &checks)))?;
        }
        Ok(sections(&learner, &checks))
    }

    /// `hashed` has the rows of pairs and of triples, each with the row of every unit of the text.
    fn learner<'a>(
        &self,
        text: &'a Text,
        seed: u64,
        units: Vec<Row>,
        hashed: [(Vec<Row>, Vec<u32>); 2],
    ) -> Learner<'a> {
        let symbols =
            Vec::from_iter(text.symbols.iter().map(|&symbol| if symbol == EDGE { SILENT } else { symbol.into() }));
        let features = |length: usize, (rows, of_unit)| {
            let dropout = if length == 0 { 0.0 } else { self.dropout };
            Features { rows, of_unit, bound: BOUNDS[length], rate: self.rate, dropout }
        };
        let [pairs, triples] = hashed;
        let features = [features(0, (units, symbols)), features(1, pairs), features(2, triples)];
        Learner { text, features, random: fastrand::Rng::with_seed(seed) }
    }

    fn through_tables<'a>(
        &self,
        text: &'a Text,
        seed: u64,
        units: Vec<Row>,
        hashed: [Slots; 2],
    ) -> (Learner<'a>, [Vec<u32>; 2]) {
        let (of_pairs, of_triples) =
            rayon::join(|| hashed[0].rows_of(text.hashes(0)), || hashed[1].rows_of(text.hashes(1)));
        let [pairs, triples] = hashed;
        let learner = self.learner(text, seed, units, [(pairs.rows, of_pairs), (triples.rows, of_triples)]);
        (learner, [pairs.checks, triples.checks])
    }

    fn exact_start(&self, job: &Job<'_>, text: &Text) -> (Vec<Row>, [Slots; 2]) {
        let (pairs, triples) = rayon::join(|| Census::of(text.hashes(0)), || Census::of(text.hashes(1)));
        let blank = |rows: usize| vec![Row::default(); rows];
        let hashed = [(blank(pairs.seen.len()), pairs.numbers), (blank(triples.seen.len()), triples.numbers)];
        let mut learner = self.learner(text, !job.seed, blank(0x10000), hashed);
        for epoch in 1..=self.epochs {
            job.log(format_args!("exact tables, epoch {epoch}, loss {:.4}", learner.epoch()));
        }
        let fill = |table: usize, seen: &[(u32, u32)]| {
            Slots::fill(self.table_bits - 1 + table as u32, seen, &learner.features[1 + table].rows)
        };
        let slots = [fill(0, &pairs.seen), fill(1, &triples.seen)];
        (std::mem::take(&mut learner.features[0].rows), slots)
    }

    /// The base's tables, in which the n-grams that recur, or that could mend a mistake, have their slots.
    fn adapted_start(&self, text: &Text, base: &Tables) -> (Vec<Row>, [Slots; 2]) {
        let units = Vec::from_iter(base.units.iter().map(|&[row]| unpacked(row, UNIT_BIAS)));
        let read = || [Slots::read(&base.hashed[0]), Slots::read(&base.hashed[1])];
        let mistakes = self.through_tables(text, 0, units.clone(), read()).0.mistakes();
        let mut hashed = read();
        for (table, slots) in hashed.iter_mut().enumerate() {
            let seen = Census::of(text.hashes(table)).seen;
            seen.iter().skip(1).filter(|&&(_, count)| count > 1).for_each(|&(hash, _)| slots.give(hash));
            for unit in mistakes.iter().flat_map(|&gap| gap - 2..=gap + 1) {
                slots.give(hashes([unit - 1, unit, unit + 1].map(|unit| text.symbols[unit]))[table]);
            }
        }
        (units, hashed)
    }
}

fn sections(learner: &Learner<'_>, checks: &[Vec<u32>; 2]) -> PartWriter {
    let (mut part, [units, hashed @ ..]) = (PartWriter::default(), &learner.features);
    part.array("units", &Vec::from_iter(units.rows.iter().map(|row| packed(row.weights, UNIT_BIAS))));
    for ((name, features), checks) in Tables::HASHED.into_iter().zip(hashed).zip(checks) {
        part.array(name, &Slots::written(&features.rows, checks));
    }
    part.value("firm_margin", (1.5 * STEPS) as i16);
    part
}

#[cfg(test)]
mod tests {
    use duanci_core::ngram::open;
    use duanci_core::simd::Engine;
    use duanci_core::text::Units;

    use super::*;
    use crate::common::train::Task;
    use crate::common::train::new_job;
    use crate::corpus::{Column, parse};

    #[test]
    fn the_hinge_loss_of_a_separable_corpus_falls_to_nothing_in_the_written_tables() {
        let corpus = parse("研究 生命 的 起源\n他 是 研究生\n研究生 命 好\n起源 于 研究\n", Column::Xpos).unwrap();
        let job = new_job(Task::Segment, &crate::ngram::METHOD, &corpus, &[]).unwrap();
        let loss_after = |epochs: u32| {
            let part = Recipe { epochs, rate: 0.12, dropout: 0.0, table_bits: 12, cutoff: 0 }.segmenter(&job).unwrap();
            let (cutter, text) = (open(&part.to_part().unwrap(), Engine::best()).unwrap(), Text::of(&job.train));
            let units = Units::from_symbols(&text.symbols);
            let score =
                |gap: usize| cutter.evidence(&units, gap).unwrap().iter().map(|found| found.weight).sum::<i32>();
            let gaps = text.labels.iter().enumerate().filter(|(_, label)| **label != 0);
            gaps.map(|(gap, &label)| (1.0 - (i32::from(label) * score(gap)) as f32 / STEPS).max(0.0)).sum::<f32>()
        };
        // Rounding may cost each of the 19 gaps a step.
        assert!(loss_after(1) > 2.0 * loss_after(50) && loss_after(50) < 19.0 / STEPS);
    }
}
