//! Where the fine mode cuts a token.

use std::ops::Range;

use super::inner::InnerWords;
use crate::error::memory::Grow;
use crate::model::vocabulary::Vocabulary;
use crate::segment::Token;
use crate::text::character::{class_of, decode};
use crate::text::class::Class;
use crate::text::{Kind, bits};

/// A longer token is left whole, so that a token's gaps fit one word.
pub const LONGEST_DIVIDED: usize = 63;
/// A token's positions must fit its position length. One with more parts is left whole.
pub const MOST_PARTS: usize = u8::MAX as usize;
/// In the vocabulary's half bits: rarer words are not trusted to be the parts of another.
const RAREST_PART: u32 = 42;
const IMPOSSIBLE: u32 = u32::MAX / 4;

pub struct Splitter<'a> {
    pub symbols: &'a [u16],
    pub vocabulary: &'a Vocabulary,
    pub inner: &'a InnerWords,
}

impl Splitter<'_> {
    /// Cuts `word` where Han characters meet anything else, and then each run of them. Bit `n`
    /// stands for the word's unit `n` in `han`, and for the gap before it in the result.
    #[inline(always)]
    pub fn cuts(&self, word: Range<usize>, han: u64) -> u64 {
        let between_runs = !(han & han << 1) & u64::MAX >> (63 - word.len());
        self.cut_pieces(word.start, between_runs)
    }

    /// Adds to `cuts`, which has both ends, the cuts inside each piece of three or more characters.
    #[inline(always)]
    fn cut_pieces(&self, first: usize, cuts: u64) -> u64 {
        let long_pieces = cuts & !(cuts >> 1 | cuts >> 2) & !(1 << cuts.ilog2());
        let mut finer = cuts;
        for start in bits(long_pieces) {
            let length = (cuts >> start >> 1).trailing_zeros() as usize + 1;
            let piece = first + start..first + start + length;
            finer |= match length {
                3 => self.cut_three(piece.start),
                4 => self.cut_four(piece.start),
                _ => self.cut_run(piece),
            } << start;
        }
        finer
    }

    #[inline(always)]
    fn part_cost(&self, start: usize, length: usize) -> u32 {
        let cost = self.inner.entry(start, length).map_or(IMPOSSIBLE, |entry| entry.cost().into());
        std::hint::select_unpredictable(cost <= RAREST_PART, cost, IMPOSSIBLE)
    }

    fn single_cost(&self, unit: usize) -> u32 {
        self.vocabulary.cost(&self.symbols[unit..=unit])
    }

    /// What [`Self::cut_run`] gives for the commonest length, mostly with no further lookup.
    #[inline(always)]
    fn cut_three(&self, start: usize) -> u64 {
        let (front, back) = (self.part_cost(start, 2), self.part_cost(start + 1, 2));
        if front.max(back) < IMPOSSIBLE {
            return 2 << u32::from(front + self.single_cost(start + 2) < self.single_cost(start) + back);
        }
        u64::from(front < IMPOSSIBLE) << 2 | u64::from(back < IMPOSSIBLE) << 1
    }

    /// The same for four, which are mostly two words or none.
    #[inline(always)]
    fn cut_four(&self, start: usize) -> u64 {
        let is_part = |unit: usize, length: usize| self.part_cost(start + unit, length) < IMPOSSIBLE;
        if is_part(0, 3) | is_part(1, 3) | is_part(1, 2) {
            return self.cut_run(start..start + 4);
        }
        u64::from(is_part(0, 2) & is_part(2, 2)) << 2
    }

    /// Cuts a run into its likeliest shorter words, if no two characters in a row are left over, and those again.
    fn cut_run(&self, run: Range<usize>) -> u64 {
        // The least cost of the rest from each unit, over where its first piece ends. A tie cuts early.
        let (mut best, count) = ([u32::MAX; LONGEST_DIVIDED + 1], run.len());
        let way = |cost: u32, rest: u32, end: usize| (cost + (rest >> 8)).min(u32::MAX >> 8) << 8 | end as u32;
        let is_possible = |way: u32| way >> 8 < u32::MAX >> 8;
        best[count] = 0;
        for at in (0..count).rev() {
            let (start, rest) = (run.start + at, best[at + 1]);
            if at + 1 == count || (is_possible(rest) && usize::from(rest as u8) > at + 2) {
                best[at] = way(self.single_cost(start), rest, at + 1);
            }
            for length in bits(self.inner.lengths(start, run.end) & !(1 << count)) {
                best[at] = best[at].min(way(self.part_cost(start, length), best[at + length], at + length));
            }
        }
        if !is_possible(best[0]) {
            return 0;
        }
        let (mut cuts, mut at) = (1, 0);
        while at < count {
            at = usize::from(best[at] as u8);
            cuts |= 1 << at;
        }
        self.cut_pieces(run.start, cuts)
    }
}

/// Appends the runs of letters and the runs of digits in a Latin word or an address.
pub fn runs_of_a_class(text: &[u8], start: u32, end: u32, parts: &mut Vec<Token>) {
    let (mut at, mut open) = (start, None);
    while let Some((c, length)) = decode(&text[..end as usize], at as usize).filter(|_| parts.len() <= MOST_PARTS) {
        let next = at + length as u32;
        let next_is =
            |class: Class| decode(&text[..end as usize], next as usize).is_some_and(|(c, _)| class_of(c) == class);
        let kind = match (class_of(c), c) {
            (Class::Letter | Class::Prefix, _) => Some(Kind::Latin),
            (Class::Digit, _) => Some(Kind::Number),
            (Class::Mark | Class::Linker, _) | (_, '\'' | '’') => open,
            (_, '.' | '．' | ',') if open == Some(Kind::Number) && next_is(Class::Digit) => open,
            _ => None,
        };
        match (kind, parts.last_mut()) {
            (Some(_), Some(last)) if kind == open => last.end = next,
            (Some(kind), _) => parts.checked_push(Token::new(at, next, 0, kind)),
            (None, _) => {}
        }
        (at, open) = (next, kind);
    }
}
