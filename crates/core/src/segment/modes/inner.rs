//! The known words that lie within tokens.
//!
//! ```text
//! list:    for each stretch of 2 to 6 units in a token, and each pair across a doubtful cut:  note its key
//! locate:  for each key:    hash it and fetch its pilot; then find its slot and fetch that
//! read:    for each key:    store its entry, or zero
//! sort:    for each pair:   say by masks whether it is known, settled, or a word across a cut
//! ```

use std::ops::Range;

use crate::error::memory::Grow;
use crate::model::perfect_hash::Lookups;
use crate::model::vocabulary::Rarity;
use crate::model::{Keys, key};
use crate::segment::blocks::Blocks;
use crate::segment::dictionary::{Dictionary, look_up};
use crate::simd::{Kernels, LANES, ramp, window, window_mut, within_64};
use crate::text::{Gaps, Rules, Units, bits};

/// The longest word that is looked for inside another, in units.
pub const LONGEST: usize = 6;
/// What a user word costs as a part, in the vocabulary's half bits.
const USER_PART: u8 = 24;
/// Rarer words get a term for each character, since a query may well be cut otherwise.
const RAREST_SETTLED: u8 = 38;
const RAREST_CROSSING: u8 = 63;

#[derive(Debug, Default)]
pub struct InnerWords {
    /// For each length from two, the entry of the stretch that starts at each unit, or zero. Those that were not listed
    /// are stale.
    entries: Vec<u16>,
    /// How many units each length has room for.
    stride: usize,
    /// Where two units start that are a word. Only search mode has these three.
    pub known: Gaps,
    /// The same, if it is common and a query would leave it whole.
    pub settled: Gaps,
    /// Where two units start that a query would leave whole, though a cut lies between them. Only revision 2 has them.
    pub crossing: Gaps,
    /// Where in `entries` each listed stretch goes, and the halves of its key.
    listed: Vec<i32>,
    keys: [Vec<i32>; 2],
    lookups: Vec<Lookups>,
}

impl InnerWords {
    #[cold]
    fn grow(&mut self, units: usize) {
        let stride = (units + 1).next_multiple_of(64);
        self.entries.checked_resize((LONGEST - 1) * stride, 0);
        let room = self.entries.len() + 2 * LANES;
        self.keys.iter_mut().chain([&mut self.listed]).for_each(|list| list.checked_resize(room, 0));
        self.lookups.checked_resize(room / LANES, Lookups::default());
        self.stride = stride;
    }

    #[inline(always)]
    pub fn find<S: Kernels>(&mut self, simd: S, blocks: &Blocks, han: &Gaps, is_search: bool) {
        let Blocks { cutter, vocabulary, units, .. } = blocks;
        if self.stride <= units.len() {
            self.grow(units.len());
        }
        self.mark_crossings(blocks, han, is_search);
        let pairs = match cutter.pair_entries().filter(|_| !units.is_revised()) {
            // The method has read them anyway.
            Some(pairs) => {
                self.entries.iter_mut().zip(&pairs[..units.len()]).for_each(|(entry, &own)| *entry = own as u16 & 0xFF);
                0
            }
            None => self.list_pairs(simd, blocks, is_search),
        };
        let count = self.list_longer(blocks, pairs);
        // The spare lanes go to an entry that no stretch has.
        *window_mut(&mut self.listed, count) = [self.entries.len() as i32 - 1; LANES];
        let Self { entries, listed, keys: [low, high], lookups, .. } = self;
        let (entries, listed, lookups) =
            (&mut entries[..], listed.as_chunks::<LANES>().0, &mut lookups[..count.div_ceil(LANES)]);
        for (lookups, (low, high)) in lookups.iter_mut().zip(low.as_chunks().0.iter().zip(high.as_chunks().0)) {
            *lookups = vocabulary.start(simd, Keys::of_halves(simd, [simd.load(low), simd.load(high)]));
        }
        vocabulary.read_rows(
            simd,
            lookups,
            #[inline(always)]
            |row, found| {
                listed[row].iter().zip(found).for_each(|(&at, entry)| entries[at as usize] = entry as u16);
            },
        );
        self.sort_pairs(simd, units.len(), is_search);
    }

    /// Puts the Han characters on either side of each doubtful cut into `crossing`, which [`Self::sort_pairs`] thins.
    #[inline(always)]
    fn mark_crossings(&mut self, Blocks { cutter, units, cuts, .. }: &Blocks, han: &Gaps, is_search: bool) {
        self.crossing.reset(units.len());
        if is_search && units.rules() == Rules::Two {
            cutter.doubtful_cuts(&mut self.crossing);
            // The block's last cut may have no token after it yet.
            let end = cuts.at_or_before(units.len()).unwrap_or(0).saturating_sub(1);
            for first in (0..=units.len()).step_by(64) {
                let is_followed = u64::MAX.unbounded_shr((first + 64).saturating_sub(end) as u32);
                let across = self.crossing.window(first + 1) & cuts.window(first + 1) & is_followed;
                self.crossing.words_mut()[first / 64] = across & han.window(first) & han.window(first + 1);
            }
        }
    }

    /// Returns how many it listed. Fine mode has no use for a pair that is a whole token.
    #[inline(always)]
    fn list_pairs<S: Kernels>(&mut self, simd: S, Blocks { units, cuts, .. }: &Blocks, is_search: bool) -> usize {
        let mut count = 0;
        for (first, &across) in (0..units.len()).step_by(64).zip(self.crossing.words()) {
            let skipped = if is_search { 0 } else { cuts.window(first) & cuts.window(first + 2) };
            let wanted = !cuts.window(first + 1) & units.live_from(first) & !skipped | across;
            for at in (first..units.len()).step_by(LANES).take(4) {
                let (mask, symbols) =
                    ((wanted >> (at - first)) as u16, window::<_, { LANES + 1 }>(units.padded_symbols(), at));
                let (own, next) = (simd.widen_symbols(window(symbols, 0)), simd.widen_symbols(window(symbols, 1)));
                simd.compress(mask, ramp(simd, at as i32, 1), window_mut(&mut self.listed, count));
                simd.compress(mask, simd.add(own, simd.shift_all_left(next, 16)), window_mut(&mut self.keys[0], count));
                *window_mut(&mut self.keys[1], count) = [0; LANES];
                count += mask.count_ones() as usize;
            }
        }
        count
    }

    /// Goes on with a list of `count`, and returns its new length.
    #[inline(always)]
    fn list_longer(&mut self, Blocks { units, cuts, .. }: &Blocks, mut count: usize) -> usize {
        for first in (0..units.len()).step_by(64) {
            let mut within = !cuts.window(first + 1) & units.live_from(first);
            for length in 3..=LONGEST {
                within &= !cuts.window(first + length - 1);
                if within == 0 {
                    break;
                }
                for start in bits(within).map(|bit| first + bit) {
                    let key = key::symbols_at(units.padded_symbols(), start..start + length);
                    (self.keys[0][count], self.keys[1][count]) = (key as i32, (key >> 32) as i32);
                    self.listed[count] = self.place(start, length) as i32;
                    count += 1;
                }
            }
        }
        count
    }

    #[inline(always)]
    fn sort_pairs<S: Kernels>(&mut self, simd: S, units: usize, is_search: bool) {
        self.known.reset(units);
        self.settled.reset(units);
        let sets = self.known.words_mut().iter_mut().zip(self.settled.words_mut()).zip(self.crossing.words_mut());
        for (((known, settled), crossing), pairs) in sets.zip(self.entries.as_chunks().0).filter(|_| is_search) {
            let [untrained, trained] = Rarity::whole_alone(RAREST_SETTLED);
            *settled = within_64(simd, pairs, untrained) | within_64(simd, pairs, trained);
            let [untrained, trained] = Rarity::whole_alone(RAREST_CROSSING);
            *crossing &= within_64(simd, pairs, untrained) | within_64(simd, pairs, trained);
            *known = !within_64(simd, pairs, 0..=0);
        }
    }

    /// Lets the user's words count as known inside `word`, and takes out those that they forbid or split.
    pub fn overrule(&mut self, dictionaries: &[Dictionary], text: &[u8], units: &Units, word: Range<usize>) {
        for start in word.clone() {
            for length in 2..=LONGEST.min(word.end - start).min(word.len() - 1) {
                if let Some((_, rule)) = look_up(dictionaries, text, units, start..start + length) {
                    let place = self.place(start, length);
                    self.entries[place] =
                        if rule.allows_token() { Rarity::new(USER_PART, false, false).0.into() } else { 0 };
                }
            }
        }
    }

    #[inline(always)]
    fn place(&self, start: usize, length: usize) -> usize {
        (length - 2) * self.stride + start
    }

    /// The entry of two to [`LONGEST`] units within a token, if they are a word.
    #[inline(always)]
    pub fn entry(&self, start: usize, length: usize) -> Option<Rarity> {
        let entry = self.entries[self.place(start, length)] as u8;
        (entry != 0).then_some(Rarity(entry))
    }

    /// Bit `n` is set if the `n` units from `start` are a word that ends by `end`, which is within their token.
    #[inline(always)]
    pub fn lengths(&self, start: usize, end: usize) -> u64 {
        (2..=(end - start).min(LONGEST))
            .fold(0, |found, length| found | u64::from(self.entry(start, length).is_some()) << length)
    }
}
