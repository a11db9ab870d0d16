//! The word-character hybrid model of Kruengkrai et al. (2009), as a segmenter.

pub mod analyser;
pub mod characters;
pub mod dictionary;
mod edges;
pub mod features;
mod labeller;
pub mod lookups;
pub mod tables;
#[cfg(feature = "train")]
pub mod train;

use duanci_core::cutter::{Cutter, Cutting};
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::Part;
use duanci_core::simd::Engine;
use duanci_core::text::symbol::EDGE;
use duanci_core::text::{Gaps, Limits, Units};

use crate::common::{FREE, Method, trainer};
use analyser::{Analyser, Tagged};

pub const METHOD: Method = Method {
    name: "hybrid",
    layout: 1,
    cutter: Some(open),
    labeller: Some(labeller::open),
    trainer: trainer!(train::Recipe),
};

struct Hybrid {
    analyser: Analyser,
    /// The unit behind each symbol that the analyser sees.
    kept: Vec<usize>,
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(Hybrid { analyser: Analyser::open(part, engine)?, kept: Vec::new() }))
}

impl Hybrid {
    /// Hands the analyser all but the tokens of white space.
    fn load(&mut self, units: &Units, limits: &Limits) {
        let (symbols, text) = (units.symbols(), &mut self.analyser.text);
        let is_space =
            |unit: usize| symbols[unit] == EDGE && limits.cut.contains(unit) && limits.cut.contains(unit + 1);
        self.kept.clear();
        self.kept.checked_extend((0..symbols.len()).filter(|&unit| !is_space(unit)));
        text.symbols.clear();
        text.symbols.checked_extend(self.kept.iter().map(|&unit| symbols[unit]));
        text.limits.reset(self.kept.len());
        for (gap, &unit) in self.kept.iter().enumerate() {
            if limits.cut.contains(unit) {
                text.limits.cut.insert(gap);
            } else if limits.join.contains(unit) {
                text.limits.join.insert(gap);
            }
        }
    }

    fn cutting(&self, limits: &Limits, score: i64, words: &[Tagged]) -> Cutting {
        let end_of = |word: &Tagged| self.kept[word.end as usize - 1] + 1;
        let mut cuts = limits.cut.clone();
        words.iter().for_each(|word| cuts.insert(end_of(word)));
        let mut words = words.iter().peekable();
        let tags =
            cuts.spans().map(|span| words.next_if(|word| end_of(word) == span.end).map_or(FREE, |word| word.tag));
        Cutting { score, tags: tags.collect(), cuts }
    }
}

impl Cutter for Hybrid {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        self.load(units, limits);
        limits.cut.iter().for_each(|gap| cuts.insert(gap));
        self.analyser.best().for_each(|word| cuts.insert(self.kept[word.end as usize - 1] + 1));
    }

    fn n_best_cuts(&mut self, units: &Units, limits: &Limits, count: usize) -> Result<Vec<Cutting>> {
        self.load(units, limits);
        Ok(self.analyser.n_best_cuts(count).iter().map(|(score, words)| self.cutting(limits, *score, words)).collect())
    }

    /// Entries differ in their cuts or their tags. White space has the tag [`FREE`].
    fn n_best(&mut self, units: &Units, limits: &Limits, count: usize) -> Result<Vec<Cutting>> {
        self.load(units, limits);
        Ok(self.analyser.n_best(count).iter().map(|(score, words)| self.cutting(limits, *score, words)).collect())
    }
}
