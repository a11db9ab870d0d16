//! The segmenter's requests and N-best lists, which see a whole text at once.

use super::blocks::{BLOCK, Blocks};
use super::request::Request;
use super::segmenter::Segmenter;
use super::token::{Analysis, Token};
use crate::decode::kbest::MOST_PATHS;
use crate::error::{Error, Result};
use crate::text::Gaps;

/// The most units that [`Segmenter::solve`] takes.
const LONGEST_PROGRAM: usize = 1 << 16;

impl Segmenter {
    /// Cuts `text`, of at most 65,536 characters, under a request.
    pub fn solve(&mut self, text: impl AsRef<[u8]>, request: &Request) -> Result<&[Token]> {
        let text = text.as_ref();
        self.begin(text)?;
        self.blocks.scan_whole(text, LONGEST_PROGRAM, "a request")?;
        let demands = request.translate(text, &self.blocks.units, &mut self.blocks.limits)?;
        if !text.is_empty() {
            self.limit_by_dictionaries(text, &demands.forbidden);
            let Blocks { cutter, units, limits, cuts, .. } = &mut self.blocks;
            cuts.reset(units.len());
            cutter.solve(units, limits, &demands, cuts)?;
            self.blocks.enforce_limits();
            self.emit(text)?;
        } else if demands.fewest_words.is_some_and(|words| words > 0) {
            return Err(Error::new(crate::ErrorKind::Impossible, "an empty text has no words"));
        }
        self.output.finish(text, &self.options)?;
        Ok(self.output.tokens())
    }

    /// Up to `count` segmentations of `text`, best first, from a model of the `hybrid` or `ilp`
    /// method. The limits are 1,000 entries and 4,096 characters.
    pub fn n_best(&mut self, text: impl AsRef<[u8]>, count: usize) -> Result<Vec<Analysis>> {
        let (text, mut list) = (text.as_ref(), Vec::new());
        let mut seen: Vec<Gaps> = Vec::new();
        // A joint model's entries may differ in their tags alone, so more are asked for.
        for cutting in self.cuttings(text, count, MOST_PATHS.min(count.saturating_mul(20)))? {
            if list.len() < count && !seen.contains(&cutting.cuts) {
                self.emit_cutting(text, &cutting.cuts)?;
                self.output.finish(text, &self.options)?;
                list.push(Analysis { score: cutting.score, tokens: self.output.tokens().to_vec() });
                seen.push(cutting.cuts);
            }
        }
        Ok(if text.is_empty() { vec![Analysis { score: 0, tokens: Vec::new() }] } else { list })
    }

    /// The method's N-best list, of `searched` entries if `count` of them do not give distinct cuts.
    pub(crate) fn cuttings(
        &mut self,
        text: &[u8],
        count: usize,
        searched: usize,
    ) -> Result<Vec<crate::methods::common::Cutting>> {
        check_count(count)?;
        self.begin(text)?;
        self.blocks.scan_whole(text, BLOCK, "an N-best list")?;
        if text.is_empty() {
            return Ok(Vec::new());
        }
        self.limit_by_dictionaries(text, &[]);
        let Blocks { cutter, units, limits, .. } = &mut self.blocks;
        let list = cutter.n_best(units, limits, count)?;
        let repeats = (1..list.len()).any(|rank| list[..rank].iter().any(|earlier| earlier.cuts == list[rank].cuts));
        if repeats && searched > count { cutter.n_best(units, limits, searched) } else { Ok(list) }
    }

    pub(crate) fn emit_cutting(&mut self, text: &[u8], cuts: &Gaps) -> Result<()> {
        self.output.clear();
        self.blocks.cuts.clone_from(cuts);
        self.blocks.enforce_limits();
        self.emit(text)
    }

    /// Turns what the dictionaries do to the best cuts into limits, where the request leaves room.
    fn limit_by_dictionaries(&mut self, text: &[u8], forbidden: &[std::ops::Range<usize>]) {
        if !self.options.dictionaries.is_empty() {
            self.blocks.cut(text, &self.options.dictionaries);
            self.blocks.overlay.add_limits(&self.blocks.cuts, forbidden, &mut self.blocks.limits);
        }
    }
}

pub(crate) fn check_count(count: usize) -> Result<()> {
    match count {
        0 => Err(Error::argument("an N-best list needs at least one entry")),
        1..=MOST_PATHS => Ok(()),
        _ => Err(Error::too_large(format!("an N-best list has at most {MOST_PATHS} entries, not {count}"))),
    }
}
