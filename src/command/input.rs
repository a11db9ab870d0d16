//! Reading a file or standard input as batches of whole UTF-8 lines, whatever its encoding.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use duanci_core::error::memory::{self, Grow};
use duanci_core::error::{Error, Result};
use duanci_core::text::encoding::{LineDecoder, wide_encoding};
use encoding_rs::{Decoder, Encoding, UTF_8};

const READ_SIZE: usize = 1 << 20;
/// While the encoding is in doubt, this much is read before giving up.
const LONGEST_SAMPLE: usize = 1 << 16;

enum State {
    /// Too little has arrived to tell whether it is UTF-16.
    Undecided,
    /// Passed through as it is, so that invalid bytes stay tokens of their own.
    Utf8,
    Decoding(Decoder),
    /// Nothing was named, and each line may have an encoding of its own.
    ByLine(LineDecoder),
}

pub struct Input {
    pub name: PathBuf,
    /// The file's size, if it has one.
    pub size: Option<u64>,
    pub bytes_read: u64,
    reader: Box<dyn Read>,
    state: State,
    buffer: Vec<u8>,
    undecoded: Vec<u8>,
    /// Decoded text that has no line end yet.
    pending: Vec<u8>,
    /// The line feeds that have been decoded by line.
    lines: usize,
    at_start: bool,
    ended: bool,
}

impl Input {
    /// The path `-` is standard input.
    pub fn open(path: &Path, encoding: Option<&'static Encoding>) -> Result<Self> {
        let (name, size, reader): (PathBuf, _, Box<dyn Read>) = if path == Path::new("-") {
            ("standard input".into(), None, Box::new(std::io::stdin()))
        } else {
            let file = File::open(path).map_err(|error| Error::io(path, &error))?;
            (path.into(), file.metadata().ok().filter(|file| file.is_file()).map(|file| file.len()), Box::new(file))
        };
        let state = encoding.map_or(State::Undecided, state_for);
        Ok(Self {
            name,
            size,
            bytes_read: 0,
            reader,
            state,
            buffer: memory::filled(0, READ_SIZE),
            undecoded: Vec::new(),
            pending: Vec::new(),
            lines: 0,
            at_start: true,
            ended: false,
        })
    }

    /// The lines that have arrived, as soon as there is one. `None` is the end.
    pub fn next_batch(&mut self) -> Result<Option<Vec<u8>>> {
        while !self.ended {
            let searched = self.pending.len().saturating_sub(1);
            self.read().map_err(|error| error.in_file(&self.name))?;
            // A final CR may be half of a CRLF.
            let fresh = &self.pending[searched..];
            let fresh = fresh.strip_suffix(b"\r").unwrap_or(fresh);
            if let Some(last) = fresh.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')).filter(|_| !self.ended) {
                let rest = memory::copied(&self.pending[searched + last + 1..]);
                self.pending.truncate(searched + last + 1);
                return Ok(Some(self.take_pending(rest)));
            }
        }
        Ok(Some(self.take_pending(Vec::new())).filter(|batch| !batch.is_empty()))
    }

    fn take_pending(&mut self, rest: Vec<u8>) -> Vec<u8> {
        const MARK: &[u8] = "\u{FEFF}".as_bytes();
        let mut batch = std::mem::replace(&mut self.pending, rest);
        if std::mem::take(&mut self.at_start) && batch.starts_with(MARK) {
            batch.drain(..MARK.len());
        }
        batch
    }

    fn read(&mut self) -> Result<()> {
        let count = loop {
            match self.reader.read(&mut self.buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                other => break other.map_err(|error| Error::new(crate::ErrorKind::Io, error.to_string()))?,
            }
        };
        (self.ended, self.bytes_read) = (count == 0, self.bytes_read + count as u64);
        self.undecoded.checked_extend_from_slice(&self.buffer[..count]);
        let must_decide = self.ended || self.undecoded.len() >= LONGEST_SAMPLE;
        let hinted = |error: Error| Error::new(error.kind(), format!("{error} with --encoding"));
        let was_undecided = matches!(self.state, State::Undecided);
        if was_undecided {
            let is_plain = self.undecoded.iter().all(|&byte| byte != 0 && byte.is_ascii());
            let has_line = memchr::memchr2(b'\n', b'\r', &self.undecoded).is_some();
            let can_decide = has_line && (is_plain || self.undecoded.len() >= 4);
            if !must_decide && !can_decide {
                return Ok(());
            }
            self.state = wide_encoding(&self.undecoded)?.map_or(State::ByLine(LineDecoder::default()), state_for);
        }
        let mut used = self.undecoded.len();
        match &mut self.state {
            State::Undecided | State::Utf8 => self.pending.checked_extend_from_slice(&self.undecoded),
            State::Decoding(decoder) => {
                let mut text = String::new();
                memory::reserve(&mut text, decoder.max_utf8_buffer_length(used).unwrap_or(0))?;
                let _ = decoder.decode_to_string(&self.undecoded, &mut text, self.ended);
                self.pending.checked_extend_from_slice(text.as_bytes());
            }
            State::ByLine(decoder) => {
                if !self.ended {
                    let fresh = if was_undecided { used } else { count };
                    let Some(last) = memchr::memrchr2(b'\n', b'\r', &self.undecoded[used - fresh..]) else {
                        return Ok(());
                    };
                    used -= fresh - last - 1;
                }
                match decoder.decode(&self.undecoded[..used], self.lines + 1) {
                    Ok(text) => self.pending.checked_extend_from_slice(&text),
                    Err(error) if must_decide => return Err(hinted(error)),
                    Err(_) => return Ok(()),
                }
                self.lines += memchr::memchr_iter(b'\n', &self.undecoded[..used]).count();
            }
        }
        self.undecoded.drain(..used);
        self.undecoded.shrink_to(4 * READ_SIZE);
        Ok(())
    }
}

fn state_for(encoding: &'static Encoding) -> State {
    if encoding == UTF_8 { State::Utf8 } else { State::Decoding(encoding.new_decoder()) }
}

/// The lines of a batch without their ends, which are LF, CRLF or CR.
pub fn lines(mut batch: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let end = (!batch.is_empty()).then(|| memchr::memchr2(b'\n', b'\r', batch).unwrap_or(batch.len()))?;
        let (line, rest) = batch.split_at(end);
        batch = rest.strip_prefix(b"\r\n").or(rest.get(1..)).unwrap_or(&[]);
        Some(line)
    })
}
