//! The tags that one word may have, each with its scores as rows over its neighbours' tags.

use duanci_core::error::memory::Grow;

use crate::decode::trigram::{Labels, MOST_LABELS};

/// The most tags that one word may choose among.
pub const MOST_CHOICES: usize = MOST_LABELS;
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// A tag that a word may have. Its scores are means over records, of which a known word has one.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    pub tag: u16,
    pub base: i32,
    /// What the means divide by: a character that has no record for the tag may count too.
    pub terms: i32,
}

/// By rising tag. The methods take the `width` of a row, so that a constant one unrolls their loops.
#[derive(Debug, Default)]
pub struct Choices {
    pub tags: Labels,
    bases: [i32; MOST_CHOICES],
    terms: [i32; MOST_CHOICES],
    has_means: bool,
    /// Two rows for each choice: what each tag on its left adds to its base, and each tag on its right.
    bonuses: Vec<i32>,
}

impl Choices {
    /// Allocates, so it is left until a call.
    pub fn prepare(&mut self, width: usize) {
        self.bonuses.checked_resize(2 * width * MOST_CHOICES, 0);
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.tags.clear();
        self.has_means = false;
    }

    /// Adds a choice, and returns its two rows, which are zeros.
    #[inline(always)]
    pub fn push(&mut self, choice: Choice, width: usize) -> &mut [i32] {
        let place = self.tags.len();
        self.tags.push(choice.tag);
        (self.bases[place], self.terms[place]) = (choice.base, choice.terms);
        self.has_means |= choice.terms > 1;
        let rows = self.rows_of(place, width);
        rows.fill(0);
        rows
    }

    /// Leaves one tag. Every path goes through it, so its scores would decide nothing.
    #[inline(always)]
    pub fn only(&mut self, tag: u16, width: usize) {
        self.clear();
        self.push(Choice { tag, base: 0, terms: 1 }, width);
    }

    #[inline(always)]
    pub fn rows_of(&mut self, place: usize, width: usize) -> &mut [i32] {
        &mut self.bonuses[2 * width * place..][..2 * width]
    }

    /// Turns the sums that face the `next` word into means, and its that face this one. Few of a row are ever read.
    #[inline(always)]
    pub fn meet(&mut self, next: &mut Self, width: usize) {
        self.take_means(RIGHT, &next.tags, width);
        next.take_means(LEFT, &self.tags, width);
    }

    #[inline(always)]
    fn take_means(&mut self, side: usize, neighbours: &Labels, width: usize) {
        if self.has_means {
            for neighbour in neighbours.iter().map(|&tag| usize::from(tag)) {
                for (rows, &terms) in self.bonuses.chunks_exact_mut(2 * width).zip(&self.terms[..self.tags.len()]) {
                    rows[side * width + neighbour] /= terms.max(1);
                }
            }
        }
    }

    /// Scores the choice at `place` after each choice of the `previous` word, which it has met.
    #[inline(always)]
    pub fn after<'a>(&'a self, previous: &'a Self, place: usize, width: usize) -> impl Iterator<Item = i32> {
        let (base, right) = (self.bases[place], RIGHT * width + usize::from(self.tags[place]));
        let left = &self.bonuses[(2 * place + LEFT) * width..][..width];
        previous.tags.iter().zip(previous.bonuses.chunks_exact(2 * width)).map(
            #[inline(always)]
            move |(&tag, rows)| base.wrapping_add(left[usize::from(tag)]).wrapping_add(rows[right]),
        )
    }
}
