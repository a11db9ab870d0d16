//! Outside word lists that a method learns from.

use std::path::Path;

use duanci_core::error::{Faults, Result};
use duanci_core::model::container::read_whole;
use duanci_core::segment::dictionary::reader;
use duanci_core::text::encoding::decode;
use duanci_core::text::rules::units;
use duanci_papers::common::train::LexiconEntry;
use encoding_rs::Encoding;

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
