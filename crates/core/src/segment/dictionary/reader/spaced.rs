//! Dictionaries in which only spaces part the fields, so that a word's own spaces must be told from them.

use std::fmt;

use super::fields::{self, is_digits, is_known_tag, is_most, is_name, is_pinyin_of};
use super::line::{self, Line};
use super::rows::Rows;
use super::table::Table;

/// The columns that most lines have, and at least two. On any other line they would be part of the word.
#[derive(Clone, Copy, Default)]
pub struct Spaced {
    leading_count: bool,
    decimals: bool,
    /// Such as `NN`, or `Product` or `商品` after a count.
    unusual_tags: bool,
    pinyin: bool,
}

fn split_last(text: &str) -> Option<(&str, &str)> {
    text.rsplit_once(char::is_whitespace).map(|(rest, field)| (rest.trim_end(), field))
}

/// Whether `field` is a name, or a Han word after a count.
fn may_name_tag(rest: &str, field: &str) -> bool {
    let is_han = field.chars().all(|c| c > '\u{2E80}' && c.is_alphabetic());
    is_name(field) || (is_han && split_last(rest).is_some_and(|(_, count)| is_digits(count)))
}

/// The first field and the rest, if those are a count and a word.
fn after_count(text: &str) -> Option<(&str, &str)> {
    let (count, rest) = text.split_once(char::is_whitespace)?;
    let rest = rest.trim_start();
    let is_word = fields::number(rest.split_whitespace().next()?).is_none() && !is_known_tag(rest);
    (is_word && fields::number(count).is_some()).then_some((count, rest))
}

/// A Han word and what follows its pinyin, which may also come before it.
fn around_pinyin(text: &str) -> Option<(&str, &str)> {
    let (first, rest) = text.split_once(char::is_whitespace)?;
    let (second, after) = rest.trim_start().split_once(char::is_whitespace).unwrap_or((rest.trim_start(), ""));
    if is_pinyin_of(first, second) {
        return Some((second, after));
    }
    let ends = rest.match_indices(char::is_whitespace).map(|(at, _)| at).chain([rest.len()]);
    ends.take(64).find(|&end| is_pinyin_of(&rest[..end], first)).map(|end| (first, &rest[end..]))
}

impl Spaced {
    pub fn detect(rows: Rows<'_>) -> Self {
        let (mut lines, mut votes) = (0, [0; 4]);
        for text in rows.voters() {
            let after_first = || text.split_whitespace().skip(1);
            // The last words of `iPhone 15 Pro` and `New York` are no evidence.
            let has_unusual_tag = split_last(text).is_some_and(|(rest, field)| {
                let counted = split_last(rest).filter(|(_, count)| fields::number(count).is_some());
                let is_unusual = may_name_tag(rest, field) && !field.bytes().all(|byte| byte.is_ascii_lowercase());
                let may_be_tag = counted.is_some() || field.starts_with(|c: char| c.is_ascii_uppercase());
                is_unusual && may_be_tag && !counted.map_or(rest, |(word, _)| word).ends_with(|c: char| c.is_ascii())
            });
            let has_decimal = after_first().any(|field| !is_digits(field) && fields::number(field).is_some());
            let ends_in_count = text.is_ascii() && text.split_whitespace().rev().take(2).any(is_digits);
            let found = [
                after_count(text).is_some(),
                has_decimal && !ends_in_count,
                has_unusual_tag,
                around_pinyin(text).is_some(),
            ];
            votes.iter_mut().zip(found).for_each(|(votes, found)| *votes += usize::from(found));
            lines += 1;
        }
        let [leading_count, decimals, unusual_tags, pinyin] = votes.map(|votes| votes >= 2 && is_most(votes, lines));
        Self { leading_count, decimals, unusual_tags, pinyin }
    }

    pub fn entry<'a>(&self, text: &'a str) -> Result<Line<'a>, String> {
        if let Some((word, rest)) = text.split_once('\t') {
            return Table::read_fields(word.trim(), rest.split('\t').map(str::trim));
        }
        if let Some((word, rest)) = around_pinyin(text).filter(|_| self.pinyin) {
            return Table::read_fields(word, rest.split_whitespace());
        }
        if let Some(line) = with_tag_counts(text) {
            return Ok(line);
        }
        let (count, mut text) = after_count(text)
            .filter(|_| self.leading_count)
            .map_or((None, text), |(count, rest)| (fields::count(count), rest));
        let (mut tag, mut trailing) = (None, None);
        if let Some((rest, field)) =
            split_last(text).filter(|(rest, field)| self.unusual_tags && may_name_tag(rest, field))
        {
            (text, tag) = (rest, Some(field));
        }
        while let Some((rest, field)) = split_last(text).filter(|_| self.decimals) {
            let precedes_number = || split_last(rest).is_some_and(|(_, before)| fields::number(before).is_some());
            if fields::number(field).is_some() {
                trailing = fields::count(field).filter(|_| !field.contains('.')).or(trailing);
            } else if tag.is_none() && is_name(field) && precedes_number() {
                tag = Some(field);
            } else {
                break;
            }
            text = rest;
        }
        // `machine learning` is a word, but `machine n` and `machine 5 thing` have tags.
        let line = line::spaced(text, |rest, field| {
            let is_latin = rest.ends_with(|c: char| c.is_ascii_alphabetic())
                && field.starts_with(|c: char| c.is_ascii_lowercase());
            tag.is_none() && (!is_latin || is_known_tag(field))
        })?;
        Ok(Line { frequency: line.frequency.or(count).or(trailing), tag: tag.or(line.tag), ..line })
    }
}

/// HanLP's `word nz 12 n 3`, whose tag is the commonest.
fn with_tag_counts(text: &str) -> Option<Line<'_>> {
    let (mut line, mut pairs, mut most) = (Line { word: text, ..Line::default() }, 0, 0);
    while let Some(((word, tag), count)) =
        split_last(line.word).and_then(|(rest, count)| Some((split_last(rest)?, fields::count(count)?)))
    {
        if !is_name(tag)
            || !(is_known_tag(tag) || (!text.is_ascii() && tag.starts_with(|c: char| c.is_ascii_lowercase())))
        {
            break;
        }
        if count >= most {
            (line.tag, most) = (Some(tag), count);
        }
        (line.word, line.frequency, pairs) = (word, Some(count.saturating_add(line.frequency.unwrap_or(0))), pairs + 1);
    }
    (pairs >= 2).then_some(line)
}

impl fmt::Display for Spaced {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a word a line, with any count and tag after spaces")?;
        let columns = [
            (self.leading_count, "a count before the word"),
            (self.decimals, "a weight"),
            (self.unusual_tags, "tags of the file's own"),
            (self.pinyin, "pinyin"),
        ];
        columns.iter().filter(|column| column.0).try_for_each(|column| write!(formatter, "; {}", column.1))
    }
}
