//! `duanci train`.

use std::path::{Path, PathBuf};

use duanci_core::error::{Error, ErrorKind, Result, memory};
use duanci_core::model::container::{temporary_beside, uninterrupted};

use super::settings::{EncodingFlag, named_model};
use crate::train::{Column, Corpus, Task, Trainer, adapting};

#[derive(clap::Args)]
pub struct Flags {
    /// Corpora of split words, word/tag, word_tag, CoNLL-U or columns
    #[arg(value_name = "CORPUS", required = true)]
    corpora: Vec<PathBuf>,
    /// What the model will do
    #[arg(long)]
    task: Task,
    /// The method; add --help to see its own flags
    #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(Trainer::methods()))]
    method: String,
    /// The model file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Adapt this model of the ngram method, or `builtin`, and keep its tagger
    #[arg(long, value_name = "MODEL")]
    from: Option<PathBuf>,
    /// The revision of the text rules; 1 leaves dates and names such as GPT-4 to the method [default: 2]
    #[arg(long, value_name = "N", conflicts_with = "from")]
    text_rules: Option<u32>,
    /// A corpus to score while training, and to tune on
    #[arg(long, value_name = "FILE")]
    dev: Option<PathBuf>,
    /// The CoNLL-U column that holds the tags
    #[arg(long, default_value = "xpos")]
    column: Column,
    /// A word list in jieba's format to learn from (perceptron), or for the vocabulary (ngram)
    #[arg(long, value_name = "FILE")]
    lexicon: Vec<PathBuf>,
    /// Leave out lexicon words whose stated frequency is below this
    #[arg(long, value_name = "N", default_value_t = 5)]
    lexicon_cutoff: u32,
    /// The same seed, corpus and flags give the same file
    #[arg(long, default_value_t = 1)]
    seed: u64,
    #[command(flatten)]
    encoding: EncodingFlag,
    /// Print no progress and no scores
    #[arg(long, short)]
    quiet: bool,
}

pub fn run(flags: &Flags, matches: &clap::ArgMatches) -> Result<()> {
    // The threads inherit this, so that none of them ends the process while the model is half written.
    uninterrupted(start_threads)?;
    let mut trainer = Trainer::new(flags.task, &flags.method)?.seed(flags.seed).verbose(!flags.quiet);
    trainer.flags = super::method_flags::values(&flags.method, matches)?;
    if let Some(path) = &flags.from {
        trainer = trainer.starting_from(&named_model(path)?)?;
    }
    if let Some(revision) = flags.text_rules {
        trainer = trainer.text_rules(revision)?;
    }
    for path in &flags.lexicon {
        trainer = trainer.lexicon(path, flags.encoding.label(), flags.lexicon_cutoff)?;
    }
    // A path that cannot be written should fail now, not after the training.
    uninterrupted(|| temporary_beside(&flags.out).map(drop)).map_err(|error| Error::io(&flags.out, &error))?;

    let mut corpus = Corpus::default();
    for path in &flags.corpora {
        corpus.append(flags.read(path)?);
    }
    if let Some(path) = &flags.dev {
        trainer = trainer.dev(flags.read(path)?);
    }
    let model = trainer.train(&corpus)?;
    model.save(&flags.out)?;
    if !flags.quiet {
        super::say(format_args!("wrote {} ({:.2} MB)", flags.out.display(), model.as_bytes().len() as f64 / 1e6));
    }
    Ok(())
}

/// Left to their first use, threads that cannot start would be a panic.
fn start_threads() -> Result<()> {
    const STACK: usize = 2 << 20;
    // A thread takes a little more once it runs, and aborts without it.
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    memory::check_for((threads + 1) * STACK)?;
    // An error without a source means that a host has started them already.
    match rayon::ThreadPoolBuilder::new().build_global() {
        Err(error) if std::error::Error::source(&error).is_some() => {
            Err(Error::new(ErrorKind::Memory, format!("cannot start the training threads: {error}")))
        }
        _ => {
            rayon::broadcast(|_| ());
            Ok(())
        }
    }
}

impl Flags {
    fn read(&self, path: &Path) -> Result<Corpus> {
        let mut corpus = Corpus::open_with(path, self.encoding.label(), self.column)?;
        let sentences = &mut corpus.sentences;
        if sentences.is_empty() {
            return Err(Error::argument("has no sentences").in_file(path));
        }
        if self.task == Task::Segment {
            // Of several files, only one may be uncut.
            adapting::check_is_cut(sentences).map_err(|error| error.in_file(path))?;
        }
        let untagged =
            sentences.iter().filter(|sentence| self.task != Task::Segment && sentence.tags.is_empty()).count();
        if 2 * untagged > sentences.len() {
            let is_conllu = sentences.iter().any(|sentence| !sentence.spaced.is_empty());
            let hint = if is_conllu { "; try the other --column" } else { "" };
            return Err(Error::argument(format!(
                "has words without tags, which --task {} needs{hint}",
                self.task.name()
            ))
            .in_file(path));
        }
        // Published treebanks leave a few tags blank.
        if untagged > 0 {
            sentences.retain(|sentence| !sentence.tags.is_empty());
            if !self.quiet {
                super::say(format_args!(
                    "{}: left out {untagged} sentences that have a word without a tag",
                    path.display()
                ));
            }
        }
        Ok(corpus)
    }
}
