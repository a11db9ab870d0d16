//! Dictionaries in columns: tabs, CSV and their like.

use std::borrow::Cow;
use std::fmt;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::fields::{self, is_digits, is_known_tag, is_most, is_name, is_pinyin_of};
use super::line::{self, Line};
use super::rows::{LONGEST_LINE, Markup, Rows};
use crate::error::{Faults, quoted};

const SEPARATORS: [char; 11] = ['\t', ';', ',', '|', '，', '；', '/', ':', '：', '=', '_'];
const MOST_COLUMNS: usize = 32;
/// A column of text with more values than this, and than half its rows, holds notes and not tags.
const MOST_TAGS: usize = 100;
const WORD_NAMES: &str =
    "word words term token keyword name text phrase entry 词 词语 词汇 词条 单词 关键词 名称 词组 术语 詞 詞語 詞彙";
const COUNT_NAMES: &str = "freq frequency count counts weight df tf 词频 频率 频次 频数 次数 权重 詞頻";
const TAG_NAMES: &str = "tag pos flag type nature label category 词性 标签 类型 类别 詞性";
const OTHER_NAMES: &str = "id no index rank idf pinyin note notes comment 序号 编号 排名 拼音 备注 释义";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Word,
    /// A count, a tag or a directive, by its look.
    Count,
    Tag,
    /// A number that is no count.
    Weight,
    Ignored,
}

pub struct Table {
    separator: char,
    quote: Option<u8>,
    has_header: bool,
    roles: Vec<Role>,
}

/// What the cells of one column look like.
#[derive(Clone, Default)]
struct Tally {
    filled: usize,
    numbers: usize,
    /// Such as `48x`.
    mistyped_numbers: usize,
    counts: usize,
    /// Counts that are one more than the cell above.
    successors: usize,
    last: Option<u32>,
    wide: usize,
    spaced: usize,
    directives: usize,
    pinyin: usize,
    known_tags: usize,
    values: Vec<u64>,
}

fn is_among(names: &str, cell: &str) -> bool {
    names.split(' ').any(|name| name.eq_ignore_ascii_case(cell))
}

fn is_column_name(cell: &str) -> bool {
    [WORD_NAMES, COUNT_NAMES, TAG_NAMES, OTHER_NAMES].iter().any(|names| is_among(names, cell))
}

impl Table {
    /// The table that most rows are in. Its header, and any title above that, are taken off `rows`.
    pub fn detect(rows: &mut Rows<'_>, faults: &mut Faults) -> Option<Self> {
        let lines = rows.voters().count();
        let is_quoted_by = |&quote: &u8| {
            // In `'wu'lan'deng`, the marks part syllables.
            let is_closed = |rest: &str| {
                rest.split_once(char::from(quote)).is_some_and(|(word, _)| quote == b'"' || !word.is_ascii())
            };
            is_most(
                rows.voters().filter(|line| line.strip_prefix(char::from(quote)).is_some_and(is_closed)).count(),
                lines,
            )
        };
        let quote = [b'"', b'\''].into_iter().find(is_quoted_by);
        let with = |separator: char| Self {
            separator,
            quote: quote.or(matches!(separator, ',' | ';').then_some(b'"')),
            has_header: false,
            roles: Vec::new(),
        };
        let fits = |table: &Self| is_most(rows.voters().filter(|line| table.fits(line, lines)).count(), lines);
        let mut table = match rows.markup {
            Markup::Grid => with('|'),
            _ => SEPARATORS.into_iter().map(with).find(fits).or(quote.map(|_| with(',')))?,
        };
        let header = table.take_header(rows);
        table.roles = table.roles_of(&table.tally(*rows), &header, faults);
        let as_ever = || rows.voters().all(|text| line::parse(text).is_ok());
        if table.separator == '\t'
            && table.quote.is_none()
            && !table.has_header
            && table.roles.first() == Some(&Role::Word)
            && as_ever()
        {
            table.roles.truncate(1);
        }
        Some(table)
    }

    /// Whether a line is parted by the separator, and does not just hold it, as a saying or `TCP/IP` does.
    fn fits(&self, text: &str, lines: usize) -> bool {
        let Some(cells) =
            text.contains(self.separator).then(|| self.cells(text)).flatten().filter(|cells| cells.len() > 1)
        else {
            return false;
        };
        let is_tag =
            |cell: &str| is_known_tag(cell) || (is_name(cell) && !text.is_ascii() && (lines > 1 || cell.len() <= 3));
        let is_field = |cell: &Cow<'_, str>| cell.is_empty() || fields::number(cell).is_some() || is_tag(cell);
        // The comma of `云朵裤 1,200` is within its count.
        let is_in_number = || {
            cells[0].rsplit_once(' ').is_some_and(|(_, end)| is_digits(end))
                && cells[1].split(' ').next().is_some_and(|group| group.len() == 3 && is_digits(group))
        };
        match self.separator {
            '\t' => true,
            '_' => !cells[0].is_ascii() && cells.len() == 2 && is_known_tag(&cells[1]),
            ';' if cells[0].contains(',') => false,
            ',' | ';' => !is_in_number() && (lines > 1 || cells.len() > 2 || is_field(&cells[1])),
            _ => cells[1..].iter().all(is_field) && fields::number(&cells[0]).is_none() && !cells[0].is_empty(),
        }
    }

    /// A line's trimmed cells, unless it is not in this table at all.
    pub fn cells<'a>(&self, text: &'a str) -> Option<Vec<Cow<'a, str>>> {
        let Some(quote) = self.quote.filter(|&quote| text.contains(char::from(quote)) && self.separator.is_ascii())
        else {
            let cells = text.split(self.separator).take(MOST_COLUMNS).map(|cell| Cow::Borrowed(cell.trim()));
            return text.contains(self.separator).then(|| cells.collect());
        };
        let mut reader = ReaderBuilder::new().delimiter(self.separator as u8).quote(quote).build();
        let (mut rest, mut cells, mut cell, mut length) = (text.as_bytes(), Vec::new(), vec![0; text.len()], 0);
        while cells.len() < MOST_COLUMNS {
            let (result, read, written) = reader.read_field(rest, &mut cell[length..]);
            (rest, length) = (&rest[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => cells
                    .push(Cow::Owned(String::from_utf8_lossy(&cell[..std::mem::take(&mut length)]).trim().to_owned())),
                ReadFieldResult::OutputFull | ReadFieldResult::End => break,
            }
        }
        Some(cells)
    }

    fn take_header(&mut self, rows: &mut Rows<'_>) -> Vec<String> {
        const MOST_TITLES: usize = 5;
        let cells_of = |text: &str| {
            self.cells(text)
                .filter(|_| text.len() <= LONGEST_LINE)
                .map_or(Vec::new(), |cells| cells.into_iter().map(Cow::into_owned).collect())
        };
        let mut top = rows
            .iter()
            .map(|(number, text)| (number, cells_of(text)))
            .filter(|(_, cells)| cells.iter().filter(|cell| !cell.is_empty()).count() > 1);
        let (Some((number, mut header)), below) = (top.next(), top.next().map_or(Vec::new(), |row| row.1)) else {
            return Vec::new();
        };
        // A header that starts with an empty cell has lost its tab.
        if self.separator == '\t' && header.len() + 1 == below.len() && is_digits(&below[0]) {
            header.insert(0, String::new());
        }
        let names = header.iter().filter(|cell| is_column_name(cell)).count();
        let heads_numbers = header.iter().zip(&below).any(|(name, cell)| {
            fields::number(cell).is_some()
                && name.chars().count() > 1
                && !is_known_tag(name)
                && (names > 0 || !is_name(name) || header[0].is_ascii())
        });
        let has_number = header.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        self.has_header = !has_number
            && (names > 1 || (heads_numbers && (names > 0 || header.len() == below.len() && self.separator != '\t')));
        if !self.has_header {
            return Vec::new();
        }
        if rows.iter().take_while(|row| row.0 < number).count() <= MOST_TITLES {
            rows.after = number;
        }
        header
    }

    fn tally(&self, rows: Rows<'_>) -> Vec<Tally> {
        let mut columns: Vec<Tally> = Vec::new();
        for cells in rows.voters().filter_map(|text| self.cells(text)) {
            columns.resize(columns.len().max(cells.len()), Tally::default());
            let word = cells.iter().find(|cell| cell.starts_with(|c: char| c > '\u{2E80}')).map_or("", |cell| cell);
            for (column, cell) in columns.iter_mut().zip(&cells).filter(|(_, cell)| !cell.is_empty()) {
                let (count, hash) = (fields::count(cell), crate::model::key::bytes(cell.as_bytes()));
                column.filled += 1;
                let is_number = count.is_some() || fields::number(cell).is_some();
                column.numbers += usize::from(is_number);
                column.mistyped_numbers += usize::from(
                    !is_number && !word.is_empty() && cell.is_ascii() && cell.starts_with(|c: char| c.is_ascii_digit()),
                );
                column.counts += usize::from(count.is_some());
                column.successors +=
                    usize::from(count.is_some() && count == column.last.and_then(|last| last.checked_add(1)));
                column.last = count;
                column.wide += usize::from(!cell.is_ascii());
                column.spaced += usize::from(cell.contains(char::is_whitespace));
                column.directives += usize::from(cell.starts_with("+force") || cell.starts_with("+split="));
                column.known_tags += usize::from(is_known_tag(cell));
                column.pinyin += usize::from(is_pinyin_of(cell, word));
                if column.values.len() <= MOST_TAGS && !column.values.contains(&hash) {
                    column.values.push(hash);
                }
            }
        }
        columns
    }

    fn roles_of(&self, columns: &[Tally], header: &[String], faults: &mut Faults) -> Vec<Role> {
        let named =
            |names: &str| header.iter().position(|name| is_among(names, name)).filter(|&column| column < columns.len());
        let is = |column: usize, count: fn(&Tally) -> usize| is_most(count(&columns[column]), columns[column].filled);
        let is_numeric = |column: usize| {
            is(column, |tally| tally.numbers + tally.mistyped_numbers)
                || (self.separator == '\t' && column > 0 && 2 * columns[column].numbers == columns[column].filled)
        };
        let is_text =
            |&column: &usize| columns[column].filled > 0 && !is_numeric(column) && !is(column, |tally| tally.pinyin);
        let is_word = |&column: &usize| {
            is_text(&column)
                && !(columns[column].filled > 1 && is(column, |tally| tally.known_tags))
                && (column == 0 || self.has_header || is(column, |tally| tally.wide))
        };
        let word = named(WORD_NAMES).or((0..columns.len()).find(is_word)).unwrap_or(0);
        let is_row_number =
            |column: usize| column < word && 10 * (columns[column].successors + 1) >= 9 * columns[column].filled;
        let is_count = |&column: &usize| {
            column != word
                && is_numeric(column)
                && !is_row_number(column)
                && header.get(column).is_none_or(|name| !is_among(OTHER_NAMES, name))
        };
        let count = named(COUNT_NAMES).or((0..columns.len()).find(is_count));
        let is_tag = |&column: &usize| {
            let is_notes = is(column, |tally| tally.spaced) || columns[column].values.len() > MOST_TAGS;
            column != word
                && is_text(&column)
                && !is_notes
                && !is(column, |tally| tally.directives)
                && header.get(column).is_none_or(|name| !is_among(OTHER_NAMES, name))
        };
        let tag =
            named(TAG_NAMES).or((0..columns.len()).filter(is_tag).min_by_key(|&column| is(column, |tally| tally.wide)));
        let role = |column: usize| match Some(column) {
            _ if column == word => Role::Word,
            own if own == count => {
                if columns[column].counts < columns[column].numbers && columns[column].filled > 1 {
                    Role::Weight
                } else {
                    Role::Count
                }
            }
            own if own == tag || is(column, |tally| tally.directives) => Role::Tag,
            _ => Role::Ignored,
        };
        let roles = Vec::from_iter((0..columns.len()).map(role));
        if let Some(column) = (0..columns.len()).find(|&column| {
            roles[column] != Role::Word && header.is_empty() && is(column, |tally| tally.wide) && is_text(&column)
        }) {
            let use_made = if roles[column] == Role::Tag { "read as tags" } else { "left out" };
            faults.note(format_args!(
                "column {} holds text, which is {use_made}; words come from column {} alone",
                column + 1,
                word + 1
            ));
        }
        roles
    }

    pub fn entry<'a>(&self, cells: &'a [Cow<'_, str>]) -> Result<Line<'a>, String> {
        let role = |column: usize| self.roles.get(column).copied().unwrap_or(Role::Tag);
        let word = (0..cells.len()).find(|&column| role(column) == Role::Word).map_or("", |column| &cells[column]);
        let is_tag = |column: usize, cell: &str| {
            role(column) == Role::Tag
                || (!matches!(role(column), Role::Word | Role::Count) && cell.starts_with("+force"))
        };
        let cells = cells.iter().map(|cell| &**cell).enumerate();
        let (tags, counts) = (
            cells.clone().filter(|&(column, cell)| is_tag(column, cell)),
            cells.filter(|cell| role(cell.0) == Role::Count),
        );
        // Tags go first, so that a count of `NaN` is not taken for one.
        Self::read_fields(word, tags.chain(counts).map(|(_, cell)| cell))
    }

    /// A word with its count, its tag and its directives, in any order.
    pub fn read_fields<'a>(word: &'a str, cells: impl Iterator<Item = &'a str>) -> Result<Line<'a>, String> {
        let mut line = Line { word, ..Line::default() };
        for cell in cells.filter(|cell| !cell.is_empty()) {
            if line.directive(cell)? {
                continue;
            }
            let is_numeric = cell.starts_with(|c: char| c.is_numeric() || matches!(c, '-' | '+' | '.'));
            let flaw = match fields::count(cell) {
                Some(count) if line.frequency.is_none() => {
                    line.frequency = Some(count);
                    continue;
                }
                None if is_numeric => format!("the frequency {} is not a whole number", quoted(cell)),
                None if cell.contains(char::is_whitespace) => format!("the tag {} has a space", quoted(cell)),
                None if line.tag.is_none() => {
                    line.tag = Some(cell);
                    continue;
                }
                _ => format!("{} is a second frequency or tag", quoted(cell)),
            };
            line.flaw.get_or_insert(flaw);
        }
        Ok(line)
    }
}

impl fmt::Display for Table {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |role: &Role| ["word", "count", "tag", "weight", "unused"][*role as usize];
        let columns = if self.roles.len() > 1 {
            Vec::from_iter(self.roles.iter().map(name)).join(", ")
        } else {
            "word, then any count and tag".to_owned()
        };
        let separator = if self.separator == '\t' { "tabs".to_owned() } else { format!("'{}'", self.separator) };
        write!(
            formatter,
            "columns parted by {separator}{} ({columns})",
            if self.has_header { " under a header" } else { "" }
        )
    }
}
