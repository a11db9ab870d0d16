//! Answering each input line with one output line, on all cores and in order.

use std::path::PathBuf;
use std::time::Duration;

use duanci_core::error::memory::{self, Grow};
use duanci_core::error::{Error, Result};
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::input::{Input, lines};

/// Fewer bytes than this are not worth another thread, or a progress bar.
const SHARE: usize = 1 << 15;
const LONG_FILE: u64 = 1 << 22;

/// A batch this large holds a very long line, whose answer is not kept whole in memory.
const HUGE_BATCH: usize = 1 << 22;

/// Answers on their way to standard output.
#[derive(Default)]
pub struct Out {
    pub bytes: Vec<u8>,
    /// Whether all earlier answers have been printed, so that these may be too.
    is_next: bool,
    /// What came of printing early: false once nobody reads.
    printed: Option<Result<bool>>,
}

impl Out {
    /// Makes room for a token of `length` bytes in any format.
    #[inline(always)]
    pub fn prepare(&mut self, length: usize) {
        let most = 16 * length + 512;
        if self.bytes.capacity() - self.bytes.len() < most {
            self.grow(most);
        }
    }

    #[cold]
    fn grow(&mut self, room: usize) {
        if self.is_next && self.bytes.len() >= SHARE {
            if matches!(self.printed, None | Some(Ok(true))) {
                self.printed = Some(super::print(&self.bytes));
            }
            self.bytes.clear();
        }
        memory::make_room(&mut self.bytes, room);
    }
}

/// One thread's way to answer a line.
pub trait Worker: Send {
    /// Appends the answer, without a line end.
    fn answer(&mut self, line: &[u8], out: &mut Out) -> Result<()>;
    /// Sees the whole file first, for the consistency step.
    fn set_document(&mut self, file: &[u8]);
}

#[derive(clap::Args)]
pub struct StreamFlags {
    /// The text to read [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// How many threads to use [default: one a core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl StreamFlags {
    /// The files to read, where `-` is standard input.
    pub fn paths(&self) -> Vec<PathBuf> {
        if self.files.is_empty() { vec![PathBuf::from("-")] } else { self.files.clone() }
    }

    pub fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    pub fn run<W: Worker>(
        &self,
        encoding: Option<&'static Encoding>,
        whole_files: bool,
        make: impl Fn() -> Result<W>,
    ) -> Result<()> {
        // Where threads cannot be had, one does the work.
        let has_pool =
            self.threads() > 1 && rayon::ThreadPoolBuilder::new().num_threads(self.threads()).build_global().is_ok();
        let mut workers: Vec<W> =
            (0..if has_pool { self.threads() } else { 1 }).map(|_| make()).collect::<Result<_>>()?;
        for path in &self.paths() {
            if !answer_file(&mut Input::open(path, encoding)?, &mut workers, whole_files)? {
                break;
            }
        }
        Ok(())
    }
}

/// Returns false once nobody reads the output.
fn answer_file<W: Worker>(input: &mut Input, workers: &mut [W], whole: bool) -> Result<bool> {
    let (progress, mut lines_done) = (progress_bar(input), 0);
    while let Some(mut batch) = input.next_batch()? {
        if whole {
            while let Some(more) = input.next_batch()? {
                batch.checked_extend_from_slice(&more);
            }
            match workers {
                [only] => only.set_document(&batch),
                _ => workers.par_iter_mut().for_each(|worker| worker.set_document(&batch)),
            }
        }
        let shares = share_out(&batch, if batch.len() < HUGE_BATCH || whole { workers.len() } else { 1 });
        let answers: Vec<Answers> = match shares[..] {
            [only] => vec![answer_lines(&mut workers[0], only, true)],
            _ => {
                workers.par_iter_mut().zip(&shares).map(|(worker, share)| answer_lines(worker, share, false)).collect()
            }
        };
        for Answers { text, lines, failure } in answers {
            if !text.printed.unwrap_or(Ok(true))? || !super::print(&text.bytes)? {
                return Ok(false);
            }
            lines_done += lines;
            if let Some(error) = failure {
                return Err(Error::syntax(lines_done + 1, error).in_file(&input.name));
            }
        }
        progress.set_position(input.bytes_read);
    }
    Ok(true)
}

struct Answers {
    text: Out,
    lines: usize,
    failure: Option<Error>,
}

fn answer_lines(worker: &mut impl Worker, share: &[u8], is_next: bool) -> Answers {
    let (mut text, mut done) = (Out { is_next, ..Out::default() }, 0);
    let answered = memory::guarded(|| {
        memory::reserve(&mut text.bytes, (2 * share.len()).min(HUGE_BATCH))?;
        for line in lines(share) {
            worker.answer(line, &mut text)?;
            text.bytes.checked_push(b'\n');
            done += 1;
        }
        Ok(())
    });
    Answers { text, lines: done, failure: answered.err() }
}

/// Cuts a batch into at most `count` runs of whole lines.
fn share_out(mut batch: &[u8], count: usize) -> Vec<&[u8]> {
    let (size, mut shares) = (batch.len().div_ceil(count).max(SHARE), Vec::new());
    while !batch.is_empty() {
        let end =
            batch.get(size..).and_then(|rest| memchr::memchr(b'\n', rest)).map_or(batch.len(), |more| size + more + 1);
        shares.push(&batch[..end]);
        batch = &batch[end..];
    }
    shares
}

/// Shown on a terminal, unless the answers go there too.
pub fn progress_bar(input: &Input) -> ProgressBar {
    let Some(size) =
        input.size.filter(|&size| size >= LONG_FILE && !std::io::IsTerminal::is_terminal(&std::io::stdout()))
    else {
        return ProgressBar::hidden();
    };
    let style = ProgressStyle::with_template("{msg} {wide_bar} {bytes}/{total_bytes} {eta}");
    let bar = ProgressBar::new(size)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(input.name.display().to_string());
    bar.enable_steady_tick(Duration::from_millis(200));
    bar
}
