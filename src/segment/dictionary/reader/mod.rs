//! Reading a text dictionary, whose shape is decided from the whole file.

mod fields;
pub mod line;
mod spaced;
mod table;

use std::borrow::Cow;

use line::Line;
use spaced::Spaced;
use table::Table;

use crate::error::{Error, ErrorKind, Faults, Result};
use crate::text::class::is_invisible;
use crate::text::encoding::numbered_lines;

/// No entry needs a longer line, and one that is longer is not held in memory twice.
const LONGEST_LINE: usize = 1 << 12;

/// The lines of a file that are meant as entries, with their numbers.
#[derive(Clone, Copy)]
struct Rows<'a> {
    text: &'a str,
    /// The number of the last line of a header.
    after: usize,
    /// In a Rime file, every `#` starts a comment. Elsewhere `#话题#` is a word.
    is_rime: bool,
}

impl<'a> Rows<'a> {
    fn of(text: &'a str) -> Self {
        let mut rows = Self { text, after: 0, is_rime: false };
        let mut lines = numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        match lines.next() {
            Some((number, first)) if first.starts_with("sep=") && first.len() <= 5 => rows.after = number,
            Some((_, first)) if first == "---" || first.starts_with("name:") => {
                if let Some((end, _)) = lines.take(500).find(|(_, line)| *line == "...") {
                    (rows.after, rows.is_rime) = (end, true);
                }
            }
            _ => {}
        }
        rows
    }

    fn iter(self) -> impl Iterator<Item = (usize, &'a str)> {
        let entry = move |(number, line): (usize, &'a str)| {
            let is_comment = ["#", "//"]
                .iter()
                .any(|mark| line.strip_prefix(mark).is_some_and(|rest| self.is_rime || is_prose(rest)));
            let end = [" # ", "\t# "].iter().filter_map(|mark| line.find(mark)).min().unwrap_or(line.len());
            (number > self.after && !is_comment && !line.is_empty()).then(|| (number, line[..end].trim_end()))
        };
        numbered_lines(self.text).filter_map(entry)
    }

    /// The lines that can have a say in the shape.
    fn voters(self) -> impl Iterator<Item = &'a str> {
        self.iter().map(|row| row.1).filter(|line| line.len() <= LONGEST_LINE)
    }
}

/// Whether what follows a comment's mark makes it one, and not a word with a count, as in `# 3 x`.
fn is_prose(rest: &str) -> bool {
    rest.starts_with([' ', '#']) && fields::count(rest.split_whitespace().next().unwrap_or("")).is_none()
}

enum Shape {
    Spaced(Spaced),
    Table(Table),
}

impl Shape {
    fn cells<'a>(&self, text: &'a str) -> Option<Vec<Cow<'a, str>>> {
        match self {
            Self::Table(table) => table.cells(text),
            Self::Spaced(_) => None,
        }
    }

    fn entry<'a>(&self, text: &'a str, cells: Option<&'a [Cow<'_, str>]>) -> std::result::Result<Line<'a>, String> {
        line::check_characters(text)?;
        match (self, cells) {
            (Self::Table(table), Some(cells)) => table.entry(cells),
            (Self::Table(_), None) => Spaced::default().entry(text),
            (Self::Spaced(spaced), _) => spaced.entry(text),
        }
    }
}

/// Hands each entry of `text` to `add`, which says why it cannot take one. Returns the shape, in words.
pub fn read(
    text: &str,
    faults: &mut Faults,
    mut add: impl FnMut(&Line<'_>) -> std::result::Result<(), String>,
) -> Result<String> {
    let start = text.trim_start();
    if start.starts_with(['[', '{']) && start[1..].trim_start().starts_with(['"', '{']) {
        return Err(Error::new(ErrorKind::Syntax, "this is JSON; save it as CSV, or as a word a line"));
    }
    let mut rows = Rows::of(text);
    let shape = Table::detect(&mut rows, faults).map_or_else(|| Shape::Spaced(Spaced::detect(rows)), Shape::Table);
    for (number, text) in rows.iter() {
        if text.len() > LONGEST_LINE {
            faults.loss(
                number,
                format_args!("is longer than {LONGEST_LINE} bytes; put a word on each line"),
                "the line is left out",
            )?;
            continue;
        }
        let visible = if text.contains(is_invisible) {
            // Under revision 1 of the text rules, only the word as it is written matches text that has the same marks.
            let cells = shape.cells(text);
            let has_marks = |line: &Line<'_>| line.word.trim_matches(is_invisible).contains(is_invisible);
            _ = shape.entry(text, cells.as_deref()).ok().filter(has_marks).map(|line| add(&line));
            Cow::Owned(text.replace(is_invisible, ""))
        } else {
            Cow::Borrowed(text)
        };
        let cells = shape.cells(visible.trim());
        let line = shape.entry(visible.trim(), cells.as_deref());
        let added = match line {
            Ok(Line { word: "", frequency: None, tag: None, .. }) => Ok(()),
            Ok(line) => {
                if let Some(flaw) = &line.flaw {
                    faults.flaw(number, flaw, "the word is kept without it")?;
                }
                add(&line)
            }
            Err(cause) => Err(cause),
        };
        added.or_else(|cause| faults.loss(number, cause, "the line is left out"))?;
    }
    Ok(match shape {
        Shape::Spaced(spaced) => spaced.to_string(),
        Shape::Table(table) => table.to_string(),
    })
}
