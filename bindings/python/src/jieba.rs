//! The library's tokens in the forms that jieba gives. Running out of memory unwinds to `memory::guarded`.

use std::ops::Range;

use duanci::{Kind, Segmenter, Token};
use duanci_core::error::memory::{Grow, make_room};
use pyo3::pyclass;

use crate::strings::starts_character;

#[pyclass(frozen, from_py_object, module = "duanci._native")]
#[derive(Clone, Copy)]
pub enum Form {
    Words,
    /// Each word comes after the known words of two and then of three characters inside it.
    Search,
    /// Every known word, by start and then shortest first.
    Full,
}

/// Some bytes of the text, and the token that they come from.
pub type Piece = (Range<usize>, Token);

/// The tokens, but each character of white space and each lone surrogate is a piece, and `\r\n` is one.
#[inline]
pub fn words(text: &[u8], tokens: &[Token]) -> Vec<Piece> {
    let mut pieces = Vec::new();
    make_room(&mut pieces, tokens.len());
    for &token in tokens {
        let Range { mut start, end } = token.range();
        if matches!(token.kind(), Kind::Space | Kind::Invalid) {
            for at in start + 1..end {
                if starts_character(text[at]) && text[at - 1..=at] != *b"\r\n" {
                    pieces.checked_push((std::mem::replace(&mut start, at)..at, token));
                }
            }
        }
        pieces.checked_push((start..end, token));
    }
    pieces
}

#[inline]
pub fn cut(segmenter: &mut Segmenter, text: &[u8], form: Form) -> duanci::Result<Vec<Piece>> {
    let words = words(text, segmenter.segment(text)?);
    match form {
        Form::Words => Ok(words),
        Form::Search => with_parts(segmenter, text, words),
        Form::Full => with_known_words(segmenter, text, &words),
    }
}

fn characters(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| starts_character(byte)).count()
}

fn with_parts(segmenter: &mut Segmenter, text: &[u8], words: Vec<Piece>) -> duanci::Result<Vec<Piece>> {
    let (mut pieces, mut triples) = (Vec::new(), Vec::new());
    make_room(&mut pieces, words.len() * 3 / 2);
    for (word, token) in words {
        let length = characters(&text[word.clone()]);
        if token.kind() == Kind::Word && length > 2 {
            segmenter.find_known_words(&text[word.clone()], |part| {
                let part = word.start + part.start..word.start + part.end;
                match characters(&text[part.clone()]) {
                    2 => pieces.checked_push((part, token)),
                    3 if length > 3 => triples.checked_push((part, token)),
                    _ => {}
                }
            })?;
            pieces.checked_extend(triples.drain(..));
        }
        pieces.checked_push((word, token));
    }
    Ok(pieces)
}

/// Whether jieba takes a piece for part of a run of words.
fn is_wordlike(text: &[u8], (bytes, token): &Piece) -> bool {
    match token.kind() {
        Kind::Punctuation => text[bytes.clone()].iter().all(|byte| b"+#&._%-".contains(byte)),
        kind => !matches!(kind, Kind::Space | Kind::Emoji | Kind::Invalid),
    }
}

fn with_known_words(segmenter: &mut Segmenter, text: &[u8], words: &[Piece]) -> duanci::Result<Vec<Piece>> {
    let (mut pieces, mut found) = (Vec::new(), Vec::new());
    make_room(&mut pieces, words.len() * 3 / 2);
    for run in words.chunk_by(|a, b| is_wordlike(text, a) == is_wordlike(text, b)) {
        let (start, end, token) = (run[0].0.start, run[run.len() - 1].0.end, run[0].1);
        if !is_wordlike(text, &run[0]) {
            // jieba gives all that lies between two spaces of such a run as one piece, even if it is empty.
            let mut from = start;
            for (space, _) in run.iter().filter(|piece| is_white_space(&text[piece.0.clone()])) {
                pieces.checked_extend([(from..space.start, token), (space.clone(), token)]);
                from = space.end;
            }
            pieces.checked_push((from..end, token));
            continue;
        }
        found.checked_extend(run.iter().map(|(word, _)| word.clone()));
        segmenter
            .find_known_words(&text[start..end], |word| found.checked_push(start + word.start..start + word.end))?;
        found.sort_unstable_by_key(|word| (word.start, word.end));
        found.dedup();
        let mut covered = start;
        for (index, word) in found.iter().enumerate() {
            let is_inside = word.end <= covered || found.get(index + 1).is_some_and(|next| next.start == word.start);
            if !is_inside || characters(&text[word.clone()]) > 1 {
                pieces.checked_push((word.clone(), token));
                covered = covered.max(word.end);
            }
        }
        found.clear();
    }
    Ok(pieces)
}

/// As `\s` matches in Python.
fn is_white_space(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).is_ok_and(|piece| piece.chars().all(|c| c.is_whitespace() || ('\x1c'..='\x1f').contains(&c)))
}
