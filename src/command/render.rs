//! Writing tokens as text or as JSON.

use std::io::Write;

use super::settings::one_of;
use super::stream::Out;
use crate::{Analysis, Kind, Mode, Offsets, Options, Span, Tagger, Token, normal_form};

/// Nearly every word and tag is no longer than this.
const WINDOW: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Tokens joined by spaces, without white space
    Text,
    /// An array of objects a line
    Jsonl,
}

#[derive(clap::Args)]
pub struct OutputFlags {
    /// How fine the tokens are
    #[arg(long, default_value = "default", value_parser = one_of([("default", Mode::Default), ("fine", Mode::Fine), ("search", Mode::Search)]))]
    mode: Mode,
    /// How to write each line's tokens
    #[arg(long, default_value = "text")]
    format: Format,
    /// Leave out white space, which the text format always does
    #[arg(long)]
    drop_space: bool,
    /// Leave out punctuation
    #[arg(long)]
    drop_punctuation: bool,
    /// Write normal forms (narrow, lower case, simplified); jsonl adds them as `normal`
    #[arg(long)]
    normalize: bool,
    /// Add offsets in these units to jsonl, as `char_start` and `char_end` or `utf16_start` and `utf16_end`
    #[arg(long, value_name = "UNITS", conflicts_with = "nbest", value_parser = one_of([("chars", Offsets::Characters), ("utf16", Offsets::Utf16)]))]
    offsets: Option<Offsets>,
    /// Give up to N analyses of each line, with their scores; needs a method that can
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    pub nbest: Option<u16>,
}

/// What is known of a line's tokens beside the tokens themselves.
#[derive(Clone, Copy, Default)]
pub struct Labels<'a> {
    pub spans: &'a [Span],
    pub tags: Option<&'a Suffixes>,
    /// For each token, the tag that the input gave it and its chunk label.
    pub chunks: &'a [(&'a [u8], &'a str)],
}

impl OutputFlags {
    pub fn apply(&self, options: &mut Options) {
        (options.mode, options.offsets) = (self.mode, self.offsets.unwrap_or_default());
        (options.drop_space, options.drop_punctuation) = (self.drop_space, self.drop_punctuation);
    }

    pub fn write(&self, line: &[u8], tokens: &[Token], labels: Labels<'_>, sink: &mut Out) {
        let is_json = self.format == Format::Jsonl;
        if !is_json && !self.normalize && labels.chunks.is_empty() {
            return match labels.tags {
                Some(suffixes) => write_words(line, tokens, &suffixes.0, sink),
                None => write_words(line, tokens, &[], sink),
            };
        }
        sink.prepare(0);
        sink.bytes.extend(is_json.then_some(b'['));
        let shown = tokens.iter().enumerate().filter(|(_, token)| is_json || token.kind() != Kind::Space);
        for (count, (index, token)) in shown.enumerate() {
            sink.prepare(token.range().len());
            let out = &mut sink.bytes;
            out.extend((count > 0).then_some(if is_json { b',' } else { b' ' }));
            let named = || labels.tags?.0.get(usize::from(token.tag)).map(|(suffix, length)| &suffix[1..*length]);
            let (tag, chunk) =
                labels.chunks.get(index).map_or((named(), None), |&(tag, chunk)| (Some(tag), Some(chunk.as_bytes())));
            if is_json {
                self.write_object(
                    &line[token.range()],
                    token,
                    labels.spans.get(index),
                    [("tag", tag), ("chunk", chunk)],
                    out,
                );
            } else {
                if self.normalize {
                    normal_form(&line[token.range()], out)
                } else {
                    out.extend_from_slice(&line[token.range()])
                }
                for label in [tag, chunk].into_iter().flatten() {
                    out.push(b'/');
                    out.extend_from_slice(label);
                }
            }
        }
        sink.bytes.extend(is_json.then_some(b']'));
    }

    /// As text, a list is each score and its tokens, all parted by tabs.
    pub fn write_list(&self, line: &[u8], list: &[Analysis], labels: Labels<'_>, out: &mut Out) {
        let [open, between, before_score, after_score, after_tokens, close] = match self.format {
            Format::Text => ["", "\t", "", "\t", "", ""],
            Format::Jsonl => ["[", ",", "{\"score\":", ",\"tokens\":", "}", "]"],
        };
        out.bytes.extend(open.bytes());
        for (rank, analysis) in list.iter().enumerate() {
            let _ = write!(
                out.bytes,
                "{}{before_score}{}{after_score}",
                if rank > 0 { between } else { "" },
                analysis.score
            );
            self.write(line, &analysis.tokens, labels, out);
            out.bytes.extend(after_tokens.bytes());
        }
        out.bytes.extend(close.bytes());
    }

    fn write_object(
        &self,
        text: &[u8],
        token: &Token,
        span: Option<&Span>,
        labels: [(&str, Option<&[u8]>); 2],
        out: &mut Vec<u8>,
    ) {
        out.extend_from_slice(b"{\"text\":");
        write_string(text, out);
        let (bytes, kind) = (token.range(), token.kind().name());
        let (position, length) = (token.position(), token.position_length());
        let _ = write!(
            out,
            r#","start":{},"end":{},"kind":"{kind}","position":{position},"position_length":{length}"#,
            bytes.start, bytes.end
        );
        if let Some(Span { start, end }) = span {
            let units = if self.offsets == Some(Offsets::Utf16) { "utf16" } else { "char" };
            let _ = write!(out, r#","{units}_start":{start},"{units}_end":{end}"#);
        }
        let mut normal = Vec::new();
        if self.normalize {
            normal_form(text, &mut normal);
        }
        for (name, value) in labels.into_iter().chain([("normal", self.normalize.then_some(&normal[..]))]) {
            if let Some(value) = value {
                let _ = write!(out, r#","{name}":"#);
                write_string(value, out);
            }
        }
        out.push(b'}');
    }
}

/// What follows a word of each tag in the text format: a slash and the tag's name, padded, and their length.
pub struct Suffixes(Vec<(Vec<u8>, usize)>);

impl Suffixes {
    pub fn of(tagger: &Tagger) -> Self {
        let padded = |name: &str| ([b"/", name.as_bytes(), &[0; WINDOW]].concat(), 1 + name.len());
        Self((0..tagger.tag_count()).map(|tag| padded(tagger.tag_name(tag as u16).unwrap_or_default())).collect())
    }
}

/// The commonest output, which would otherwise take longer than the cutting.
#[inline(always)]
fn write_words(line: &[u8], tokens: &[Token], suffixes: &[(Vec<u8>, usize)], out: &mut Out) {
    let mut is_first = true;
    for token in tokens.iter().filter(|token| token.kind() != Kind::Space) {
        out.prepare(token.range().len());
        out.bytes.extend((!std::mem::take(&mut is_first)).then_some(b' '));
        write_start(&line[token.range().start..], token.range().len(), &mut out.bytes);
        if let Some((suffix, length)) = suffixes.get(usize::from(token.tag)) {
            write_start(suffix, *length, &mut out.bytes);
        }
    }
}

/// Appends the first `length` of `bytes`. A copy of a fixed length needs no call, and no branch on the true one.
#[inline(always)]
fn write_start(bytes: &[u8], length: usize, out: &mut Vec<u8>) {
    match bytes.first_chunk::<WINDOW>().filter(|_| length <= WINDOW) {
        Some(window) => {
            out.extend_from_slice(window);
            out.truncate(out.len() - WINDOW + length);
        }
        None => out.extend_from_slice(&bytes[..length]),
    }
}

/// JSON cannot hold invalid bytes, so they become U+FFFD.
pub fn write_string(text: &[u8], out: &mut Vec<u8>) {
    let _ = serde_json::to_writer(out, &String::from_utf8_lossy(text));
}
