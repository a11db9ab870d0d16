//! What each column of a table is for.

use std::borrow::Cow;

use super::fields::{self, is_known_tag, is_pinyin_of};
use crate::error::Faults;
use crate::model::key;

/// A column of text with more values than this holds notes, and not tags.
const MOST_TAGS: usize = 100;
/// The names that a header may give to a column of each role.
const NAMES: [(Role, &str); 4] = [
    (
        Role::Word,
        "word words term token keyword name text phrase entry 词 词语 词汇 词条 单词 关键词 名称 词组 术语 詞 詞語 詞彙",
    ),
    (Role::Count, "freq frequency count counts weight df tf 词频 频率 频次 频数 次数 权重 詞頻"),
    (Role::Tag, "tag pos flag type nature label category attr 词性 标签 类型 类别 詞性"),
    (Role::Unused, "id no index rank idf pinyin note notes comment 序号 编号 排名 拼音 备注 释义"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Word,
    Count,
    /// A tag, or whatever else its look says.
    Tag,
    /// A number that is no count.
    Weight,
    Unused,
}

pub fn named_role(cell: &str) -> Option<Role> {
    NAMES.iter().find(|(_, names)| names.split(' ').any(|name| name.eq_ignore_ascii_case(cell))).map(|named| named.0)
}

/// A column's role comes from its name in the header, or else from the look of most of its cells.
pub fn roles<'a>(
    rows: impl Iterator<Item = Vec<Cow<'a, str>>>,
    header: &[Option<Role>],
    faults: &mut Faults,
) -> Vec<Role> {
    let looks = Looks::of(rows);
    let find = |role, fits: &dyn Fn(usize, &Looks) -> bool| {
        let is_free = |at| role == Role::Word || header.get(at) != Some(&Some(Role::Unused));
        let named = header.iter().take(looks.len()).position(|&name| name == Some(role));
        named.or((0..looks.len()).find(|&at| is_free(at) && fits(at, &looks[at])))
    };
    let is_word = |at, it: &Looks| it.is_text() && it.known_tags < 2 && (at == 0 || !header.is_empty() || it.wide > 0);
    let word = find(Role::Word, &is_word).unwrap_or(0);
    let count = find(Role::Count, &|at, it| it.is_number() && (at > word || (at < word && !it.rises)));
    let is_tag = |at, it: &Looks| at != word && it.is_text() && it.spaced <= 0 && it.values.len() <= MOST_TAGS;
    let tag = find(Role::Tag, &|at, it| is_tag(at, it) && it.wide <= 0).or(find(Role::Tag, &is_tag));
    let other = looks.iter().zip(0..).position(|(it, at)| at != word && it.is_text() && it.wide > 0);
    if let Some(other) = other.filter(|_| header.is_empty()) {
        let (use_made, other, word) =
            (if Some(other) == tag { "read as tags" } else { "left out" }, other + 1, word + 1);
        faults
            .note(format_args!("column {other} holds text, which is {use_made}; words come from column {word} alone"));
    }
    let role = |(at, it): (usize, &Looks)| match Some(at) {
        _ if at == word => Role::Word,
        own if own == count => Role::Count,
        own if own == tag || (tag.is_none() && it.values.is_empty() && header.is_empty()) => Role::Tag,
        _ if at > word && it.is_number() => Role::Weight,
        _ => Role::Unused,
    };
    looks.iter().enumerate().map(role).collect()
}

/// What the cells of one column look like. Each signed field is the cells that have the look, less the others.
#[derive(Clone, Default)]
struct Looks {
    numbers: isize,
    wide: isize,
    spaced: isize,
    pinyin: isize,
    known_tags: isize,
    directives: isize,
    /// Whether each number is above the last, as those of rows are.
    rises: bool,
    last: Option<u32>,
    values: Vec<u64>,
}

impl Looks {
    fn of<'a>(rows: impl Iterator<Item = Vec<Cow<'a, str>>>) -> Vec<Self> {
        let mut columns: Vec<Self> = Vec::new();
        for cells in rows {
            columns.resize(columns.len().max(cells.len()), Self { rises: true, ..Self::default() });
            let word = cells.iter().find(|cell| cell.starts_with(|c: char| c > '\u{2E80}')).map_or("", |cell| cell);
            for (it, cell) in columns.iter_mut().zip(&cells).filter(|(_, cell)| !matches!(&***cell, "" | "@")) {
                let is_mistyped = !word.is_empty() && cell.is_ascii() && cell.starts_with(|c: char| c.is_ascii_digit());
                for (votes, has_look) in [
                    (&mut it.numbers, is_mistyped || fields::number(cell).is_some()),
                    (&mut it.wide, !cell.is_ascii()),
                    (&mut it.spaced, cell.contains(char::is_whitespace)),
                    (&mut it.pinyin, is_pinyin_of(cell, word)),
                    (&mut it.known_tags, is_known_tag(cell)),
                    (&mut it.directives, cell.starts_with("+force") || cell.starts_with("+split=")),
                ] {
                    *votes += if has_look { 1 } else { -1 };
                }
                (it.rises, it.last) = (it.rises && fields::count(cell) > it.last, fields::count(cell));
                let hash = key::bytes(cell.as_bytes());
                it.values.extend((it.values.len() <= MOST_TAGS && !it.values.contains(&hash)).then_some(hash));
            }
        }
        columns
    }

    fn is_number(&self) -> bool {
        !self.values.is_empty() && self.numbers >= 0
    }

    fn is_text(&self) -> bool {
        self.numbers < 0 && self.pinyin <= 0 && self.directives <= 0
    }
}
