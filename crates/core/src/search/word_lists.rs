//! Stop words and synonyms, which apply to the query alone.

use std::collections::{HashMap, HashSet};

use super::pieces::Pieces;
use super::plan::LONGEST_QUERY;
use crate::error::memory::{self, Grow};
use crate::error::{Error, Result};
use crate::text::encoding::{self, numbered_lines};

const STOP_WORDS: &str = "的 地 得 了 着 吗 呢 吧 啊 是 在 和 与 或 及 或者 以及 请问 什么 为什么 怎么 怎样 怎么样 如何 哪 哪个 哪些 哪里 哪儿 谁 多少";
const MOST_SYNONYMS: usize = 32;

/// A word's terms, parted by spaces: the same however it is written.
fn spelled(word: &str) -> String {
    let (mut pieces, mut terms) = (Pieces::new(word.as_bytes()), Vec::new());
    while let Some(piece) = pieces.advance() {
        terms.checked_extend(piece.gap.term().into_iter().chain([piece.text()]).map(memory::owned));
    }
    terms.join(" ")
}

#[derive(Clone, Debug)]
pub struct WordLists {
    stop_words: HashSet<String>,
    synonyms: HashMap<String, Vec<String>>,
}

impl Default for WordLists {
    fn default() -> Self {
        Self { stop_words: STOP_WORDS.split(' ').map(spelled).collect(), synonyms: HashMap::new() }
    }
}

/// Visits the lines of a list that are not empty and no comments.
fn for_each_line(bytes: &[u8], mut visit: impl FnMut(usize, &str) -> Result<()>) -> Result<()> {
    let text = encoding::decode(bytes, None)?;
    for (number, line) in numbered_lines(&text).filter(|(_, line)| !line.is_empty() && !line.starts_with('#')) {
        if line.chars().count() > LONGEST_QUERY {
            return Err(Error::syntax(number, format_args!("is longer than {LONGEST_QUERY} characters")));
        }
        visit(number, line)?;
    }
    Ok(())
}

/// Commas or tabs part the words of a line, or else spaces do.
fn words_of(line: &str) -> Vec<String> {
    let is_separator = |c: char| matches!(c, ',' | '，' | '、' | '\t');
    let has_separator = line.contains(is_separator);
    let words = line.split(|c: char| if has_separator { is_separator(c) } else { c.is_whitespace() });
    words.map(spelled).filter(|word| !word.is_empty()).collect()
}

impl WordLists {
    pub fn set_stop_words(&mut self, bytes: &[u8]) -> Result<()> {
        let mut words = HashSet::new();
        for_each_line(bytes, |_, line| memory::reserve(&mut words, line.len()).map(|()| words.extend(words_of(line))))?;
        self.stop_words = words;
        Ok(())
    }

    pub fn set_synonyms(&mut self, bytes: &[u8]) -> Result<()> {
        let mut synonyms: HashMap<String, Vec<String>> = HashMap::new();
        for_each_line(bytes, |number, line| {
            let (words, others) = line
                .split_once("=>")
                .map_or_else(|| (words_of(line), words_of(line)), |(from, to)| (words_of(from), words_of(to)));
            if words.is_empty() || others.is_empty() || (words.len() == 1 && words == others) {
                return Err(Error::syntax(number, "a line of synonyms needs two words or more"));
            }
            memory::reserve(&mut synonyms, words.len())?;
            for word in words {
                let own = synonyms.entry(word.clone()).or_default();
                own.checked_extend(others.iter().filter(|&other| *other != word).map(|other| memory::owned(other)));
                own.sort_unstable();
                own.dedup();
                if own.len() > MOST_SYNONYMS {
                    return Err(Error::syntax(
                        number,
                        format_args!("a word may have {MOST_SYNONYMS} synonyms at most"),
                    ));
                }
            }
            Ok(())
        })?;
        self.synonyms = synonyms;
        Ok(())
    }

    pub fn is_stop_word(&self, spelled: &str) -> bool {
        self.stop_words.contains(spelled)
    }

    pub fn synonyms_of(&self, spelled: &str) -> &[String] {
        self.synonyms.get(spelled).map_or(&[], Vec::as_slice)
    }

    pub fn has_synonyms(&self) -> bool {
        !self.synonyms.is_empty()
    }
}
