//! Names as chunks of tagged words. Few words are in one, so a cheap gate picks the runs that are worth scoring:
//!
//! ```text
//! for each word:      is it near a name? by three rows, each of which speaks for seven words
//! for each such run:  score each word as the beginning, inside, end or whole of each type, and take the best spans
//! ```

mod decoder;
mod features;
mod gate;
#[cfg(feature = "train")]
pub mod train;
mod word;

use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, Model, Part, PartWriter};
use duanci_core::simd::{Engine, Kernels, dispatch};

pub use decoder::label_in;
use decoder::{Decoder, Scores};
use features::{FEATURES, GROUP, Row, TAKEN};
use gate::Gate;
pub use word::{MARGIN, Word, read_line, tag_named};

/// As model files spell it.
pub const NAME: &str = "chunks";
pub const LAYOUT: u32 = 1;
pub const MOST_TYPES: usize = 96;
/// A model's sections for entities start with this, and then with the number of their layer.
pub const PREFIX: &str = "entity";

/// Those sections, if the model has any.
pub fn part_of(model: &Model) -> Option<Part> {
    Some(Part::new(model.container(), "").nested(PREFIX)).filter(|part| part.has("0.method"))
}

/// Entities are learned over a tagger's tags, so they go wherever it goes.
pub fn carry_over(model: &Model, file: &mut PartWriter) {
    part_of(model).into_iter().for_each(|part| file.nest(PREFIX, part.to_writer()));
}

/// Some words of a line, counted with its leading [`MARGIN`], and the number of their type.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chunk {
    pub words: Range<usize>,
    pub kind: u16,
}

/// One thread's tables and scratch.
pub trait Chunker: Send {
    /// Appends the chunks of a line from [`read_line`], in order.
    fn find(&mut self, line: &[Word], chunks: &mut Vec<Chunk>);
}

struct Tables {
    engine: Engine,
    gate: Gate,
    rows: Array<Row>,
    types: usize,
    runs: Vec<Range<usize>>,
    features: Vec<[u32; FEATURES]>,
    scores: Vec<Scores>,
    decoder: Decoder,
}

pub fn open(part: &Part, types: usize, engine: Engine) -> Result<Box<dyn Chunker>> {
    if !(1..=MOST_TYPES).contains(&types) {
        return Err(part.damaged("types", format_args!("there must be 1 to {MOST_TYPES}")));
    }
    let (runs, features, scores, decoder) = Default::default();
    Ok(Box::new(Tables {
        engine,
        gate: Gate::open(part)?,
        rows: part.filled_array("rows")?,
        types,
        runs,
        features,
        scores,
        decoder,
    }))
}

impl Chunker for Tables {
    fn find(&mut self, line: &[Word], chunks: &mut Vec<Chunk>) {
        dispatch!(self.engine, |simd| self.find_with(simd, line, chunks));
    }
}

impl Tables {
    #[inline(always)]
    fn find_with<S: Kernels>(&mut self, simd: S, line: &[Word], chunks: &mut Vec<Chunk>) {
        self.gate.find_runs(simd, line, &mut self.runs);
        // Most of the time would go in waiting for rows, so all of a line's are asked for before any is read.
        self.features.clear();
        for run in &self.runs {
            for word in run.clone() {
                let features = features::of(line, word, run);
                features::fetch(&self.rows, &features);
                self.features.checked_push(features);
            }
        }
        let mut all = self.features.iter();
        for run in &self.runs {
            self.scores.clear();
            for (word, features) in line[run.clone()].iter().zip(&mut all) {
                for (group, first) in (0..self.types).step_by(GROUP).enumerate() {
                    let mut sums = features::score(&self.rows, features, group);
                    if word.taken != 0 {
                        sums.as_flattened_mut().iter_mut().for_each(|sum| *sum -= TAKEN);
                    }
                    self.scores.checked_extend_from_slice(&sums[..GROUP.min(self.types - first)]);
                }
            }
            self.decoder.decode(&self.scores, self.types, run.start, chunks);
        }
    }
}
