//! The different words or phrases of a text, and where each occurs.

use std::ops::Range;

use duanci_core::error::Result;

use crate::extract::index::{Index, push, push_if};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    first_term: u32,
    end_term: u32,
    /// The same candidate's occurrence before this one.
    previous: u32,
}

#[derive(Clone, Copy, Debug)]
struct Candidate {
    count: u32,
    last: u32,
}

/// Candidates are numbered by their first occurrence, so the lower number wins a tie.
#[derive(Debug, Default)]
pub struct Candidates {
    index: Index,
    list: Vec<Candidate>,
    occurrences: Vec<Occurrence>,
}

impl Candidates {
    pub fn reset(&mut self, terms: usize) -> Result<()> {
        // A long text repeats itself, so its table is left to grow.
        const MOST_EXPECTED: usize = 1 << 14;
        self.list.clear();
        self.occurrences.clear();
        self.index.reset(terms.min(MOST_EXPECTED))
    }

    /// Notes that some terms spell `key`, and returns the number of that candidate.
    #[inline(always)]
    pub fn add(&mut self, key: u64, terms: Range<usize>) -> Result<usize> {
        let number = self.index.number(key)?;
        push_if(number == self.list.len(), &mut self.list, Candidate { count: 0, last: NONE })?;
        let candidate = &mut self.list[number];
        let previous = std::mem::replace(&mut candidate.last, self.occurrences.len() as u32);
        candidate.count += 1;
        push(
            &mut self.occurrences,
            Occurrence { first_term: terms.start as u32, end_term: terms.end as u32, previous },
        )?;
        Ok(number)
    }

    pub fn len(&self) -> usize {
        self.list.len()
    }

    /// The occurrences of all candidates.
    pub fn total(&self) -> usize {
        self.occurrences.len()
    }

    pub fn key(&self, number: usize) -> u64 {
        self.index.key(number)
    }

    #[inline(always)]
    pub fn count(&self, number: usize) -> u32 {
        self.list[number].count
    }

    /// The terms of each of a candidate's occurrences, last first.
    #[inline(always)]
    pub fn occurrences(&self, number: usize) -> impl Iterator<Item = Range<usize>> + '_ {
        let at = |place: u32| self.occurrences.get(place as usize);
        std::iter::successors(at(self.list[number].last), move |occurrence| at(occurrence.previous))
            .map(|occurrence| occurrence.first_term as usize..occurrence.end_term as usize)
    }
}

/// A candidate that was chosen, and its weight.
pub type Choice = (usize, f64);
