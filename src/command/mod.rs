//! The `duanci` command.

mod eval;
mod info;
mod pack;
mod settings;
mod train;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use crate::error::{Error, Result};

/// Chinese word segmentation and part-of-speech tagging
#[derive(Parser)]
#[command(name = "duanci", version)]
enum Command {
    /// Train a model on a corpus
    Train(train::Flags),
    /// Score a model against a gold corpus
    Eval(eval::Flags),
    /// Describe a model or a compiled dictionary
    Info(info::Flags),
    /// Put the segmenter, tagger and chunker of several models into one file
    Pack(pack::Flags),
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let matches = Command::command().mut_subcommand("train", train::with_method_flags).get_matches();
    let result = match Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()) {
        Command::Train(flags) => train::run(&flags, matches.subcommand_matches("train").unwrap_or(&matches)),
        Command::Eval(flags) => eval::run(&flags),
        Command::Info(flags) => info::run(&flags),
        Command::Pack(flags) => pack::run(&flags),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("duanci: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Writes to standard output. Returns false once the reader has gone, which is no error.
fn print(bytes: &[u8]) -> Result<bool> {
    use std::io::Write;
    let mut out = std::io::stdout().lock();
    match out.write_all(bytes).and_then(|()| out.flush()) {
        Ok(()) => Ok(true),
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(false),
        Err(error) => Err(Error::io("standard output".as_ref(), &error)),
    }
}
