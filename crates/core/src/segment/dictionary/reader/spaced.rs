//! Dictionaries in which only spaces part the fields, so that a word's own spaces must be told from them.

use super::fields::{self, is_digits, is_known_tag, is_name, is_pinyin_of, numbered_tag, read_fields};
use super::line::{self, Line};
use super::rows::is_usual;

/// The columns that the file has. In any other file they would be part of the word.
pub struct Spaced {
    leading_count: bool,
    weights: bool,
    /// Such as `NN`, or `Product` or `商品` after a count.
    own_tags: bool,
    pinyin: bool,
    pub has_tags: bool,
}

pub fn split_last(text: &str) -> Option<(&str, &str)> {
    text.rsplit_once(char::is_whitespace).map(|(rest, field)| (rest.trim_end(), field))
}

/// What comes before a last field that is a number, and that field.
fn before_number(text: &str) -> Option<(&str, &str)> {
    split_last(text).filter(|(_, field)| fields::number(field).is_some())
}

/// What comes before a last field that is a name, or a Han word after a count, and that field.
fn before_own_tag(text: &str) -> Option<(&str, &str)> {
    let is_han = |field: &str| field.chars().all(|c| c > '\u{2E80}' && c.is_alphabetic());
    split_last(text).filter(|(rest, field)| is_name(field) || (is_han(field) && before_number(rest).is_some()))
}

/// The first field and the rest, if those are a count and a word.
fn after_count(text: &str) -> Option<(&str, &str)> {
    let (count, rest) = text.split_once(char::is_whitespace).map(|(count, rest)| (count, rest.trim_start()))?;
    let is_word = fields::number(rest.split_whitespace().next()?).is_none() && !is_known_tag(rest);
    (is_word && fields::number(count).is_some()).then_some((count, rest))
}

/// A Han word and what follows its pinyin, which may also come before it.
fn around_pinyin(text: &str) -> Option<(&str, &str)> {
    let (first, rest) = text.split_once(char::is_whitespace)?;
    let (second, after) = rest.trim_start().split_once(char::is_whitespace).unwrap_or((rest.trim_start(), ""));
    let ends = rest.match_indices(char::is_whitespace).map(|(at, _)| at).chain([rest.len()]);
    let trailing = || ends.take(64).find(|&end| is_pinyin_of(&rest[..end], first)).map(|end| (first, &rest[end..]));
    is_pinyin_of(first, second).then_some((second, after)).or_else(trailing)
}

impl Spaced {
    pub fn detect(sample: &[&str]) -> Self {
        let is_decimal = |field: &str| !is_digits(field) && fields::number(field).is_some();
        let decimals = |text: &str| {
            let ends_in_count = text.is_ascii() && text.split_whitespace().rev().take(2).any(is_digits);
            text.split_whitespace().skip(1).filter(|field| !ends_in_count && is_decimal(field)).count()
        };
        // The last words of `iPhone 15 Pro` and `New York` are no evidence.
        let shows_own_tag = |(rest, field): (&str, &str)| {
            let counted = before_number(rest).filter(|_| !field.bytes().all(|byte| byte.is_ascii_lowercase()));
            let word = counted.map(|it| it.0).or(field.starts_with(|c: char| c.is_ascii_uppercase()).then_some(rest));
            word.is_some_and(|word| !word.ends_with(|c: char| c.is_ascii()))
        };
        Self {
            leading_count: is_usual(sample, |text| after_count(text).is_some()),
            // SCWS has two weights a line, but lets any line leave them out.
            weights: is_usual(sample, |text| decimals(text) > 0)
                || sample.iter().any(|text| ends_as_scws(text) && decimals(text) > 0),
            own_tags: is_usual(sample, |text| before_own_tag(text).is_some_and(shows_own_tag)),
            pinyin: is_usual(sample, |text| around_pinyin(text).is_some()),
            has_tags: is_usual(sample, |text| split_last(text).is_some_and(|(_, field)| is_known_tag(field))),
        }
    }

    pub fn entry<'a>(&self, text: &'a str) -> Result<Line<'a>, String> {
        if let Some((word, rest)) = text.split_once('\t') {
            let is_weight = |cell: &str| self.weights && fields::number(cell).is_some();
            return read_fields(word.trim(), rest.split('\t').map(str::trim).filter(|cell| !is_weight(cell)));
        }
        if let Some((word, rest)) = self.pinyin.then(|| around_pinyin(text)).flatten() {
            return read_fields(word, rest.split_whitespace());
        }
        if let Some(line) = with_tag_counts(text) {
            return Ok(line);
        }
        let leading = self.leading_count.then(|| after_count(text)).flatten();
        let (count, text) = leading.map_or((None, text), |(count, rest)| (fields::count(count), rest));
        let tagged = split_last(text).filter(|&(rest, field)| {
            // `nz2` is a tag anywhere after Han, but `p9` may name a phone.
            let is_numbered = numbered_tag(field).is_some_and(|letters| letters.len() > 1 || self.has_tags);
            (is_numbered && !rest.is_ascii())
                || (self.own_tags && before_own_tag(text).is_some())
                || (self.weights && is_name(field) && before_number(rest).is_some())
                || (field == "@" && (self.weights || self.has_tags || before_number(rest).is_some()))
        });
        let (mut text, tag) = tagged.map_or((text, None), |(rest, tag)| (rest, Some(tag)));
        let mut trailing = None;
        while let Some((rest, field)) = before_number(text).filter(|_| self.weights) {
            (text, trailing) = (rest, fields::count(field).filter(|_| !field.contains('.')).or(trailing));
        }
        // `machine learning` is a word, but `machine n` and `machine 5 thing` have tags.
        let line = line::spaced(text, |rest, field| {
            let is_latin = rest.ends_with(|c: char| c.is_ascii_alphabetic()) && field.starts_with(char::is_lowercase);
            tag.is_none() && (!is_latin || is_known_tag(field))
        })?;
        Ok(Line {
            frequency: line.frequency.or(count).or(trailing),
            tag: tag.filter(|&tag| tag != "@").or(line.tag),
            ..line
        })
    }

    pub fn in_words(&self) -> String {
        let columns = [
            (true, "a word a line, with any count and tag after spaces"),
            (self.leading_count, "a count before the word"),
            (self.weights, "a weight"),
            (self.own_tags, "tags of the file's own"),
            (self.pinyin, "pinyin"),
        ];
        Vec::from_iter(columns.iter().filter(|column| column.0).map(|column| column.1)).join("; ")
    }
}

/// Whether two decimals end a line, but for a tag.
fn ends_as_scws(text: &str) -> bool {
    let numbers = text.split_whitespace().rev().skip_while(|field| is_name(field) || *field == "@");
    numbers.take(2).filter(|field| field.contains('.') && fields::number(field).is_some()).count() == 2
}

/// HanLP's `word nz 12 n 3`, whose tag is the commonest.
fn with_tag_counts(text: &str) -> Option<Line<'_>> {
    let is_tag =
        |tag: &str| is_known_tag(tag) || (!text.is_ascii() && is_name(tag) && tag.starts_with(char::is_lowercase));
    let pair = |text| {
        let (rest, count) = split_last(text)?;
        split_last(rest).filter(|(_, tag)| is_tag(tag)).zip(fields::count(count))
    };
    let pairs = std::iter::successors(pair(text), |((rest, _), _)| pair(rest));
    let (((word, _), _), ((_, tag), count)) = (pairs.clone().skip(1).last()?, pairs.max_by_key(|pair| pair.1)?);
    Some(Line { word, tag: Some(tag), frequency: Some(count), ..Line::default() })
}
