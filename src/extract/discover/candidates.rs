//! The first pass: counting the tokens, and the short runs of them, that may be new words.

use duanci_core::error::memory::{collected, make_room};
use duanci_core::segment::blocks::Blocks;
use duanci_core::text::symbol::{Type, is_han};
use rustc_hash::FxHashMap;

pub const LONGEST: usize = 6;
/// In the vocabulary's half bits. A token that costs less is a function word, and no piece of a new one.
pub const COMMONEST_PIECE: u32 = 18;
/// A token that costs more is rare or unknown.
pub const RARE: u32 = 42;
/// When a tally has more strings than this, it forgets the rarer half.
const MOST_COUNTED: usize = 3 << 20;
const MOST_WATCHED: usize = 300_000;
const FEWEST_SIGHTINGS: u32 = 3;

/// Up to [`LONGEST`] symbols, and then zeros.
pub type Spelled = [u16; LONGEST];

#[inline(always)]
pub fn spelled(symbols: &[u16]) -> Spelled {
    std::array::from_fn(|unit| symbols.get(unit).copied().unwrap_or(0))
}

pub fn symbols_of(spelled: &Spelled) -> &[u16] {
    &spelled[..spelled.iter().position(|&symbol| symbol == 0).unwrap_or(LONGEST)]
}

#[derive(Default)]
pub struct Counts {
    strings: FxHashMap<Spelled, u32>,
    pub tokens: u64,
}

impl Counts {
    pub fn add(&mut self, blocks: &Blocks) {
        let symbols = blocks.units.symbols();
        // The start of each of the last tokens that could be pieces of one word, and whether it is short or rare.
        let mut run: Vec<(usize, bool)> = Vec::new();
        for token in blocks.cuts.spans() {
            self.tokens += 1;
            let (own, cost) = (&symbols[token.clone()], blocks.vocabulary.cost_at(symbols, token.clone()));
            if cost < COMMONEST_PIECE || !own.iter().all(|&symbol| is_han(symbol)) {
                run.clear();
                continue;
            }
            run.push((token.start, token.len() == 1 || cost > RARE));
            run.retain(|piece| token.end - piece.0 <= LONGEST);
            let mut is_doubtful = false;
            for &(start, doubtful) in run.iter().rev() {
                is_doubtful |= doubtful;
                if is_doubtful && token.end - start > 1 && Type::of(symbols[start]) != Type::Numeral {
                    make_room(&mut self.strings, 1);
                    *self.strings.entry(spelled(&symbols[start..token.end])).or_default() += 1;
                }
            }
        }
        if self.strings.len() > MOST_COUNTED {
            self.keep(MOST_COUNTED / 2, 1);
        }
    }

    pub fn merged(mut self, other: Self) -> Self {
        for (string, count) in other.strings {
            make_room(&mut self.strings, 1);
            *self.strings.entry(string).or_default() += count;
        }
        self.tokens += other.tokens;
        self.keep(MOST_COUNTED, 1);
        self
    }

    /// Keeps no more than `most` strings, each counted `least` times or more.
    fn keep(&mut self, most: usize, least: u32) {
        let mut counts = collected(self.strings.values().copied());
        let beyond = (counts.len() > most).then(|| *counts.select_nth_unstable_by(most, |a, b| b.cmp(a)).1);
        self.strings.retain(|_, count| *count >= least.max(beyond.map_or(0, |count| count + 1)));
    }

    pub fn commonest(mut self) -> Vec<Spelled> {
        self.keep(MOST_WATCHED, FEWEST_SIGHTINGS);
        let mut strings = collected(self.strings.into_keys());
        strings.sort_unstable();
        strings
    }
}
