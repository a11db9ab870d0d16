//! Weighing a hit by how much of a word it is in its row.

use std::ops::Range;

use super::pieces::Pieces;
use crate::error::Result;
use crate::error::memory::Grow;
use crate::segment::{Segmenter, Token};

/// What a hit counts for: a word or several; a part of a word; what the model parts but not across other words;
/// a stretch within a word; and an accident, such as 华人 in 中华 人民.
const WORD: f32 = 1.0;
const PART: f32 = 0.2;
const PARTED: f32 = 0.12;
const WITHIN: f32 = 0.04;
const ACCIDENT: f32 = 0.01;
/// One character of a longer word. Most are, so with a lower weight no bound could tell which rows to skip.
const LONE: f32 = 0.9;
/// A gap of a hit casts no doubt if the model leans its way by so many wide margins, and leaning against it counts up to a bound.
const SURE: f32 = 2.0;
const FURTHEST_AGAINST: f32 = -3.0;
/// The bytes on either side of the hits that are cut with them, and the most that are cut at once.
const CONTEXT: usize = 24;
const LONGEST_STRETCH: usize = 2048;

/// One place where a phrase matched a row's text.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Hit {
    /// The position of its first term.
    pub position: u32,
    /// The number of its terms.
    pub length: u32,
    /// What [`super::Searcher::weigh`] makes of it, above 0 and at most 1.
    pub weight: f32,
}

/// A hit, by its bytes.
#[derive(Clone, Debug)]
pub struct Weighed {
    pub bytes: Range<usize>,
    pub is_two_characters: bool,
    pub weight: f32,
    /// For the caller to know it by.
    pub number: usize,
}

/// The segmenters and scratch for weighing.
#[derive(Clone, Debug)]
pub struct Scales {
    pub words: Segmenter,
    pub parts: Segmenter,
    /// The bytes of each position of the row, as far as the hits reach.
    spans: Vec<Range<u32>>,
    pub hits: Vec<Weighed>,
}

impl Scales {
    pub fn new(words: Segmenter, parts: Segmenter) -> Self {
        Self { words, parts, spans: Vec::new(), hits: Vec::new() }
    }

    /// Weighs hits at the positions of revision 1.
    pub fn weigh_positions(&mut self, text: &[u8], hits: &mut [Hit]) -> Result<()> {
        crate::segment::output::check_length(text.len())?;
        let reach =
            hits.iter().map(|hit| (hit.position as usize).saturating_add(hit.length as usize)).max().unwrap_or(0);
        let mut pieces = Pieces::new(text);
        self.spans.clear();
        while let Some(piece) = pieces.advance().filter(|_| self.spans.len() < reach) {
            let span = piece.bytes.start as u32..piece.bytes.end as u32;
            if piece.gap.term().is_some() {
                self.spans.checked_push(span.start..span.start);
            }
            self.spans.checked_push(span);
            self.spans.checked_extend(pieces.skip_plain().step_by(3).map(|at| at as u32..at as u32 + 3));
        }
        self.hits.clear();
        for (number, hit) in hits.iter_mut().enumerate() {
            hit.weight = WORD;
            let (first, length) = (hit.position as usize, hit.length as usize);
            if let Some(spans @ [first, ..]) = self.spans.get(first..first.saturating_add(length)) {
                let bytes = first.start as usize..spans[length - 1].end as usize;
                self.hits.checked_push(Weighed { bytes, is_two_characters: length == 2, weight: WORD, number });
            }
        }
        self.weigh(text, false)?;
        self.hits.iter().for_each(|own| hits[own.number].weight = own.weight);
        Ok(())
    }

    /// Weighs [`Self::hits`]. With `spares_characters`, one of a single character weighs [`LONE`] at the least.
    pub fn weigh(&mut self, text: &[u8], spares_characters: bool) -> Result<()> {
        self.hits.sort_unstable_by_key(|hit| hit.bytes.start);
        let mut first = 0;
        while let Some(start) = self.hits.get(first).map(|hit| hit.bytes.start) {
            let is_near = |two: &&[Weighed]| {
                two[1].bytes.start <= two[0].bytes.end + 3 * CONTEXT && two[1].bytes.end <= start + LONGEST_STRETCH
            };
            let end = first + 1 + self.hits[first..].windows(2).take_while(is_near).count();
            self.weigh_together(text, first..end, spares_characters)?;
            first = end;
        }
        Ok(())
    }

    /// Cuts one stretch of the text around these hits.
    fn weigh_together(&mut self, text: &[u8], hits: Range<usize>, spares_characters: bool) -> Result<()> {
        let hits = &mut self.hits[hits];
        let start = start_of_character(text, hits[0].bytes.start.saturating_sub(CONTEXT));
        let end = hits.iter().map(|hit| hit.bytes.end).max().unwrap_or(start);
        let text = &text[start..start_of_character(text, text.len().min(end + CONTEXT))];
        self.words.segment_blocks(text)?;
        let (words, mut has_parts) = (self.words.tokens(), false);
        for hit in hits {
            let own = hit.bytes.start - start..hit.bytes.end.max(hit.bytes.start) - start;
            let last = start_of_character(text, own.end.saturating_sub(1)).max(own.start) as u32..own.end as u32;
            let (first, last) = (&(own.start as u32..last.end), &last);
            let (is_bounded, is_cut) = fit(words, first, last);
            if spares_characters && own.len() == 3 && first.start == last.start {
                hit.weight = if is_bounded { WORD } else { LONE };
                continue;
            }
            hit.weight = if is_bounded {
                if is_cut && hit.is_two_characters { PARTED } else { WORD }
            } else {
                if !std::mem::replace(&mut has_parts, true) {
                    self.parts.segment(text)?;
                }
                match fit(self.parts.tokens(), first, last) {
                    (true, false) => PART,
                    (true, true) if !is_cut || !hit.is_two_characters => PART,
                    (false, false) => WITHIN,
                    _ if !is_cut && touches_an_end(words, first, last) => WITHIN,
                    _ => ACCIDENT,
                }
            };
            let lean_at = |byte: u32| (!text.is_empty()).then(|| self.words.blocks.lean_at(byte))?;
            let inner = lean_at(last.start).filter(|_| hit.is_two_characters).map(|lean| -lean);
            let leans = [lean_at(first.start), inner, lean_at(last.end)].into_iter().flatten();
            hit.weight /= 1.0 + leans.map(|lean| SURE - lean.clamp(FURTHEST_AGAINST, SURE)).sum::<f32>();
        }
        Ok(())
    }
}

fn start_of_character(text: &[u8], at: usize) -> usize {
    (at.saturating_sub(3)..=at).rfind(|&at| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)).unwrap_or(at)
}

/// Whether tokens start with the `first` position and end with the `last`, and whether those lie in two.
fn fit(tokens: &[Token], first: &Range<u32>, last: &Range<u32>) -> (bool, bool) {
    let holding = |byte: u32| tokens.get(tokens.partition_point(|token| token.end <= byte));
    let (Some(start), Some(end)) = (holding(first.start), holding(last.start)) else { return (true, false) };
    (start.start >= first.start && end.end <= last.end, start.start != end.start)
}

/// Whether a hit inside one token starts or ends it, as 车站 does 火车站.
fn touches_an_end(tokens: &[Token], first: &Range<u32>, last: &Range<u32>) -> bool {
    let holding = tokens.get(tokens.partition_point(|token| token.end <= first.start));
    holding.is_some_and(|token| token.start >= first.start || token.end <= last.end)
}
