//! Collecting entries from files, memory and calls.

use std::collections::HashMap;
use std::path::Path;

use encoding_rs::Encoding;

use super::Dictionary;
use super::reader;
use super::reader::line::{self, Line};
use super::table::{LONGEST_WORD, Rule, Spelled, Table};
use crate::error::memory::{self, Grow};
use crate::error::{Error, ErrorKind, Faults, Result, Warnings};
use crate::model::container::{Container, read_whole};
use crate::model::{Array, MOST_NAMES};
use crate::simd::Scalar;
use crate::text::encoding::{self, numbered_lines};
use crate::text::{Units, symbol};

/// What a dictionary says of a word. Start from `Entry::default()`, which is a plain word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The tag that a tagger gives it. It need not be one of the model's.
    pub tag: Option<String>,
    /// The word wins wherever it occurs.
    pub force: bool,
    /// The word is never a token.
    pub forbid: bool,
    /// Byte offsets inside the word at which it is cut, instead of being one token.
    pub split: Vec<usize>,
}

/// How a text dictionary is read. Start from `Reading::default()`, which refuses a file with a bad line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// Goes on past a bad count or a damaged line, and leaves a warning.
    pub lenient: bool,
    /// Pays no heed to counts, so that a word with a count of 0 is a plain word.
    pub ignore_counts: bool,
    /// Gives the entries that release 1 gave, even for a file that it misread, which leaves a warning.
    /// It keeps an index whole that was built then. A file that release 1 refused is read as usual.
    pub release_1: bool,
}

/// Makes a [`Dictionary`]. A later entry for a word replaces an earlier one.
#[derive(Debug, Default)]
pub struct DictionaryBuilder {
    words: HashMap<u64, Compiled>,
    force_all: bool,
    reading: Reading,
    warnings: Warnings,
    last_read: (String, usize, usize),
    units: Units,
}

/// What reading a line takes in small allocations, which cannot fail.
const LINE_SCRATCH: usize = 1 << 18;

#[derive(Debug, PartialEq)]
struct Compiled {
    spelled: Spelled,
    rule: Rule,
    tag: Option<String>,
}

impl DictionaryBuilder {
    /// An empty builder.
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces every word, as if each entry did.
    pub fn force_all(&mut self) -> &mut Self {
        self.force_all = true;
        self
    }

    /// Sets how the text that is added from now on is read.
    pub fn set_reading(&mut self, reading: Reading) -> &mut Self {
        self.reading = reading;
        self
    }

    /// What the text added so far had that was passed over or doubtful, each with its line and cause.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter()
    }

    #[doc(hidden)]
    pub fn c_warning(&self, index: usize) -> Option<&std::ffi::CStr> {
        self.warnings.c_message(index)
    }

    /// Adds a word of at most 64 characters, where a number or a Latin word counts as one.
    pub fn add(&mut self, word: &str, entry: &Entry) -> Result<&mut Self> {
        let word = memory::guarded(|| self.compile(word, entry).map_err(Error::argument))?;
        memory::reserve(&mut self.words, 1)?;
        self.words.insert(word.spelled.key, word);
        Ok(self)
    }

    /// Removes a word's entry, and says whether it had one.
    pub fn remove(&mut self, word: &str) -> bool {
        self.spell(word).is_ok_and(|spelled| self.words.remove(&spelled.key).is_some())
    }

    /// Adds the lines of a text dictionary. `encoding` is a label such as `gbk`, or `None` to detect
    /// it. If a line cannot be read, nothing is added.
    pub fn add_text(&mut self, bytes: &[u8], encoding: Option<&str>) -> Result<&mut Self> {
        self.add_source(bytes, encoding, None)?;
        Ok(self)
    }

    pub(super) fn add_source(&mut self, bytes: &[u8], encoding: Option<&str>, path: Option<&Path>) -> Result<()> {
        if Container::recognizes(bytes) {
            return Err(Error::argument("this is a compiled file, where a text dictionary is needed"));
        }
        let named = encoding.map(encoding::named).transpose()?;
        memory::guarded(|| {
            memory::check_for(LINE_SCRATCH)?;
            let mut faults = Faults::new(self.reading.lenient);
            let read = encoding::decode(bytes, named).and_then(|text| self.read_text(&text, &mut faults));
            let read = read.and_then(|(words, shape)| Ok((faults.finish(words.len())?, words, shape)));
            let (warnings, words, shape) = match (self.read_as_release_1(bytes, named)?, read) {
                (None, read) => read?,
                (Some(old), Ok((warnings, words, shape))) if words == old => (warnings, words, shape),
                (Some(old), _) => {
                    let mut warnings = Warnings::default();
                    warnings
                        .push("release 1 misread this file, and that reading is kept so that its index stays whole");
                    (warnings, old, String::new())
                }
            };
            memory::reserve(&mut self.words, words.len())?;
            self.warnings.append(&warnings, path);
            self.last_read = (shape, words.len(), words.iter().filter(|word| word.rule.forbid).count());
            self.words.extend(words.into_iter().map(|word| (word.spelled.key, word)));
            Ok(())
        })
    }

    fn read_text(&mut self, text: &str, faults: &mut Faults) -> Result<(Vec<Compiled>, String)> {
        let mut words = Vec::new();
        let shape = reader::read(text, faults, |line| self.compile_line(line).map(|word| words.checked_push(word)))?;
        let forbidden = words.iter().filter(|word| word.rule.forbid).count();
        if forbidden >= 10 && 5 * forbidden >= words.len() {
            faults.note(format_args!(
                "{forbidden} of {} words have a count of 0, which forbids them; to read them as plain words, ignore the counts (--ignore-counts)",
                words.len()
            ));
        }
        Ok((words, shape))
    }

    /// The entries that release 1 gave, if those are wanted and it took the file.
    fn read_as_release_1(&mut self, bytes: &[u8], named: Option<&'static Encoding>) -> Result<Option<Vec<Compiled>>> {
        let text = match self.reading.release_1.then(|| encoding::decode_as_one(bytes, named)) {
            Some(Ok(text)) => text,
            Some(Err(error)) if error.kind() == ErrorKind::Memory => return Err(error),
            _ => return Ok(None),
        };
        let mut words = Vec::new();
        for (_, text) in numbered_lines(&text).filter(|(_, text)| !text.is_empty()) {
            let Ok(word) = line::parse(text).and_then(|line| self.compile_line(&line)) else { return Ok(None) };
            words.checked_push(word);
        }
        Ok(Some(words))
    }

    /// The shape of the last text that was added, its entries, and how many of those are forbidden.
    #[doc(hidden)]
    pub fn last_read(&self) -> &(String, usize, usize) {
        &self.last_read
    }

    /// Like [`Self::add_text`], from a file.
    pub fn add_file(&mut self, path: impl AsRef<Path>, encoding: Option<&str>) -> Result<&mut Self> {
        let path = path.as_ref();
        self.add_source(&read_whole(path)?, encoding, Some(path)).map_err(|error| error.in_file(path))?;
        Ok(self)
    }

    /// The dictionary of the entries so far. The builder can go on afterwards.
    pub fn build(&self) -> Result<Dictionary> {
        memory::guarded(|| self.assemble())
    }

    fn assemble(&self) -> Result<Dictionary> {
        memory::check()?;
        let mut tags = memory::collected(self.words.values().filter_map(|word| word.tag.as_deref()));
        tags.sort_unstable();
        tags.dedup();
        if tags.len() > MOST_NAMES {
            return Err(Error::too_large(format!(
                "the dictionary has {} tags, and the limit is {MOST_NAMES}",
                tags.len()
            )));
        }
        let finished = |word: &Compiled| {
            let tag = word.tag.as_deref().and_then(|tag| tags.binary_search(&tag).ok()).map(|tag| tag as u16);
            (word.spelled, Rule { tag, force: (word.rule.force || self.force_all) && !word.rule.forbid, ..word.rule })
        };
        let words = memory::collected(self.words.values().map(finished));
        Dictionary::compiled(Array::copy_of(&Table::write(&words, &tags))?, self.warnings.clone())
    }

    fn compile_line(&mut self, line: &Line<'_>) -> std::result::Result<Compiled, String> {
        let pieces: Vec<&str> = line.split.map_or(Vec::new(), |split| split.split('|').collect());
        if line.split.is_some() && (pieces.len() < 2 || pieces.concat() != line.word) {
            return Err(format!("the pieces of +split do not spell {:?}", line.word));
        }
        let split = (1..pieces.len()).map(|count| pieces[..count].iter().map(|piece| piece.len()).sum()).collect();
        let entry = Entry {
            tag: line.tag.map(str::to_owned),
            force: line.force,
            forbid: line.frequency == Some(0) && !self.reading.ignore_counts,
            split,
        };
        self.compile(line.word, &entry)
    }

    fn spell(&mut self, word: &str) -> std::result::Result<Spelled, String> {
        self.units.scan(Scalar, word.as_bytes(), 0, LONGEST_WORD + 1);
        match self.units.symbols() {
            [] => Err("the word is empty".to_owned()),
            symbols if symbols.len() > LONGEST_WORD => {
                Err(format!("the word is longer than {LONGEST_WORD} characters"))
            }
            [symbol::EDGE, ..] | [.., symbol::EDGE] => {
                Err(format!("{} starts or ends with white space", crate::error::quoted(word)))
            }
            _ => Ok(Spelled::new(word.as_bytes(), &self.units)),
        }
    }

    fn compile(&mut self, word: &str, entry: &Entry) -> std::result::Result<Compiled, String> {
        let spelled = self.spell(word)?;
        let mut split = 0;
        for &offset in &entry.split {
            let gap = self.units.offsets().iter().position(|&start| start as usize == offset);
            let gap = gap.filter(|&gap| gap > 0 && gap < self.units.len());
            split |= 1 << gap.ok_or_else(|| format!("{word:?} cannot be split at byte {offset}"))?;
        }
        if entry
            .tag
            .as_deref()
            .is_some_and(|tag| tag.is_empty() || tag.contains(|c: char| c.is_whitespace() || c.is_control()))
        {
            return Err(format!("the tag of {word:?} is empty or has white space"));
        }
        let rule = Rule { tag: None, force: entry.force, forbid: entry.forbid, split };
        Ok(Compiled { spelled, rule, tag: entry.tag.as_deref().map(memory::owned) })
    }
}
