//! `duanci entities`, `duanci train-entities` and `duanci eval-entities`.

use std::io::Write;
use std::path::PathBuf;

use duanci_core::error::{Error, Result};
use duanci_core::model::container::temporary_beside;
use serde_json::{Map, Value, json};

use crate::command::render::{Format, write_string};
use crate::command::settings::{HandleFlags, one_of};
use crate::command::stream::{Out, StreamFlags, Worker};
use crate::command::{print, say};
use crate::extract::{EntityScore, EntityTrainer, MarkedText, Recognizer};
use crate::{Offsets, Span};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    stream: StreamFlags,
    /// `text` for text/TYPE parted by tabs, or `jsonl` for objects with their offsets in bytes
    #[arg(long, default_value = "text", hide_possible_values = true)]
    format: Format,
    /// Add offsets in these units to jsonl, as `char_start` and `char_end` or `utf16_start` and `utf16_end`
    #[arg(long, value_name = "UNITS", value_parser = one_of([("chars", Offsets::Characters), ("utf16", Offsets::Utf16)]))]
    offsets: Option<Offsets>,
    #[command(flatten)]
    handle: HandleFlags,
}

#[derive(clap::Args)]
struct MarkedFlags {
    /// JSON lines with `text` and `spans` of start, end and type; or a character and its BIO label on each line
    #[arg(value_name = "MARKED", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    handle: HandleFlags,
}

#[derive(clap::Args)]
pub struct TrainingFlags {
    #[command(flatten)]
    marked: MarkedFlags,
    /// The model file to write, which cuts and tags as --model does
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Drop the model's own entities, instead of building on them
    #[arg(long)]
    afresh: bool,
    /// Passes over the text
    #[arg(long, value_name = "N", default_value_t = 10)]
    epochs: u32,
    /// The same seed, text and flags give the same file
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print no progress
    #[arg(long, short)]
    quiet: bool,
}

#[derive(clap::Args)]
pub struct ScoringFlags {
    #[command(flatten)]
    marked: MarkedFlags,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

struct Recognizing<'a> {
    flags: &'a Flags,
    recognizer: Recognizer,
}

impl Worker for Recognizing<'_> {
    fn answer(&mut self, line: &[u8], out: &mut Out) -> Result<()> {
        let (is_json, recognizer) = (self.flags.format == Format::Jsonl, &mut self.recognizer);
        recognizer.recognize(line)?;
        out.prepare(0);
        out.bytes.extend(is_json.then_some(b'['));
        for (count, (entity, Span { start, end })) in recognizer.entities().iter().zip(recognizer.spans()).enumerate() {
            let (bytes, name) = (entity.range(), recognizer.type_name(entity.type_id()).unwrap_or_default());
            out.prepare(bytes.len() + name.len());
            let out = &mut out.bytes;
            out.extend((count > 0).then_some(if is_json { b',' } else { b'\t' }));
            if !is_json {
                out.extend(line[bytes].iter().map(|&byte| if byte.is_ascii_whitespace() { b' ' } else { byte }));
                out.push(b'/');
                out.extend(name.as_bytes());
                continue;
            }
            out.extend(b"{\"text\":");
            write_string(&line[bytes.clone()], out);
            out.extend(b",\"type\":");
            write_string(name.as_bytes(), out);
            let _ = write!(out, r#","start":{},"end":{}"#, bytes.start, bytes.end);
            if let Some(offsets) = self.flags.offsets {
                let units = if offsets == Offsets::Utf16 { "utf16" } else { "char" };
                let _ = write!(out, r#","{units}_start":{start},"{units}_end":{end}"#);
            }
            out.push(b'}');
        }
        out.bytes.extend(is_json.then_some(b']'));
        Ok(())
    }

    fn set_document(&mut self, file: &[u8]) {
        self.recognizer.set_document(crate::command::input::lines(file));
    }
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, mut options) = flags.handle.open()?;
    options.offsets = flags.offsets.unwrap_or_default();
    let worker = || Ok(Recognizing { flags, recognizer: Recognizer::new(&model, &options)? });
    flags.stream.run(flags.handle.encoding.named, options.consistent, worker)
}

impl MarkedFlags {
    fn read(&self) -> Result<MarkedText> {
        let mut marked = MarkedText::default();
        for path in &self.files {
            marked.append(MarkedText::open(path, self.handle.encoding.label())?);
        }
        Ok(marked)
    }
}

pub fn train(flags: &TrainingFlags) -> Result<()> {
    // A path that cannot be written should fail now, not after the training.
    temporary_beside(&flags.out).map_err(|error| Error::io(&flags.out, &error))?;
    let (model, options) = flags.marked.handle.open()?;
    let trainer = EntityTrainer::new(&model, &options).afresh(flags.afresh).epochs(flags.epochs).seed(flags.seed);
    let model = trainer.verbose(!flags.quiet).train(&flags.marked.read()?)?;
    model.save(&flags.out)?;
    if !flags.quiet {
        say(format_args!("wrote {} ({:.2} MB)", flags.out.display(), model.as_bytes().len() as f64 / 1e6));
    }
    Ok(())
}

pub fn score(flags: &ScoringFlags) -> Result<()> {
    let (model, options) = flags.marked.handle.open()?;
    let scores = Recognizer::new(&model, &options)?.score(&flags.marked.read()?)?;
    let report = if flags.json { as_json(&scores) } else { as_table(&scores) };
    print(report.as_bytes()).map(drop)
}

fn as_json(scores: &[EntityScore]) -> String {
    let figures = |own: &EntityScore| json!({"marked": own.marked, "found": own.found, "precision": own.precision(), "recall": own.recall(), "f1": own.f1()});
    let mut all = figures(&scores[0]);
    all["types"] =
        Value::Object(Map::from_iter(scores.iter().filter_map(|own| Some((own.type_name.clone()?, figures(own))))));
    format!("{all}\n")
}

fn as_table(scores: &[EntityScore]) -> String {
    let row = |own: &EntityScore| {
        let (name, figures) = (own.type_name.as_deref().unwrap_or("all"), [own.precision(), own.recall(), own.f1()]);
        format!(
            "{:>8}{:>8}{}  {name}\n",
            own.marked,
            own.found,
            figures.map(|figure| format!("{figure:>11.2}")).concat()
        )
    };
    format!("  marked   found  precision     recall         F1  type\n{}", String::from_iter(scores.iter().map(row)))
}
