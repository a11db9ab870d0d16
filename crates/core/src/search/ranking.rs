//! Ranking: BM25, in which a hit counts by how much of a word it is in its row.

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
/// A gap of a hit casts no doubt if the model leans its way by so many wide margins, and leaning against it counts up to a bound.
const SURE: f32 = 2.0;
const FURTHEST_AGAINST: f32 = -3.0;
/// The positions on either side of the hits that are cut with them.
const CONTEXT: usize = 8;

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

/// What BM25 needs to know of an index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Statistics {
    /// The number of rows.
    pub rows: u64,
    /// Their mean number of positions.
    pub mean_length: f64,
}

impl Statistics {
    /// What a phrase that `matching` rows have adds to the score of a row of `length` positions, in which its hits
    /// weigh `weight` in all. Higher is better.
    pub fn score(&self, matching: u64, length: u64, weight: f64) -> f64 {
        const SATURATION: f64 = 1.2;
        const LENGTH_SHARE: f64 = 0.75;
        let rarity = (1.0 + (self.rows.saturating_sub(matching) as f64 + 0.5) / (matching as f64 + 0.5)).ln();
        let damping = SATURATION * (1.0 - LENGTH_SHARE + LENGTH_SHARE * length as f64 / self.mean_length.max(1.0));
        rarity * weight * (SATURATION + 1.0) / (weight + damping)
    }
}

/// The segmenters and scratch for weighing.
#[derive(Clone, Debug)]
pub struct Scales {
    pub words: Segmenter,
    pub parts: Segmenter,
    /// The bytes of each position of the row, as far as the hits reach.
    spans: Vec<Range<u32>>,
}

impl Scales {
    pub fn new(words: Segmenter, parts: Segmenter) -> Self {
        Self { words, parts, spans: Vec::new() }
    }

    pub fn weigh(&mut self, text: &[u8], hits: &mut [Hit]) -> Result<()> {
        crate::segment::output::check_length(text.len())?;
        let (reach, mut pieces) = (reach_of(hits), Pieces::new(text));
        self.spans.clear();
        while let Some(piece) = pieces.advance().filter(|_| self.spans.len() < reach) {
            let span = piece.bytes.start as u32..piece.bytes.end as u32;
            if piece.gap.term().is_some() {
                self.spans.checked_push(span.start..span.start);
            }
            self.spans.checked_push(span);
            self.spans.checked_extend(pieces.skip_plain().step_by(3).map(|at| at as u32..at as u32 + 3));
        }
        let is_near = |a: &Hit, b: &Hit| a.position.abs_diff(b.position) as usize <= 4 * CONTEXT;
        hits.chunk_by_mut(is_near).try_for_each(|hits| self.weigh_together(text, hits))
    }

    /// Cuts one stretch of the text around these hits.
    fn weigh_together(&mut self, text: &[u8], hits: &mut [Hit]) -> Result<()> {
        let first = hits.iter().map(|hit| (hit.position as usize).saturating_sub(CONTEXT)).min().unwrap_or(0);
        let around = self.spans.get(first..reach_of(hits).min(self.spans.len())).unwrap_or(&[]);
        let (start, end) =
            around.first().zip(around.last()).map_or((0, 0), |(first, last)| (first.start, last.end.max(first.start)));
        let text = &text[start as usize..end as usize];
        self.words.segment_blocks(text)?;
        let (words, mut has_parts) = (self.words.tokens(), false);
        for hit in hits {
            let (first, last) = (hit.position as usize, (hit.position as usize + hit.length as usize).wrapping_sub(1));
            let Some((first, last)) = self.spans.get(first).zip(self.spans.get(last)) else {
                hit.weight = WORD;
                continue;
            };
            let [first, last] =
                &[first, last].map(|span| span.start.saturating_sub(start)..span.end.saturating_sub(start));
            let (is_bounded, is_cut) = fit(words, first, last);
            hit.weight = if is_bounded {
                if is_cut && hit.length == 2 { PARTED } else { WORD }
            } else {
                if !std::mem::replace(&mut has_parts, true) {
                    self.parts.segment(text)?;
                }
                match fit(self.parts.tokens(), first, last) {
                    (true, false) => PART,
                    (true, true) if !is_cut || hit.length > 2 => PART,
                    (false, false) => WITHIN,
                    _ if !is_cut && touches_an_end(words, first, last) => WITHIN,
                    _ => ACCIDENT,
                }
            };
            let lean_at = |byte: u32| (!text.is_empty()).then(|| self.words.blocks.lean_at(byte))?;
            let inner = lean_at(last.start).filter(|_| hit.length == 2).map(|lean| -lean);
            let leans = [lean_at(first.start), inner, lean_at(last.end)].into_iter().flatten();
            hit.weight /= 1.0 + leans.map(|lean| SURE - lean.clamp(FURTHEST_AGAINST, SURE)).sum::<f32>();
        }
        Ok(())
    }
}

fn reach_of(hits: &[Hit]) -> usize {
    hits.iter().map(|hit| hit.position as usize + hit.length as usize + CONTEXT).max().unwrap_or(0)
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
