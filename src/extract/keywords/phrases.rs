//! The `phrase` method: every short run of content words is a candidate, and the likeliest noun phrases win.
//!
//! ```text
//! sight:   for each content word, and each length:  the run from it, if its roles allow one
//! gather:  for each of those:                       add what it shows to its candidate's evidence
//! choose:  until there are enough:                  take the best that is left
//! ```

use duanci_core::error::Result;
use duanci_core::error::memory::reserve;
use duanci_core::simd::{window, window_mut};

use super::candidates::{Candidates, Choice};
use super::points::{self, Evidence, Scale};
use super::stop_words::{Listed, StopWords};
use super::terms::{MOST_WORDS, Term, Terms};
use super::tournament::Tournament;
use crate::extract::index::{fill, lengthen, push_if};

/// The content words whose runs are sighted together.
const BATCH: usize = 64;

/// What choosing a phrase of each length adds to [`Phrases::reach`].
const REACHES: [[u8; MOST_WORDS]; MOST_WORDS] = [[1, 0, 0, 0], [3, 1, 0, 0], [7, 3, 1, 0], [15, 7, 3, 1]];

#[derive(Debug, Default)]
pub struct Phrases {
    sightings: Vec<Sighting>,
    evidence: Vec<Evidence>,
    tournament: Tournament,
    /// Whether each candidate has lost its points for overlapping a better one.
    has_paid: Vec<bool>,
    /// For each term, bit `n` is set if a chosen phrase covers it and the `n` after it.
    reach: Vec<u8>,
}

/// One occurrence of a phrase.
#[derive(Clone, Copy, Debug, Default)]
struct Sighting {
    key: u64,
    first_term: u32,
    shape: i32,
    rarity: f32,
    words: u8,
    length: u8,
}

/// Lists the runs that begin at these terms, and counts them.
#[inline(always)]
fn sight(terms: &[Term], firsts: &[u32], sightings: &mut [Sighting]) -> usize {
    let mut count = 0;
    for &first_term in firsts {
        let [first, later @ ..]: &[Term; MOST_WORDS] = window(terms, first_term as usize);
        let (mut spelling, mut opening) = (first.spelling, points::of_first(first));
        let (key, shape) = (spelling.key, points::of_alone(first));
        let mut run = Sighting { key, first_term, shape, rarity: first.rarity, words: 1, length: first.length };
        let (own, mut kept) = (window_mut::<_, MOST_WORDS>(sightings, count), usize::from(points::is_possible(shape)));
        own[0] = run;
        for last in later {
            spelling = spelling.then(last.spelling);
            (run.key, run.shape, run.rarity) =
                (spelling.key, opening + points::of_last(last), run.rarity + last.rarity);
            (run.words, run.length) = (run.words + 1, run.length + last.length);
            own[kept] = run;
            kept += usize::from(points::is_possible(run.shape));
            opening += points::of_inner(last);
        }
        count += kept;
    }
    count
}

impl Phrases {
    pub fn collect(&mut self, terms: &Terms, candidates: &mut Candidates) -> Result<()> {
        let Self { sightings, evidence, reach, .. } = self;
        let all = terms.padded();
        evidence.clear();
        lengthen(sightings, MOST_WORDS * BATCH)?;
        for firsts in terms.content().chunks(BATCH) {
            let count = sight(all, firsts, sightings);
            for &Sighting { key, first_term, shape, rarity, words, length } in &sightings[..count] {
                let (start, end) = (first_term as usize, first_term as usize + usize::from(words));
                let number = candidates.add(key, start..end)?;
                push_if(number == evidence.len(), evidence, Evidence::new(first_term, length, rarity))?;
                evidence[number].add(
                    first_term,
                    shape,
                    all.get(start.wrapping_sub(1)).unwrap_or(&Term::EDGE),
                    &all[end],
                );
            }
        }
        fill(reach, all.len(), 0)
    }

    /// Takes the best in turn. A phrase is left out if it occurs only inside better ones, and loses points if it
    /// overlaps any.
    pub fn choose(
        &mut self,
        scale: &Scale,
        candidates: &Candidates,
        stop_words: &StopWords,
        top: usize,
        choices: &mut Vec<Choice>,
    ) -> Result<()> {
        let Self { evidence, tournament, has_paid, reach, .. } = self;
        tournament
            .start(evidence.iter().enumerate().map(|(number, own)| own.points(candidates.count(number), scale)))?;
        fill(has_paid, evidence.len(), false)?;
        reserve(choices, top.min(evidence.len()))?;
        let mut best = None;
        while choices.len() < top
            && let Some((number, points)) = tournament.best()
        {
            let (mut is_inside, mut overlaps) = (true, false);
            for terms in candidates.occurrences(number) {
                let (covered, own) = (u32::from_le_bytes(*window(reach, terms.start)), REACHES[terms.len() - 1]);
                is_inside &= covered as u8 & own[0] == own[0];
                overlaps |= covered & u32::from_le_bytes(own) != 0;
            }
            let is_left_out = is_inside | (stop_words.listed(candidates.key(number)) != Listed::No);
            let must_pay = overlaps & !is_left_out & !std::mem::replace(&mut has_paid[number], true);
            tournament.set(number, must_pay.then_some(points + points::OVERLAP));
            if is_left_out | must_pay {
                continue;
            }
            for terms in candidates.occurrences(number) {
                let covered = window_mut(reach, terms.start);
                *covered = (u32::from_le_bytes(*covered) | u32::from_le_bytes(REACHES[terms.len() - 1])).to_le_bytes();
            }
            choices.push((number, points::odds(points - *best.get_or_insert(points))));
        }
        Ok(())
    }
}
