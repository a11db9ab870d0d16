//! The segmenter's requests and N-best lists, which see a whole text at once.

use std::ops::Range;

use super::blocks::{BLOCK, Blocks};
use super::request::Request;
use super::segmenter::Segmenter;
use super::token::{Analysis, Token};
use crate::cutter::Cutting;
use crate::error::{Error, Result, memory};
use crate::text::Gaps;

/// The longest list that a caller may ask for.
pub const MOST_PATHS: usize = 1000;
/// The most units that [`Segmenter::solve`] takes.
const LONGEST_PROGRAM: usize = 1 << 16;

impl Segmenter {
    /// Cuts `text`, of at most 65,536 characters, under a request.
    pub fn solve(&mut self, text: impl AsRef<[u8]>, request: &Request) -> Result<&[Token]> {
        self.guarded(|this| this.meet(text.as_ref(), request))?;
        Ok(self.output.tokens())
    }

    fn meet(&mut self, text: &[u8], request: &Request) -> Result<()> {
        self.begin(text)?;
        self.blocks.scan_whole(text, LONGEST_PROGRAM, "a request")?;
        memory::check_for(
            64 * (request.words.len() + request.not_words.len() + self.blocks.units.len() * (1 + request.alike.len())),
        )?;
        let (required, demands) = request.translate(text, &self.blocks.units, &mut self.blocks.limits)?;
        if !text.is_empty() {
            self.limit_by_dictionaries(text, &required, &demands.forbidden);
            let Blocks { cutter, units, limits, cuts, .. } = &mut self.blocks;
            cuts.reset(units.len());
            cutter.solve(units, limits, &demands, cuts)?;
            self.blocks.enforce_limits();
            self.emit(text)?;
        } else if demands.fewest_words.is_some_and(|words| words > 0) {
            return Err(Error::new(crate::ErrorKind::Impossible, "an empty text has no words"));
        }
        self.output.finish(text, &self.options)
    }

    /// Up to `count` segmentations of `text`, best first, from a model of the `hybrid` or `ilp`
    /// method. The limits are 1,000 entries and 4,096 characters.
    pub fn n_best(&mut self, text: impl AsRef<[u8]>, count: usize) -> Result<Vec<Analysis>> {
        let text = text.as_ref();
        self.guarded(|this| {
            let mut list = Vec::new();
            for cutting in this.cuttings(text, count, false)? {
                this.emit_cutting(text, &cutting.cuts)?;
                this.output.finish(text, &this.options)?;
                list.push(Analysis { score: cutting.score, tokens: memory::copied(this.output.tokens()) });
            }
            Ok(if text.is_empty() { vec![Analysis { score: 0, tokens: Vec::new() }] } else { list })
        })
    }

    /// The method's N-best list. A joint model's entries may differ in their tags alone, if `with_tags`.
    #[doc(hidden)]
    pub fn cuttings(&mut self, text: &[u8], count: usize, with_tags: bool) -> Result<Vec<Cutting>> {
        check_count(count)?;
        self.begin(text)?;
        self.blocks.scan_whole(text, BLOCK, "an N-best list")?;
        if text.is_empty() {
            return Ok(Vec::new());
        }
        self.limit_by_dictionaries(text, &[], &[]);
        let Blocks { cutter, units, limits, .. } = &mut self.blocks;
        check_room_for_list(count, units.len())?;
        if with_tags { cutter.n_best(units, limits, count) } else { cutter.n_best_cuts(units, limits, count) }
    }

    #[doc(hidden)]
    pub fn emit_cutting(&mut self, text: &[u8], cuts: &Gaps) -> Result<()> {
        self.output.clear();
        self.blocks.cuts.clone_from(cuts);
        self.blocks.enforce_limits();
        self.emit(text)
    }

    /// Turns what the dictionaries do to the best cuts into limits, where the request leaves room.
    fn limit_by_dictionaries(&mut self, text: &[u8], required: &[Range<usize>], forbidden: &[Range<usize>]) {
        if !self.options.dictionaries.is_empty() {
            self.blocks.cut(text, &self.options.dictionaries);
            self.blocks.overlay.add_limits(&self.blocks.cuts, required, forbidden, &mut self.blocks.limits);
        }
    }
}

/// A list is many small vectors, so room for all of them is checked at once.
pub fn check_room_for_list(entries: usize, length: usize) -> Result<()> {
    memory::check_for(128 * entries * (length + 8))
}

pub fn check_count(count: usize) -> Result<()> {
    match count {
        0 => Err(Error::argument("an N-best list needs at least one entry")),
        1..=MOST_PATHS => Ok(()),
        _ => Err(Error::too_large(format!("an N-best list has at most {MOST_PATHS} entries, not {count}"))),
    }
}
