//! The taggers and chunkers of the maximum entropy, SVM and CRF methods.

use duanci_core::error::Result;
use duanci_core::model::Part;
use duanci_core::simd::Engine;

use super::CharacterModel;
use super::chain::Passes;
use super::phrases::Phrases;
use super::scheme::{ANY, Marks};
use super::settings::Settings;
use super::word_features::Sentence;
use crate::common::{FREE, Input, Labeller};

// A tagger's classes are its tags.
const _: () = assert!(ANY == FREE);

impl Labeller for CharacterModel {
    fn label(&mut self, Input { words, .. }: Input<'_>, tags: &mut [u16]) {
        self.marks.reset(0);
        tags.iter().enumerate().for_each(|(word, &tag)| self.marks.push(words.units_of(word).len(), tag));
        self.decide((0..words.len()).flat_map(|word| words.symbols_of(word)).copied());
        let mut start = 0;
        for (word, tag) in tags.iter_mut().enumerate() {
            *tag = self.marks.classes[start];
            start += words.units_of(word).len();
        }
    }
}

/// A model whose items are words.
struct WordModel {
    sentence: Sentence,
    passes: Passes,
    /// Only a chunker has them.
    phrases: Option<Phrases>,
    last_tag: u16,
    marks: Marks,
}

impl Labeller for WordModel {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        match &self.phrases {
            Some(phrases) => phrases.mark(tags, &mut self.marks),
            None => {
                self.marks.reset(0);
                tags.iter().for_each(|&tag| self.marks.push(1, tag));
            }
        }
        self.sentence.load(input);
        self.passes.decide(&self.sentence, &mut self.marks);
        for (at, tag) in tags.iter_mut().enumerate().filter(|(_, tag)| **tag == FREE) {
            let found = self.phrases.as_ref().map_or(self.marks.classes[at], |phrases| phrases.tag(&self.marks, at));
            *tag = found.min(self.last_tag);
        }
    }
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    let settings = Settings::open(part)?;
    let classes = usize::from(settings.classes) + usize::from(settings.outside);
    let phrases = (settings.by_words && part.has("phrases")).then(|| Phrases::open(part, classes)).transpose()?;
    if phrases.is_none() && classes != tags {
        return Err(part.damaged("settings", format_args!("does not agree with the model's {tags} tags")));
    }
    if !settings.by_words {
        return Ok(Box::new(CharacterModel::open(part, engine)?));
    }
    Ok(Box::new(WordModel {
        sentence: Sentence::new(&settings),
        passes: Passes::open(part, engine)?,
        phrases,
        last_tag: (tags - 1) as u16,
        marks: Marks::default(),
    }))
}
