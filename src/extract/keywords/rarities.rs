//! Word rarities of the caller's own: read from a file, or counted from documents.

use std::path::Path;
use std::sync::Arc;

use duanci_core::error::{Error, Result};
use duanci_core::model::Role;
use duanci_core::model::container::write_atomically;
use duanci_core::text::encoding::{decode, numbered_lines};
use duanci_papers::entities::part_of;

use super::names::NameTagger;
use super::spelling::Spelling;
use super::words::words;
use crate::extract::index::{Index, push};
use crate::{Kind, Model, Options, Segmenter, Tagger};

/// The name under which a file gives the rarity of the words that it lacks.
const UNLISTED: &str = "<unlisted>";

/// The inverse document frequencies of words. Clones share them, and any number of threads may use them.
///
/// As text, each line is a word, white space and a number, as in jieba's IDF files.
#[derive(Clone)]
pub struct Rarities(Arc<Table>);

#[derive(Default)]
struct Table {
    index: Index,
    words: Vec<Box<str>>,
    values: Vec<f32>,
    unlisted: f32,
}

impl Rarities {
    /// Reads a file in any encoding that can be detected.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = duanci_core::model::container::read_whole(path)?;
        Self::from_bytes(&bytes).map_err(|error| error.in_file(path))
    }

    /// Like [`Self::open`], from memory. Of the lines for one word, in any script or case, the lowest counts.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (text, mut table, mut unlisted) = (decode(bytes, None)?, Table::default(), None);
        for (number, line) in numbered_lines(&text).filter(|(_, line)| !line.is_empty()) {
            let (word, value) = parse(line).map_err(|cause| Error::syntax(number, cause))?;
            if word == UNLISTED {
                unlisted = Some(value);
            } else if let Some(known) = table.values.get_mut(table.index.number(Spelling::of(word.as_bytes()).key)?) {
                *known = known.min(value);
            } else {
                push(&mut table.words, word.into())?;
                push(&mut table.values, value)?;
            }
        }
        table.unlisted =
            unlisted.or_else(|| median(&table.values)).ok_or_else(|| Error::syntax(1, "there are no rarities"))?;
        Ok(Self(Arc::new(table)))
    }

    /// Writes the text form, commonest word first. The file is replaced atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.to_text().as_bytes())
    }

    /// The text form, which [`Self::from_bytes`] reads.
    pub fn to_text(&self) -> String {
        let mut entries: Vec<(&str, f32)> =
            self.0.words.iter().map(|word| &**word).zip(self.0.values.clone()).collect();
        entries.sort_by(|a, b| a.1.total_cmp(&b.1));
        entries
            .into_iter()
            .chain([(UNLISTED, self.0.unlisted)])
            .map(|(word, value)| format!("{word} {value}\n"))
            .collect()
    }

    /// A word's rarity, if it is listed.
    pub fn get(&self, word: &str) -> Option<f64> {
        self.0.index.get(Spelling::of(word.as_bytes()).key).map(|number| self.0.values[number].into())
    }

    /// The number of words that are listed.
    pub fn len(&self) -> usize {
        self.0.values.len()
    }

    /// Whether no word is listed.
    pub fn is_empty(&self) -> bool {
        self.0.values.is_empty()
    }

    #[inline(always)]
    pub(super) fn of_key(&self, key: u64) -> f32 {
        self.0.index.get(key).map_or(self.0.unlisted, |number| self.0.values[number])
    }
}

impl std::fmt::Debug for Rarities {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Rarities({} words)", self.len())
    }
}

fn parse(line: &str) -> std::result::Result<(&str, f32), String> {
    let (word, number) = line.rsplit_once(char::is_whitespace).ok_or("needs a word and then its rarity")?;
    // Some formulas go below zero for a word that every document has.
    let value = number.parse::<f32>().ok().filter(|value| value.is_finite()).map(|value| value.max(0.0));
    Ok((word.trim_end(), value.ok_or_else(|| format!("the rarity {number:?} is not a number"))?))
}

fn median(values: &[f32]) -> Option<f32> {
    (!values.is_empty()).then(|| *values.to_vec().select_nth_unstable_by(values.len() / 2, f32::total_cmp).1)
}

/// Counts the documents that hold each word, to make [`Rarities`].
#[derive(Debug)]
pub struct RarityCounter {
    segmenter: Segmenter,
    /// For a model that has entities, which keywords take as words too.
    names: Option<NameTagger>,
    index: Index,
    counts: Vec<Count>,
    documents: u64,
}

#[derive(Debug)]
struct Count {
    word: Box<str>,
    documents: u64,
    last_document: u64,
}

impl RarityCounter {
    /// Give it the model and the dictionaries that the extractor will have.
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        let options = super::for_tokens(options)?;
        let names = (part_of(model).is_some() && model.has(Role::Tagger))
            .then(|| NameTagger::new(Tagger::new(model, &options)?));
        let (segmenter, names) = (Segmenter::new(model, &options)?, names.transpose()?);
        Ok(Self { segmenter, names, index: Index::default(), counts: Vec::new(), documents: 0 })
    }

    /// Counts the words and the entities of one document. One without words does not count.
    pub fn add(&mut self, document: impl AsRef<[u8]>) -> Result<()> {
        let (text, this) = (document.as_ref(), self.documents + 1);
        let with_names = self.names.as_mut().map_or(Ok(&[][..]), |names| names.tag(text, |_| false))?;
        let all = words(text, self.segmenter.segment(text)?).chain(words(text, with_names));
        for (_, bytes) in all.filter(|(token, _)| matches!(token.kind(), Kind::Word | Kind::Latin)) {
            let word = &text[bytes];
            let key = Spelling::of(word).key;
            match self.index.get(key).and_then(|number| self.counts.get_mut(number)) {
                Some(count) if count.last_document == this => {}
                Some(count) => (count.documents, count.last_document) = (count.documents + 1, this),
                None => {
                    // A user word may match across a line end, which the file could not hold.
                    let word = String::from_utf8_lossy(word).replace(char::is_control, " ").into();
                    push(&mut self.counts, Count { word, documents: 1, last_document: this })?;
                    self.index.number(key)?;
                }
            }
            self.documents = this;
        }
        Ok(())
    }

    /// The rarities so far: ln((documents + 1) / documents with the word). A word that no document
    /// has counts as half of one. The counter can go on afterwards.
    pub fn build(&self) -> Result<Rarities> {
        if self.documents == 0 {
            return Err(Error::argument("the documents have no words to count"));
        }
        let rarity = |documents: f64| ((self.documents as f64 + 1.0) / documents).ln() as f32;
        Ok(Rarities(Arc::new(Table {
            index: self.index.clone(),
            words: self.counts.iter().map(|count| count.word.clone()).collect(),
            values: self.counts.iter().map(|count| rarity(count.documents as f64)).collect(),
            unlisted: rarity(0.5),
        })))
    }
}
