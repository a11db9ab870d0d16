//! `duanci compile`.

use std::path::PathBuf;

use duanci_core::error::Result;

use super::settings::{EncodingFlag, ReadingFlags, warn};
use crate::DictionaryBuilder;

#[derive(clap::Args)]
pub struct Flags {
    /// Text dictionaries; a later entry for a word replaces an earlier one
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The compiled dictionary to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Make every word win wherever it occurs
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    encoding: EncodingFlag,
    #[command(flatten)]
    reading: ReadingFlags,
}

pub fn run(flags: &Flags) -> Result<()> {
    let mut builder = DictionaryBuilder::new();
    if flags.force {
        builder.force_all();
    }
    builder.set_reading(flags.reading.reading());
    for path in &flags.files {
        let earlier = builder.warnings().count();
        builder.add_file(path, flags.encoding.label())?;
        warn(builder.warnings().skip(earlier));
        let (shape, words, forbidden) = builder.last_read();
        let forbidden = if *forbidden > 0 { format!(", {forbidden} of them forbidden") } else { String::new() };
        super::say(format_args!("{}: {words} words{forbidden}; read as {shape}", path.display()));
    }
    builder.build()?.save(&flags.out)
}
