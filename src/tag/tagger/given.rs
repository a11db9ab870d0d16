//! Tagging and chunking words that the host has split itself.

use std::ops::Range;

use duanci_core::error::memory::Grow;
use duanci_core::error::{Error, Result};
use duanci_core::model::key;
use duanci_core::segment::blocks::BLOCK;
use duanci_core::segment::output::check_length;
use duanci_core::segment::token::NO_TAG;
use duanci_core::segment::{Options, Token};
use duanci_core::text::Kind;
use duanci_papers::common::{FREE, Input};

use super::{Tagger, present};

/// A word that the host has already split off, and perhaps tagged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    start: usize,
    end: usize,
    tag: Option<u16>,
}

impl Word {
    /// The word at these bytes of the text.
    pub fn new(bytes: Range<usize>) -> Self {
        Self { start: bytes.start, end: bytes.end, tag: None }
    }

    /// Fixes the word's tag, so that the others are chosen around it.
    #[must_use]
    pub fn with_tag(self, tag: u16) -> Self {
        Self { tag: Some(tag), ..self }
    }
}

impl Tagger {
    /// Tags words that the host has split, and gives a token for each.
    pub fn tag_words(&mut self, text: impl AsRef<[u8]>, words: &[Word]) -> Result<&[Token]> {
        let text = text.as_ref();
        self.guarded(|this| {
            this.load(text, words)?;
            this.label_tokens(text, 0)?;
            this.tag_set.translate(this.output.tokens_mut());
            this.output.finish(text, &Options::builder().offsets(this.options.offsets).build())
        })?;
        Ok(self.output.tokens())
    }

    /// The chunk label of each word, given the name of its part-of-speech tag. The labels are IOB2.
    pub fn chunk_words(&mut self, text: impl AsRef<[u8]>, words: &[Word], tags: &[impl AsRef<[u8]>]) -> Result<&[u16]> {
        self.guarded(|this| this.chunk(text.as_ref(), words, tags))?;
        Ok(&self.labels)
    }

    fn chunk(&mut self, text: &[u8], words: &[Word], tags: &[impl AsRef<[u8]>]) -> Result<()> {
        if tags.len() != words.len() {
            return Err(Error::argument(format!("there are {} words and {} tags", words.len(), tags.len())));
        }
        self.load(text, words)?;
        let chunker = present(&mut self.chunker)?;
        self.labels.clear();
        self.labels.checked_resize(words.len(), FREE);
        for ((words, tags), labels) in words.chunks(BLOCK).zip(tags.chunks(BLOCK)).zip(self.labels.chunks_mut(BLOCK)) {
            self.buffer.reset(chunker.rules);
            words.iter().for_each(|word| self.buffer.push_abridged(&text[word.start..word.end]));
            self.given.clear();
            self.given.checked_extend(tags.iter().map(|tag| key::bytes(tag.as_ref())));
            chunker.labeller.label(Input { words: self.buffer.words(), given: &self.given }, labels);
            labels.iter_mut().for_each(|label| *label = (*label).min(chunker.names.len() as u16 - 1));
        }
        Ok(())
    }

    /// Makes a token of each word.
    pub(super) fn load(&mut self, text: &[u8], words: &[Word]) -> Result<()> {
        check_length(text.len())?;
        self.renew_scratch_if_due(text.len().max(words.len()))?;
        self.output.clear();
        for (index, &Word { start, end, tag }) in words.iter().enumerate() {
            if start >= end || end > text.len() {
                return Err(Error::argument(format!("word {index}: bytes {start}..{end} are not a span of the text")));
            }
            let tag = match tag {
                Some(tag) => self
                    .tag_set
                    .internal(tag)
                    .ok_or_else(|| Error::argument(format!("word {index}: there is no tag {tag}")))?,
                None => NO_TAG,
            };
            self.output.push(Token { tag, ..Token::new(start as u32, end as u32, index as u32, Kind::Word) })?;
        }
        let rules = self.rules();
        for tokens in self.output.tokens_mut().chunks_mut(BLOCK) {
            let keys = self.short_words.keys(rules, text, tokens);
            for (token, &key) in tokens.iter_mut().zip(keys) {
                token.kind = if key == 0 { rules.kind_of(&text[token.range()]) } else { Kind::of(key as u16) } as u8;
            }
        }
        Ok(())
    }
}
