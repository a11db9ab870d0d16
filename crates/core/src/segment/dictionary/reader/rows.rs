//! The lines of a dictionary that are meant as entries, without the comments and the markup around them.

use super::fields::{self, is_known_tag, is_most};
use crate::text::encoding::numbered_lines;

/// No entry needs a longer line, and one that is longer is not held in memory twice.
pub const LONGEST_LINE: usize = 1 << 12;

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
        let mut rows = Self { text, after: 0, markup: Markup::None };
        let mut lines = numbered_lines(text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'));
        match lines.next() {
            Some((number, first)) if first.starts_with("sep=") && first.len() <= 5 => rows.after = number,
            Some((_, first)) if first == "---" || first.starts_with("name:") => {
                if let Some((end, _)) = lines.take(500).find(|(_, line)| *line == "...") {
                    (rows.after, rows.markup) = (end, Markup::Rime);
                }
            }
            _ => {
                let (all, items) = rows
                    .voters()
                    .fold((0, 0), |(all, items), line| (all + 1, items + usize::from(list_item(line).is_some())));
                if items >= 2 && is_most(items, all) {
                    rows.markup = Markup::List;
                } else if let Some((rule, _)) = lines.take(5).find(|(_, line)| is_grid_rule(line)) {
                    (rows.after, rows.markup) = (rule, Markup::Grid);
                }
            }
        }
        rows
    }

    /// Each entry with the number of its line.
    pub fn iter(self) -> impl Iterator<Item = (usize, &'a str)> {
        let entry = move |(number, line): (usize, &'a str)| {
            let is_comment = ["#", "//"]
                .iter()
                .any(|mark| line.strip_prefix(mark).is_some_and(|rest| self.markup == Markup::Rime || is_prose(rest)));
            (number > self.after && !is_comment && !line.is_empty()).then(|| (number, self.bare(line)))
        };
        numbered_lines(self.text).filter_map(entry)
    }

    /// The lines that can have a say in the shape.
    pub fn voters(self) -> impl Iterator<Item = &'a str> {
        self.iter().map(|row| row.1).filter(|line| line.len() <= LONGEST_LINE)
    }

    fn bare(self, line: &'a str) -> &'a str {
        let line = before_comment(line);
        match self.markup {
            Markup::List => list_item(line).unwrap_or(line),
            Markup::Grid => line.trim_matches('|').trim(),
            Markup::None | Markup::Rime => line,
        }
    }
}

/// Whether what follows a comment's mark makes it one, and not a word with a count, as in `# 3 x`.
fn is_prose(rest: &str) -> bool {
    rest.starts_with([' ', '#']) && fields::count(rest.split_whitespace().next().unwrap_or("")).is_none()
}

fn is_count_or_tag(field: &str) -> bool {
    fields::is_digits(field) || is_known_tag(field)
}

/// A `#` between spaces starts a comment. After a count or a tag and a space, so does `//`, and no space need follow.
fn before_comment(line: &str) -> &str {
    let starts_comment = |&at: &usize| {
        let (before, rest) = line.split_at(at);
        let follows_field = || {
            let field = before.trim_end().rsplit_once([' ', '\t']).map_or("", |(_, field)| field);
            before.ends_with(' ') && is_count_or_tag(field) && !before.is_ascii()
        };
        (before.ends_with([' ', '\t']) && rest.starts_with("# "))
            || ((rest.starts_with('#') || rest.starts_with("//")) && follows_field())
    };
    let mut marks = line.match_indices(['#', '/']).map(|(at, _)| at).take_while(|&at| at <= LONGEST_LINE);
    marks.find(starts_comment).map_or(line, |at| line[..at].trim_end())
}

/// What follows a line's bullet or number, if it has one. `3.5毫米` and `* 12 w` have none.
fn list_item(line: &str) -> Option<&str> {
    let after_number = line.trim_start_matches(|c: char| c.is_ascii_digit());
    let rest = if after_number.len() < line.len() {
        after_number.strip_prefix(['、', '.', '．', ')', '）']).filter(|rest| !rest.starts_with(char::is_numeric))?
    } else {
        ["- ", "* ", "•"].iter().find_map(|bullet| line.strip_prefix(bullet))?
    };
    rest.split_whitespace().next().filter(|first| !is_count_or_tag(first)).map(|_| rest.trim_start())
}

fn is_grid_rule(line: &str) -> bool {
    line.contains('|') && line.contains("--") && line.bytes().all(|byte| b"|-: ".contains(&byte))
}
