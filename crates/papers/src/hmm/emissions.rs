//! The tags that a word may have, and its log probability under each, given either neighbour's tag.
//!
//! A word, character or suffix has an entry in `records`: a count, then that many records by rising tag. A record is
//! a tag, the score beside tags that training never saw there, and the lengths of two lists that follow:
//! what each tag on the left adds to that score, and each tag on the right. A list is a value for every
//! tag, or `(tag, value)` pairs if it is shorter than that. Lambda is already multiplied in.

use std::cmp::Reverse;
use std::ops::Range;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Part, key};
use duanci_core::text::Words;

use super::spelling;
use crate::common::FREE;

/// The most tags that one word may choose among, since a step takes the cube of this.
pub const MOST_CHOICES: usize = duanci_core::simd::LANES;
const HEADER: usize = 4;

/// Where an entry lies, and how many records it has. An unknown word's has none.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    start: u32,
    count: u16,
}

/// A tag that a word may have. Its score is a mean over records, of which a known word has one.
#[derive(Clone, Debug)]
pub struct Choice {
    pub tag: u16,
    pub base: i32,
    records: Range<usize>,
    /// What the mean divides by: a character that has no record for the tag may count too.
    pub terms: usize,
}

#[derive(Clone, Copy, Debug)]
struct Record {
    tag: u16,
    base: i16,
    /// Where the left list starts, where the right one starts, and where that ends.
    bounds: [usize; 3],
}

/// The choices of one word: at least one.
#[derive(Debug, Default)]
pub struct Choices {
    pub choices: Vec<Choice>,
    records: Vec<Record>,
}

impl Choices {
    #[inline(always)]
    pub fn only(&mut self, tag: u16, base: i32) {
        self.choices.clear();
        self.choices.checked_push(Choice { tag, base, records: 0..0, terms: 1 });
    }

    #[inline(always)]
    pub fn tags(&self) -> impl Iterator<Item = u16> {
        self.choices.iter().map(|choice| choice.tag)
    }
}

pub struct Emissions {
    words: KeyTable<1>,
    spellings: KeyTable<1>,
    records: Array<i16>,
    /// The log probability of each tag.
    priors: Array<i16>,
    /// The score of a character under each tag that it never had. If empty, such characters are skipped.
    unseen: Array<i16>,
    /// The longest suffix that speaks for an unknown word, or zero if its characters do.
    suffix_length: usize,
}

impl Emissions {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        Ok(Self {
            words: KeyTable::open(part, "words")?,
            spellings: KeyTable::open(part, "spellings")?,
            records: part.array("records")?,
            priors: part.array_of("priors", tags)?,
            unseen: part.array("unseen")?,
            suffix_length: part.value::<u32>("suffix_length")? as usize,
        })
    }

    /// Finds the entry of each word. In a pass of their own, the cache misses overlap.
    #[inline(always)]
    pub fn look_up(&self, words: &Words<'_>, entries: &mut Vec<Entry>) {
        entries.clear();
        for word in 0..words.len() {
            let (is_known, &[start]) = self.words.probe(key::word(words, word));
            entries.checked_push(Entry { start, count: u16::from(is_known) });
        }
        entries.iter_mut().for_each(|entry| entry.count *= self.entry(entry.start).count);
    }

    #[inline(always)]
    fn entry(&self, start: u32) -> Entry {
        Entry { start, count: self.records.get(start as usize).map_or(0, |&count| count as u16) }
    }

    /// Lists the choices of a word, whose tag is `fixed` unless that is [`FREE`].
    #[inline(always)]
    pub fn choose(&self, words: &Words<'_>, word: usize, entry: Entry, fixed: u16, into: &mut Choices) {
        into.choices.clear();
        into.records.clear();
        match entry.count {
            1.. => {
                self.read(entry, MOST_CHOICES, &mut into.records);
                let choice = |(at, record): (usize, &Record)| Choice {
                    tag: record.tag,
                    base: record.base.into(),
                    records: at..at + 1,
                    terms: 1,
                };
                into.choices.checked_extend(into.records.iter().enumerate().map(choice));
            }
            0 => self.guess(words, word, into),
        }
        if fixed != FREE {
            into.choices.retain(|choice| choice.tag == fixed);
        }
        // Every path goes through a word's only choice, so its score decides nothing.
        if into.choices.is_empty() {
            into.only(if fixed == FREE { 0 } else { fixed }, 0);
        }
    }

    /// The choices of an unknown word. A character that training never saw has no say.
    fn guess(&self, words: &Words<'_>, word: usize, into: &mut Choices) {
        let Choices { choices, records } = into;
        let find = |key: u64| self.spellings.get(key).map(|&[start]| self.entry(start));
        let mut entries = 0;
        let mut read = |entry: Entry| {
            entries += 1;
            self.read(entry, self.priors.len(), records);
        };
        if self.suffix_length == 0 {
            words.symbols_of(word).iter().filter_map(|&symbol| find(spelling::character(symbol))).for_each(&mut read);
        } else if let Some(entry) = spelling::suffixes(words, word, self.suffix_length).map_while(find).last() {
            read(entry);
        }
        if records.is_empty()
            && let Some(entry) = find(spelling::shape(words, word)).or_else(|| find(spelling::ANY_WORD))
        {
            self.read(entry, self.priors.len(), records);
        }
        records.sort_unstable_by_key(|record| record.tag);
        let mut start = 0;
        for same in records.chunk_by(|a, b| a.tag == b.tag) {
            let (tag, mut terms) = (same[0].tag, same.len());
            let mut sum: i64 = same.iter().map(|record| i64::from(record.base)).sum();
            if let Some(&unseen) = self.unseen.get(usize::from(tag))
                && entries > terms
            {
                sum += i64::from(unseen) * (entries - terms) as i64;
                terms = entries;
            }
            choices.checked_push(Choice {
                tag,
                base: (sum / terms as i64) as i32,
                records: start..start + same.len(),
                terms,
            });
            start += same.len();
        }
        if choices.len() > MOST_CHOICES {
            let likelihood = |choice: &Choice| choice.base + i32::from(self.priors[usize::from(choice.tag)]);
            choices.sort_unstable_by_key(|choice| (Reverse(likelihood(choice)), choice.tag));
            choices.truncate(MOST_CHOICES);
            choices.sort_unstable_by_key(|choice| choice.tag);
        }
    }

    /// Appends at most `most` records of an entry, up to the first that is damaged.
    #[inline(always)]
    fn read(&self, entry: Entry, most: usize, into: &mut Vec<Record>) {
        let (mut at, mut lowest) = ((entry.start as usize).saturating_add(1), 0);
        for _ in 0..most.min(entry.count.into()) {
            let Some(&[tag, base, left, right]) = self.records.get(at..).and_then(<[i16]>::first_chunk) else {
                return;
            };
            let [tag, left, right] = [tag, left, right].map(|field| usize::from(field as u16));
            let start = at + HEADER;
            at = start + left + right;
            if !(lowest..self.priors.len()).contains(&tag)
                || left.max(right) > self.priors.len() + 1
                || at > self.records.len()
            {
                return;
            }
            lowest = tag + 1;
            into.checked_push(Record { tag: tag as u16, base, bounds: [start, start + left, at] });
        }
    }

    /// Each list of a word's records for a side, 0 for the left and 1 for the right, with the place of its choice.
    #[inline(always)]
    pub fn lists<'a>(&'a self, word: &'a Choices, side: usize) -> Lists<'a> {
        Lists { values: &self.records, word, side, place: 0, records: 0..0 }
    }

    #[inline(always)]
    pub fn is_whole_row(&self, list: &[i16]) -> bool {
        list.len() == self.priors.len() + 1
    }

    /// Scores a choice of one word beside a choice of the next, by their places in the lists.
    #[inline(always)]
    pub fn pair_scores(&self, first: &Choices, second: &Choices) -> impl Fn(usize, usize) -> i32 {
        let (values, labels) = (&self.records[..], self.priors.len() + 1);
        #[inline(always)]
        move |left, right| {
            let (left, right) = (&first.choices[left], &second.choices[right]);
            right.base
                + mean_bonus(values, labels, &second.records, right, 0, left.tag)
                + mean_bonus(values, labels, &first.records, left, 1, right.tag)
        }
    }
}

/// `flat_map` would not be inlined, and so would lose the back end's instructions.
pub struct Lists<'a> {
    values: &'a [i16],
    word: &'a Choices,
    side: usize,
    /// One past the choice whose records these are.
    place: usize,
    records: Range<usize>,
}

impl<'a> Iterator for Lists<'a> {
    type Item = (usize, &'a [i16]);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.records.is_empty() {
            (self.records, self.place) = (self.word.choices.get(self.place)?.records.clone(), self.place + 1);
        }
        let bounds = self.word.records[self.records.next()?].bounds;
        Some((self.place - 1, &self.values[bounds[self.side]..bounds[self.side + 1]]))
    }
}

/// What the `neighbour` on a side, 0 for the left and 1 for the right, adds.
#[inline(always)]
fn mean_bonus(values: &[i16], labels: usize, records: &[Record], choice: &Choice, side: usize, neighbour: u16) -> i32 {
    let bonus = |record: &Record| {
        let list = &values[record.bounds[side]..record.bounds[side + 1]];
        if list.len() == labels {
            list[usize::from(neighbour)]
        } else {
            list.as_chunks().0.iter().find(|[tag, _]| *tag as u16 == neighbour).map_or(0, |[_, value]| *value)
        }
    };
    match &records[choice.records.clone()] {
        [only] if choice.terms == 1 => bonus(only).into(),
        own => (own.iter().map(|record| i64::from(bonus(record))).sum::<i64>() / choice.terms as i64) as i32,
    }
}

/// Appends a record to an entry. `labels` counts the tags and the edge.
pub fn write_record(values: &mut Vec<i16>, labels: usize, tag: u16, base: i16, sides: [Vec<(u16, i16)>; 2]) {
    let header = values.len();
    values.checked_extend([tag as i16, base, 0, 0]);
    for (side, mut pairs) in sides.into_iter().enumerate() {
        pairs.retain(|pair| pair.1 != 0);
        let start = values.len();
        // A whole row is larger than the pairs, and spares the commonest words a search.
        if 6 * pairs.len() >= labels {
            values.checked_resize(start + labels, 0);
            pairs.iter().for_each(|&(neighbour, value)| values[start + usize::from(neighbour)] = value);
        } else {
            values.checked_extend(pairs.iter().flat_map(|&(neighbour, value)| [neighbour as i16, value]));
        }
        values[header + 2 + side] = (values.len() - start) as i16;
    }
}
