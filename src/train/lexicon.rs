//! Outside word lists that a segmenter learns from.

use std::path::Path;

use encoding_rs::Encoding;

use crate::error::{Error, Result};
use crate::methods::common::train::LexiconEntry;
use crate::segment::dictionary::line;
use crate::text::encoding::{decode, numbered_lines};
use crate::text::rules::units;

/// Reads a word list in the format of user dictionaries. Words whose stated frequency is under `cutoff` are left out.
pub fn read(path: &Path, encoding: Option<&'static Encoding>, cutoff: u32) -> Result<Vec<LexiconEntry>> {
    let bytes = std::fs::read(path).map_err(|error| Error::io(path, &error))?;
    let text = decode(&bytes, encoding).map_err(|error| error.in_file(path))?;
    let mut entries = Vec::new();
    for (number, text) in numbered_lines(&text).filter(|(_, text)| !text.is_empty()) {
        let line = line::parse(text).map_err(|cause| Error::syntax(number, cause).in_file(path))?;
        if line.frequency.is_none_or(|frequency| frequency >= cutoff.max(1)) {
            entries.push(LexiconEntry {
                symbols: units(line.word.as_bytes()).map(|(symbol, _)| symbol).collect(),
                frequency: line.frequency.unwrap_or(1),
                tag: line.tag.map(str::to_owned),
            });
        }
    }
    Ok(entries)
}
