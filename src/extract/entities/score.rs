//! Scoring entities against marked text.

use duanci_core::error::{Error, Result};

use super::{MarkedText, Recognizer};

/// How one type fared, or all together. An entity is right if its span and its type are exactly a mark's.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct EntityScore {
    /// The type, or `None` for all that the text marks.
    pub type_name: Option<String>,
    /// How many are marked.
    pub marked: usize,
    /// How many were found.
    pub found: usize,
    /// How many of those are right.
    pub right: usize,
}

impl EntityScore {
    /// In percent.
    pub fn precision(&self) -> f64 {
        100.0 * self.right as f64 / self.found.max(1) as f64
    }

    /// In percent.
    pub fn recall(&self) -> f64 {
        100.0 * self.right as f64 / self.marked.max(1) as f64
    }

    /// In percent.
    pub fn f1(&self) -> f64 {
        200.0 * self.right as f64 / (self.found + self.marked).max(1) as f64
    }
}

impl Recognizer {
    /// The score of all marked types together, and then of each. Types that `gold` never marks do not count.
    pub fn score(&mut self, gold: &MarkedText) -> Result<Vec<EntityScore>> {
        let types = gold.types();
        if types.is_empty() {
            return Err(Error::argument("the text has no marked entities to score against"));
        }
        let names = [None].into_iter().chain(types.iter().map(|&name| Some(name.to_owned())));
        let mut scores = Vec::from_iter(names.map(|type_name| EntityScore { type_name, ..EntityScore::default() }));
        let rows_of = |name: &str| types.binary_search(&name).into_iter().flat_map(|number| [0, 1 + number]);
        for (text, marks) in &gold.texts {
            marks.iter().flat_map(|(_, name)| rows_of(name)).for_each(|row| scores[row].marked += 1);
            self.recognize(text)?;
            for entity in self.entities() {
                let name = self.type_name(entity.type_id()).unwrap_or_default();
                let mark = marks.binary_search_by_key(&entity.range().start, |(bytes, _)| bytes.start);
                let is_right = mark.is_ok_and(|mark| marks[mark].0 == entity.range() && marks[mark].1 == name);
                for row in rows_of(name) {
                    scores[row].found += 1;
                    scores[row].right += usize::from(is_right);
                }
            }
        }
        Ok(scores)
    }
}
