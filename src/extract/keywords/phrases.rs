//! The `phrase` method: every short run of content words is a candidate, and the likeliest noun phrases win.

use std::collections::BinaryHeap;

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;

use super::candidates::{Candidates, Choice};
use super::points::{self, Evidence};
use super::roles::Role;
use super::spelling::Spelling;
use super::stop_words::{Listed, StopWords};
use super::terms::Term;
use crate::extract::index::{fill, push};

const MOST_WORDS: usize = 4;

#[derive(Debug, Default)]
pub struct Phrases {
    evidence: Vec<Evidence>,
    queue: Vec<Queued>,
    /// For each term, the furthest end of a chosen phrase that covers it.
    reach: Vec<u32>,
}

/// Ordered by points, and then by the earlier candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Queued(i64);

impl Queued {
    fn new(points: i32, number: usize, has_paid: bool) -> Self {
        Self(i64::from(points) << 32 | i64::from(!(number as u32) << 1 | u32::from(has_paid)))
    }

    fn points(self) -> i32 {
        (self.0 >> 32) as i32
    }

    fn number(self) -> usize {
        (!(self.0 as u32) >> 1) as usize
    }

    /// Whether it has lost its points for repeating a better phrase.
    fn has_paid(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Phrases {
    pub fn collect(&mut self, terms: &[Term], candidates: &mut Candidates) -> Result<()> {
        self.evidence.clear();
        for (start, first) in terms.iter().enumerate().filter(|(_, term)| term.role != Role::Outside) {
            let before = start.checked_sub(1).map(|before| &terms[before]);
            let (mut spelling, mut length, mut rarity) = (Spelling::EMPTY, 0, 0.0);
            let mut opening = points::of_first(first);
            for (end, last) in (start + 1..).zip(terms[start..].iter().take(MOST_WORDS)) {
                if last.role == Role::Outside {
                    break;
                }
                (spelling, length, rarity) = (spelling.then(last.spelling), length + last.length, rarity + last.rarity);
                let is_alone = end == start + 1;
                let shape =
                    if is_alone { points::of_alone(last) } else { points::of_last(last).map(|own| opening + own) };
                if let Some(shape) = shape {
                    let number = candidates.add(spelling.key, start..end)?;
                    if number == self.evidence.len() {
                        push(&mut self.evidence, Evidence::new(start, length, rarity))?;
                    }
                    self.evidence[number].add(shape, before, terms.get(end));
                }
                if !is_alone {
                    opening += points::of_inner(last);
                }
            }
        }
        Ok(())
    }

    /// Takes the best in turn. A phrase is left out if it occurs only inside better ones, and loses
    /// points if it mostly overlaps them.
    pub fn choose(
        &mut self,
        scale: points::Scale,
        candidates: &Candidates,
        stop_words: &StopWords,
        top: usize,
        choices: &mut Vec<Choice>,
    ) -> Result<()> {
        fill(&mut self.reach, scale.terms, 0)?;
        self.queue.clear();
        reserve(&mut self.queue, self.evidence.len())?;
        let scored = self.evidence.iter().enumerate();
        self.queue.extend(
            scored.map(|(number, evidence)| {
                Queued::new(evidence.points(candidates.count(number), &scale), number, false)
            }),
        );
        reserve(choices, top.min(self.queue.len()))?;
        let (mut queue, mut best) = (BinaryHeap::from(std::mem::take(&mut self.queue)), None);
        while choices.len() < top
            && let Some(next) = queue.pop()
        {
            let (number, reach) = (next.number(), &mut self.reach);
            let (mut inside, mut overlapping) = (0, 0);
            for terms in candidates.occurrences(number) {
                inside += u32::from(reach[terms.start] as usize >= terms.end);
                overlapping += u32::from(reach[terms].iter().any(|&end| end > 0));
            }
            if inside == candidates.count(number) || stop_words.listed(candidates.key(number)) != Listed::No {
                continue;
            }
            if !next.has_paid() && 2 * overlapping > candidates.count(number) {
                queue.push(Queued::new(next.points() + points::OVERLAP, number, true));
                continue;
            }
            for terms in candidates.occurrences(number) {
                reach[terms.clone()].iter_mut().for_each(|end| *end = (*end).max(terms.end as u32));
            }
            choices.push((number, points::odds(next.points() - *best.get_or_insert(next.points()))));
        }
        self.queue = queue.into_vec();
        Ok(())
    }
}
