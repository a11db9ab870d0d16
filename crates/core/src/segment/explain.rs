//! Why each gap of a text was cut or joined.

use std::ops::Range;

use super::Segmenter;
use super::blocks::BLOCK;
use crate::error::Result;
use crate::text::Gaps;

/// What had the last word at a gap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Decider {
    Model,
    /// A text rule, in words.
    Rule(&'static str),
    /// The user word at these bytes.
    UserWord(Range<usize>),
    Consistency,
}

#[derive(Clone, Debug)]
pub struct Decision {
    /// The bytes of the units on either side.
    pub sides: [Range<usize>; 2],
    pub is_cut: bool,
    pub decider: Decider,
    /// The model's n-grams with their weights, if its method has them.
    pub ngrams: Option<Vec<Ngram>>,
}

#[derive(Clone, Debug)]
pub struct Ngram {
    pub bytes: Range<usize>,
    /// Whether it also holds the text's start, and its end.
    pub edges: [bool; 2],
    pub weight: i32,
}

impl Segmenter {
    /// A decision for each gap inside `text`.
    #[doc(hidden)]
    pub fn explain(&mut self, text: &[u8]) -> Result<Vec<Decision>> {
        self.begin(text)?;
        let (blocks, dictionaries) = (&mut self.blocks, &self.options.dictionaries);
        blocks.scan_whole(text, BLOCK, "explaining")?;
        let count = blocks.units.len();
        if count == 0 {
            return Ok(Vec::new());
        }
        let mut by_model = Gaps::default();
        by_model.reset(count);
        blocks.cutter.cut(&blocks.units, &blocks.limits, &mut by_model);
        blocks.cut(text, &[]);
        let without_user_words = blocks.cuts.clone();
        blocks.cut(text, dictionaries);
        let offset = |gap: isize| blocks.units.offsets()[gap.clamp(0, count as isize) as usize] as usize;
        let bytes = |units: Range<isize>| offset(units.start)..offset(units.end);
        let decision = |gap: usize| {
            let (is_cut, at) = (blocks.cuts.contains(gap), gap as isize);
            let is_changed = is_cut != without_user_words.contains(gap);
            let distance = |word: &&Range<usize>| word.start.saturating_sub(gap).max(gap.saturating_sub(word.end));
            let decider = match blocks.overlay.winners.iter().min_by_key(distance).filter(|_| is_changed) {
                Some(word) => Decider::UserWord(bytes(word.start as isize..word.end as isize)),
                None if blocks.limits.join.contains(gap) => Decider::Rule("a date, a number or a Latin name is whole"),
                None if blocks.limits.cut.contains(gap) => Decider::Rule("spaces, numbers and Latin words end here"),
                None if is_cut == by_model.contains(gap) => Decider::Model,
                None if is_cut => Decider::Rule("Han characters join digits or letters only in a known word"),
                None => Decider::Consistency,
            };
            let ngrams = blocks.cutter.evidence(&blocks.units, gap).map(|evidence| {
                Vec::from_iter(evidence.into_iter().map(|found| Ngram {
                    edges: [found.units.start < 0, found.units.end > count as isize],
                    bytes: bytes(found.units),
                    weight: found.weight,
                }))
            });
            Decision { sides: [bytes(at - 1..at), bytes(at..at + 1)], is_cut, decider, ngrams }
        };
        Ok((1..count).map(decision).collect())
    }
}
