//! Word rarities of the caller's own, and their file.

use std::fmt::Write;
use std::path::Path;
use std::sync::Arc;

use duanci_core::error::memory::{self, reserve};
use duanci_core::error::{Error, Result};
use duanci_core::model::container::write_atomically;
use duanci_core::text::encoding::{decode, numbered_lines};

use super::spelling::Spelling;
use super::word_list::WordList;
use crate::extract::index::push;

/// The name under which a file gives the rarity of the words that it lacks.
const UNLISTED: &str = "<unlisted>";
/// More than any `f32` takes when it is written out, with the space and the line's end.
const NUMBER_BYTES: usize = 64;

/// The inverse document frequencies of words. Clones share them, and any number of threads may use them.
///
/// As text, each line is a word, white space and a number, as in jieba's IDF files.
#[derive(Clone)]
pub struct Rarities(Arc<Table>);

struct Table {
    words: WordList,
    values: Vec<f32>,
    unlisted: f32,
}

impl Rarities {
    pub(super) fn new(words: WordList, values: Vec<f32>, unlisted: f32) -> Self {
        Self(Arc::new(Table { words, values, unlisted }))
    }

    /// Reads a file in any encoding that can be detected.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = duanci_core::model::container::read_whole(path)?;
        Self::from_bytes(&bytes).map_err(|error| error.in_file(path))
    }

    /// Like [`Self::open`], from memory. Of the lines for one word, in any script or case, the lowest counts.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        memory::check()?;
        let (text, mut unlisted) = (memory::guarded(|| decode(bytes, None))?, None);
        let (mut words, mut values) = (WordList::default(), Vec::<f32>::new());
        for (number, line) in numbered_lines(&text).filter(|(_, line)| !line.is_empty()) {
            let (word, value) = parse(line).map_err(|cause| Error::syntax(number, cause))?;
            if word == UNLISTED {
                unlisted = Some(value);
            } else if let Some(known) = values.get_mut(words.number(word.as_bytes())?) {
                *known = known.min(value);
            } else {
                push(&mut values, value)?;
            }
        }
        let unlisted = unlisted.map_or_else(|| median(&values), Ok)?;
        Ok(Self::new(words, values, unlisted))
    }

    /// Writes the text form, commonest word first. The file is replaced atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_atomically(path.as_ref(), self.try_to_text()?.as_bytes())
    }

    /// The text form, which [`Self::from_bytes`] reads.
    ///
    /// # Panics
    /// If memory runs out, which [`Self::try_to_text`] reports.
    pub fn to_text(&self) -> String {
        self.try_to_text().expect("there is memory for the text")
    }

    /// Like [`Self::to_text`], but running out of memory is an error.
    pub fn try_to_text(&self) -> Result<String> {
        let (Table { words, values, unlisted }, mut order, mut text) = (&*self.0, Vec::new(), String::new());
        reserve(&mut order, values.len())?;
        order.extend(0..values.len());
        order.sort_unstable_by(|&a, &b| values[a].total_cmp(&values[b]).then(a.cmp(&b)));
        for (word, value) in order.into_iter().map(|own| (words.word(own), values[own])).chain([(UNLISTED, *unlisted)])
        {
            reserve(&mut text, word.len() + NUMBER_BYTES)?;
            _ = writeln!(text, "{word} {value}");
        }
        Ok(text)
    }

    /// A word's rarity, if it is listed.
    pub fn get(&self, word: &str) -> Option<f64> {
        self.0.words.find(Spelling::of(word.as_bytes()).key).map(|number| self.0.values[number].into())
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
        self.0.words.find(key).map_or(self.0.unlisted, |number| self.0.values[number])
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

fn median(values: &[f32]) -> Result<f32> {
    if values.is_empty() {
        return Err(Error::syntax(1, "there are no rarities"));
    }
    memory::guarded(|| Ok(*memory::copied(values).select_nth_unstable_by(values.len() / 2, f32::total_cmp).1))
}
