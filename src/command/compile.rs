//! `duanci compile`.

use std::path::PathBuf;

use super::settings::EncodingFlag;
use crate::DictionaryBuilder;
use crate::error::Result;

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
}

pub fn run(flags: &Flags) -> Result<()> {
    let mut builder = DictionaryBuilder::new();
    if flags.force {
        builder.force_all();
    }
    for path in &flags.files {
        builder.add_file(path, flags.encoding.named.map(|encoding| encoding.name()))?;
    }
    builder.build()?.save(&flags.out)
}
