//! The `duanci` command.

pub mod allocator;
mod compile;
mod eval;
mod explain;
mod extract;
mod info;
mod input;
mod method_flags;
mod output;
mod pack;
mod render;
mod segment;
mod settings;
mod stream;
mod tag;
mod train;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use duanci_core::error::{Error, Result, memory};

/// Chinese word segmentation and part-of-speech tagging
#[derive(Parser)]
#[command(name = "duanci", version)]
enum Command {
    /// Cut text into words, a line at a time
    Segment(segment::Flags),
    /// Cut text into words and tag them
    Tag(tag::Flags),
    /// Show why each gap of a text is cut or joined
    Explain(explain::Flags),
    #[command(flatten)]
    Extract(extract::Command),
    /// Train a model on a corpus
    Train(train::Flags),
    /// Score a model against a gold corpus
    Eval(eval::Flags),
    /// Describe a model or a compiled dictionary
    Info(info::Flags),
    /// Put the segmenter, tagger and chunker of several models into one file
    Pack(pack::Flags),
    /// Compile user dictionaries into a file that opens at once
    Compile(compile::Flags),
}

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    main_with(std::env::args_os().collect())
}

/// Runs the command on `arguments`, of which the first is its name.
pub fn main_with(arguments: Vec<OsString>) -> ExitCode {
    let command = Command::command().mut_subcommand("train", |train| method_flags::add(train, &arguments));
    let matches = command.get_matches_from(&arguments);
    let result = memory::guarded(|| run(&matches));
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            say(format_args!("duanci: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn run(matches: &ArgMatches) -> Result<()> {
    let (name, own) = matches.subcommand().unwrap_or(("", matches));
    // `pack` may add to a model in place.
    if name != "pack" {
        output::check_is_no_input(own)?;
    }
    if matches!(name, "train" | "eval" | "rarities" | "train-entities" | "eval-entities") {
        allocator::exit_when_exhausted();
    }
    match Command::from_arg_matches(matches).unwrap_or_else(|error| error.exit()) {
        Command::Train(flags) => train::run(&flags, own),
        Command::Segment(flags) => segment::run(&flags),
        Command::Tag(flags) => tag::run(&flags),
        Command::Explain(flags) => explain::run(&flags),
        Command::Extract(command) => extract::run(&command),
        Command::Compile(flags) => compile::run(&flags),
        Command::Eval(flags) => eval::run(&flags),
        Command::Info(flags) => info::run(&flags),
        Command::Pack(flags) => pack::run(&flags),
    }
}

/// Writes a line to standard error, which may be closed or full.
fn say(message: impl std::fmt::Display) {
    use std::io::Write;
    let _ = writeln!(std::io::stderr(), "{message}");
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
