//! `duanci keywords` and `duanci rarities`.

use std::io::Write;
use std::path::{Path, PathBuf};

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;

use crate::command::input::lines;
use crate::command::render::{Format, write_string};
use crate::command::settings::{HandleFlags, one_of};
use crate::command::stream::{Out, StreamFlags, Worker};
use crate::extract::{Extractor, KeywordOptions, Method, Rarities, RarityCounter, read_stop_words};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    stream: StreamFlags,
    /// How many keywords to give
    #[arg(long, value_name = "N", default_value_t = 10)]
    top: usize,
    /// Noun phrases, or single words by one of the classic methods
    #[arg(long, default_value = "phrase", value_parser = one_of(Method::ALL.map(|method| (method.name(), method))))]
    method: Method,
    /// Take each file as one document, and not each line
    #[arg(long)]
    whole: bool,
    /// `text` for keywords parted by tabs, or `jsonl` for objects with weights and byte spans
    #[arg(long, default_value = "text", hide_possible_values = true)]
    format: Format,
    /// A file of words that are no keywords, one a line
    #[arg(long, value_name = "FILE")]
    stop_words: Vec<PathBuf>,
    /// Turn the built-in stop words off
    #[arg(long)]
    keep_common_words: bool,
    /// The tags that a keyword's words may have, such as n,vn,nz
    #[arg(long, value_name = "TAGS", value_delimiter = ',')]
    tags: Vec<String>,
    /// Word rarities from `duanci rarities`, or an IDF file of jieba's
    #[arg(long, value_name = "FILE")]
    rarities: Option<PathBuf>,
    #[command(flatten)]
    handle: HandleFlags,
}

#[derive(clap::Args)]
pub struct CountingFlags {
    /// The documents, one a line; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Take each file as one document, and not each line
    #[arg(long)]
    whole: bool,
    #[command(flatten)]
    handle: HandleFlags,
}

struct Extracting<'a> {
    flags: &'a Flags,
    extractor: Extractor,
}

impl Worker for Extracting<'_> {
    fn answer(&mut self, document: &[u8], out: &mut Out) -> Result<()> {
        let (is_json, extractor) = (self.flags.format == Format::Jsonl, &mut self.extractor);
        extractor.extract(document, self.flags.top)?;
        out.bytes.extend(is_json.then_some(b'['));
        for (rank, keyword) in extractor.keywords().iter().enumerate() {
            let text = &document[keyword.range()];
            out.prepare(text.len() + 2 * keyword.count());
            let out = &mut out.bytes;
            out.extend((rank > 0).then_some(if is_json { b',' } else { b'\t' }));
            if is_json {
                out.extend(b"{\"text\":");
                write_string(text, out);
                let _ = write!(out, r#","weight":{},"spans":["#, keyword.weight() as f32);
                for (number, span) in extractor.spans(keyword).iter().enumerate() {
                    let _ = write!(out, "{}[{},{}]", if number > 0 { "," } else { "" }, span.start, span.end);
                }
                out.extend(b"]}");
            } else {
                out.extend(text.iter().map(|&byte| if byte.is_ascii_whitespace() { b' ' } else { byte }));
            }
        }
        out.bytes.extend(is_json.then_some(b']'));
        Ok(())
    }

    fn set_document(&mut self, _file: &[u8]) {}
}

fn whole_file(path: &Path, handle: &HandleFlags) -> Result<Vec<u8>> {
    let mut document = Vec::new();
    super::read(path, handle, |batch| {
        document.checked_extend_from_slice(batch);
        Ok(())
    })?;
    Ok(document)
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, options) = flags.handle.open()?;
    let keywords = KeywordOptions {
        method: flags.method,
        stop_words: flags.stop_words.iter().map(read_stop_words).collect::<Result<Vec<_>>>()?.concat(),
        keep_common_words: flags.keep_common_words,
        tags: flags.tags.clone(),
        rarities: flags.rarities.as_ref().map(Rarities::open).transpose()?,
        ..KeywordOptions::default()
    };
    let worker = || Ok(Extracting { flags, extractor: Extractor::new(&model, &options, &keywords)? });
    if !flags.whole {
        return flags.stream.run(flags.handle.encoding.named, false, worker);
    }
    let mut worker = worker()?;
    for path in flags.stream.paths() {
        let mut out = Out::default();
        worker.answer(&whole_file(&path, &flags.handle)?, &mut out).map_err(|error| error.in_file(&path))?;
        out.bytes.push(b'\n');
        if !crate::command::print(&out.bytes)? {
            break;
        }
    }
    Ok(())
}

pub fn count(flags: &CountingFlags) -> Result<()> {
    let (model, options) = flags.handle.open()?;
    let mut counter = RarityCounter::new(&model, &options)?;
    for path in &flags.files {
        if flags.whole {
            counter.add(whole_file(path, &flags.handle)?)?;
        } else {
            super::read(path, &flags.handle, |batch| lines(batch).try_for_each(|line| counter.add(line)))?;
        }
    }
    counter.build()?.save(&flags.out)
}
