//! The choices of a word that training never saw, from its characters or its suffix.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Part};
use duanci_core::simd::{Simd, rows};
use duanci_core::text::{Gaps, Words};

use super::MOST_TAGS;
use super::choices::{Choice, Choices, MOST_CHOICES};
use super::records::{Record, Records};
use super::spelling;
use crate::common::FREE;

/// What the records of one tag add up to.
#[derive(Clone, Copy, Debug, Default, bytemuck::Zeroable)]
struct Tally {
    sum: i32,
    terms: i32,
    is_chosen: bool,
    /// Its place among the choices.
    place: u8,
}

pub struct Guesser {
    spellings: KeyTable<1>,
    /// The log probability of each tag.
    priors: Array<i16>,
    /// The score of a character under each tag that it never had. If empty, such characters are skipped.
    unseen: Array<i16>,
    /// The longest suffix that speaks for an unknown word, or zero if its characters do.
    suffix_length: usize,
    /// For each expected word, the number of entries that speak for it, and where each starts.
    queue: Vec<u32>,
    /// How much of the queue has been guessed.
    done: usize,
    /// The rest is scratch for one word: its entries' records, and the tags of those.
    found: Vec<Record>,
    tags: Gaps,
    tallies: Vec<Tally>,
    candidates: Vec<Choice>,
    likelihoods: Vec<i32>,
}

impl Guesser {
    pub fn open(part: &Part, tags: usize) -> Result<Self> {
        Ok(Self {
            spellings: KeyTable::open(part, "spellings")?,
            priors: part.array_of("priors", tags)?,
            unseen: part.array("unseen")?,
            suffix_length: part.value::<u32>("suffix_length")? as usize,
            queue: Vec::new(),
            done: 0,
            found: Vec::new(),
            tags: Gaps::default(),
            tallies: Vec::new(),
            candidates: Vec::new(),
            likelihoods: Vec::new(),
        })
    }

    pub fn clear(&mut self) {
        self.queue.clear();
        self.done = 0;
    }

    /// Queues a word, and asks for its entries. A character that training never saw has no say.
    pub fn expect(&mut self, records: &Records, words: &Words<'_>, word: usize) {
        let find = |key: u64| self.spellings.get(key).map(|&[start]| start);
        self.queue.checked_push(0);
        let first = self.queue.len();
        if self.suffix_length == 0 {
            let characters = words.symbols_of(word).iter().map(|&symbol| spelling::character(symbol));
            self.queue.checked_extend(characters.filter_map(find));
        } else {
            self.queue.checked_extend(spelling::suffixes(words, word, self.suffix_length).map_while(find).last());
        }
        if self.queue.len() == first {
            self.queue.checked_extend(find(spelling::shape(words, word)).or_else(|| find(spelling::ANY_WORD)));
        }
        self.queue[first - 1] = (self.queue.len() - first) as u32;
        self.queue[first..].iter().for_each(|&start| records.prefetch(start, 12));
    }

    /// Adds the likeliest tags of the next queued word to `into`, as far as they agree with `fixed`.
    #[inline(always)]
    pub fn guess<S: Simd>(&mut self, simd: S, records: &Records, fixed: u16, width: usize, into: &mut Choices) {
        self.list_candidates(records);
        for (choice, &likelihood) in self.candidates.iter().zip(&self.likelihoods) {
            let is_likely = self.candidates.len() <= MOST_CHOICES
                || rows::count_above(simd, &self.likelihoods[..width], likelihood) < MOST_CHOICES;
            if is_likely && (fixed == FREE || fixed == choice.tag) {
                let tally = &mut self.tallies[usize::from(choice.tag)];
                (tally.is_chosen, tally.place) = (true, into.tags.len() as u8);
                into.push(*choice, width);
            }
        }
        for &record in &self.found {
            if let Tally { is_chosen: true, place, .. } = self.tallies[usize::from(record.tag)] {
                records.add_lists(simd, record, [true; 2], into.rows_of(place.into(), width));
            }
        }
    }

    /// Lists each tag that an entry has, and how likely it is. No two likelihoods tie: the lower tag is ahead.
    #[inline(always)]
    fn list_candidates(&mut self, records: &Records) {
        let entries = &self.queue[self.done + 1..][..self.queue[self.done] as usize];
        self.done += 1 + entries.len();
        self.found.clear();
        self.tags.reset(self.priors.len());
        self.tallies.checked_resize(self.priors.len(), Tally::default());
        bytemuck::fill_zeroes(&mut self.tallies);
        for &start in entries {
            for record in records.of(records.entry(start)) {
                let tally = &mut self.tallies[usize::from(record.tag)];
                (tally.sum, tally.terms) = (tally.sum.wrapping_add(record.base.into()), tally.terms + 1);
                self.tags.insert(record.tag.into());
                self.found.checked_push(record);
            }
        }
        self.candidates.clear();
        self.likelihoods.clear();
        self.likelihoods.checked_resize(rows::width(self.priors.len() + 1), i32::MIN);
        for (tag, likelihood) in self.tags.iter().zip(&mut self.likelihoods) {
            let Tally { mut sum, mut terms, .. } = self.tallies[tag];
            if let Some(&unseen) = self.unseen.get(tag) {
                let missing = entries.len() as i32 - terms;
                (sum, terms) = (sum.wrapping_add(missing.wrapping_mul(unseen.into())), terms + missing);
            }
            let base = i32::from((sum / terms) as i16);
            *likelihood = (base + i32::from(self.priors[tag])) * MOST_TAGS as i32 - tag as i32;
            self.candidates.checked_push(Choice { tag: tag as u16, base, terms });
        }
    }
}
