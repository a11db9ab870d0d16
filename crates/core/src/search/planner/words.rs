//! Grouping a query's items into the words that become its clauses.

use super::{Query, Word, pinyin};
use crate::error::Result;
use crate::search::pieces::Gap;
use crate::search::plan::Form;
use crate::search::tables::Class;
use crate::segment::Segmenter;

/// The most items of a word. An engine reads each term's rows once for each repeat.
const LONGEST_WORD: usize = 8;
/// So many single characters in a row are taken for one word that the model does not know.
const MOST_GLUED: usize = 4;
/// Stop words that stand between two words of one character as readily as within a noun, and those that end a question.
const LINKS: &str = "的了是在和与或及";
const ENDINGS: &str = "吗啊";
/// Measures of two characters. Any single character after a number is taken for one.
const MEASURES: &str = "公斤 千克 毫克 公里 千米 厘米 毫米 英寸 平米 毫升 毫安 小时 分钟 个月 周年 年级 世纪 万元 亿元 美元 欧元 号线 号楼";

impl Query<'_> {
    pub fn words(&self, segmenter: &mut Segmenter) -> Result<Vec<Word>> {
        let cuts = Vec::from_iter(segmenter.segment(self.text)?.iter().map(|token| token.range().start));
        let words = self.with_synonyms_whole(self.cut_at(&cuts));
        if self.options.form == Form::Any {
            return Ok(self.meaningful(words));
        }
        let words = self.with_nouns_whole(words, segmenter)?;
        Ok(self.glued(self.meaningful(words)))
    }

    /// The model's words, given the bytes at which they start. Letters and digits that were typed together stay
    /// together, and so do two characters that were typed alone.
    fn cut_at(&self, cuts: &[usize]) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        for (number, item) in self.items.iter().enumerate() {
            let goes_on = match item.gap {
                Gap::None if number > 0 => {
                    let is_pair = !self.follows_directly(number - 1) && !self.follows_directly(number + 1);
                    let is_model_word = cuts.binary_search(&item.bytes.start).is_err();
                    is_model_word
                        || (is_pair && self.is_han(number) && self.is_han(number - 1))
                        || (self.is_chain(number) && self.is_chain(number - 1))
                }
                gap => gap == Gap::Point,
            };
            match words.last_mut().filter(|word| goes_on && word.len() < LONGEST_WORD) {
                Some(word) => word.end += 1,
                None => words.push(number..number + 1),
            }
        }
        words
    }

    fn has_synonyms(&self, word: &Word) -> bool {
        !self.lists.synonyms_of(self.written(word)).is_empty()
    }

    /// Joins the words that together have synonyms, leftmost and longest first.
    fn with_synonyms_whole(&self, mut words: Vec<Word>) -> Vec<Word> {
        let mut first = 0;
        while first < words.len() && self.lists.has_synonyms() {
            let joined = |last: usize| words[first].start..words[last].end;
            let mut lasts = first + 1..words.len().min(first + LONGEST_WORD);
            if let Some(last) = lasts.rfind(|&last| self.has_synonyms(&joined(last))) {
                words[first] = joined(last);
                words.drain(first + 1..=last);
            }
            first += 1;
        }
        words
    }

    /// An unfinished word is no stop word yet.
    fn is_stop_word(&self, word: &Word) -> bool {
        self.lists.is_stop_word(self.written(word)) && !self.is_open(word)
    }

    /// Gives a stop word back to the noun that the model cut it from, as with the 呢 of 毛呢.
    fn with_nouns_whole(&self, mut words: Vec<Word>, segmenter: &mut Segmenter) -> Result<Vec<Word>> {
        let mut at = 0;
        while let Some(word) = words.get(at).cloned() {
            at += 1;
            if word.len() > 1 || !self.is_han(word.start) || !self.is_stop_word(&word) {
                continue;
            }
            let own = &self.items[word.start].text[..];
            let before = at.checked_sub(2).filter(|_| self.follows_directly(word.start));
            let after = Some(at).filter(|_| self.follows_directly(word.end));
            let may_be_in_noun = if LINKS.contains(own) {
                before.is_none() && !"了是在".contains(own)
            } else {
                after.is_some() || !ENDINGS.contains(own)
            };
            for other in before.into_iter().chain(after) {
                let (neighbour, first) = (&words[other], other.min(at - 1));
                let both = words[first].start..words[first + 1].end;
                if !both.clone().all(|item| self.is_han(item)) || self.lists.is_stop_word(self.written(neighbour)) {
                    continue;
                }
                // A vocabulary also holds common phrases, such as 我的 and 在一起.
                let is_pronoun = "我你您他她它".contains(&self.items[neighbour.start].text);
                let is_plausible = !"的了是在".contains(own) || (neighbour.len() == 1 && !is_pronoun);
                let listing = segmenter.look_up_word(self.written(&both))?;
                let is_known = listing.is_user_word.unwrap_or(listing.share.is_some() && is_plausible);
                if is_known || (may_be_in_noun && neighbour.len() == 1 && !self.has_synonyms(neighbour)) {
                    words[first] = both;
                    words.remove(first + 1);
                    at = first + 1;
                    break;
                }
            }
        }
        Ok(words)
    }

    /// The words but for stop words, unless there are no others.
    fn meaningful(&self, words: Vec<Word>) -> Vec<Word> {
        let kept = Vec::from_iter(words.iter().filter(|word| !self.is_stop_word(word)).cloned());
        if kept.is_empty() { words } else { kept }
    }

    /// Joins single characters that were typed together, since apart they would match by accident. A number, a letter
    /// or two, and spelled-out pinyin count as such. A number also keeps its measure.
    fn glued(&self, words: Vec<Word>) -> Vec<Word> {
        let is_single = |word: &Word| {
            let item = &self.items[word.start];
            let is_short = || item.text.len() <= 2 || pinyin::is_spelled_out(&self.syllables_of(item));
            word.len() == 1 && (item.class != Class::Letter || is_short()) && !self.has_synonyms(word)
        };
        let is_number = |word: &Word| {
            let items = &self.items[word.clone()];
            items[items.len() - 1].class == Class::Digit && items.iter().all(|item| item.class != Class::Letter)
        };
        let is_measure = |word: &Word| {
            let is_listed = || MEASURES.split(' ').any(|measure| measure.as_bytes() == self.written(word));
            self.is_han(word.start) && (word.len() == 1 || is_listed()) && !self.has_synonyms(word)
        };
        let (mut glued, mut is_gluing) = (Vec::<Word>::new(), false);
        for word in words {
            let own = is_single(&word);
            let joins = |last: &&mut Word| {
                let is_wanted =
                    || (is_gluing && own && last.len() < MOST_GLUED) || (is_number(last) && is_measure(&word));
                last.end == word.start && self.follows_directly(word.start) && is_wanted()
            };
            match glued.last_mut().filter(joins) {
                Some(last) => last.end = word.end,
                None => glued.push(word),
            }
            is_gluing = own;
        }
        glued
    }
}
