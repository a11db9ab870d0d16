//! Flags that several subcommands share.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use duanci_core::cutter::Solver;
use duanci_core::error::{ErrorKind, Result};
use duanci_core::model::Model;
use duanci_core::segment::dictionary::{DictionaryBuilder, Reading};
use duanci_core::segment::{Dictionary, Options};
use duanci_core::simd::Backend;
use encoding_rs::Encoding;

use crate::fields::with;

/// A parser for one of a fixed list of named values.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let chosen = move |name: String| choices.iter().find(|choice| choice.0 == name).unwrap_or(&choices[0]).1;
    PossibleValuesParser::new(choices.map(|choice| choice.0)).map(chosen)
}

pub fn solvers() -> impl TypedValueParser<Value = Solver> {
    one_of([("auto", Solver::Auto), ("lattice", Solver::Lattice), ("highs", Solver::Highs)])
}

fn backends() -> impl TypedValueParser<Value = Backend> {
    use Backend::*;
    one_of([Auto, Scalar, Portable, Avx2, Avx512].map(|backend| (backend.name(), backend)))
}

#[derive(clap::Args)]
pub struct EncodingFlag {
    /// The input's encoding, such as utf-8, utf-16le, gb18030 or big5 [default: detected]
    #[arg(long = "encoding", value_name = "NAME", value_parser = duanci_core::text::encoding::named)]
    pub named: Option<&'static Encoding>,
}

impl EncodingFlag {
    pub fn label(&self) -> Option<&'static str> {
        self.named.map(Encoding::name)
    }
}

#[derive(clap::Args)]
pub struct ReadingFlags {
    /// Pay no heed to a dictionary's counts, so that a count of 0 does not forbid its word
    #[arg(long)]
    ignore_counts: bool,
}

impl ReadingFlags {
    /// The command goes on past a bad line, and says so.
    pub fn reading(&self) -> Reading {
        with!(Reading::default(), { lenient: true, ignore_counts: self.ignore_counts })
    }
}

pub fn warn<'a>(warnings: impl Iterator<Item = &'a str>) {
    warnings.for_each(|warning| super::say(format_args!("duanci: warning: {warning}")));
}

/// The named model, or else the built-in one.
pub fn open_model(path: Option<&Path>) -> Result<Model> {
    path.map_or_else(Model::builtin, Model::open)
}

/// The model in a file, where `builtin` names the built-in one.
pub fn named_model(path: &Path) -> Result<Model> {
    open_model(Some(path).filter(|&path| path != Path::new("builtin")))
}

#[derive(clap::Args)]
pub struct HandleFlags {
    /// The model file [default: the built-in model]
    #[arg(long, value_name = "FILE")]
    model: Option<PathBuf>,
    /// A user dictionary, as text or compiled; of several, the last wins
    #[arg(long, value_name = "FILE")]
    user_dict: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingFlags,
    /// Join words that spell a longer word found elsewhere in the same file
    #[arg(long)]
    pub consistent: bool,
    /// The instruction set; all give the same result
    #[arg(long, default_value = "auto", value_parser = backends())]
    backend: Backend,
    #[command(flatten)]
    pub encoding: EncodingFlag,
}

impl HandleFlags {
    pub fn open(&self) -> Result<(Model, Options)> {
        let model = open_model(self.model.as_deref())?;
        let dictionaries = self.user_dict.iter().map(|path| self.open_dictionary(path)).collect::<Result<_>>()?;
        let options = Options::builder().backend(self.backend).consistent(self.consistent).build();
        Ok((model, with!(options, { dictionaries: dictionaries })))
    }

    /// A dictionary need not be saved as the text is, so `--encoding` only settles what detection cannot.
    fn open_dictionary(&self, path: &Path) -> Result<Dictionary> {
        let reading = self.reading.reading();
        let dictionary = match (Dictionary::open_with(path, reading), self.encoding.named) {
            (Err(error), Some(named)) if matches!(error.kind(), ErrorKind::Encoding | ErrorKind::Syntax) => {
                DictionaryBuilder::new()
                    .set_reading(reading)
                    .add_file(path, Some(named.name()))
                    .map_err(|_| error)?
                    .build()
            }
            (opened, _) => opened,
        };
        dictionary.inspect(|dictionary| warn(dictionary.warnings()))
    }
}
