//! Dictionaries in columns: tabs, CSV and their like.

use std::borrow::Cow;

use csv_core::{ReadFieldResult, ReaderBuilder};

use super::columns::{self, Role, named_role};
use super::fields::{self, is_digits, is_known_tag, is_name, most, read_fields};
use super::line::{self, Line};
use super::rows::{LONGEST_LINE, Markup, Rows};
use crate::error::Faults;

const SEPARATORS: [char; 11] = ['\t', ';', ',', '|', '，', '；', '/', ':', '：', '=', '_'];
const MOST_COLUMNS: usize = 32;
pub struct Table {
    separator: char,
    quote: Option<u8>,
    /// Whether `OK` in `卡拉/OK` would be a tag, because the file has one in capitals for nouns or verbs.
    has_capital_tags: bool,
    has_header: bool,
    roles: Vec<Role>,
}

impl Table {
    /// The table that most rows are in. Its header, and any title above that, are taken off `rows`.
    pub fn detect(rows: &mut Rows<'_>, sample: &[&str], faults: &mut Faults) -> Option<Self> {
        let quote = [b'"', b'\''].into_iter().find(|&quote| {
            // In `'wu'lan'deng`, the marks part syllables.
            let is_closed = |(word, _): (&str, _)| quote == b'"' || !word.is_ascii();
            let mark = char::from(quote);
            most(sample, |line| line.strip_prefix(mark).and_then(|rest| rest.split_once(mark)).is_some_and(is_closed))
        });
        let with = |separator: char| Self {
            separator,
            quote: quote.or(matches!(separator, ',' | ';').then_some(b'"')),
            has_capital_tags: sample.iter().any(|line| line.contains("/N") || line.contains("/V")),
            has_header: false,
            roles: Vec::new(),
        };
        let fits = |table: &Self| most(sample, |line| table.fits(line, sample.len() > 1));
        let mut table = match rows.markup {
            Markup::Grid => with('|'),
            _ => SEPARATORS.into_iter().map(with).find(fits).or(quote.map(|_| with(',')))?,
        };
        let header = table.take_header(rows).unwrap_or_default();
        table.has_header = !header.is_empty();
        let all = || rows.iter().map(|row| row.1).filter(|text| text.len() <= LONGEST_LINE);
        let sample = rows.sample().into_iter().filter_map(|text| table.cells(text));
        let mut roles = columns::roles(sample, &header, faults);
        let is_plain =
            table.separator == '\t' && quote.is_none() && !table.has_header && roles.first() == Some(&Role::Word);
        if is_plain && all().all(|text| line::parse(text).is_ok()) {
            // Each line has a count and a tag at most, which may come in any order.
            roles.truncate(1);
        } else if let Some(count) = roles.iter().position(|&role| role == Role::Count) {
            let cells = || all().filter_map(|text| table.cells(text)?.into_iter().nth(count));
            let is_weight = |cell: Cow<'_, str>| fields::count(&cell).is_none() && fields::number(&cell).is_some();
            if cells().nth(1).is_some() && cells().any(is_weight) {
                roles[count] = Role::Weight;
            }
        }
        table.roles = roles;
        Some(table)
    }

    /// Whether a line is parted by the separator, and does not just hold it, as a saying or `TCP/IP` does.
    fn fits(&self, text: &str, has_company: bool) -> bool {
        let Some(cells) = self.cells(text).filter(|cells| cells.len() > 1) else { return false };
        let is_field = |cell: &Cow<'_, str>| {
            let is_tag = is_known_tag(cell) || (is_name(cell) && !text.is_ascii() && (has_company || cell.len() <= 3));
            cell.is_empty() || fields::number(cell).is_some() || is_tag
        };
        // The comma of `云朵裤 1,200` is within its count.
        let is_in_number = cells[0].rsplit_once(' ').is_some_and(|(_, end)| is_digits(end))
            && cells[1].split(' ').next().is_some_and(|group| group.len() == 3 && is_digits(group));
        match self.separator {
            '\t' => true,
            '_' => !cells[0].is_ascii() && cells.len() == 2 && is_known_tag(&cells[1]),
            ';' if cells[0].contains(',') => false,
            ',' | ';' => !is_in_number && (has_company || cells.len() > 2 || is_field(&cells[1])),
            _ => cells[1..].iter().all(is_field) && fields::number(&cells[0]).is_none() && !cells[0].is_empty(),
        }
    }

    /// A line's trimmed cells, unless it is not in this table at all.
    pub fn cells<'a>(&self, text: &'a str) -> Option<Vec<Cow<'a, str>>> {
        let Some(quote) = self.quote.filter(|&quote| text.contains(char::from(quote)) && self.separator.is_ascii())
        else {
            let is_in_word = |rest: &str| {
                let next = rest.split('/').next().unwrap_or(rest);
                (1..=2).contains(&next.len()) && next.bytes().all(|byte| byte.is_ascii_uppercase())
            };
            let is_parting =
                |&(at, _): &(usize, _)| self.separator != '/' || self.has_capital_tags || !is_in_word(&text[at + 1..]);
            let (word, rest) = text.split_at(text.match_indices(self.separator).find(is_parting)?.0);
            let cells = [word].into_iter().chain(rest.split(self.separator).skip(1));
            return Some(cells.take(MOST_COLUMNS).map(|cell| Cow::Borrowed(cell.trim())).collect());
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

    /// The first full row is a header if it has two names of columns, or text above a number. Gives its roles.
    fn take_header(&self, rows: &mut Rows<'_>) -> Option<Vec<Option<Role>>> {
        const MOST_TITLES: usize = 5;
        let top = rows.iter().filter(|row| row.1.len() <= LONGEST_LINE).enumerate();
        let mut full = top
            .filter_map(|(above, (number, text))| Some((above, number, self.cells(text)?)))
            .filter(|row| row.2.iter().filter(|cell| !cell.is_empty()).count() > 1);
        let ((above, number, mut header), below) = (full.next()?, full.next().map_or(Vec::new(), |row| row.2));
        // A header that starts with an empty cell has lost its tab.
        if self.separator == '\t' && header.len() + 1 == below.len() && is_digits(&below[0]) {
            header.insert(0, "".into());
        }
        let roles = Vec::from_iter(header.iter().map(|cell| named_role(cell)));
        let names = roles.iter().flatten().count();
        let heads_number = |(name, cell): (&Cow<'_, str>, &Cow<'_, str>)| {
            let is_foreign =
                self.separator != '\t' && header.len() == below.len() && (!is_name(name) || header[0].is_ascii());
            fields::number(cell).is_some()
                && name.chars().count() > 1
                && !is_known_tag(name)
                && (names > 0 || is_foreign)
        };
        let is_entry =
            header.iter().any(|cell| cell.starts_with(char::is_numeric) || (names == 0 && is_known_tag(cell)));
        let is_header = !is_entry && (names > 1 || header.iter().zip(&below).any(heads_number));
        if is_header && above <= MOST_TITLES {
            rows.after = number;
        }
        is_header.then_some(roles)
    }

    pub fn entry<'a>(&self, cells: &'a [Cow<'_, str>]) -> Result<Line<'a>, String> {
        let roles = self.roles.iter().copied().chain(std::iter::repeat(Role::Tag));
        let cells = roles.zip(cells.iter().map(|cell| &**cell));
        let word = cells.clone().find(|cell| cell.0 == Role::Word).map_or("", |cell| cell.1);
        // A line that lacks some weights has its tag in their place.
        let tags = cells.clone().filter(|&(role, cell)| match role {
            Role::Weight if is_known_tag(cell) => true,
            Role::Weight | Role::Unused => cell.starts_with("+force") || cell.starts_with("+split="),
            role => role == Role::Tag,
        });
        // Tags go first, so that a count of `NaN` is not taken for one.
        read_fields(word, tags.chain(cells.filter(|cell| cell.0 == Role::Count)).map(|cell| cell.1))
    }

    pub fn in_words(&self) -> String {
        let names = Vec::from_iter(self.roles.iter().map(|role| format!("{role:?}").to_lowercase()));
        let columns = if names.len() > 1 { names.join(", ") } else { "word, then any count and tag".to_owned() };
        let separator = if self.separator == '\t' { "tabs".to_owned() } else { format!("'{}'", self.separator) };
        format!("columns parted by {separator}{} ({columns})", if self.has_header { " under a header" } else { "" })
    }
}
