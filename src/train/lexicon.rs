//! Outside word lists that a method learns from.

use std::path::Path;

use encoding_rs::Encoding;

use crate::error::{Faults, Result};
use crate::methods::common::train::LexiconEntry;
use crate::model::container::read_whole;
use crate::segment::dictionary::reader;
use crate::text::encoding::decode;
use crate::text::rules::units;

/// Reads a word list in any shape of user dictionary. Words whose stated frequency is under `cutoff` are left out.
pub fn read(path: &Path, encoding: Option<&'static Encoding>, cutoff: u32) -> Result<Vec<LexiconEntry>> {
    let text = decode(&read_whole(path)?, encoding).map_err(|error| error.in_file(path))?;
    let mut entries = Vec::new();
    let read = reader::read(&text, &mut Faults::new(false), |line| {
        if line.frequency.is_none_or(|frequency| frequency >= cutoff.max(1)) {
            entries.push(LexiconEntry {
                symbols: units(line.word.as_bytes()).map(|(symbol, _)| symbol).collect(),
                frequency: line.frequency.unwrap_or(1),
                tag: line.tag.map(str::to_owned),
            });
        }
        Ok(())
    });
    read.map(|_| entries).map_err(|error| error.in_file(path))
}
