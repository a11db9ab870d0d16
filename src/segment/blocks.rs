//! Cutting a text of any length, a bounded block at a time.

use super::consistency::Consistency;
use super::dictionary::{Dictionary, LONGEST_WORD, Overlay};
use crate::error::{Error, Result};
use crate::methods;
use crate::methods::common::Cutter;
use crate::model::vocabulary::Vocabulary;
use crate::model::{Model, Role};
use crate::simd::{Engine, dispatch};
use crate::text::symbol::{EDGE, ends_sentence};
use crate::text::{Gaps, Limits, Units};

/// The most units that a method sees at once.
pub const BLOCK: usize = 4096;
/// The cuts this near a block's end lack context, so the next block makes them again.
const MARGIN: usize = 2 * LONGEST_WORD;

/// A method with all that adjusts its cuts, and the block that it last cut.
pub struct Blocks {
    pub cutter: Box<dyn Cutter>,
    pub vocabulary: Vocabulary,
    pub engine: Engine,
    pub units: Units,
    pub limits: Limits,
    pub cuts: Gaps,
    pub overlay: Overlay,
    pub consistency: Consistency,
}

impl Blocks {
    pub fn new(model: &Model, engine: Engine) -> Result<Self> {
        let part = model.part(Role::Segmenter)?;
        part.rules()?;
        Ok(Self {
            cutter: methods::open_cutter(&part, engine)?,
            vocabulary: Vocabulary::open(&part)?,
            engine,
            units: Units::default(),
            limits: Limits::default(),
            cuts: Gaps::default(),
            overlay: Overlay::default(),
            consistency: Consistency::default(),
        })
    }

    /// Cuts the block at byte `start`, which is inside `text`, and returns where the next one starts.
    #[inline]
    pub fn cut_next(&mut self, text: &[u8], start: usize, dictionaries: &[Dictionary]) -> usize {
        self.scan(text, start, BLOCK);
        self.cut(text, dictionaries);
        let end = self.units.offsets()[self.units.len()] as usize;
        if end == text.len() { end } else { self.keep_settled() }
    }

    /// Reads all of `text` as one block of at most `most` units.
    pub fn scan_whole(&mut self, text: &[u8], most: usize, purpose: &str) -> Result<()> {
        self.scan(text, 0, most);
        if (self.units.offsets()[self.units.len()] as usize) < text.len() {
            return Err(Error::too_large(format!("{purpose} takes at most {most} characters; split the text")));
        }
        Ok(())
    }

    #[inline]
    fn scan(&mut self, text: &[u8], start: usize, most: usize) {
        dispatch!(self.engine, |simd| self.units.scan(simd, text, start, most));
        self.units.rule_limits(&mut self.limits);
    }

    /// Cuts the scanned block, which is not empty.
    #[inline]
    pub fn cut(&mut self, text: &[u8], dictionaries: &[Dictionary]) {
        self.cuts.reset(self.units.len());
        self.cutter.cut(&self.units, &self.limits, &mut self.cuts);
        self.enforce_limits();
        if !self.consistency.is_empty() {
            self.consistency.apply(text, &self.units, &self.limits, &mut self.cuts);
        }
        if !dictionaries.is_empty() {
            let Self { overlay, cutter, vocabulary, units, cuts, .. } = self;
            overlay.apply(self.engine, dictionaries, (&**cutter, vocabulary), text, units, cuts);
        }
    }

    /// A damaged model may give any cuts at all, and the tokens must tile the text even so.
    #[inline]
    pub fn enforce_limits(&mut self) {
        let limits = self.limits.cut.words().iter().zip(self.limits.join.words());
        for (cuts, (cut, join)) in self.cuts.words_mut().iter_mut().zip(limits) {
            *cuts = (*cuts | cut) & !join;
        }
        self.cuts.truncate(self.units.len());
    }

    /// Ends the block where it costs least: after a sentence, or else at a word's end. Half of the
    /// block at least is kept, so that no unit is read more than twice.
    fn keep_settled(&mut self) -> usize {
        let (symbols, last) = (self.units.symbols(), BLOCK - MARGIN);
        let mut candidates = (BLOCK / 2..=last).rev().filter(|&gap| self.cuts.contains(gap));
        let after_sentence =
            candidates.clone().find(|&gap| ends_sentence(symbols[gap - 1]) || symbols[gap - 1] == EDGE);
        let end = after_sentence.or_else(|| candidates.next()).unwrap_or(last);
        self.cuts.insert(end);
        self.cuts.truncate(end);
        self.units.offsets()[end] as usize
    }
}
