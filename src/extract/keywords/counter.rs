//! Counting rarities in the caller's documents.

use duanci_core::error::memory::{self, reserve};
use duanci_core::error::{Error, Result};
use duanci_core::model::Role;
use duanci_papers::entities::part_of;

use super::Source;
use super::names::NameTagger;
use super::rarities::Rarities;
use super::word_list::WordList;
use super::words::words;
use crate::{Kind, Model, Options, Segmenter, Tagger};

/// Counts the documents that hold each word, to make [`Rarities`].
#[derive(Debug)]
pub struct RarityCounter {
    /// A tagger only for a model that has entities, which keywords take as words too.
    source: Source,
    words: WordList,
    counts: Vec<Count>,
    documents: u64,
}

#[derive(Clone, Copy, Debug, Default)]
struct Count {
    documents: u64,
    last_document: u64,
}

impl RarityCounter {
    /// Give it the model and the dictionaries that the extractor will have.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let options = super::for_tokens(options)?;
        let source = match part_of(model).is_some() && model.has(Role::Tagger) {
            true => Source::Tagger(NameTagger::new(Tagger::new(model, &options)?)?.into()),
            false => Source::Segmenter(Segmenter::new(model, &options)?.into()),
        };
        Ok(Self { source, words: WordList::default(), counts: Vec::new(), documents: 0 })
    }

    /// Counts the words and the entities of one document. One without words does not count. If memory runs out, give
    /// the same document again: what was counted of it will not count twice.
    pub fn add(&mut self, document: impl AsRef<[u8]>) -> Result<()> {
        let (text, this, mut has_words) = (document.as_ref(), self.documents + 1, false);
        let lists = match &mut self.source {
            Source::Tagger(tagger) => tagger.tag(text, |_| false)?,
            Source::Segmenter(segmenter) => [segmenter.segment(text)?, &[]],
        };
        let all = lists.into_iter().flat_map(|tokens| words(text, tokens));
        for (_, bytes) in all.filter(|(token, _)| matches!(token.kind(), Kind::Word | Kind::Latin)) {
            reserve(&mut self.counts, 1)?;
            let number = self.words.number(&text[bytes])?;
            self.counts.resize(self.words.len(), Count::default());
            let count = &mut self.counts[number];
            count.documents += u64::from(std::mem::replace(&mut count.last_document, this) != this);
            has_words = true;
        }
        self.documents += u64::from(has_words);
        Ok(())
    }

    /// The rarities so far: ln((documents + 1) / documents with the word). A word that no document
    /// has counts as half of one. The counter can go on afterwards.
    pub fn build(&self) -> Result<Rarities> {
        if self.documents == 0 {
            return Err(Error::argument("the documents have no words to count"));
        }
        let rarity = |documents: f64| ((self.documents as f64 + 1.0) / documents).ln() as f32;
        memory::guarded(|| {
            let values = memory::collected(self.counts.iter().map(|count| rarity(count.documents as f64)));
            Ok(Rarities::new(self.words.copy(), values, rarity(0.5)))
        })
    }
}
