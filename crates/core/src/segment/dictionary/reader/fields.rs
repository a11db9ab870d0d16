//! What a field of a dictionary looks like.

use super::line::Line;
use crate::error::quoted;

/// The tags of Peking University's standard and of jieba.
const KNOWN_TAGS: &str = "a ad ag an b c d df dg e eng f g h i j k l m mg mq n ng nr nrfg nrt ns nt nw nx nz o p q r rg rr rz s t tg \
    u ud ug uj ul uv uz v vd vg vi vn vq w x xc y z zg";

/// A number as people and spreadsheets write it, such as `1,200`, `9.25` or `1.2E+03`.
pub fn number(field: &str) -> Option<f64> {
    let first = field.trim_start_matches(['-', '+', '.']).chars().next()?;
    if !first.is_numeric() {
        return None;
    }
    let field = String::from_iter(field.chars().map(crate::text::class::narrow));
    let whole = field.split('.').next().unwrap_or("");
    let is_grouping = |c: char| matches!(c, ',' | ' ' | '\'' | '\u{A0}' | '\u{202F}');
    let is_grouped = whole.split(is_grouping).skip(1).all(|group| group.len() == 3);
    if is_grouped { field.replace(is_grouping, "") } else { field.replace(',', ".") }.parse().ok()
}

/// A whole number that is not negative.
pub fn count(field: &str) -> Option<u32> {
    number(field).filter(|number| number.fract() == 0.0 && *number >= 0.0).map(|number| number as u32)
}

pub fn is_digits(field: &str) -> bool {
    !field.is_empty() && field.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn is_known_tag(field: &str) -> bool {
    // Most fields are words and counts, which need no search.
    field.starts_with(|c: char| c.is_ascii_lowercase()) && KNOWN_TAGS.split(' ').any(|tag| tag == field)
}

/// The letters of a known tag with a digit after it, as `nz` is of `nz2`.
pub fn numbered_tag(field: &str) -> Option<&str> {
    field.strip_suffix(|c: char| c.is_ascii_digit()).filter(|letters| is_known_tag(letters))
}

/// Such as `nz`, `Product` or `n1`.
pub fn is_name(field: &str) -> bool {
    field.starts_with(|c: char| c.is_ascii_alphabetic())
        && field.bytes().all(|byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-'))
}

/// Whether `field` has a syllable for each of the two or more characters of `word`.
pub fn is_pinyin_of(field: &str, word: &str) -> bool {
    let syllables = field.split([' ', '\'', '-']).filter(|syllable| !syllable.is_empty());
    let is_syllable = |syllable: &str| {
        let letters = syllable.trim_end_matches(['1', '2', '3', '4', '5']);
        (1..=6).contains(&letters.chars().count()) && letters.chars().all(|c| c.is_alphabetic() && c < '\u{250}')
    };
    let characters = word.chars().count();
    characters > 1
        && !word.contains(|c: char| c.is_ascii())
        && syllables.clone().count() == characters
        && syllables.into_iter().all(is_syllable)
}

/// Whether more than half of `items` pass `test`.
pub fn most<T>(items: impl IntoIterator<Item = T>, test: impl Fn(T) -> bool) -> bool {
    items.into_iter().map(|item| if test(item) { 1 } else { -1 }).sum::<isize>() > 0
}

/// A word with its count, its tag and its directives, in any order. SCWS writes `@` for no tag.
pub fn read_fields<'a>(word: &'a str, cells: impl Iterator<Item = &'a str>) -> Result<Line<'a>, String> {
    let mut line = Line { word, ..Line::default() };
    for cell in cells.filter(|cell| !matches!(*cell, "" | "@")) {
        if line.directive(cell)? {
            continue;
        }
        let is_numeric = cell.starts_with(|c: char| c.is_numeric() || matches!(c, '-' | '+' | '.'));
        let mut flaw = |what, cause| _ = line.flaw.get_or_insert_with(|| format!("{what}{} {cause}", quoted(cell)));
        match count(cell) {
            Some(count) if line.frequency.is_none() => line.frequency = Some(count),
            None if is_numeric => flaw("the frequency ", "is not a whole number"),
            None if cell.contains(char::is_whitespace) => flaw("the tag ", "has a space"),
            None if line.tag.is_none() => line.tag = Some(cell),
            _ => flaw("", "is a second frequency or tag"),
        }
    }
    Ok(line)
}
