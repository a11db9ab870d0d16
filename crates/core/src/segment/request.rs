//! What a host may ask of one segmentation.

use std::ops::Range;
use std::time::Duration;

use crate::cutter::Demands;
use crate::cutter::Solver;
use crate::error::{Error, ErrorKind, Result};
use crate::text::{Kind, Limits, Units};

/// Conditions on one segmentation. All but `words` need a model of the `ilp` method.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// Byte spans that must each be one token.
    pub words: Vec<Range<usize>>,
    /// Byte spans that must not be a token.
    pub not_words: Vec<Range<usize>>,
    /// Strings that must have the same cuts inside them wherever they occur.
    pub alike: Vec<String>,
    /// The fewest tokens, not counting white space.
    pub min_words: Option<usize>,
    /// The most tokens, not counting white space.
    pub max_words: Option<usize>,
    /// How long HiGHS may search, or else ten seconds.
    pub time_limit: Option<Duration>,
    /// The decoder.
    pub solver: Solver,
}

impl Request {
    /// Puts the required words into `limits`. Returns those in order, and the rest, in terms of units.
    pub(super) fn translate(
        &self,
        text: &[u8],
        units: &Units,
        limits: &mut Limits,
    ) -> Result<(Vec<Range<usize>>, Demands)> {
        let impossible = |span: &Range<usize>, cause: &str| {
            Error::new(ErrorKind::Impossible, format!("bytes {}..{} cannot be a word: {cause}", span.start, span.end))
        };
        if let Some(span) =
            self.words.iter().chain(&self.not_words).find(|span| span.start >= span.end || span.end > text.len())
        {
            return Err(Error::argument(format!("bytes {}..{} are not a span of the text", span.start, span.end)));
        }
        let gap = |offset: usize| units.offsets().binary_search(&(offset as u32)).ok();
        let in_units = |span: &Range<usize>| Some(gap(span.start)?..gap(span.end)?);

        let mut required: Vec<&Range<usize>> = self.words.iter().collect();
        required.sort_by_key(|span| (span.start, span.end));
        required.dedup();
        if let Some(pair) = required.windows(2).find(|pair| pair[1].start < pair[0].end) {
            return Err(impossible(pair[1], "they overlap another required word"));
        }
        let mut words = Vec::with_capacity(required.len());
        for span in required {
            let word =
                in_units(span).ok_or_else(|| impossible(span, "they end inside a character, number or Latin word"))?;
            limits.require(word.start, word.end);
            words.push(word);
        }

        let occurrences = |string: &String| -> Vec<Range<usize>> {
            let starts = units
                .offsets()
                .iter()
                .map(|&start| start as usize)
                .filter(|&start| text[start..].starts_with(string.as_bytes()));
            starts.filter_map(|start| in_units(&(start..start + string.len()))).collect()
        };
        let spaces = units.symbols().iter().enumerate();
        let spaces = spaces
            .filter(|&(unit, &symbol)| {
                Kind::of(symbol) == Kind::Space && limits.cut.contains(unit) && limits.cut.contains(unit + 1)
            })
            .count();
        let comparable = |mut group: Vec<Range<usize>>| {
            let length = group.first()?.len();
            group.retain(|span| span.len() == length);
            (length > 1 && group.len() > 1).then_some(group)
        };
        let demands = Demands {
            forbidden: self.not_words.iter().filter_map(in_units).collect(),
            alike: self.alike.iter().map(occurrences).filter_map(comparable).collect(),
            fewest_words: self.min_words.map(|words| words.saturating_add(spaces)),
            most_words: self.max_words.map(|words| words.saturating_add(spaces)),
            time_limit: self.time_limit,
            solver: self.solver,
        };
        Ok((words, demands))
    }
}
