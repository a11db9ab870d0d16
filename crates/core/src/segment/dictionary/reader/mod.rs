//! Reading a text dictionary, whose shape is decided from the whole file. `docs/dictionaries.md` has the rules.

mod columns;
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
use spaced::{Spaced, split_last};
use table::Table;

use crate::error::{Error, ErrorKind, Faults, Result, memory, quoted};
use crate::text::class::is_invisible;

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
    let text = without_terminators(text);
    let mut rows = Rows::of(&text);
    let sample = rows.sample();
    let (table, spaced) = (Table::detect(&mut rows, &sample, faults), Spaced::detect(&sample));
    let with_entry = |text: &str, take: &mut dyn FnMut(Line<'_>) -> std::result::Result<(), String>| {
        line::check_characters(text)?;
        match table.as_ref().and_then(|table| Some((table, table.cells(text)?))) {
            Some((table, cells)) => take(table.entry(&cells)?),
            None => take(spaced.entry(text)?),
        }
    };
    let mut marks = Marks::default();
    for (number, text) in rows.iter() {
        if text.len() > LONGEST_LINE {
            let cause =
                if text.contains('\0') { "has NUL characters between its words" } else { "is longer than 4096 bytes" };
            faults.loss(number, format_args!("{cause}; put a word on each line"), "the line is left out")?;
            continue;
        }
        let mut text = Cow::Borrowed(text);
        if text.contains(is_invisible) {
            // Under revision 1 of the text rules, only the word as it is written matches text that has the same marks.
            let has_marks = |word: &str| word.trim_matches(is_invisible).contains(is_invisible);
            _ = with_entry(&text, &mut |line| if has_marks(line.word) { add(&line) } else { Ok(()) });
            text = text.replace(is_invisible, "").into();
        }
        let mut noted = Ok(());
        let added = with_entry(text.trim(), &mut |line| {
            if let Line { word: "", frequency: None, tag: None, .. } = line {
                return Ok(());
            }
            let last = split_last(line.word).filter(|(rest, last)| !rest.is_ascii() && fields::is_name(last));
            if let Some(flaw) = &line.flaw {
                noted = faults.flaw(number, flaw, "the word is kept without it");
            } else if last.is_some() && spaced.has_tags && line.word == text.trim() {
                faults.doubt(number, format_args!("{} is read as one word; put a tab before a tag", quoted(line.word)));
            }
            marks.count(number, line.word);
            add(&line)
        });
        noted?;
        added.or_else(|cause| faults.loss(number, cause, "the line is left out"))?;
    }
    marks.report(faults);
    Ok(table.map_or_else(|| spaced.in_words(), |table| table.in_words()))
}

/// Drops the NULs that end words, as a C program writes them. Those between two words stay, and are reported.
fn without_terminators(text: &str) -> Cow<'_, str> {
    if !text.contains('\0') {
        return text.into();
    }
    let mut kept = String::new();
    memory::make_room(&mut kept, text.len());
    for piece in text.split('\0') {
        let parts_words = kept.ends_with(char::is_alphanumeric) && piece.starts_with(char::is_alphanumeric);
        kept.extend([if parts_words { "\0" } else { "" }, piece]);
    }
    kept.into()
}
