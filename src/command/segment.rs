//! `duanci segment`.

use std::ops::Range;
use std::time::Duration;

use duanci_core::error::Result;

use super::input::lines;
use super::render::{Labels, OutputFlags};
use super::settings::{HandleFlags, solvers};
use super::stream::{Out, StreamFlags, Worker};
use crate::fields::with;
use crate::{Request, Segmenter, Solver};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    stream: StreamFlags,
    #[command(flatten)]
    handle: HandleFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    request: Option<RequestFlags>,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Requests, for each line (all but --word need an ilp model)")]
#[group(conflicts_with = "nbest")]
struct RequestFlags {
    /// Make this string one token wherever it occurs
    #[arg(long, value_name = "STRING", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    word: Vec<String>,
    /// Never make this string a token
    #[arg(long, value_name = "STRING", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    not_word: Vec<String>,
    /// Cut this string alike wherever it occurs
    #[arg(long, value_name = "STRING")]
    alike: Vec<String>,
    /// Give at least this many words
    #[arg(long, value_name = "N")]
    min_words: Option<usize>,
    /// Give at most this many words
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Stop HiGHS after this many milliseconds [default: 10000]
    #[arg(long, value_name = "MS")]
    time_limit: Option<u64>,
    /// The decoder
    #[arg(long, value_parser = solvers())]
    solver: Option<Solver>,
}

impl RequestFlags {
    fn for_line(&self, line: &[u8]) -> Request {
        let spans = |strings: &[String]| -> Vec<Range<usize>> {
            strings
                .iter()
                .flat_map(|string| memchr::memmem::find_iter(line, string).map(|start| start..start + string.len()))
                .collect()
        };
        with!(Request::default(), {
            words: spans(&self.word),
            not_words: spans(&self.not_word),
            alike: self.alike.clone(),
            min_words: self.min_words,
            max_words: self.max_words,
            time_limit: self.time_limit.map(Duration::from_millis),
            solver: self.solver.unwrap_or_default(),
        })
    }
}

struct Segmenting<'a> {
    flags: &'a Flags,
    segmenter: Segmenter,
}

impl Worker for Segmenting<'_> {
    fn answer(&mut self, line: &[u8], out: &mut Out) -> Result<()> {
        let Self { flags, segmenter } = self;
        if let Some(count) = flags.output.nbest {
            flags.output.write_list(line, &segmenter.n_best(line, count.into())?, Labels::default(), out);
            return Ok(());
        }
        match flags.request.as_ref().filter(|_| !line.trim_ascii().is_empty()) {
            Some(request) => segmenter.solve(line, &request.for_line(line))?,
            None => segmenter.segment(line)?,
        };
        flags.output.write(line, segmenter.tokens(), Labels { spans: segmenter.spans(), ..Labels::default() }, out);
        Ok(())
    }

    fn set_document(&mut self, file: &[u8]) {
        self.segmenter.set_document(lines(file));
    }
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, mut options) = flags.handle.open()?;
    flags.output.apply(&mut options);
    let worker = || Ok(Segmenting { flags, segmenter: Segmenter::new(&model, &options)? });
    flags.stream.run(flags.handle.encoding.named, options.consistent, worker)
}
