//! The subcommands for entities, keywords and new words.

mod discover;
mod entities;
mod keywords;

use std::path::Path;

use duanci_core::error::Result;

use super::input::Input;
use super::settings::HandleFlags;
use super::stream::progress_bar;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find the people, places, organisations, dates and amounts of each line
    Entities(entities::Flags),
    /// Teach a model the entities of marked text, which may have types of its own
    TrainEntities(entities::TrainingFlags),
    /// Score a model's entities against marked text
    EvalEntities(entities::ScoringFlags),
    /// Find the keywords of each line, or of each file
    Keywords(keywords::Flags),
    /// Count how rare each word is in your documents, for `keywords --rarities`
    Rarities(keywords::CountingFlags),
    /// List the words of a field that the model cuts apart, as a user dictionary
    Discover(discover::Flags),
}

pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::Entities(flags) => entities::run(flags),
        Command::TrainEntities(flags) => entities::train(flags),
        Command::EvalEntities(flags) => entities::score(flags),
        Command::Keywords(flags) => keywords::run(flags),
        Command::Rarities(flags) => keywords::count(flags),
        Command::Discover(flags) => discover::run(flags),
    }
}

/// Hands over a file as batches of whole lines.
fn read(path: &Path, handle: &HandleFlags, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
    let mut input = Input::open(path, handle.encoding.named)?;
    let progress = progress_bar(&input);
    while let Some(batch) = input.next_batch()? {
        take(&batch).map_err(|error| error.in_file(&input.name))?;
        progress.set_position(input.bytes_read);
    }
    Ok(())
}
