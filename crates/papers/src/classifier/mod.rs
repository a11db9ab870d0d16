//! Character classifiers: maximum entropy, support vector Markov models and the CRF.
//!
//! They share templates, label schemes and tables. The taggers of these methods use them too.

pub mod candidates;
pub mod chain;
pub mod features;
mod labeller;
pub mod logarithm;
mod narrow_chain;
mod phrases;
mod recurring;
mod row;
pub(crate) mod scheme;
pub mod settings;
mod tagged_search;
#[cfg(feature = "train")]
pub mod train;
pub mod variety;
pub mod weights;
mod word_features;
mod word_scores;
mod word_search;

#[cfg(test)]
mod tests;

use duanci_core::cutter::Cutter;
use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::simd::Engine;
use duanci_core::text::{Gaps, Limits, Units};

use crate::common::{Method, trainer};
use chain::Passes;
use features::Characters;
use scheme::{Gap, Marks, Scheme};
use settings::{Link, Settings};
use tagged_search::TaggedSearch;
use word_search::WordSearch;

pub const MAXENT: Method = Method {
    name: "maxent",
    layout: 1,
    cutter: Some(open),
    labeller: Some(labeller::open),
    trainer: trainer!(train::maxent::Recipe),
};
pub const SVM: Method = Method {
    name: "svm",
    layout: 1,
    cutter: Some(open),
    labeller: Some(labeller::open),
    trainer: trainer!(train::svm::Recipe),
};
pub const CRF: Method = Method {
    name: "crf",
    layout: 1,
    cutter: Some(open),
    labeller: Some(labeller::open),
    trainer: trainer!(train::crf::Recipe),
};

enum Search {
    Items(Box<Passes>),
    Words(Box<WordSearch>),
    TaggedWords(Box<TaggedSearch>),
}

/// A model whose items are characters.
pub(crate) struct CharacterModel {
    characters: Characters,
    search: Search,
    pub marks: Marks,
}

impl CharacterModel {
    pub fn open(part: &Part, engine: Engine) -> Result<Self> {
        let settings = Settings::open(part)?;
        if settings.by_words || settings.outside {
            return Err(part.damaged("settings", "not those of a model over characters"));
        }
        let search = match settings.link {
            Link::Sum | Link::Sigmoid => Search::Items(Box::new(Passes::open(part, engine)?)),
            Link::Softmax if settings.classes == 1 && settings.scheme == Scheme::Bmes => {
                Search::Words(Box::new(WordSearch::open(part, engine)?))
            }
            Link::Softmax => Search::TaggedWords(Box::new(TaggedSearch::open(part, &settings, engine)?)),
        };
        Ok(Self { characters: Characters::open(part, &settings)?, search, marks: Marks::default() })
    }

    /// Decides what [`Self::marks`], which has an item for each of `symbols`, leaves open.
    pub fn decide(&mut self, symbols: impl IntoIterator<Item = u16>) {
        self.characters.load(symbols);
        match &mut self.search {
            Search::Items(search) => search.decide(&self.characters, &mut self.marks),
            Search::Words(search) => search.decide(&self.characters, &mut self.marks),
            Search::TaggedWords(search) => search.decide(&self.characters, &mut self.marks),
        }
    }
}

impl Cutter for CharacterModel {
    fn cut(&mut self, units: &Units, limits: &Limits, cuts: &mut Gaps) {
        self.marks.reset(units.len());
        limits.join.iter().for_each(|gap| self.marks.gaps[gap] = Gap::Join);
        limits.cut.iter().for_each(|gap| self.marks.gaps[gap] = Gap::Cut);
        self.decide(units.symbols().iter().copied());
        for (gap, &mark) in self.marks.gaps.iter().enumerate() {
            cuts.words_mut()[gap / 64] |= u64::from(mark == Gap::Cut) << (gap % 64);
        }
    }
}

pub fn open(part: &Part, engine: Engine) -> Result<Box<dyn Cutter>> {
    Ok(Box::new(CharacterModel::open(part, engine)?))
}
