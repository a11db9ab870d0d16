//! Text in which a user has marked entities.

use std::ops::Range;
use std::path::Path;

use duanci_core::error::{Error, Result};
use duanci_core::text::encoding::{self, decode};
use serde_json::Value;

/// Some bytes of a text, and their type.
pub(super) type Mark = (Range<usize>, String);

/// Texts with their entities, to train on or to score against.
///
/// A file is JSON lines, each with `text` and `spans` of start, end and type, counted in characters. Or it has a
/// character or a word on each line with its BIO or BIOES label last, and an empty line after each sentence.
#[derive(Clone, Debug, Default)]
pub struct MarkedText {
    pub(super) texts: Vec<(String, Vec<Mark>)>,
}

impl MarkedText {
    /// Reads a file. `encoding` is a label such as `gbk`, or `None` to detect it.
    pub fn open(path: impl AsRef<Path>, encoding: Option<&str>) -> Result<Self> {
        let (path, encoding) = (path.as_ref(), encoding.map(encoding::named).transpose()?);
        let bytes = duanci_core::model::container::read_whole(path)?;
        decode(&bytes, encoding).and_then(|text| Self::parse(&text)).map_err(|error| error.in_file(path))
    }

    /// Like [`Self::open`], from memory.
    pub fn parse(text: &str) -> Result<Self> {
        let (mut marked, text) = (Self::default(), text.trim_start_matches('\u{FEFF}'));
        let lines = (1..).zip(text.lines());
        if text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"')) {
            for (number, line) in lines.filter(|(_, line)| !line.trim().is_empty()) {
                marked.add_json(line).map_err(|error| Error::syntax(number, error))?;
            }
            return Ok(marked);
        }
        let mut sentence = Labelled::default();
        for (number, line) in lines.chain([(0, "")]).filter(|(_, line)| !line.starts_with("-DOCSTART-")) {
            if !line.trim().is_empty() {
                sentence.add(line).map_err(|error| Error::syntax(number, error))?;
            } else if !sentence.text.is_empty() {
                let Labelled { text, marks, .. } = std::mem::take(&mut sentence);
                marked.texts.push((text, marks));
            }
        }
        Ok(marked)
    }

    /// Adds a text. Each mark is a range of its characters, and a type. Marks may not overlap.
    pub fn add<T: Into<String>>(
        &mut self,
        text: &str,
        marks: impl IntoIterator<Item = (Range<usize>, T)>,
    ) -> Result<()> {
        let places = Vec::from_iter(text.char_indices().map(|(at, _)| at).chain([text.len()]));
        let mut marks = Vec::from_iter(marks.into_iter().map(|(characters, name)| (characters, name.into())));
        marks.sort_by_key(|(characters, _)| (characters.start, characters.end));
        marks.dedup();
        let mut before = 0..0;
        for (range, name) in &mut marks {
            check_type(name)?;
            if range.start >= range.end || range.end >= places.len() {
                return Err(Error::argument(format!(
                    "{range:?} is no span of the text's {} characters",
                    places.len() - 1
                )));
            }
            if range.start < before.end {
                return Err(Error::argument(format!("the spans {before:?} and {range:?} overlap")));
            }
            before = range.clone();
            // A mark that was dragged over a space means the words inside.
            let (start, own) = (places[range.start], &text[places[range.start]..places[range.end]]);
            *range = start + own.len() - own.trim_start().len()..start + own.trim_end().len();
        }
        marks.retain(|(bytes, _)| !bytes.is_empty());
        self.texts.push((text.to_owned(), marks));
        Ok(())
    }

    /// Adds the texts of another.
    pub fn append(&mut self, mut other: Self) {
        self.texts.append(&mut other.texts);
    }

    /// The number of texts.
    pub fn len(&self) -> usize {
        self.texts.len()
    }

    /// Whether there are no texts.
    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// The types that are marked, in order of their names.
    pub(super) fn types(&self) -> Vec<&str> {
        let names = self.texts.iter().flat_map(|(_, marks)| marks).map(|(_, name)| name.as_str());
        std::collections::BTreeSet::from_iter(names).into_iter().collect()
    }

    /// Labelling tools differ in their names for the same fields.
    fn add_json(&mut self, line: &str) -> Result<()> {
        let row: Value = serde_json::from_str(line).map_err(|error| Error::argument(format!("not JSON: {error}")))?;
        let text = row["text"].as_str().ok_or_else(|| Error::argument("there is no `text`"))?;
        let spans = ["spans", "entities", "label", "labels"].iter().find_map(|name| row[name].as_array());
        let spans =
            spans.ok_or_else(|| Error::argument("there is no list of `spans`; give [] for a text with none"))?;
        let marks = spans.iter().map(|span| {
            let field = |place: usize, names: [&str; 2]| {
                span.get(place).or_else(|| names.iter().find_map(|name| span.get(name)))
            };
            let offset = |place, names| usize::try_from(field(place, names)?.as_u64()?).ok();
            let mark = || {
                Some((
                    offset(0, ["start", "start_offset"])?..offset(1, ["end", "end_offset"])?,
                    field(2, ["type", "label"])?.as_str()?,
                ))
            };
            mark().ok_or_else(|| Error::argument(format!("{span} is not a start, an end and a type")))
        });
        self.add(text, marks.collect::<Result<Vec<_>>>()?)
    }
}

fn check_type(name: &str) -> Result<()> {
    if name.is_empty() || name.contains(char::is_control) {
        return Err(Error::argument(format!("the type {name:?} is empty or has a control character")));
    }
    Ok(())
}

/// A sentence of labelled lines, so far.
#[derive(Default)]
struct Labelled {
    text: String,
    marks: Vec<Mark>,
    is_open: bool,
}

impl Labelled {
    fn add(&mut self, line: &str) -> Result<()> {
        let unreadable =
            || Error::argument(format!("{line:?} is neither JSON nor a character and a label such as B-PER or O"));
        let (front, label) = line.trim_end().rsplit_once([' ', '\t']).ok_or_else(unreadable)?;
        let word = front.split_whitespace().next().unwrap_or(" ");
        // Words in an alphabet had a space between them, which single letters did not.
        let is_letter = |c: char| c.is_ascii_alphabetic();
        if word.len() > 1 && word.starts_with(is_letter) && self.text.ends_with(is_letter) {
            self.text.push(' ');
        }
        let start = self.text.len();
        self.text.push_str(word);
        let (place, name) =
            if label == "O" { ("O", "") } else { label.split_once(['-', '_']).ok_or_else(unreadable)? };
        match (place, self.marks.last_mut()) {
            ("O", _) => {}
            ("I" | "M" | "E" | "L", Some((bytes, open))) if self.is_open && open == name => bytes.end = self.text.len(),
            ("B" | "I" | "M" | "E" | "L" | "S" | "U", _) => {
                check_type(name)?;
                self.marks.push((start..self.text.len(), name.to_owned()));
            }
            _ => return Err(unreadable()),
        }
        self.is_open = matches!(place, "B" | "I" | "M");
        Ok(())
    }
}
