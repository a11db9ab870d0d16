//! `duanci discover`.

use std::path::PathBuf;

use duanci_core::error::Result;
use indicatif::{ProgressBar, ProgressStyle};

use crate::command::settings::HandleFlags;
use crate::command::{print, say};
use crate::extract::{Discoverer, NewWord};

#[derive(clap::Args)]
pub struct Flags {
    /// Raw text of the field; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The most words to list
    #[arg(long, value_name = "N", default_value_t = 5000)]
    top: usize,
    /// Leave out the words that occur less often than this
    #[arg(long, value_name = "N", default_value_t = 0)]
    min_count: u32,
    /// Add an example of use to each word, as a comment
    #[arg(long)]
    examples: bool,
    #[command(flatten)]
    handle: HandleFlags,
}

pub fn run(flags: &Flags) -> Result<()> {
    const STEPS: f64 = 1000.0;
    let (model, options) = flags.handle.open()?;
    let mut discoverer = Discoverer::new(&model, &options)?;
    for path in &flags.files {
        super::read(path, &flags.handle, |batch| discoverer.add(batch))?;
    }
    let style = ProgressStyle::with_template("counting {wide_bar} {percent}% {eta}");
    let bar = ProgressBar::new(STEPS as u64).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let mut words = discoverer.words(usize::MAX, |share| bar.set_position((share * STEPS) as u64))?;
    words.retain(|word| word.count >= flags.min_count);
    words.truncate(flags.top);
    bar.finish_and_clear();
    if words.is_empty() {
        say("duanci: no new words: the model cuts this text evenly, or there is too little of it");
    }
    let line = |NewWord { text, count, example, .. }: &NewWord| {
        if flags.examples { format!("{text} {count} # {example}\n") } else { format!("{text} {count}\n") }
    };
    print(String::from_iter(words.iter().map(line)).as_bytes()).map(drop)
}
