//! Hinge loss on each gap, by AdaGrad.

use std::ops::Range;

use duanci_core::ngram::layout::{GAPS, hashes};
use duanci_core::text::symbol::{EDGE, stands_alone};

use crate::common::train::Example;
use crate::ngram::train::slots::{Row, SILENT};

/// The whole corpus as one string, with two edges between sentences and at both ends.
pub struct Text {
    pub symbols: Vec<u16>,
    /// For the gap before each unit: 1 for a cut, -1 for a join, and 0 where the rules decide.
    pub labels: Vec<i8>,
    pub sentences: Vec<Range<usize>>,
}

impl Text {
    pub fn of(examples: &[Example<'_>]) -> Self {
        let mut text = Self { symbols: vec![EDGE; 2], labels: vec![0; 2], sentences: Vec::new() };
        for words in examples.iter().map(|example| example.words.words()) {
            let start = text.symbols.len();
            text.symbols.extend(words.symbols.iter().chain(&[EDGE; 2]));
            text.labels.resize(text.symbols.len(), -1);
            words.spans.iter().for_each(|span| text.labels[start + span.first_unit as usize] = 1);
            for gap in start..text.symbols.len() {
                text.labels[gap] *= i8::from(!stands_alone(text.symbols[gap - 1]) && !stands_alone(text.symbols[gap]));
            }
            text.sentences.push(start..start + words.symbols.len());
        }
        text
    }

    /// The hash of each unit's pair, for `table` 0, or of its triple. White space has none.
    pub fn hashes(&self, table: usize) -> impl Iterator<Item = Option<u32>> + '_ {
        let inner = self
            .symbols
            .windows(3)
            .map(move |three| (three[1] != EDGE).then(|| hashes([three[0], three[1], three[2]])[table]));
        [None].into_iter().chain(inner).chain([None])
    }
}

/// The rows of one length of n-gram, and which of them each unit of the text has.
pub struct Features {
    pub rows: Vec<Row>,
    pub of_unit: Vec<u32>,
    /// The largest weight that the file can hold.
    pub bound: f32,
    pub rate: f32,
    /// How often a unit is shown without its row, so that the others learn to do without it.
    pub dropout: f32,
}

pub struct Learner<'a> {
    pub text: &'a Text,
    /// Of units, pairs and triples.
    pub features: [Features; 3],
    pub random: fastrand::Rng,
}

impl Learner<'_> {
    /// Learns from each sentence once, and returns the mean loss of a gap as it was met.
    pub fn epoch(&mut self) -> f64 {
        let (mut order, mut loss) = (self.text.sentences.clone(), 0.0);
        self.random.shuffle(&mut order);
        let (mut shown, mut scores) = (Vec::new(), Vec::new());
        for sentence in order {
            self.show(sentence.clone(), true, &mut shown, &mut scores);
            for (score, &label) in scores.iter_mut().zip(&self.text.labels[sentence.start - 1..]) {
                let shortfall = f32::from(label.abs()) * (1.0 - f32::from(label) * *score).max(0.0);
                loss += f64::from(shortfall);
                *score = if shortfall > 0.0 { f32::from(label) } else { 0.0 };
            }
            for (rows, steps) in shown.iter().zip(scores.windows(GAPS)).filter(|(_, steps)| **steps != [0.0; GAPS]) {
                for (features, &row) in self.features.iter_mut().zip(rows).filter(|&(_, &row)| row != SILENT) {
                    features.rows[row as usize].step(
                        std::array::from_fn(|gap| steps[gap]),
                        features.rate,
                        features.bound,
                    );
                }
            }
        }
        loss / self.text.labels.iter().filter(|&&label| label != 0).count().max(1) as f64
    }

    /// The gaps that the weights decide wrongly.
    pub fn mistakes(&mut self) -> Vec<usize> {
        let (mut shown, mut scores, mut wrong) = (Vec::new(), Vec::new(), Vec::new());
        for sentence in &self.text.sentences {
            self.show(sentence.clone(), false, &mut shown, &mut scores);
            let is_wrong = |&(gap, &score): &(usize, &f32)| self.text.labels[gap] == if score >= 0.0 { -1 } else { 1 };
            wrong.extend((sentence.start - 1..).zip(&scores).filter(is_wrong).map(|(gap, _)| gap));
        }
        wrong
    }

    /// Picks the rows of each unit, and scores the gaps from the one before the sentence's first.
    fn show(&mut self, sentence: Range<usize>, with_dropout: bool, shown: &mut Vec<[u32; 3]>, scores: &mut Vec<f32>) {
        shown.clear();
        for unit in sentence {
            let chances = self.random.u64(..);
            shown.push(std::array::from_fn(|length| {
                let Features { rows, of_unit, dropout, .. } = &self.features[length];
                duanci_core::simd::prefetch(rows, of_unit[unit] as usize);
                let is_dropped = f32::from((chances >> (16 * length)) as u16) < dropout * 65536.0;
                std::hint::select_unpredictable(with_dropout & is_dropped, SILENT, of_unit[unit])
            }));
        }
        scores.clear();
        let mut open = [0.0; GAPS];
        for rows in shown {
            for (features, &row) in self.features.iter().zip(&*rows) {
                (0..GAPS).for_each(|gap| open[gap] += features.rows[row as usize].weights[gap]);
            }
            scores.push(open[0]);
            open = [open[1], open[2], open[3], 0.0];
        }
        scores.extend(&open[..GAPS - 1]);
    }
}
