//! `duanci pack`.

use std::path::PathBuf;

use clap::ArgGroup;
use duanci_core::error::Result;
use duanci_core::model::container::{Content, assemble, write_atomically};
use duanci_core::model::{PartWriter, Role};

use super::output::{is_same_file, overwriting};
use super::settings::named_model;

#[derive(clap::Args)]
#[command(group(ArgGroup::new("parts").required(true).multiple(true)))]
pub struct Flags {
    /// The model to take the segmenter from, or `builtin`
    #[arg(long, value_name = "FILE", group = "parts")]
    segmenter: Option<PathBuf>,
    /// The model to take the tagger and its entities from, or `builtin`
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
    let parts = [(Role::Segmenter, &flags.segmenter), (Role::Tagger, &flags.tagger), (Role::Chunker, &flags.chunker)];
    let is_out = |path: &&PathBuf| path.as_os_str() != "builtin" && is_same_file(path, &flags.out);
    if let Some(input) = parts.iter().find_map(|(_, path)| path.as_ref().filter(is_out)) {
        // A model may gain a part in place, but not lose one.
        let old = named_model(input)?;
        if parts.iter().any(|(role, path)| old.has(*role) && path.as_ref().filter(is_out).is_none()) {
            return Err(overwriting(input, &flags.out));
        }
    }
    for (role, path) in parts {
        let Some(path) = path.as_deref() else { continue };
        let model = named_model(path)?;
        // A new checksum would hide the damage.
        let part = model.verify().and_then(|()| model.part(role)).map_err(|error| error.in_file(path))?;
        file.nest(role.prefix(), part.to_writer());
        if role == Role::Tagger {
            duanci_papers::entities::carry_over(&model, &mut file);
        }
    }
    write_atomically(&flags.out, &assemble(Content::Model, file.sections()))
}
