//! From tagged tokens to entities: each layer of the model in turn, then the user's words, then the rules.
//!
//! A layer is one training. It sees what those below it found in place of those words' tags, and answers for the types
//! that it has learned. So a little marked text can add a type or amend one, and keep the others.

use std::ffi::{CStr, CString};

use duanci_core::error::memory::{self, Grow};
use duanci_core::error::{Error, Result};
use duanci_core::model::{Names, Part};
use duanci_core::segment::dictionary::{LONGEST_WORD, look_up};
use duanci_core::segment::methods::opener;
use duanci_core::simd::{Engine, Scalar};
use duanci_core::text::{Rules, Units};
use duanci_papers::entities::{self, Chunk, Chunker, MARGIN, PREFIX, Word, label_in, read_line, tag_named};

use super::amounts;
use crate::{Dictionary, Kind, Model, Tagger, Token};

pub const MOST_LAYERS: usize = 8;
const STANDARD_TYPES: [&CStr; 8] = [c"PER", c"LOC", c"ORG", c"DATE", c"TIME", c"MONEY", c"PERCENT", c"QUANTITY"];
/// The tags of the first three types.
pub const NAME_TAGS: [&str; 3] = ["nr", "ns", "nt"];

/// A user word matches as it is read, and as it is written.
const READINGS: [Rules; 2] = [Rules::NEWEST, Rules::One];

pub fn layers_of(model: &Model) -> impl Iterator<Item = Part> {
    let part = Part::new(model.container(), "").nested(PREFIX);
    (0..MOST_LAYERS).map(move |layer| part.nested(&layer.to_string())).take_while(|layer| layer.has("method"))
}

/// The tokens of each line, without its end.
pub fn lines_of<'a>(text: &'a [u8], tokens: &'a [Token]) -> impl Iterator<Item = &'a [Token]> {
    let ends_line = |token: &Token| token.kind == Kind::Space as u8 && text[token.range()].contains(&b'\n');
    tokens.split(ends_line).filter(|line| !line.is_empty())
}

struct Layer {
    part: Part,
    chunker: Box<dyn Chunker>,
    /// The finder's number for each of the layer's types.
    types: Vec<u16>,
}

/// A build whose table of methods is empty stops here, so that the linker drops the chunker too.
#[inline(always)]
pub fn check_edition() -> Result<()> {
    match crate::methods::METHODS {
        [] => Err(Error::unsupported("this is the small edition of duanci, and entities need the full edition")),
        _ => Ok(()),
    }
}

fn open_chunker(part: &Part, types: usize, engine: Engine) -> Result<Box<dyn Chunker>> {
    check_edition()?;
    let known = |name: &str| (name == entities::NAME).then_some((entities::LAYOUT, entities::open));
    opener(part, "entity", known)?(part, types, engine)
}

#[derive(Default)]
struct Scratch {
    line: Vec<Word>,
    /// The line's entities so far, in order, with the finder's numbers for their types.
    found: Vec<Chunk>,
    /// Those that are about to be laid over them.
    newer: Vec<Chunk>,
    merged: Vec<Chunk>,
}

pub struct Finder {
    engine: Engine,
    layers: Vec<Layer>,
    types: Vec<CString>,
    /// [`tag_named`] of each of the tagger's tags.
    tags: Vec<u16>,
    /// For each of those, the type that it gives a user word.
    tag_types: Vec<Option<u16>>,
    user_words: UserWords,
    scratch: Scratch,
}

struct UserWords {
    dictionaries: Vec<Dictionary>,
    units: [Units; 2],
}

impl Finder {
    /// For the tokens of this tagger, by the layers of its model.
    pub fn new(tagger: &Tagger) -> Result<Self> {
        Self::of_layers(tagger, layers_of(tagger.model()))
    }

    pub fn of_layers(tagger: &Tagger, parts: impl Iterator<Item = Part>) -> Result<Self> {
        let (mut layers, mut all) = (Vec::new(), Vec::from(STANDARD_TYPES.map(CStr::to_owned)));
        let engine = Engine::new(tagger.options().backend)?;
        for part in parts {
            let names = Names::open(&part, "types")?;
            let chunker = open_chunker(&part, names.len(), engine)?;
            let number = |name: &CStr| {
                all.iter().position(|known| **known == *name).unwrap_or_else(|| {
                    all.push(name.to_owned());
                    all.len() - 1
                }) as u16
            };
            layers.push(Layer { types: names.iter().map(number).collect(), chunker, part });
        }
        let (tags, tag_types, dictionaries, scratch) = Default::default();
        let user_words = UserWords { dictionaries, units: READINGS.map(Units::new) };
        let mut finder = Self { engine, layers, types: all, tags, tag_types, user_words, scratch };
        finder.follow(tagger)?;
        Ok(finder)
    }

    /// Takes a tagger's tags and dictionaries. On failure the old ones stay.
    pub fn follow(&mut self, tagger: &Tagger) -> Result<()> {
        memory::check_for(16 * tagger.tag_count())?;
        let names = (0..tagger.tag_count()).map(|tag| tagger.tag_name(tag as u16).unwrap_or_default());
        let type_of = |name: &str| match name {
            "nrt" | "nrfg" => Some(0),
            _ => (NAME_TAGS.iter().position(|&tag| tag == name))
                .or_else(|| self.types.iter().position(|own| own.as_bytes() == name.as_bytes())),
        };
        self.tag_types = names.clone().map(|name| type_of(name).map(|number| number as u16)).collect();
        self.tags = names.map(|name| tag_named(name.as_bytes())).collect();
        self.user_words.dictionaries = tagger.options().dictionaries.clone();
        Ok(())
    }

    /// Lets go of the buffers that long lines have left.
    pub fn release(&mut self) -> Result<()> {
        (self.scratch, self.user_words.units) = (Scratch::default(), READINGS.map(Units::new));
        for layer in &mut self.layers {
            layer.chunker = open_chunker(&layer.part, layer.types.len(), self.engine)?;
        }
        Ok(())
    }

    pub fn type_name(&self, number: u16) -> Option<&CStr> {
        self.types.get(usize::from(number)).map(CString::as_c_str)
    }

    /// Visits the tokens and the type of each entity. Running out of memory unwinds to [`memory::guarded`].
    pub fn for_each(&mut self, text: &[u8], tokens: &[Token], mut visit: impl FnMut(&[Token], u16)) {
        for line in lines_of(text, tokens) {
            self.run_layers(text, line);
            self.add_user_words(text, line);
            let (Scratch { found, line: words, .. }, mut done) = (&self.scratch, 0);
            for chunk in found.iter().map(Some).chain([None]) {
                let end = chunk.map_or(line.len(), |chunk| chunk.words.start - MARGIN);
                amounts::for_each(text, &line[done..end], &words[MARGIN + done..], |tokens, kind| {
                    if !self.layers.iter().any(|layer| layer.types.contains(&(kind as u16))) {
                        visit(tokens, kind as u16);
                    }
                });
                if let Some(chunk) = chunk {
                    done = chunk.words.end - MARGIN;
                    tokens_of(chunk, line).into_iter().for_each(|tokens| visit(tokens, chunk.kind));
                }
            }
        }
    }

    /// Like [`Self::for_each`], without dates and amounts, or lone words that the user has tagged.
    pub fn for_each_name(&mut self, text: &[u8], tokens: &[Token], mut visit: impl FnMut(&[Token], u16)) {
        for line in lines_of(text, tokens) {
            self.run_layers(text, line);
            self.add_user_words(text, line);
            let is_name = |chunk: &&Chunk| !(NAME_TAGS.len()..STANDARD_TYPES.len()).contains(&chunk.kind.into());
            for chunk in self.scratch.found.iter().filter(is_name) {
                match tokens_of(chunk, line) {
                    Some([word]) if self.user_words.has_tagged(&text[word.range()]) => {}
                    tokens => tokens.into_iter().for_each(|tokens| visit(tokens, chunk.kind)),
                }
            }
        }
    }

    /// A line as one more layer, of these types, would see it.
    #[cfg(feature = "train")]
    pub fn line_for_next_layer(&mut self, text: &[u8], tokens: &[Token], names: &[&str]) -> &[Word] {
        self.run_layers(text, tokens);
        self.scratch
            .show_found(|kind| names.iter().any(|name| name.as_bytes() == self.types[usize::from(kind)].as_bytes()));
        &self.scratch.line
    }

    fn run_layers(&mut self, text: &[u8], tokens: &[Token]) {
        let scratch = &mut self.scratch;
        read_line(self.engine, text, tokens, &self.tags, &mut scratch.line);
        scratch.found.clear();
        for Layer { chunker, types, .. } in &mut self.layers {
            scratch.show_found(|kind| types.contains(&kind));
            scratch.found.retain(|chunk| !types.contains(&chunk.kind));
            scratch.newer.clear();
            chunker.find(&scratch.line, &mut scratch.newer);
            scratch.newer.iter_mut().for_each(|chunk| chunk.kind = types[usize::from(chunk.kind)]);
            scratch.lay_newer_over_found();
        }
    }

    fn add_user_words(&mut self, text: &[u8], tokens: &[Token]) {
        if self.user_words.dictionaries.is_empty() {
            return;
        }
        self.scratch.newer.clear();
        for (word, token) in (MARGIN..).zip(tokens) {
            if let Some(&Some(kind)) = self.tag_types.get(usize::from(token.tag))
                && self.user_words.has_tagged(&text[token.range()])
            {
                self.scratch.newer.checked_push(Chunk { words: word..word + 1, kind });
            }
        }
        self.scratch.lay_newer_over_found();
        // The space in a user word matches a line's end too.
        let crosses = |token: &Token| text[token.range()].contains(&b'\n');
        self.scratch.found.retain(|chunk| !chunk.words.clone().any(|word| crosses(&tokens[word - MARGIN])));
    }
}

impl UserWords {
    fn has_tagged(&mut self, word: &[u8]) -> bool {
        let rule = self.units.iter_mut().filter(|_| !self.dictionaries.is_empty()).find_map(|units| {
            units.scan(Scalar, word, 0, LONGEST_WORD + 1);
            look_up(&self.dictionaries, word, units, 0..units.len())
        });
        rule.is_some_and(|(_, rule)| rule.tag.is_some())
    }
}

impl Scratch {
    /// Gives each word of an entity a tag that stands for its type and its place in it.
    fn show_found(&mut self, is_relearned: impl Fn(u16) -> bool) {
        for chunk in &self.found {
            for word in chunk.words.clone() {
                self.line[word].tag = 1 + 4 * chunk.kind + label_in(chunk, word) as u16;
                self.line[word].taken = u8::from(!is_relearned(chunk.kind));
            }
        }
    }

    fn lay_newer_over_found(&mut self) {
        if self.found.is_empty() {
            return self.found.checked_extend_from_slice(&self.newer);
        }
        self.merged.clear();
        let mut older = self.found.drain(..).peekable();
        for chunk in self.newer.drain(..) {
            while let Some(old) = older.next_if(|old| old.words.start < chunk.words.end) {
                self.merged.checked_extend(Some(old).filter(|old| old.words.end <= chunk.words.start));
            }
            self.merged.checked_push(chunk);
        }
        self.merged.checked_extend(older);
        self.found.checked_extend_from_slice(&self.merged);
    }
}

/// Without white space, emoji or invalid bytes at either end. Punctuation alone is no entity.
fn tokens_of<'a>(chunk: &Chunk, line: &'a [Token]) -> Option<&'a [Token]> {
    let tokens = &line[chunk.words.start - MARGIN..chunk.words.end - MARGIN];
    let is_seen = |token: &Token| !matches!(token.kind(), Kind::Space | Kind::Emoji | Kind::Invalid);
    let tokens = &tokens[tokens.iter().position(is_seen)?..=tokens.iter().rposition(is_seen)?];
    tokens.iter().any(|token| token.kind() != Kind::Punctuation).then_some(tokens)
}
