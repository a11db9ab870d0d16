//! The known words that lie within tokens.

use std::ops::Range;

use crate::error::memory::{Grow, make_room};
use crate::model::vocabulary::Rarity;
use crate::model::{Keys, Place, key};
use crate::segment::blocks::Blocks;
use crate::segment::dictionary::{Dictionary, look_up};
use crate::simd::{Kernels, LANES, ramp, window, window_mut};
use crate::text::{Gaps, Rules, Units, bits};

/// The longest word that is looked for inside another, in units.
pub const LONGEST: usize = 6;
/// What a user word costs as a part, in the vocabulary's half bits.
const USER_PART: u8 = 24;
/// Rarer words get a term for each character, since a query may well be cut otherwise.
const RAREST_SETTLED: u8 = 38;
const RAREST_CROSSING: u8 = 63;

/// The words of three units and more that start at one unit.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(8))]
struct Start {
    /// Bit `n` is set if `n` units are a word. Bits beyond the token's end are stale.
    lengths: u8,
    entries: [Rarity; LONGEST + 1],
}

/// A stretch of three units or more, whose entry is on its way.
#[derive(Clone, Copy, Debug, Default)]
struct Longer {
    place: Place,
    start: u32,
    length: u8,
}

#[derive(Debug, Default)]
pub struct InnerWords {
    /// The entry of each unit with the next, or zero. It is stale where a firm cut lies between them.
    pairs: Vec<i32>,
    starts: Vec<Start>,
    /// Where two units start that a query would leave whole, and that are common.
    pub settled: Gaps,
    /// Where two units start that a query would leave whole, though a cut lies between them. Only revision 2 has them.
    pub crossing: Gaps,
    doubtful: Gaps,
    /// The pairs that are on their way: their first units, their keys and then their slots, and their checks.
    pair_units: Vec<i32>,
    pair_slots: Vec<i32>,
    pair_checks: Vec<i32>,
    pair_count: usize,
    longer: Vec<Longer>,
}

impl InnerWords {
    #[cold]
    fn grow(&mut self, units: usize) {
        for list in [&mut self.pairs, &mut self.pair_units, &mut self.pair_slots, &mut self.pair_checks] {
            list.checked_resize(units + 2 * LANES, 0);
        }
        make_room(&mut self.longer, (LONGEST - 2) * units);
        self.starts.checked_resize(units, Start::default());
    }

    /// Starts to look up each stretch of two or more units within a token, so that the cache misses overlap.
    #[inline(always)]
    pub fn locate<S: Kernels>(&mut self, simd: S, blocks: &Blocks, han: &Gaps, is_search: bool) {
        let Blocks { cutter, vocabulary, units, cuts, .. } = blocks;
        self.longer.clear();
        if self.starts.len() < units.len() {
            self.grow(units.len());
        }
        let end = cuts.at_or_before(units.len()).unwrap_or(0).saturating_sub(1);
        let (symbols, lacks_pairs, mut count) = (units.padded_symbols(), known_pairs(blocks).is_none(), 0);
        self.doubtful.reset(units.len());
        self.crossing.reset(units.len());
        if is_search && units.rules() == Rules::Two {
            cutter.doubtful_cuts(&mut self.doubtful);
        }
        for first in (0..units.len()).step_by(64) {
            // The block's last cut may have no token after it yet.
            let is_followed = if first + 64 <= end { u64::MAX } else { (1 << end.saturating_sub(first)) - 1 };
            let (cut, live) = (cuts.window(first + 1), (units.len() - first).min(64));
            let across =
                self.doubtful.window(first + 1) & cut & han.window(first) & han.window(first + 1) & is_followed;
            self.crossing.words_mut()[first / 64] = across;
            let mut within = !cut & u64::MAX >> (64 - live);
            let skipped = if is_search { 0 } else { cuts.window(first) & cuts.window(first + 2) };
            for at in (first..first + live).step_by(LANES).filter(|_| lacks_pairs) {
                let wanted = ((within & !skipped | across) >> (at - first)) as u16;
                simd.compress(wanted, ramp(simd, at as i32, 1), window_mut(&mut self.pair_units, count));
                simd.compress(wanted, key::pairs(simd, window(symbols, at)), window_mut(&mut self.pair_slots, count));
                count += wanted.count_ones() as usize;
            }
            for length in 3..=LONGEST {
                within &= !cuts.window(first + length - 1);
                if within == 0 {
                    break;
                }
                for start in bits(within).map(|bit| first + bit) {
                    let place = vocabulary.locate(key::symbols_at(symbols, start..start + length));
                    self.longer.push(Longer { place, start: start as u32, length: length as u8 });
                }
            }
        }
        // The spare lanes all read one cached slot.
        *window_mut(&mut self.pair_slots, count) = [0; LANES];
        self.pair_count = count;
        let rows = self.pair_slots.as_chunks_mut().0.iter_mut().zip(self.pair_checks.as_chunks_mut().0);
        for (slots, checks) in rows.take(count.div_ceil(LANES)) {
            let places = vocabulary.locate_lanes(simd, Keys::short(simd, simd.load(slots)));
            (*slots, *checks) = (simd.store(places[0]), simd.store(places[1]));
        }
    }

    /// Finishes what [`Self::locate`] started.
    #[inline(always)]
    pub fn read<S: Kernels>(&mut self, simd: S, blocks: &Blocks) {
        let Blocks { vocabulary, units, .. } = blocks;
        let (pairs, starts) = (&mut self.pairs[..], &mut self.starts[..]);
        for ((&unit, &slot), &check) in
            self.pair_units[..self.pair_count].iter().zip(&self.pair_slots).zip(&self.pair_checks)
        {
            let (found, entry) = vocabulary.read(Place { slot: slot as u32, check: check as u32 });
            pairs[unit as usize] = i32::from(entry.0) * i32::from(found);
        }
        for &Longer { place, start, length } in &self.longer {
            let ((found, entry), Start { lengths, entries }) = (vocabulary.read(place), &mut starts[start as usize]);
            (*lengths, entries[usize::from(length)]) = (*lengths & !(1 << length) | u8::from(found) << length, entry);
        }
        let known_pairs = known_pairs(blocks);
        self.settled.reset(units.len());
        for at in (0..units.len()).step_by(LANES) {
            let entries = simd.load(window(known_pairs.unwrap_or(&self.pairs), at));
            let entries = simd.and(entries, simd.splat(0xFF));
            *window_mut(&mut self.pairs, at) = simd.store(entries);
            let settled = Rarity::common_and_whole_alone(simd, entries, RAREST_SETTLED);
            self.settled.words_mut()[at / 64] |= u64::from(settled) << (at % 64);
            let unknown = !Rarity::common_and_whole_alone(simd, entries, RAREST_CROSSING);
            self.crossing.words_mut()[at / 64] &= !(u64::from(unknown) << (at % 64));
        }
    }

    /// Lets the user's words count as known inside `word`, and takes out those that they forbid or split.
    pub fn overrule(&mut self, dictionaries: &[Dictionary], text: &[u8], units: &Units, word: Range<usize>) {
        for start in word.clone() {
            for length in 2..=LONGEST.min(word.end - start).min(word.len() - 1) {
                if let Some((_, rule)) = look_up(dictionaries, text, units, start..start + length) {
                    let (is_word, entry) = (rule.allows_token(), Rarity::new(USER_PART, false, false));
                    if length == 2 {
                        self.pairs[start] = i32::from(entry.0) * i32::from(is_word);
                    } else {
                        let Start { lengths, entries } = &mut self.starts[start];
                        (*lengths, entries[length]) = (*lengths & !(1 << length) | u8::from(is_word) << length, entry);
                    }
                }
            }
        }
    }

    /// Bit `n` is set if the `n` units from `start` are a word that ends by `end`, which is within their token.
    #[inline(always)]
    pub fn lengths(&self, start: usize, end: usize) -> u64 {
        let lengths = self.starts[start].lengths | u8::from(self.pairs[start] != 0) << 2;
        u64::from(lengths) & ((2 << (end - start).min(LONGEST)) - 1)
    }

    /// The entry of a word that [`Self::lengths`] lists.
    #[inline(always)]
    pub fn entry(&self, start: usize, length: usize) -> Rarity {
        std::hint::select_unpredictable(
            length == 2,
            Rarity(self.pairs[start] as u8),
            self.starts[start].entries[length],
        )
    }
}

/// The entries of all pairs, if the method has read them anyway.
#[inline(always)]
fn known_pairs(blocks: &Blocks) -> Option<&[i32]> {
    blocks.cutter.pair_entries().filter(|_| !blocks.units.is_revised())
}
