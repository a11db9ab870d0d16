//! Stop words and synonyms, which apply to the query alone.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::sync::Arc;

use super::pieces::Pieces;
use super::plan::LONGEST_QUERY;
use crate::error::memory::{self, Grow};
use crate::error::{Error, Result};
use crate::text::encoding::{self, numbered_lines};

const STOP_WORDS: &str = "的 地 得 了 着 吗 呢 吧 啊 是 在 和 与 或 及 或者 以及 请问 什么 为什么 怎么 怎样 怎么样 如何 哪 哪个 哪些 哪里 哪儿 谁 多少";
/// A query takes the first so many of a word's synonyms.
const MOST_SYNONYMS: usize = 32;

/// A word's terms, parted by spaces: the same however it is written.
fn spelled(word: &[u8]) -> String {
    let (mut pieces, mut spelled) = (Pieces::new(word), String::new());
    while let Some(piece) = pieces.advance() {
        for term in piece.gap.term().into_iter().chain([piece.text()]) {
            memory::make_room(&mut spelled, term.len() + 1);
            spelled.extend([if spelled.is_empty() { "" } else { " " }, term]);
        }
    }
    spelled
}

#[derive(Debug, Default)]
struct Synonyms {
    /// The words of each line, as they are written.
    words: Vec<String>,
    /// For a spelled word, the stretches of those that it finds.
    found_by: HashMap<String, Vec<Range<usize>>>,
}

#[derive(Clone, Debug)]
pub struct WordLists {
    stop_words: Arc<HashSet<String>>,
    synonyms: Arc<Synonyms>,
}

impl Default for WordLists {
    fn default() -> Self {
        let stop_words = STOP_WORDS.split(' ').map(|word| spelled(word.as_bytes())).collect();
        Self { stop_words: Arc::new(stop_words), synonyms: Arc::default() }
    }
}

/// Visits the lines of a list that are not empty, without their comments.
fn for_each_line(bytes: &[u8], mut visit: impl FnMut(usize, &str) -> Result<()>) -> Result<()> {
    let text = encoding::decode(bytes, None)?;
    for (number, line) in numbered_lines(&text) {
        // The signs of `C#`, of an address and of a listed `#tag` start no comment.
        let starts_comment = |&(at, _): &(usize, &str)| {
            let is_listed = line[..at].trim_end_matches(' ').ends_with([',', '，', '、'])
                && !line[at + 1..].starts_with([' ', '/']);
            !is_listed && !line[..at].ends_with(|before: char| before.is_ascii_alphanumeric() || before == ':')
        };
        let comments = ["#", "//"].map(|sign| line.match_indices(sign).find(starts_comment));
        let line = line[..comments.into_iter().flatten().map(|(at, _)| at).min().unwrap_or(line.len())].trim();
        if words_of(line).any(|word| word.chars().count() > LONGEST_QUERY) {
            return Err(Error::syntax(number, format_args!("has a word of over {LONGEST_QUERY} characters")));
        }
        if !line.is_empty() {
            visit(number, line)?;
        }
    }
    Ok(())
}

/// Commas, tabs and the like part the words of a line, or else spaces do.
fn words_of(line: &str) -> impl Iterator<Item = &str> + Clone {
    words_in(line, line.contains(is_separator))
}

fn is_separator(c: char) -> bool {
    matches!(c, ',' | '，' | '、' | '\t' | ';' | '；' | '|')
}

fn words_in(text: &str, keeps_spaces: bool) -> impl Iterator<Item = &str> + Clone {
    let words = text.split(move |c: char| is_separator(c) || (!keeps_spaces && c.is_whitespace()));
    words.map(str::trim).filter(|word| Pieces::new(word.as_bytes()).advance().is_some())
}

/// The mark after the code that starts a line of Cilin, such as `Aa01A01=`, and the rest of the line.
fn cilin_line(line: &str) -> Option<(u8, &str)> {
    let [b'A'..=b'Z', b'a'..=b'z', b'0'..=b'9', b'0'..=b'9', b'A'..=b'Z', b'0'..=b'9', b'0'..=b'9', mark, ..] =
        *line.as_bytes()
    else {
        return None;
    };
    b"=#@".contains(&mark).then(|| (mark, &line[8..]))
}

impl Synonyms {
    fn add_line(&mut self, number: usize, line: &str) -> Result<()> {
        let split_at = |signs: &[&str]| signs.iter().find_map(|sign| line.split_once(sign));
        // In `16:9, 宽屏` the colon is part of a word.
        let has_head = |(head, rest): &(&str, &str)| {
            let is_within_word =
                head.ends_with(|c: char| c.is_ascii_digit()) && rest.starts_with(|c: char| c.is_ascii_digit());
            !head.contains(is_separator) && !is_within_word && !rest.starts_with([':', '/'])
        };
        let cilin = cilin_line(line);
        let (head, rest, is_one_way) = match (cilin, split_at(&["=>", "→", "⇒", "->"])) {
            (Some((b'=', words)), _) => ("", words, false),
            // Words that are merely related, or a word alone.
            (Some(_), _) => return Ok(()),
            (_, Some((head, rest))) => (head, rest, !head.ends_with('<')),
            _ => split_at(&["↔", "：", ":", "="]).filter(has_head).map_or(("", line, false), |(a, b)| (a, b, false)),
        };
        let start = self.words.len();
        self.words.checked_extend(words_in(head, head.is_ascii() || head.contains(is_separator)).map(memory::owned));
        let middle = self.words.len();
        let keeps_spaces = rest.contains(is_separator) || (!head.is_empty() && rest.is_ascii());
        self.words.checked_extend(words_in(rest, keeps_spaces).map(memory::owned));
        let end = self.words.len();
        if cilin.is_none() && (end - start < 2 || (is_one_way && (middle == start || middle == end))) {
            return Err(Error::syntax(number, "a line of synonyms needs two words or more"));
        }
        let (finding, found) = if is_one_way { (start..middle, middle..end) } else { (start..end, start..end) };
        memory::reserve(&mut self.found_by, finding.len())?;
        for word in &self.words[finding] {
            self.found_by.entry(spelled(word.as_bytes())).or_default().checked_push(found.clone());
        }
        Ok(())
    }
}

impl WordLists {
    pub fn set_stop_words(&mut self, bytes: &[u8]) -> Result<()> {
        let mut words = HashSet::new();
        for_each_line(bytes, |_, line| {
            memory::reserve(&mut words, line.len())?;
            words.extend(words_of(line).map(|word| spelled(word.as_bytes())));
            Ok(())
        })?;
        self.stop_words = Arc::new(words);
        Ok(())
    }

    pub fn set_synonyms(&mut self, bytes: &[u8]) -> Result<()> {
        let mut synonyms = Synonyms::default();
        for_each_line(bytes, |number, line| synonyms.add_line(number, line))?;
        self.synonyms = Arc::new(synonyms);
        Ok(())
    }

    pub fn is_stop_word(&self, word: &[u8]) -> bool {
        self.stop_words.contains(&spelled(word))
    }

    /// As they are written in the list.
    pub fn synonyms_of(&self, word: &[u8]) -> Vec<&str> {
        if !self.has_synonyms() {
            return Vec::new();
        }
        let own = spelled(word);
        let stretches = self.synonyms.found_by.get(&own).into_iter().flatten();
        let words = stretches.flat_map(|stretch| &self.synonyms.words[stretch.clone()]);
        words.filter(|other| spelled(other.as_bytes()) != own).take(MOST_SYNONYMS).map(String::as_str).collect()
    }

    pub fn has_synonyms(&self) -> bool {
        !self.synonyms.found_by.is_empty()
    }
}
