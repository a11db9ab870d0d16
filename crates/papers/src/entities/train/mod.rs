//! Training the chunker: first the gate, and then the weights, on the runs that the gate lets through.

mod gate;
mod weights;

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::model::PartWriter;

use super::gate::Gate;
use super::{Chunk, Word};

/// A line from [`super::read_line`], and what is marked in it.
pub struct Example {
    pub line: Vec<Word>,
    pub chunks: Vec<Chunk>,
    /// Words that nothing is learned from, since a mark ends inside one of them.
    pub doubtful: Vec<Range<usize>>,
}

pub struct Recipe {
    pub types: usize,
    pub epochs: u32,
    pub seed: u64,
}

impl Recipe {
    /// The method's sections, whose bytes depend on the arguments alone.
    pub fn train(&self, examples: &[Example], log: &dyn Fn(std::fmt::Arguments<'_>)) -> Result<PartWriter> {
        let (mut part, mut random) = (PartWriter::default(), fastrand::Rng::with_seed(self.seed));
        part.nest("gate", gate::train(examples, &mut random));
        let samples = weights::Samples::of(examples, &mut Gate::open(&part.to_part()?)?, self.types);
        let words: usize = examples.iter().map(|example| example.line.len() - 2 * super::MARGIN).sum();
        log(format_args!("the gate passes {:.1}% of {words} words", 100.0 * samples.words() as f64 / words as f64));
        part.array("rows", &samples.train(self.epochs, &mut random, log));
        Ok(part)
    }
}

#[cfg(test)]
mod tests {
    use duanci_core::simd::Engine;

    use super::*;
    use crate::entities::{MARGIN, open};

    /// Word `n` below `types` is a name of that type, with any 9s after it.
    fn example(random: &mut fastrand::Rng, types: u16) -> Example {
        let word = |n: u16| Word {
            key: u32::from(n + 1).wrapping_mul(0x9E37_79B1),
            ends: [n; 4],
            tag: 1,
            length: 1,
            taken: 0,
        };
        let (mut line, mut chunks) = (vec![Word::default(); MARGIN], Vec::new());
        for number in (0..12).map(|_| random.u16(..60)).filter(|&number| number != 9).collect::<Vec<_>>() {
            let start = line.len();
            line.push(word(number));
            if number < types {
                line.extend(std::iter::repeat_n(word(9), random.usize(..3)));
                chunks.push(Chunk { words: start..line.len(), kind: number });
            }
        }
        line.extend([Word::default(); MARGIN]);
        Example { line, chunks, doubtful: Vec::new() }
    }

    #[test]
    fn the_written_tables_find_the_chunks_of_a_separable_language() {
        let mut random = fastrand::Rng::with_seed(30);
        for (types, lines) in [(2, 200), (5, 1500)] {
            let examples = Vec::from_iter((0..lines).map(|_| example(&mut random, types)));
            let part = Recipe { types: types.into(), epochs: 5, seed: 1 }.train(&examples, &|_| {}).unwrap();
            let mut chunker = open(&part.to_part().unwrap(), types.into(), Engine::best()).unwrap();
            let is_right = |new: &Example| {
                let mut found = Vec::new();
                chunker.find(&new.line, &mut found);
                found == new.chunks
            };
            assert!((0..100).map(|_| example(&mut random, types)).filter(is_right).count() >= 93);
        }
    }
}
