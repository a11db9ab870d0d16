//! The lines of a dictionary that are meant as entries, without the comments and the markup around them.

use super::fields::{self, is_known_tag, most};
use crate::error::memory;
use crate::text::encoding::numbered_lines;

/// No entry needs a longer line, and one that is longer is not held in memory twice.
pub const LONGEST_LINE: usize = 1 << 12;
/// The shape is decided from at most this many lines, spread evenly over the file.
const SAMPLE: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    None,
    /// Every `#` starts a comment. Elsewhere `#话题#` is a word.
    Rime,
    /// Bullets or numbers, as in `- 词` and `1、词`.
    List,
    /// A table in Markdown.
    Grid,
}

#[derive(Clone, Copy)]
pub struct Rows<'a> {
    text: &'a str,
    /// The number of the last line of a header.
    pub after: usize,
    pub markup: Markup,
}

impl<'a> Rows<'a> {
    pub fn of(text: &'a str) -> Self {
        let plain = Self { text, after: 0, markup: Markup::None };
        let top = || plain.iter().filter(|(_, line)| !line.starts_with('#'));
        let is_rule =
            |line: &str| line.contains('|') && line.contains("--") && line.bytes().all(|b| b"|-: ".contains(&b));
        let (after, markup) = match top().next() {
            Some((number, first)) if first.starts_with("sep=") && first.len() <= 5 => (number, Markup::None),
            Some((_, first)) if first == "---" || first.starts_with("name:") => {
                top().take(500).find(|row| row.1 == "...").map_or((0, Markup::None), |end| (end.0, Markup::Rime))
            }
            _ if is_usual(&plain.sample(), |line| list_item(line).is_some()) => (0, Markup::List),
            _ => top().take(6).find(|row| is_rule(row.1)).map_or((0, Markup::None), |rule| (rule.0, Markup::Grid)),
        };
        Self { text, after, markup }
    }

    /// Each entry with the number of its line.
    pub fn iter(self) -> impl Iterator<Item = (usize, &'a str)> {
        let bare = move |line: &'a str| match (self.markup, before_comment(line)) {
            (Markup::Rime, line) if line.starts_with('#') => "",
            (_, line) if line.starts_with("```") => "",
            (Markup::List, line) => list_item(line).unwrap_or(line),
            (Markup::Grid, line) => line.trim_matches('|').trim(),
            (_, line) => line,
        };
        numbered_lines(self.text).skip(self.after).map(move |row| (row.0, bare(row.1))).filter(|row| !row.1.is_empty())
    }

    /// The lines that have a say in the shape.
    pub fn sample(self) -> Vec<&'a str> {
        // An odd step meets both kinds of line where they alternate.
        let step = (self.iter().count() / SAMPLE + 1) | 1;
        memory::collected(self.iter().step_by(step).map(|row| row.1).filter(|line| line.len() <= LONGEST_LINE))
    }
}

/// Whether most lines pass `test`, and at least two.
pub fn is_usual(sample: &[&str], test: impl Fn(&str) -> bool) -> bool {
    sample.len() > 1 && most(sample, |line| test(line))
}

fn is_field(field: &str) -> bool {
    fields::number(field).is_some() || is_known_tag(field)
}

/// A comment starts a line or follows white space.
fn before_comment(line: &str) -> &str {
    let starts_comment = |&(at, mark): &(usize, &str)| {
        let (before, rest) = (&line[..at], &line[at + 1..]);
        // `# 3 x` is a word with its count, and `词 ; 3` has columns.
        let precedes_field = || rest.split_whitespace().next().is_some_and(is_field);
        let follows_field = || !before.is_ascii() && before.split_whitespace().skip(1).last().is_some_and(is_field);
        let is_glued_comment = || before.ends_with(' ') && follows_field();
        let is_prose = |rest: &str| {
            rest.starts_with([' ', '#']) && rest.split_whitespace().next().and_then(fields::count).is_none()
        };
        (at == 0 || before.ends_with([' ', '\t']))
            && match (mark, at) {
                (";", _) => {
                    let words = rest.trim_start_matches(';');
                    let is_text = words.starts_with(|c: char| c == ' ' || c.is_alphanumeric());
                    is_text && !words.contains(';') && !precedes_field()
                }
                ("#", 0) => is_prose(rest),
                ("#", _) => rest.starts_with(' ') || is_glued_comment(),
                _ => {
                    rest.strip_prefix('/').is_some_and(|rest| if at == 0 { is_prose(rest) } else { is_glued_comment() })
                }
            }
    };
    let mut marks = line.match_indices(['#', '/', ';']).take_while(|mark| mark.0 <= LONGEST_LINE);
    marks.find(starts_comment).map_or(line, |(at, _)| line[..at].trim_end())
}

/// What follows a line's bullet or number, if it has one. `3.5毫米` and `* 12 w` have none.
fn list_item(line: &str) -> Option<&str> {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = if after_number.len() < line.len() {
        after_number.strip_prefix(['、', '.', '．', ')', '）']).filter(|rest| !rest.starts_with(char::is_numeric))?
    } else {
        ["- ", "* ", "•"].iter().find_map(|bullet| line.strip_prefix(bullet))?
    };
    let is_word = |first: &&str| !fields::is_digits(first) && !is_known_tag(first);
    rest.split_whitespace().next().filter(is_word).map(|_| rest.trim_start())
}
