//! The tagger handle.

mod batch;
mod block;
mod given;
mod lists;
mod short_words;

use std::ops::Range;

use duanci_core::error::memory::{self, Grow, ScratchPolicy};
use duanci_core::error::{Error, Result};
use duanci_core::model::{Model, Names, Role, key};
use duanci_core::segment::blocks::BLOCK;
use duanci_core::segment::dictionary::{LONGEST_WORD, look_up};
use duanci_core::segment::output::Output;
use duanci_core::segment::token::NO_TAG;
use duanci_core::segment::{Dictionary, Mode, Options, Segmenter, Span, Token, Tokens};
use duanci_core::simd::{Engine, Scalar};
use duanci_core::text::{Kind, Rules, Units, WordBuffer, Words};
use duanci_papers::common::tags::KindTags;
use duanci_papers::common::{Input, Labeller};
pub use given::Word;
use short_words::ShortWords;

use super::people::join_names;
use super::tag_set::TagSet;

/// More than opening any method takes in allocations that cannot fail.
const OPENING: usize = 1 << 16;

/// A tagging or chunking method, and its labels.
struct Stage {
    labeller: Box<dyn Labeller>,
    names: Names,
    rules: Rules,
}

impl Stage {
    fn open(model: &Model, role: Role, engine: Engine) -> Result<Self> {
        let part = model.part(role)?;
        let rules = part.rules()?;
        let names = Names::open(&part, "tags")?;
        if names.len() == 0 {
            return Err(part.damaged("tags", "empty"));
        }
        Ok(Self { labeller: crate::methods::open_labeller(&part, names.len(), engine)?, names, rules })
    }

    /// Labels `words`, which are the `tokens` but for white space. Under revision 2, no line sees another.
    fn label_lines(&mut self, text: &[u8], tokens: &[Token], words: Words<'_>, labels: &mut [u16]) {
        let spaces = tokens.iter().enumerate().filter(|(_, token)| token.kind() == Kind::Space).enumerate();
        let line_ends =
            spaces.filter(|(_, (_, space))| self.rules == Rules::Two && text[space.range()].contains(&b'\n'));
        let mut start = 0;
        for end in line_ends.map(|(earlier, (token, _))| token - earlier).chain([labels.len()]) {
            if end > start {
                self.labeller.label(Input { words: words.slice(start..end), given: &[] }, &mut labels[start..end]);
            }
            start = end;
        }
    }
}

/// A role that the model lacks keeps the error that says so, for the calls that need it.
fn present<T>(role: &mut Result<T>) -> Result<&mut T> {
    role.as_mut().map_err(|error| error.clone())
}

/// One thread's scratch for tagging and chunking. It is cheap to make, and keeps its model alive.
pub struct Tagger {
    segmenter: Result<Segmenter>,
    tagger: Result<Stage>,
    chunker: Result<Stage>,
    tag_set: TagSet,
    kind_tags: KindTags,
    options: Options,
    model: Model,
    /// The words that the method sees: those of the segmenter's block, or else those in `buffer`.
    block: block::BlockWords,
    buffer: WordBuffer,
    short_words: ShortWords,
    units: [Units; 2],
    labels: Vec<u16>,
    given: Vec<u64>,
    output: Output,
    scratch_policy: ScratchPolicy,
}

impl Tagger {
    /// Fails if the model has neither a tagger nor a chunker.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        if options.mode == Mode::Search {
            return Err(Error::argument("a tagger needs tokens that do not overlap, so it takes no search mode"));
        }
        memory::check_for(OPENING)?;
        let engine = Engine::new(options.backend)?;
        let (tagger, chunker) = (Stage::open(model, Role::Tagger, engine), Stage::open(model, Role::Chunker, engine));
        let segmenter = Segmenter::new(model, options);
        let failures = [
            tagger.as_ref().err().filter(|_| model.has(Role::Tagger) || !model.has(Role::Chunker)),
            chunker.as_ref().err().filter(|_| model.has(Role::Chunker)),
            segmenter.as_ref().err().filter(|_| model.has(Role::Segmenter)),
        ];
        if let Some(error) = failures.into_iter().flatten().next() {
            return Err(error.clone());
        }
        let part = model.part(Role::Tagger).ok();
        Ok(Self {
            tag_set: TagSet::new(part.as_ref(), options)?,
            kind_tags: part.map_or(Ok(bytemuck::Zeroable::zeroed()), |part| part.value("kind_tags"))?,
            units: [tagger.as_ref().map_or(Rules::One, |stage| stage.rules), Rules::One].map(Units::new),
            segmenter,
            tagger,
            chunker,
            options: options.clone(),
            model: model.clone(),
            block: block::BlockWords::default(),
            buffer: WordBuffer::default(),
            short_words: ShortWords::new(engine),
            labels: Vec::new(),
            given: Vec::new(),
            output: Output::default(),
            scratch_policy: ScratchPolicy::default(),
        })
    }

    /// Segments and tags `text`. The cuts are the segmenter's, unless [`Options::join_names`] is on.
    pub fn tag(&mut self, text: impl AsRef<[u8]>) -> Result<&[Token]> {
        self.tag_bytes(text.as_ref())
    }

    /// Like [`Self::tag`], for a string: each token comes with its text and its tag's name.
    pub fn cut<'text>(&mut self, text: &'text str) -> Result<Tokens<'text, '_>> {
        self.tag_bytes(text.as_bytes())?;
        Ok(Tokens::new(text, self.output.tokens(), self.output.spans(), self.tag_set.outer()))
    }

    fn tag_bytes(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.guarded(|this| this.segment_and_tag(text).map(drop))?;
        Ok(self.output.tokens())
    }

    /// Runs a call in which memory may run out. The scratch is then half grown, so the next call starts afresh.
    #[inline(always)]
    fn guarded<T>(&mut self, call: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        memory::guarded(|| call(self)).inspect_err(|error| self.scratch_policy.note(error))
    }

    /// Starts a call on a text of this length, with new scratch if the old is due to go.
    #[inline]
    fn renew_scratch_if_due(&mut self, length: usize) -> Result<()> {
        if !self.scratch_policy.is_routine(length) && self.scratch_policy.should_release(length)? {
            self.output = Output::default();
            let fresh = Self::new(&self.model, &self.options)?;
            // Hosts may hold the names of tags, and a document's words outlast calls.
            let old = std::mem::replace(self, fresh);
            (self.tag_set, self.scratch_policy) = (old.tag_set, old.scratch_policy);
            if let (Ok(own), Ok(old)) = (&mut self.segmenter, old.segmenter) {
                own.keep_document_of(old);
            }
        }
        Ok(())
    }

    fn segment_and_tag(&mut self, text: &[u8]) -> Result<&[Token]> {
        self.renew_scratch_if_due(text.len())?;
        present(&mut self.tagger)?;
        self.output.clear();
        present(&mut self.segmenter)?.begin(text)?;
        let mut start = 0;
        while start < text.len() {
            let first = self.output.tokens().len();
            start = self.with_segmenter(|segmenter| segmenter.next_block(text, start))?;
            if self.takes_block_as_it_is() {
                self.label_block(text, first)?;
            } else {
                self.label_tokens(text, first)?;
            }
        }
        self.finish(text)
    }

    /// The tokens of the last call of [`Self::tag`] or [`Self::tag_words`], so that they can be read beside their tags' names.
    pub fn tokens(&self) -> &[Token] {
        self.output.tokens()
    }

    /// The spans of those tokens, if [`Options::offsets`] asks for them.
    pub fn spans(&self) -> &[Span] {
        self.output.spans()
    }

    /// The model that the handle was made from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Its options, with the dictionaries that it has now.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// Swaps the user dictionaries. The numbers of their tags change with them.
    pub fn set_dictionaries(&mut self, dictionaries: &[Dictionary]) -> Result<()> {
        self.tag_set.set_dictionaries(dictionaries)?;
        self.options.dictionaries = dictionaries.to_vec();
        self.segmenter.iter_mut().for_each(|segmenter| segmenter.set_dictionaries(dictionaries));
        Ok(())
    }

    /// Changes when the model, the dictionaries or the options would change the tokens or their tags.
    pub fn fingerprint(&self) -> u64 {
        let switches = [self.options.universal_tags, self.options.join_names].map(u64::from);
        key::feature(self.options.fingerprint(self.model.fingerprint()), switches)
    }

    /// The number of tags: the model's, and then those that only the dictionaries have.
    pub fn tag_count(&self) -> usize {
        self.tag_set.len()
    }

    /// The tags from this number on are those that only the dictionaries have.
    pub(crate) fn model_tag_count(&self) -> usize {
        self.tag_set.outer_model_tags()
    }

    /// The name of a tag.
    pub fn tag_name(&self, tag: u16) -> Option<&str> {
        self.tag_set.name(tag)?.to_str().ok()
    }

    /// The number of the tag with this name.
    pub fn tag_id(&self, name: &str) -> Option<u16> {
        self.tag_set.id(name.as_bytes())
    }

    /// The name of a chunk label, such as `B-NP`. Labels are numbered from 0.
    pub fn chunk_name(&self, chunk: u16) -> Option<&str> {
        self.c_chunk_name(chunk)?.to_str().ok()
    }

    pub(crate) fn c_tag_name(&self, tag: u16) -> Option<&std::ffi::CStr> {
        self.tag_set.name(tag)
    }

    pub(crate) fn c_chunk_name(&self, chunk: u16) -> Option<&std::ffi::CStr> {
        self.chunker.as_ref().ok()?.names.c_name(chunk.into())
    }

    pub(crate) fn set_document<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>) {
        if let Ok(segmenter) = &mut self.segmenter {
            segmenter.set_document(lines);
        }
    }

    /// Lends the output to the segmenter, so that tokens are written once.
    #[inline]
    fn with_segmenter<R>(&mut self, work: impl FnOnce(&mut Segmenter) -> Result<R>) -> Result<R> {
        let segmenter = present(&mut self.segmenter)?;
        std::mem::swap(&mut segmenter.output, &mut self.output);
        let result = work(segmenter);
        std::mem::swap(&mut segmenter.output, &mut self.output);
        result
    }

    fn finish(&mut self, text: &[u8]) -> Result<&[Token]> {
        if let Some(person) = self.tag_set.person.filter(|_| self.options.join_names) {
            join_names(text, person, &mut self.output);
        }
        self.tag_set.translate(self.output.tokens_mut());
        self.output.finish(text, &self.options)?;
        Ok(self.output.tokens())
    }

    fn rules(&self) -> Rules {
        self.tagger.as_ref().or(self.chunker.as_ref()).map_or(Rules::One, |stage| stage.rules)
    }

    /// The general way, for any tokens from `first` on.
    fn label_tokens(&mut self, text: &[u8], first: usize) -> Result<()> {
        let (count, tags) = (self.output.tokens().len(), present(&mut self.tagger)?.names.len());
        for start in (first..count).step_by(BLOCK) {
            let tokens = start..count.min(start + BLOCK);
            self.gather(text, tokens.clone());
            let (stage, own) = (present(&mut self.tagger)?, &self.output.tokens()[tokens.clone()]);
            stage.label_lines(text, own, self.buffer.words(), &mut self.labels);
            scatter(&self.labels, &self.kind_tags, tags, &mut self.output.tokens_mut()[tokens]);
        }
        Ok(())
    }

    /// Gives some tokens their user words' tags, and puts them into `buffer` and `labels`.
    fn gather(&mut self, text: &[u8], tokens: Range<usize>) {
        let (dictionaries, tags) = (&self.options.dictionaries, self.tag_set.model_tags());
        let fixed = self.kind_tags.fixed(tags);
        let (rules, tokens) = (self.rules(), &mut self.output.tokens_mut()[tokens]);
        let keys = self.short_words.keys(rules, text, tokens);
        self.buffer.reset(rules);
        self.labels.clear();
        for (token, &key) in tokens.iter_mut().zip(keys).filter(|(token, _)| token.kind() != Kind::Space) {
            let word = &text[token.range()];
            if token.tag == NO_TAG && !dictionaries.is_empty() {
                let mut found = None;
                // As it is read, and if that differs, as it is written.
                for units in &mut self.units {
                    units.scan(Scalar, word, 0, LONGEST_WORD + 1);
                    found = look_up(dictionaries, word, units, 0..units.len());
                    if found.is_some() || !units.is_revised() {
                        break;
                    }
                }
                token.tag = found
                    .and_then(|(dictionary, rule)| self.tag_set.of_user_word(dictionary, rule.tag?))
                    .unwrap_or(NO_TAG);
            }
            match key {
                0 => self.buffer.push_abridged(word),
                _ => self.buffer.push_packed(&text[token.start as usize..], key),
            }
            self.labels.checked_push(if usize::from(token.tag) < tags {
                token.tag
            } else {
                fixed[token.kind() as usize]
            });
        }
    }
}

/// A clone shares the model and the dictionaries, and has scratch of its own: it is a handle for another thread.
impl Clone for Tagger {
    fn clone(&self) -> Self {
        Self::new(&self.model, &self.options).expect("the same model and options made the original")
    }
}

impl std::fmt::Debug for Tagger {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Tagger")
            .field("model", &self.model)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}

/// Hands `labels` to the tokens that are not white space, except where a token has its tag already.
#[inline]
fn scatter(labels: &[u16], kind_tags: &KindTags, tags: usize, tokens: &mut [Token]) {
    let last = tags as u16 - 1;
    let give = |token: &mut Token, label: u16| {
        token.tag = std::hint::select_unpredictable(token.tag == NO_TAG, label.min(last), token.tag);
    };
    if labels.len() == tokens.len() {
        return tokens.iter_mut().zip(labels).for_each(|(token, &label)| give(token, label));
    }
    let mut labels = labels.iter().copied();
    for token in tokens {
        let label = if token.kind() == Kind::Space { None } else { labels.next() };
        give(token, label.unwrap_or(kind_tags.usual[Kind::Space as usize]));
    }
}
