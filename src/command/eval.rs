//! `duanci eval`.

use std::path::PathBuf;

use duanci_core::cutter::Solver;
use duanci_core::error::Result;
use duanci_core::model::{Model, Role};
use duanci_core::segment::Request;
use duanci_papers::corpus::{self, Column, KnownWords};

use super::settings::{HandleFlags, named_model, solvers};
use crate::fields::with;
use crate::train::{Extras, evaluate};

#[derive(clap::Args)]
pub struct Flags {
    /// The gold corpus, in any format that `train` reads
    gold: PathBuf,
    #[command(flatten)]
    handle: HandleFlags,
    /// The CoNLL-U column that holds the tags [default: the one the model was trained on]
    #[arg(long)]
    column: Option<Column>,
    /// A word list that defines the known words [default: the model's training words]
    #[arg(long, value_name = "FILE")]
    known_words: Option<PathBuf>,
    /// Also score the best of each sentence's N best segmentations or taggings
    #[arg(long, value_name = "N")]
    nbest: Option<usize>,
    /// Test the gain over this model, or `builtin`, by a paired bootstrap
    #[arg(long, value_name = "MODEL")]
    against: Option<PathBuf>,
    /// The decoder of an ilp model
    #[arg(long, value_parser = solvers())]
    solver: Option<Solver>,
    /// Also measure speed, by one thread's processor time
    #[arg(long)]
    time: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, options) = flags.handle.open()?;
    let gold =
        corpus::read(&flags.gold, flags.handle.encoding.named, flags.column.unwrap_or_else(|| trained_column(&model)))?;
    let known = flags.known_words.as_deref().map(|path| corpus::read(path, None, Column::Xpos)).transpose()?;
    let extras = Extras {
        known: known.map(|lines| KnownWords::of(lines.iter().flat_map(|line| &line.words))),
        oracle: flags.nbest,
        timed: flags.time,
        request: flags.solver.map(|solver| with!(Request::default(), { solver: solver })),
    };
    let report = evaluate(&model, &options, &gold, &extras)?;
    let mut figures = Vec::from_iter(report.figures().map(|(name, value)| (name.to_owned(), value)));
    if let Some(path) = &flags.against {
        let extras = Extras { known: extras.known, ..Extras::default() };
        figures.extend(report.gains_over(
            &evaluate(&named_model(path)?, &options, &gold, &extras).map_err(|error| error.in_file(path))?,
        ));
    }
    super::print(if flags.json { as_json(&figures) } else { as_table(&figures) }.as_bytes()).map(drop)
}

fn trained_column(model: &Model) -> Column {
    let facts = model.part(Role::Tagger).and_then(|part| part.text("facts")).unwrap_or_default();
    if facts.lines().any(|line| line == "column: upos") { Column::Upos } else { Column::Xpos }
}

fn as_json(figures: &[(String, f64)]) -> String {
    let fields: Vec<String> = figures.iter().map(|(name, value)| format!("\"{name}\":{value}")).collect();
    format!("{{{}}}\n", fields.join(","))
}

fn as_table(figures: &[(String, f64)]) -> String {
    let row = |(name, value): &(String, f64)| {
        let decimals = if name.contains("words") {
            0
        } else if name.ends_with("_p") {
            3
        } else {
            2
        };
        format!("{:<24}{value:>10.decimals$}\n", name.replace('_', " ").replace("f1", "F1").replace(" mb ", " MB "))
    };
    figures.iter().map(row).collect()
}
