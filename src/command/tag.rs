//! `duanci tag`.

use std::ops::Range;

use duanci_core::error::{Error, Result};
use duanci_core::model::Role;
use duanci_core::text::Rules;
use duanci_core::text::rules::kind_of;
use duanci_core::text::symbol::EDGE;

use super::input::lines;
use super::render::{Labels, OutputFlags, Suffixes};
use super::settings::HandleFlags;
use super::stream::{Out, StreamFlags, Worker};
use crate::{Tagger, Token, Word};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    stream: StreamFlags,
    #[command(flatten)]
    handle: HandleFlags,
    /// The input is already split at spaces; a model with only a chunker takes word/tag
    #[arg(long, conflicts_with_all = ["join_names", "mode", "drop_punctuation", "consistent"])]
    words: bool,
    /// Give Universal POS tags
    #[arg(long)]
    universal: bool,
    /// Join a surname and the given name after it
    #[arg(long)]
    join_names: bool,
    #[command(flatten)]
    output: OutputFlags,
}

struct Tagging<'a> {
    flags: &'a Flags,
    tagger: Tagger,
    suffixes: Suffixes,
    has_tagger: bool,
    has_chunker: bool,
}

/// The stretches of `line` between white space.
fn fields(line: &[u8]) -> Vec<Range<usize>> {
    let (mut fields, mut start): (Vec<Range<usize>>, usize) = (Vec::with_capacity(line.len().min(1024) / 4), 0);
    for (symbol, end) in Rules::One.units(line) {
        match fields.last_mut() {
            _ if symbol == EDGE => {}
            Some(last) if last.end == start => last.end = end,
            _ => fields.push(start..end),
        }
        start = end;
    }
    fields
}

impl Tagging<'_> {
    fn write_chunked(&mut self, line: &[u8], tokens: &[Token], tags: &[Vec<u8>], out: &mut Out) -> Result<()> {
        let words: Vec<Word> = tokens.iter().map(|token| Word::new(token.range())).collect();
        let chunks = self.tagger.chunk_words(line, &words, tags)?.to_vec();
        let chunks: Vec<_> = tags
            .iter()
            .zip(chunks)
            .map(|(tag, chunk)| (&tag[..], self.tagger.chunk_name(chunk).unwrap_or("O")))
            .collect();
        self.flags.output.write(line, tokens, Labels { chunks: &chunks, ..Labels::default() }, out);
        Ok(())
    }

    fn chunk_tagged_words(&mut self, line: &[u8], out: &mut Out) -> Result<()> {
        let (mut tokens, mut tags) = (Vec::new(), Vec::new());
        for (position, field) in (0..).zip(fields(line)) {
            let text = &line[field.clone()];
            let slash = memchr::memrchr(b'/', text).filter(|&slash| slash > 0 && slash + 1 < text.len());
            let slash = slash.ok_or_else(|| {
                Error::argument(format!(
                    "{:?} is not word/tag, which a chunk model needs",
                    String::from_utf8_lossy(text)
                ))
            })?;
            tokens.push(Token::new(
                field.start as u32,
                (field.start + slash) as u32,
                position,
                kind_of(&text[..slash]),
            ));
            tags.push(text[slash + 1..].to_vec());
        }
        self.write_chunked(line, &tokens, &tags, out)
    }
}

impl Worker for Tagging<'_> {
    fn answer(&mut self, line: &[u8], out: &mut Out) -> Result<()> {
        if !self.has_tagger {
            return self.chunk_tagged_words(line, out);
        }
        let Self { flags, tagger, suffixes, .. } = self;
        let words: Option<Vec<Word>> = flags.words.then(|| fields(line).into_iter().map(Word::new).collect());
        if let Some(count) = flags.output.nbest.map(usize::from) {
            let list = match &words {
                Some(words) => tagger.n_best_words(line, words, count)?,
                None => tagger.n_best(line, count)?,
            };
            flags.output.write_list(line, &list, Labels { tags: Some(suffixes), ..Labels::default() }, out);
            return Ok(());
        }
        match &words {
            Some(words) => tagger.tag_words(line, words)?,
            None => tagger.tag(line)?,
        };
        if self.has_chunker {
            let tokens: Vec<Token> =
                tagger.tokens().iter().copied().filter(|token| token.kind() != crate::Kind::Space).collect();
            let tags: Vec<Vec<u8>> = tokens
                .iter()
                .map(|token| token.tag().and_then(|tag| tagger.tag_name(tag)).unwrap_or("").into())
                .collect();
            return self.write_chunked(line, &tokens, &tags, out);
        }
        flags.output.write(
            line,
            tagger.tokens(),
            Labels { spans: tagger.spans(), tags: Some(suffixes), chunks: &[] },
            out,
        );
        Ok(())
    }

    fn set_document(&mut self, file: &[u8]) {
        self.tagger.set_document(lines(file));
    }
}

pub fn run(flags: &Flags) -> Result<()> {
    let (model, mut options) = flags.handle.open()?;
    flags.output.apply(&mut options);
    (options.universal_tags, options.join_names) = (flags.universal, flags.join_names);
    let (has_tagger, has_chunker) = (model.has(Role::Tagger), model.has(Role::Chunker));
    if !flags.words && (has_tagger || has_chunker) && !(has_tagger && model.has(Role::Segmenter)) {
        let lacking = if has_tagger { "segmenter" } else { "tagger" };
        return Err(Error::unsupported(format!(
            "the model has no {lacking}; pass --words, or add one with `duanci pack`"
        )));
    }
    let worker = || {
        let tagger = Tagger::new(&model, &options)?;
        Ok(Tagging { flags, suffixes: Suffixes::of(&tagger), tagger, has_tagger, has_chunker })
    };
    flags.stream.run(flags.handle.encoding.named, options.consistent, worker)
}
