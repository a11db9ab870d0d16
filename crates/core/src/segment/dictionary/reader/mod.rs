//! Reading a text dictionary, whose shape is decided from the whole file.

mod fields;
pub mod line;
mod marks;
mod rows;
mod spaced;
mod table;

use std::borrow::Cow;

use line::Line;
use marks::Marks;
use rows::{LONGEST_LINE, Rows};
use spaced::Spaced;
use table::Table;

use crate::error::{Error, ErrorKind, Faults, Result};
use crate::text::class::is_invisible;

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
    let (mut rows, mut marks) = (Rows::of(text), Marks::default());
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
                marks.count(number, line.word);
                add(&line)
            }
            Err(cause) => Err(cause),
        };
        added.or_else(|cause| faults.loss(number, cause, "the line is left out"))?;
    }
    marks.report(faults);
    Ok(match shape {
        Shape::Spaced(spaced) => spaced.to_string(),
        Shape::Table(table) => table.to_string(),
    })
}
