//! `duanci pack`.

use std::path::PathBuf;

use clap::ArgGroup;
use duanci_core::error::Result;
use duanci_core::model::container::{Content, assemble, write_atomically};
use duanci_core::model::{PartWriter, Role};

use super::settings::named_model;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("parts").required(true).multiple(true)))]
pub struct Flags {
    /// The model to take the segmenter from, or `builtin`
    #[arg(long, value_name = "FILE", group = "parts")]
    segmenter: Option<PathBuf>,
    /// The model to take the tagger from, or `builtin`
    #[arg(long, value_name = "FILE", group = "parts")]
    tagger: Option<PathBuf>,
    /// The model to take the chunker from
    #[arg(long, value_name = "FILE", group = "parts")]
    chunker: Option<PathBuf>,
    /// The model file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

pub fn run(flags: &Flags) -> Result<()> {
    let mut file = PartWriter::default();
    for (role, path) in
        [(Role::Segmenter, &flags.segmenter), (Role::Tagger, &flags.tagger), (Role::Chunker, &flags.chunker)]
    {
        let Some(path) = path.as_deref() else { continue };
        let model = named_model(path)?;
        // A new checksum would hide the damage.
        let part = model.verify().and_then(|()| model.part(role)).map_err(|error| error.in_file(path))?;
        file.nest(role.prefix(), part.to_writer());
    }
    write_atomically(&flags.out, &assemble(Content::Model, file.sections()))
}
