//! Making one token of each entity's words, so that a keyword takes all of a name or none of it.

use duanci_core::error::Result;
use duanci_core::error::memory::{self, Grow};
use duanci_papers::entities::part_of;

use crate::extract::entities::{Finder, NAME_TAGS};
use crate::{Kind, Mode, Tagger, Token};

/// A tagger, with its model's entities if it has any.
pub struct NameTagger {
    pub tagger: Tagger,
    finder: Option<Finder>,
    /// The tags of a person, a place, an organisation and any other name.
    tags: [Option<u16>; 4],
    common_noun: Option<u16>,
    tokens: Vec<Token>,
}

impl NameTagger {
    pub fn new(tagger: Tagger) -> Result<Self> {
        // Entities are learned from ordinary words and the model's own tags.
        let is_plain = tagger.options().mode == Mode::Default && !tagger.options().universal_tags;
        let finder = (is_plain && part_of(tagger.model()).is_some()).then(|| Finder::new(&tagger)).transpose()?;
        let [person, place, organisation] = NAME_TAGS;
        let tags = [person, place, organisation, "nz"].map(|name| tagger.tag_id(name));
        Ok(Self { common_noun: tagger.tag_id("n"), tagger, finder, tags, tokens: Vec::new() })
    }

    /// Lets go of the buffers that a long text has left.
    pub fn release(&mut self) -> Result<()> {
        self.tokens = Vec::new();
        self.finder.as_mut().map_or(Ok(()), Finder::release)
    }

    /// The tokens of `text`, and then the same with each entity's as one, unless it has a word that `is_stop_word`.
    pub fn tag(&mut self, text: &[u8], is_stop_word: impl Fn(&[u8]) -> bool) -> Result<[&[Token]; 2]> {
        let Self { tagger, finder, tags, common_noun, tokens: joined } = self;
        let plain = tagger.tag(text)?;
        let (Some(finder), mut rest) = (finder, plain) else { return Ok([plain; 2]) };
        joined.clear();
        memory::guarded(|| {
            finder.for_each_name(text, rest, |words, type_id| {
                // A word such as 苹果 is found as a company even where it is a fruit.
                if matches!(words, [word] if Some(word.tag) == *common_noun) {
                    return;
                }
                if words.len() > 1 && words.iter().any(|word| is_stop_word(&text[word.range()])) {
                    return;
                }
                let (first, last) = (words[0], words[words.len() - 1]);
                let before = rest.iter().take_while(|token| token.start < first.start).count();
                let kind = if first.kind == last.kind { first.kind } else { Kind::Word as u8 };
                let tag = tags[usize::from(type_id).min(NAME_TAGS.len())].unwrap_or(last.tag);
                joined.checked_extend_from_slice(&rest[..before]);
                joined.checked_push(Token { end: last.end, kind, tag, ..first });
                rest = &rest[before + words.len()..];
            });
            joined.checked_extend_from_slice(rest);
            Ok(())
        })
        // Its scratch may be half grown.
        .inspect_err(|_| _ = finder.release())?;
        Ok([plain, joined])
    }
}

impl Clone for NameTagger {
    fn clone(&self) -> Self {
        Self::new(self.tagger.clone()).expect("the same tagger made the original")
    }
}

impl std::fmt::Debug for NameTagger {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.tagger.fmt(formatter)
    }
}
