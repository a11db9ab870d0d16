//! Entities: people, places and organisations by a model, and dates and amounts by rules.

mod amounts;
mod finder;
#[cfg(feature = "train")]
mod marked;
#[cfg(feature = "train")]
mod score;
#[cfg(feature = "train")]
mod train;

use std::ffi::CStr;
use std::ops::Range;

use duanci_core::error::memory::{self, Grow, ScratchPolicy};
use duanci_core::error::{Error, Result};
use duanci_papers::entities::part_of;
#[cfg(feature = "cli")]
pub(crate) use finder::layers_of;
pub(crate) use finder::{Finder, NAME_TAGS};
#[cfg(feature = "train")]
pub use {marked::MarkedText, score::EntityScore, train::EntityTrainer};

use super::spans::Spans;
use crate::fields::with;
use crate::{Dictionary, Mode, Model, Offsets, Options, Span, Tagger, Token};

/// A name, a date or an amount: one or more whole tokens of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Entity {
    start: u32,
    end: u32,
    type_id: u16,
    reserved: u16,
}

impl Entity {
    /// Its bytes in the text. If the text is UTF-8, these are character boundaries.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The number of its type, which [`Recognizer::type_name`] names.
    pub fn type_id(&self) -> u16 {
        self.type_id
    }
}

/// One thread's scratch for finding entities. It keeps its model and dictionaries alive.
///
/// ```
/// # #[cfg(feature = "builtin")] {
/// use duanci::extract::Recognizer;
///
/// let text = "中国人民银行在3月5日发布了公告";
/// let mut recognizer = Recognizer::new(&duanci::Model::builtin()?, &Default::default())?;
/// let first = recognizer.recognize(text)?[0];
/// assert_eq!((&text[first.range()], recognizer.type_name(first.type_id())), ("中国人民银行", Some("ORG")));
/// # }
/// # Ok::<(), duanci::Error>(())
/// ```
pub struct Recognizer {
    tagger: Tagger,
    finder: Finder,
    offsets: Offsets,
    entities: Vec<Entity>,
    spans: Spans,
    scratch_policy: ScratchPolicy,
}

/// A tagger whose tokens and tags are those that a model of entities learns from.
fn tagger_for(model: &Model, options: &Options) -> Result<Tagger> {
    if options.mode == Mode::Search {
        return Err(Error::argument("entities need tokens that do not overlap, so they take no search mode"));
    }
    model.part(duanci_core::model::Role::Segmenter)?;
    model.part(duanci_core::model::Role::Tagger)?;
    let plain = with!(options.clone(), {
        mode: Mode::Default, drop_space: false, drop_punctuation: false, universal_tags: false, offsets: Offsets::None
    });
    Tagger::new(model, &plain)
}

impl Recognizer {
    /// `options` gives the user dictionaries, and the units in which [`Self::spans`] counts. It fails for a model that
    /// has not learned entities.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        memory::check_for(1 << 16)?;
        finder::check_edition()?;
        if part_of(model).is_none() {
            return Err(Error::unsupported("the model has no entities; `duanci train-entities` can add them"));
        }
        let tagger = tagger_for(model, options)?;
        let (finder, offsets) = (Finder::new(&tagger)?, options.offsets);
        Ok(Self {
            tagger,
            finder,
            offsets,
            entities: Vec::new(),
            spans: Spans::default(),
            scratch_policy: ScratchPolicy::default(),
        })
    }

    /// The entities of `text`, in order. None overlaps another or crosses a line's end. Time and memory are linear in
    /// the text, which may be any bytes under 2 GiB. A warm call allocates nothing.
    pub fn recognize(&mut self, text: impl AsRef<[u8]>) -> Result<&[Entity]> {
        self.clear();
        memory::guarded(|| self.fill(text.as_ref())).inspect_err(|error| {
            self.scratch_policy.note(error);
            self.clear();
        })?;
        Ok(&self.entities)
    }

    fn clear(&mut self) {
        self.entities.clear();
        self.spans.list.clear();
    }

    fn fill(&mut self, text: &[u8]) -> Result<()> {
        if !self.scratch_policy.is_routine(text.len()) && self.scratch_policy.should_release(text.len())? {
            (self.entities, self.spans) = Default::default();
            self.finder.release()?;
        }
        let entities = &mut self.entities;
        self.finder.for_each(text, self.tagger.tag(text)?, |tokens: &[Token], type_id| {
            let (start, end) = (tokens[0].start, tokens[tokens.len() - 1].end);
            entities.checked_push(Entity { start, end, type_id, reserved: 0 });
        });
        self.spans.list.checked_extend(entities.iter().map(|&Entity { start, end, .. }| Span { start, end }));
        self.spans.convert(text, self.offsets)
    }

    /// The entities of the last call, so that they can be read beside their spans and their types' names.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// The span of each of those: in bytes, or in the units that [`Options::offsets`] names.
    pub fn spans(&self) -> &[Span] {
        &self.spans.list
    }

    /// The name of a type. From 0 they are `PER`, `LOC`, `ORG`, `DATE`, `TIME`, `MONEY`, `PERCENT` and `QUANTITY`, and
    /// then any that the model has learned besides.
    pub fn type_name(&self, type_id: u16) -> Option<&str> {
        self.c_type_name(type_id)?.to_str().ok()
    }

    pub(crate) fn c_type_name(&self, type_id: u16) -> Option<&CStr> {
        self.finder.type_name(type_id)
    }

    pub(crate) fn set_document<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>) {
        self.tagger.set_document(lines);
    }

    /// Swaps the user dictionaries. On failure the old ones stay.
    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) -> Result<()> {
        let changed = Tagger::new(
            self.tagger.model(),
            &with!(self.tagger.options().clone(), { dictionaries: dictionaries.to_vec() }),
        )?;
        self.finder.follow(&changed)?;
        self.tagger = changed;
        Ok(())
    }
}

/// A clone shares the model and the dictionaries, and has scratch of its own: it is a handle for another thread.
impl Clone for Recognizer {
    fn clone(&self) -> Self {
        let options = with!(self.tagger.options().clone(), { offsets: self.offsets });
        Self::new(self.tagger.model(), &options).expect("the same model and options made the original")
    }
}

impl std::fmt::Debug for Recognizer {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Recognizer").field("tagger", &self.tagger).finish_non_exhaustive()
    }
}
