//! The quick way to tag: the tokens are just the words of the segmenter's block, whose symbols serve as they are.
//!
//! ```text
//! list:    for each token:      its span, and the tag that its kind fixes
//! look up: for each token:      its key in each dictionary that has tags, in passes
//! label:   for each line:       the method, on the words that are not white space
//! hand:    for each token:      its label
//! ```

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::segment::blocks::Blocks;
use duanci_core::segment::dictionary::{LONGEST_WORD, spelling_key};
use duanci_core::segment::token::NO_TAG;
use duanci_core::segment::{Dictionary, Mode, Token};
use duanci_core::simd::{Kernels, LANES, dispatch, ramp, window_mut};
use duanci_core::text::{Gaps, Kind, Rules, WordSpan, Words};
use duanci_papers::common::{FREE, Input};

use super::{TagSet, Tagger, present, scatter};

/// These only grow, and each block overwrites what it needs.
#[derive(Default)]
pub struct BlockWords {
    /// The unit at each cut.
    cuts: Vec<i32>,
    spans: Vec<WordSpan>,
    labels: Vec<u16>,
    /// The tokens that a dictionary may have, and their keys.
    listed: Vec<u32>,
    keys: Vec<u64>,
}

impl Tagger {
    /// Whether the tokens are the block's words, and its symbols those that the tagger and the dictionaries would read.
    pub(super) fn takes_block_as_it_is(&self) -> bool {
        let Ok(segmenter) = &self.segmenter else { return false };
        let units = &segmenter.blocks.units;
        let is_read_alike = (units.rules() == self.rules() && self.options.dictionaries.is_empty())
            || (units.rules() == Rules::Two || self.rules() == Rules::One) && !units.is_revised();
        self.options.mode == Mode::Default && is_read_alike
    }

    /// Tags the tokens from `first` on.
    pub(super) fn label_block(&mut self, text: &[u8], first: usize) -> Result<()> {
        let (blocks, stage) = (&present(&mut self.segmenter)?.blocks, present(&mut self.tagger)?);
        let (tokens, tags, block) = (&mut self.output.tokens_mut()[first..], stage.names.len(), &mut self.block);
        if block.cuts.len() < blocks.units.len() + 2 * LANES {
            block.grow(blocks.units.len() + 2 * LANES);
        }
        dispatch!(blocks.engine, |simd| block.list_cuts(simd, &blocks.cuts, blocks.units.len()));
        let has_spaces = block.list(tokens, self.kind_tags.fixed(tags));
        let has_user_tags = block.look_up(&self.options.dictionaries, &self.tag_set, text, blocks, tokens);
        let count = if has_spaces { block.drop_spaces(tokens) } else { tokens.len() };
        let words = Words { text, symbols: blocks.units.padded_symbols(), spans: &block.spans[..count] };
        let labels = &mut block.labels[..count];
        if has_spaces {
            stage.label_lines(text, tokens, words, labels);
        } else {
            stage.labeller.label(Input { words, given: &[] }, labels);
        }
        if has_spaces || has_user_tags {
            scatter(labels, &self.kind_tags, tags, tokens);
        } else {
            // A damaged model may name tags that it lacks.
            tokens.iter_mut().zip(labels).for_each(|(token, label)| token.tag = (*label).min(tags as u16 - 1));
        }
        Ok(())
    }
}

impl BlockWords {
    #[cold]
    fn grow(&mut self, room: usize) {
        self.spans.checked_resize(room, bytemuck::Zeroable::zeroed());
        self.labels.checked_resize(room, FREE);
        self.listed.checked_resize(room, 0);
        self.keys.checked_resize(room, 0);
        self.cuts.checked_resize(room, 0);
    }

    #[inline(always)]
    fn list_cuts<S: Kernels>(&mut self, simd: S, cuts: &Gaps, units: usize) {
        let mut count = 0;
        for (&mask, at) in bytemuck::cast_slice::<_, u16>(cuts.words()).iter().zip((0..=units).step_by(LANES)) {
            simd.compress(mask, ramp(simd, at as i32, 1), window_mut(&mut self.cuts, count));
            count += mask.count_ones() as usize;
        }
    }

    /// Returns whether any token is white space.
    fn list(&mut self, tokens: &[Token], fixed: [u16; 8]) -> bool {
        let (words, mut kinds) = (self.spans.iter_mut().zip(&mut self.labels), 0);
        for ((token, ends), (span, label)) in tokens.iter().zip(self.cuts.windows(2)).zip(words) {
            *span =
                WordSpan { start: token.start, end: token.end, first_unit: ends[0] as u32, end_unit: ends[1] as u32 };
            *label = fixed[usize::from(token.kind) % fixed.len()];
            kinds |= token.kind;
        }
        // Other rare kinds have this bit too, and only lose the short cut.
        kinds & Kind::Space as u8 != 0
    }

    /// Gives user words their tags, and returns whether any may have one.
    fn look_up(
        &mut self,
        dictionaries: &[Dictionary],
        tag_set: &TagSet,
        text: &[u8],
        blocks: &Blocks,
        tokens: &mut [Token],
    ) -> bool {
        let Some(first) = dictionaries.iter().position(|dictionary| dictionary.table().tags.len() > 0) else {
            return false;
        };
        // A later entry hides an earlier one, even if it has no tag.
        for (number, table) in dictionaries.iter().map(Dictionary::table).enumerate().skip(first) {
            let (lengths, mut count) = (if table.summary.single_units > 0 { 1 } else { 2 }..=LONGEST_WORD as u32, 0);
            for (index, (span, token)) in (0..).zip(self.spans.iter().zip(&*tokens)) {
                self.listed[count] = index;
                count += usize::from(
                    lengths.contains(&(span.end_unit - span.first_unit)) & (token.kind != Kind::Space as u8),
                );
            }
            let (listed, keys) = (&self.listed[..count], &mut self.keys[..count]);
            for (key, span) in keys.iter_mut().zip(listed.iter().map(|&index| self.spans[index as usize])) {
                *key = spelling_key(text, &blocks.units, span.first_unit as usize..span.end_unit as usize);
            }
            table.locate_all(keys);
            for (&place, &index) in keys.iter().zip(listed) {
                let ((found, rule), token) = (table.read(place), &mut tokens[index as usize]);
                let tag = rule.tag.and_then(|tag| tag_set.of_user_word(number, tag)).unwrap_or(NO_TAG);
                token.tag = std::hint::select_unpredictable(found, tag, token.tag);
            }
        }
        let tags = tag_set.model_tags();
        for (label, token) in self.labels.iter_mut().zip(&*tokens) {
            *label = std::hint::select_unpredictable(usize::from(token.tag) < tags, token.tag, *label);
        }
        true
    }

    /// Returns the number of words that are left.
    fn drop_spaces(&mut self, tokens: &[Token]) -> usize {
        let mut count = 0;
        for (index, token) in tokens.iter().enumerate() {
            (self.spans[count], self.labels[count]) = (self.spans[index], self.labels[index]);
            count += usize::from(token.kind() != Kind::Space);
        }
        count
    }
}
