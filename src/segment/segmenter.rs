//! The segmenter handle.

use super::blocks::{BLOCK, Blocks};
use super::modes::Refiner;
use super::output::{Output, check_length};
use super::{Analysis, Dictionary, Mode, Options, Request, Span, Token};
use crate::decode::kbest::MOST_PATHS;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::simd::{Engine, dispatch};
use crate::text::Gaps;

/// The most units that [`Segmenter::solve`] takes.
const LONGEST_PROGRAM: usize = 1 << 16;

/// One thread's scratch for segmenting. It is cheap to make, and keeps its model alive.
pub struct Segmenter {
    pub(crate) blocks: Blocks,
    pub(crate) options: Options,
    pub(crate) output: Output,
    refiner: Refiner,
    model_fingerprint: u64,
    /// Whether the consistency step has been given a document that spans many calls.
    surveyed: bool,
}

impl Segmenter {
    /// Fails if the model has no segmenter, or the processor lacks the back end.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        Ok(Self {
            blocks: Blocks::new(model, Engine::new(options.backend)?)?,
            options: options.clone(),
            output: Output::default(),
            refiner: Refiner::default(),
            model_fingerprint: model.fingerprint(),
            surveyed: false,
        })
    }

    /// Cuts `text`, which may be any bytes under 2 GiB. A warm call allocates nothing.
    #[inline]
    pub fn segment(&mut self, text: impl AsRef<[u8]>) -> Result<&[Token]> {
        self.segment_bytes(text.as_ref())
    }

    fn segment_bytes(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.begin(text)?;
        let mut start = 0;
        while start < text.len() {
            start = self.next_block(text, start)?;
        }
        self.output.finish(text, &self.options)?;
        Ok(self.output.tokens())
    }

    /// The tokens of the last call, so that they can be read beside their spans.
    pub fn tokens(&self) -> &[Token] {
        self.output.tokens()
    }

    /// The spans of those tokens, if [`Options::offsets`] asks for them.
    pub fn spans(&self) -> &[Span] {
        self.output.spans()
    }

    /// Swaps the user dictionaries.
    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) {
        self.options.dictionaries = dictionaries.to_vec();
    }

    /// Changes when the model, the dictionaries or the options would change the tokens.
    pub fn fingerprint(&self) -> u64 {
        self.options.fingerprint(self.model_fingerprint)
    }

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
    ) -> Result<Vec<super::method::Cutting>> {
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

    /// Makes the consistency step treat all of `lines` as the document of every later call.
    #[cfg(feature = "cli")]
    pub(crate) fn survey_document<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>) {
        if self.options.consistent {
            self.survey(lines);
            self.surveyed = true;
        }
    }

    fn survey<'a>(&mut self, texts: impl Iterator<Item = &'a [u8]>) {
        let mut consistency = self.blocks.consistency.take();
        for text in texts {
            let mut start = 0;
            while start < text.len() {
                start = self.blocks.cut_next(text, start, &self.options.dictionaries);
                consistency.survey(text, &self.blocks.units, &self.blocks.cuts);
            }
        }
        self.blocks.consistency = consistency;
    }

    #[inline]
    pub(crate) fn begin(&mut self, text: &[u8]) -> Result<()> {
        self.output.clear();
        check_length(text.len())?;
        if self.options.consistent && !self.surveyed {
            self.survey([text].into_iter());
        }
        Ok(())
    }

    /// Appends the tokens of the block at byte `start`, and returns where the next one starts.
    #[inline]
    pub(crate) fn next_block(&mut self, text: &[u8], start: usize) -> Result<usize> {
        let end = self.blocks.cut_next(text, start, &self.options.dictionaries);
        self.emit(text).map(|()| end)
    }

    #[inline]
    fn emit(&mut self, text: &[u8]) -> Result<()> {
        let Self { blocks, output, options, refiner, .. } = self;
        match options.mode {
            Mode::Default => dispatch!(blocks.engine, |simd| output.push_words(simd, &blocks.units, &blocks.cuts)),
            mode => refiner.emit(mode, blocks, &options.dictionaries, text, output),
        }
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
