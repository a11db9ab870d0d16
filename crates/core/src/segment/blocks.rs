//! Cutting a text of any length, a bounded block at a time.

use super::consistency::Consistency;
use super::dictionary::{Dictionary, LONGEST_WORD, Overlay};
use super::methods;
use super::mixed::part_unknown_mixtures;
use crate::cutter::Cutter;
use crate::error::{Error, Result};
use crate::model::vocabulary::Vocabulary;
use crate::model::{Model, Role};
use crate::simd::{Engine, dispatch};
use crate::text::symbol::{EDGE, ends_sentence};
use crate::text::{Gaps, Limits, Rules, Units, groups};

/// The most units that a method sees at once.
pub const BLOCK: usize = 4096;
/// The cuts this near a block's end lack context, so the next block makes them again.
const MARGIN: usize = 2 * LONGEST_WORD;

/// A method with all that adjusts its cuts, and the block that it last cut.
pub struct Blocks {
    pub cutter: Box<dyn Cutter>,
    is_local: bool,
    pub vocabulary: Vocabulary,
    pub engine: Engine,
    pub units: Units,
    pub limits: Limits,
    pub cuts: Gaps,
    pub overlay: Overlay,
    pub consistency: Consistency,
    spare: Gaps,
}

impl Blocks {
    pub fn new(model: &Model, engine: Engine) -> Result<Self> {
        let part = model.part(Role::Segmenter)?;
        let cutter = methods::open_cutter(&part, engine)?;
        Ok(Self {
            is_local: cutter.is_local(),
            cutter,
            vocabulary: Vocabulary::open(&part)?,
            engine,
            units: Units::new(part.rules()?),
            limits: Limits::default(),
            cuts: Gaps::default(),
            overlay: Overlay::default(),
            consistency: Consistency::default(),
            spare: Gaps::default(),
        })
    }

    /// Cuts the block at byte `start`, which is inside `text`, and returns where the next one starts.
    #[inline]
    pub fn cut_next(&mut self, text: &[u8], start: usize, dictionaries: &[Dictionary]) -> usize {
        if start == 0 {
            self.units.before = None;
        }
        if self.is_local || self.units.rules() == Rules::One {
            self.scan(text, start, BLOCK);
        } else {
            self.scan_line(text, start);
        }
        self.cut(text, dictionaries);
        let mut end = self.units.offsets()[self.units.len()] as usize;
        if end < text.len() && self.units.len() == BLOCK {
            end = self.keep_settled();
        }
        self.units.part_invisible_marks(&mut self.cuts, &mut self.spare);
        end
    }

    /// Reads all of `text` as one block of at most `most` units.
    pub fn scan_whole(&mut self, text: &[u8], most: usize, purpose: &str) -> Result<()> {
        self.units.before = None;
        self.scan(text, 0, most);
        if (self.units.offsets()[self.units.len()] as usize) < text.len() {
            return Err(Error::too_large(format!("{purpose} takes at most {most} characters; split the text")));
        }
        Ok(())
    }

    #[inline]
    fn scan(&mut self, text: &[u8], start: usize, most: usize) {
        dispatch!(self.engine, |simd| {
            self.units.scan(simd, text, start, most);
            self.units.rule_limits(&mut self.limits);
            if self.units.has_classed() && self.units.rules() == Rules::Two {
                groups::limit(&self.units, text, &mut self.limits);
            }
        });
    }

    /// Scans no further than a line's end, which is then a block by itself, so that no method sees into another line.
    #[inline(never)]
    fn scan_line(&mut self, text: &[u8], start: usize) {
        // Once a text has proved long, its lines may be short, and each must not cost a whole block.
        for &most in if start == 0 { &[BLOCK][..] } else { &[BLOCK / 64, BLOCK / 8, BLOCK] } {
            self.scan(text, start, most);
            let scanned = self.units.text_of(text, 0..self.units.len());
            if scanned.contains(&b'\n') {
                let ends_line = |&unit: &usize| self.units.text_of(text, unit..unit + 1).contains(&b'\n');
                return self.scan(text, start, (0..self.units.len()).find(ends_line).unwrap_or(0).max(1));
            } else if start + scanned.len() == text.len() {
                return;
            }
        }
    }

    /// Cuts the scanned block, which is not empty.
    #[inline]
    pub fn cut(&mut self, text: &[u8], dictionaries: &[Dictionary]) {
        self.cuts.reset(self.units.len());
        self.cutter.cut(&self.units, &self.limits, &mut self.cuts);
        if !self.is_local {
            self.enforce_limits();
        } else if self.units.has_classed() && self.units.rules() == Rules::Two {
            part_unknown_mixtures(text, &self.units, &self.limits, &self.vocabulary, &mut self.cuts);
        }
        if !self.consistency.is_empty() {
            self.consistency.apply(text, &self.units, &self.limits, &mut self.cuts);
        }
        if !dictionaries.is_empty() {
            let Self { overlay, cutter, vocabulary, units, limits, cuts, .. } = self;
            overlay.apply(self.engine, dictionaries, (&**cutter, vocabulary), text, (units, limits), cuts);
        }
    }

    /// [`Cutter::lean`] at a byte of the last block, where the model's say was the last.
    pub fn lean_at(&self, byte: u32) -> Option<f32> {
        let gap = self.units.offsets().binary_search(&byte).ok()?;
        let is_free = !self.limits.cut.contains(gap) && !self.limits.join.contains(gap);
        self.cutter.lean(gap).filter(|&lean| is_free && (lean >= 0.0) == self.cuts.contains(gap))
    }

    /// A damaged model may give any cuts at all, and the tokens must tile the text even so.
    #[inline]
    pub fn enforce_limits(&mut self) {
        self.limits.enforce(&mut self.cuts);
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
        self.units.before = Some([symbols[end - 2], symbols[end - 1]]);
        self.cuts.insert(end);
        self.cuts.truncate(end);
        self.units.offsets()[end] as usize
    }
}
