//! What a reader passed over or had to guess, kept for the host to show.

use std::ffi::CStr;
use std::fmt::Display;
use std::path::Path;

use super::memory::{self, Grow};
use super::{Error, Result};

/// After this many faults in one file, the rest are only counted.
const MOST_LISTED: usize = 100;

/// Messages that each name a file, a line and a cause, as far as they have them.
#[derive(Clone, Debug, Default)]
pub struct Warnings {
    /// Each ends in a NUL, so that C can point at it.
    messages: Vec<String>,
}

impl Warnings {
    pub fn push(&mut self, message: impl Display) {
        self.messages.checked_push(memory::owned(&(message.to_string().replace('\0', "\\0") + "\0")));
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.messages.iter().map(|message| message.trim_end_matches('\0'))
    }

    pub fn c_message(&self, index: usize) -> Option<&CStr> {
        CStr::from_bytes_with_nul(self.messages.get(index)?.as_bytes()).ok()
    }

    /// Adds the messages of `other`, which are about the file at `path` if there is one.
    pub fn append(&mut self, other: &Warnings, path: Option<&Path>) {
        for message in other.iter() {
            match path {
                Some(path) => self.push(format_args!("{}: {message}", path.display())),
                None => self.push(message),
            }
        }
    }
}

/// What reading one file has met so far.
#[derive(Debug, Default)]
pub struct Faults {
    lenient: bool,
    warnings: Warnings,
    lines: usize,
    /// The lines that gave nothing, and the error of the first.
    lost: usize,
    first_loss: Option<Error>,
}

impl Faults {
    /// A lenient reading goes on past a line that cannot be read.
    pub fn new(lenient: bool) -> Self {
        Self { lenient, ..Self::default() }
    }

    /// A remark on the whole file.
    pub fn note(&mut self, message: impl Display) {
        self.warnings.push(message);
    }

    /// A remark on a line that was read, but perhaps not as it was meant.
    pub fn doubt(&mut self, line: usize, cause: impl Display) {
        self.lines += 1;
        if self.lines <= MOST_LISTED {
            self.note(format_args!("line {line}: {cause}"));
        }
    }

    /// A line of which only a part can be read. `outcome` says what a lenient reading does about it.
    pub fn flaw(&mut self, line: usize, cause: impl Display, outcome: &str) -> Result<()> {
        if !self.lenient {
            return Err(Error::syntax(line, cause));
        }
        self.doubt(line, format_args!("{cause}; {outcome}"));
        Ok(())
    }

    /// A line that cannot be read at all.
    pub fn loss(&mut self, line: usize, cause: impl Display, outcome: &str) -> Result<()> {
        self.lost += 1;
        self.first_loss.get_or_insert_with(|| Error::syntax(line, &cause));
        self.flaw(line, cause, outcome)
    }

    /// Ends a file that gave `kept` items. Even a lenient reading refuses one that is mostly unreadable.
    pub fn finish(mut self, kept: usize) -> Result<Warnings> {
        if let Some(error) = self.first_loss.take().filter(|_| kept == 0 || self.lost > kept.max(10)) {
            return Err(error);
        }
        if let Some(unlisted @ 1..) = self.lines.checked_sub(MOST_LISTED) {
            self.note(format_args!("{unlisted} more lines have such faults"));
        }
        Ok(self.warnings)
    }
}

/// The start of a user's text in quotes, so that a message stays short whatever the text is.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
