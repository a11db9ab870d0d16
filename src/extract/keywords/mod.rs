//! The keyword extractor: tag the text, list the candidates, weigh them, and find the winners' spans.

mod candidates;
mod counter;
mod names;
mod options;
mod phrases;
mod points;
mod rarities;
mod roles;
mod single_words;
mod spelling;
mod stop_words;
mod terms;
mod tournament;
mod word_list;
mod words;

use std::ops::Range;

use candidates::{Candidates, Choice};
pub use counter::RarityCounter;
use duanci_core::error::memory::{self, ScratchPolicy, reserve};
use duanci_core::error::{Error, Result};
use duanci_core::model::Role;
use duanci_core::simd::Engine;
use names::NameTagger;
pub use options::{KeywordOptions, KeywordOptionsBuilder, Method};
use phrases::Phrases;
pub use rarities::Rarities;
use roles::Roles;
use single_words::{SingleWords, keep_best};
pub use stop_words::read_stop_words;

use super::spans::Spans;
use crate::fields::with;
use crate::{Dictionary, Mode, Model, Offsets, Options, Segmenter, Span, Tagger};
use spelling::Spelling;
use stop_words::Listed;
use terms::{Reader, Terms};

/// A word or phrase of the text, with its weight.
#[derive(Clone, Copy, Debug, PartialEq, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Keyword {
    weight: f64,
    start: u32,
    end: u32,
    first_span: u32,
    span_count: u32,
    tag: u16,
    reserved: [u16; 3],
}

impl Keyword {
    /// The bytes of the first occurrence of its commonest spelling. If the text is UTF-8, these are character boundaries.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Higher is better. The [`Method`] gives the scale.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// How often it occurs, in any script, width or case.
    pub fn count(&self) -> usize {
        self.span_count as usize
    }

    /// The tag of the last word or entity of its first occurrence, which [`Extractor::tag_name`] names.
    pub fn tag(&self) -> u16 {
        self.tag
    }
}

#[derive(Clone, Debug)]
enum Source {
    Tagger(Box<NameTagger>),
    /// TF-IDF can do without tags.
    Segmenter(Box<Segmenter>),
}

/// One thread's scratch for finding keywords. It keeps its model, dictionaries and rarities alive.
pub struct Extractor {
    source: Source,
    reader: Reader,
    options: KeywordOptions,
    offsets: Offsets,
    scratch: Scratch,
    scratch_policy: ScratchPolicy,
}

#[derive(Default)]
struct Scratch {
    terms: Terms,
    candidates: Candidates,
    phrases: Phrases,
    single_words: SingleWords,
    choices: Vec<Choice>,
    keywords: Vec<Keyword>,
    spans: Spans,
    spellings: Vec<Span>,
}

/// The options under which tokens tile the text, as terms need them to.
fn for_tokens(options: &Options) -> Result<Options> {
    if options.mode == Mode::Search {
        return Err(Error::argument("keywords need tokens that do not overlap, so they take no search mode"));
    }
    Ok(with!(options.clone(), { drop_space: false, drop_punctuation: false, offsets: Offsets::None }))
}

impl Extractor {
    /// `options` says how the text is cut and tagged, and in which units [`Self::spans`] counts.
    /// The model needs a tagger, except for [`Method::TfIdf`] with no choice of tags.
    pub fn new(model: &Model, options: &Options, keyword_options: &KeywordOptions) -> Result<Self> {
        keyword_options.checked_window()?;
        memory::check_for(1 << 18)?;
        let needs_tags = keyword_options.method != Method::TfIdf || !keyword_options.tags.is_empty();
        let (source, roles) = if needs_tags || model.has(Role::Tagger) {
            model.part(Role::Tagger)?;
            let tagger = Tagger::new(model, &for_tokens(options)?)?;
            let roles = Roles::new(&tagger, keyword_options)?;
            (Source::Tagger(NameTagger::new(tagger)?.into()), roles)
        } else {
            (Source::Segmenter(Segmenter::new(model, &for_tokens(options)?)?.into()), Roles::untagged())
        };
        let reader = Reader::new(model, Engine::new(options.backend)?, roles, keyword_options)?;
        Ok(Self {
            source,
            reader,
            options: keyword_options.clone(),
            offsets: options.offsets,
            scratch: Scratch::default(),
            scratch_policy: ScratchPolicy::default(),
        })
    }

    /// Up to `top` keywords of `text`, best first. Time and memory are linear in the text, which may
    /// be any bytes under 2 GiB. A warm call allocates nothing.
    pub fn extract(&mut self, text: impl AsRef<[u8]>, top: usize) -> Result<&[Keyword]> {
        let text = text.as_ref();
        if !self.scratch_policy.is_routine(text.len()) && self.scratch_policy.should_release(text.len())? {
            self.scratch = Scratch::default();
            if let Source::Tagger(tagger) = &mut self.source {
                tagger.release()?;
            }
        }
        self.scratch.clear();
        let outcome = self.choose(text, top).and_then(|()| self.scratch.describe(text, self.offsets));
        outcome.inspect_err(|_| self.scratch.clear())?;
        Ok(self.keywords())
    }

    fn choose(&mut self, text: &[u8], top: usize) -> Result<()> {
        let Scratch { terms, candidates, phrases, single_words, choices, .. } = &mut self.scratch;
        let is_stop_word = |word: &[u8]| self.reader.stop_words.listed(Spelling::of(word).key) == Listed::Stop;
        let tokens = match &mut self.source {
            Source::Tagger(tagger) => tagger.tag(text, is_stop_word)?[1],
            Source::Segmenter(segmenter) => segmenter.segment(text)?,
        };
        self.reader.read(text, tokens, terms)?;
        candidates.reset(terms.all().len())?;
        if self.options.method == Method::Phrase {
            phrases.collect(terms, candidates)?;
            let scale = points::Scale::new(text, terms.all(), self.options.rarities.is_none());
            return phrases.choose(&scale, candidates, &self.reader.stop_words, top, choices);
        }
        single_words.collect(terms.all(), candidates)?;
        match self.options.method {
            Method::TextRank => single_words.text_rank(self.options.checked_window()?, candidates, choices)?,
            _ => SingleWords::tf_idf(terms.all(), candidates, choices)?,
        }
        keep_best(choices, top);
        Ok(())
    }

    /// The keywords of the last call, so that they can be read beside their spans and tags.
    pub fn keywords(&self) -> &[Keyword] {
        &self.scratch.keywords
    }

    /// Each occurrence of a keyword of the last call, in order: in bytes, or in the units that
    /// [`Options::offsets`] names.
    pub fn spans(&self, keyword: &Keyword) -> &[Span] {
        self.all_spans().get(keyword.first_span as usize..).and_then(|rest| rest.get(..keyword.count())).unwrap_or(&[])
    }

    pub(crate) fn all_spans(&self) -> &[Span] {
        &self.scratch.spans.list
    }

    /// A word's inverse document frequency, if the rarities in use list it. The model's run from 0.5 to 13,
    /// and list words of Han characters only.
    pub fn rarity(&self, word: &str) -> Option<f64> {
        self.reader.listed_rarity(word)
    }

    /// The name of a tag.
    pub fn tag_name(&self, tag: u16) -> Option<&str> {
        self.c_tag_name(tag)?.to_str().ok()
    }

    pub(crate) fn c_tag_name(&self, tag: u16) -> Option<&std::ffi::CStr> {
        match &self.source {
            Source::Tagger(names) => names.tagger.c_tag_name(tag),
            Source::Segmenter(_) => None,
        }
    }

    /// Swaps the user dictionaries. On failure the old ones stay.
    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) -> Result<()> {
        match &mut self.source {
            Source::Tagger(names) => {
                let mut changed = names.tagger.clone();
                changed.set_dictionaries(dictionaries)?;
                let roles = Roles::new(&changed, &self.options)?;
                (**names, self.reader.roles) = (NameTagger::new(changed)?, roles);
            }
            Source::Segmenter(segmenter) => segmenter.set_dictionaries(dictionaries),
        }
        Ok(())
    }
}

impl Scratch {
    fn clear(&mut self) {
        self.choices.clear();
        self.keywords.clear();
        self.spans.list.clear();
    }

    /// Makes a keyword and its spans of each choice.
    fn describe(&mut self, text: &[u8], offsets: Offsets) -> Result<()> {
        let Self { terms, candidates, choices, keywords, spans, spellings, .. } = self;
        let terms = terms.all();
        reserve(keywords, choices.len())?;
        for &(number, weight) in choices.iter() {
            let (first_span, span_count) = (spans.list.len(), candidates.count(number));
            let mut tag = 0;
            reserve(&mut spans.list, span_count as usize)?;
            for words in candidates.occurrences(number) {
                let last = &terms[words.end - 1];
                tag = last.tag;
                spans.list.push(Span { start: terms[words.start].start, end: last.end });
            }
            spans.list[first_span..].reverse();
            let Span { start, end } = commonest_spelling(text, &spans.list[first_span..], spellings)?;
            let first_span = first_span as u32;
            keywords.push(Keyword { weight, start, end, first_span, span_count, tag, reserved: [0; 3] });
        }
        spans.convert(text, offsets)
    }
}

/// The first of the spans that are written as most are. Of spellings that are as common, the earlier wins.
fn commonest_spelling(text: &[u8], spans: &[Span], sorted: &mut Vec<Span>) -> Result<Span> {
    let written = |span: &Span| &text[span.start as usize..span.end as usize];
    if spans.len() <= 2 || 2 * spans.iter().filter(|span| written(span) == written(&spans[0])).count() >= spans.len() {
        return Ok(spans[0]);
    }
    sorted.clear();
    reserve(sorted, spans.len())?;
    sorted.extend(spans);
    sorted.sort_unstable_by_key(|span| (written(span), span.start));
    let spellings = sorted.chunk_by(|a, b| written(a) == written(b));
    Ok(spellings
        .max_by_key(|alike| (alike.len(), std::cmp::Reverse(alike[0].start)))
        .map_or(spans[0], |alike| alike[0]))
}

/// A clone shares the model, the dictionaries and the rarities, and has scratch of its own: it is a handle for another thread.
impl Clone for Extractor {
    fn clone(&self) -> Self {
        let Self { source, reader, options, offsets, .. } = self;
        let (source, reader, options) = (source.clone(), reader.clone(), options.clone());
        Self {
            source,
            reader,
            options,
            offsets: *offsets,
            scratch: Scratch::default(),
            scratch_policy: ScratchPolicy::default(),
        }
    }
}

impl std::fmt::Debug for Extractor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Extractor").field("options", &self.options).finish_non_exhaustive()
    }
}
