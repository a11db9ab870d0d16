//! The second pass: what each occurrence of a candidate shows, and the verdict on it.

use duanci_core::error::memory::{Grow, filled, make_room};
use duanci_core::model::vocabulary::Vocabulary;
use duanci_core::segment::blocks::Blocks;
use duanci_core::text::bits;
use duanci_core::text::symbol::{EDGE, at, is_han};
use rustc_hash::FxHashMap;

use super::candidates::{COMMONEST_PIECE, Counts, LONGEST, RARE, Spelled, spelled, symbols_of};

/// What all occurrences of a string have shown, wherever the model's cuts lay.
#[derive(Clone, Copy, Default)]
pub struct Sighting {
    pub count: u32,
    /// Those that were one token, and those that were several whole ones.
    whole: u32,
    parted: u32,
    /// On each side: a bit for each character by its hash, and how often something else was there.
    neighbours: [(u64, u32); 2],
    /// The piece and the bytes of the first that was not one token, and the inner cuts of the first that was parted.
    pub first_cut: (u32, u32, u32),
    first_parting: (u32, u8),
}

impl Sighting {
    pub fn variety(&self) -> u32 {
        self.neighbours.iter().map(|(characters, breaks)| characters.count_ones() + breaks).min().unwrap_or(0)
    }

    fn add(&mut self, other: &Self) {
        if other.count > other.whole && (self.count == self.whole || other.first_cut < self.first_cut) {
            self.first_cut = other.first_cut;
        }
        if other.parted > 0 && (self.parted == 0 || other.first_parting.0 < self.first_parting.0) {
            self.first_parting = other.first_parting;
        }
        (self.count, self.whole, self.parted) =
            (self.count + other.count, self.whole + other.whole, self.parted + other.parted);
        for (own, other) in self.neighbours.iter_mut().zip(other.neighbours) {
            *own = (own.0 | other.0, own.1 + other.1);
        }
    }

    pub fn merged(mut these: Vec<Self>, those: Vec<Self>) -> Vec<Self> {
        these.iter_mut().zip(&those).for_each(|(this, that)| this.add(that));
        these
    }
}

/// The candidates, numbered first, and then all their beginnings and endings.
pub struct Watchlist {
    candidates: Vec<Spelled>,
    numbers: FxHashMap<Spelled, u32>,
    /// The number of each single character, and a bit by hash for each longer string, or beginning of one.
    singles: Vec<u32>,
    filter: Vec<u64>,
    tokens: u64,
}

const FILTER_BITS: u32 = 24;

#[inline(always)]
fn lengthened(hash: u32, symbol: u16) -> u32 {
    (hash.rotate_left(13) ^ u32::from(symbol)).wrapping_mul(0x9E37_79B1)
}

impl Watchlist {
    pub fn of(counts: Counts) -> Self {
        let (tokens, candidates, mut numbers) = (counts.tokens, counts.commonest(), FxHashMap::default());
        let (mut singles, mut filter) = (filled(u32::MAX, 0x10000), filled(0_u64, 1 << (FILTER_BITS - 6)));
        let parts = candidates
            .iter()
            .map(symbols_of)
            .flat_map(|word| (1..word.len()).flat_map(|joint| [&word[..joint], &word[joint..]]));
        for string in candidates.iter().map(symbols_of).chain(parts) {
            let next = numbers.len() as u32;
            make_room(&mut numbers, 1);
            let number = *numbers.entry(spelled(string)).or_insert(next);
            if let [only] = *string {
                singles[usize::from(only)] = number;
            }
            string.iter().fold(0, |hash, &symbol| {
                let bit = lengthened(hash, symbol) >> (32 - FILTER_BITS);
                filter[bit as usize / 64] |= 1 << (bit % 64);
                lengthened(hash, symbol)
            });
        }
        Self { candidates, numbers, singles, filter, tokens }
    }

    pub fn blank(&self) -> Vec<Sighting> {
        filled(Sighting::default(), self.numbers.len())
    }

    pub fn watch(&self, piece: usize, blocks: &Blocks, sightings: &mut [Sighting]) {
        let (symbols, offsets, cuts) = (blocks.units.symbols(), blocks.units.offsets(), &blocks.cuts);
        let symbols = &symbols[..cuts.at_or_before(symbols.len()).unwrap_or(0)];
        for (start, &first) in symbols.iter().enumerate() {
            if let Some(single) = sightings.get_mut(self.singles[usize::from(first)] as usize) {
                single.count += 1;
            }
            let mut hash = lengthened(0, first);
            for end in start + 2..=symbols.len().min(start + LONGEST) {
                hash = lengthened(hash, symbols[end - 1]);
                let bit = hash >> (32 - FILTER_BITS);
                if self.filter[bit as usize / 64] >> (bit % 64) & 1 == 0 {
                    break;
                }
                let Some(number) = self.numbers.get(&spelled(&symbols[start..end])).map(|&number| number as usize)
                else {
                    continue;
                };
                if number >= self.candidates.len() {
                    sightings[number].count += 1;
                    continue;
                }
                let inner = (cuts.window(start) & ((1 << (end - start)) - 2)) as u8;
                let is_bounded = cuts.contains(start) && cuts.contains(end);
                let side = |symbol: u16| if is_han(symbol) { (1 << (lengthened(0, symbol) >> 26), 0) } else { (0, 1) };
                sightings[number].add(&Sighting {
                    count: 1,
                    whole: (is_bounded && inner == 0).into(),
                    parted: (is_bounded && inner != 0).into(),
                    neighbours: [at(symbols, start as isize - 1), symbols.get(end).copied().unwrap_or(EDGE)].map(side),
                    first_cut: (piece as u32, offsets[start], offsets[end]),
                    first_parting: (piece as u32, inner),
                });
            }
        }
    }

    /// The candidates that are words, with their cohesion, those that would mend most first.
    pub fn judge<'a>(&self, sightings: &'a [Sighting], vocabulary: &Vocabulary) -> Vec<(&'a Sighting, f64)> {
        let count = |string: &[u16]| sightings[self.numbers[&spelled(string)] as usize].count;
        let mut words = Vec::new();
        for (word, sighting) in
            self.candidates.iter().map(symbols_of).zip(sightings).filter(|(_, own)| own.count > own.whole)
        {
            let rarer_parts = (1..word.len()).map(|joint| count(&word[..joint]).min(count(&word[joint..])));
            let cohesion = f64::from(sighting.count) / f64::from(rarer_parts.max().unwrap_or(1));
            let is_free = f64::from(sighting.variety()) >= f64::from(sighting.count).sqrt().clamp(3.0, 12.0);
            let is_bounded = 5 * (sighting.whole + sighting.parted) >= 2 * sighting.count;
            if is_free && is_bounded && self.is_word(word, sighting, cohesion, vocabulary) {
                words.checked_push((sighting, cohesion));
            }
        }
        let worth = |(sighting, cohesion): &(&Sighting, f64)| f64::from(sighting.count - sighting.whole) * cohesion;
        words.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        words
    }

    /// The list is meant to help unpruned, so a string that the model never leaves whole needs strong evidence:
    /// it must be no phrase of known words, and far commoner here than its pieces would make it.
    fn is_word(&self, word: &[u16], sighting: &Sighting, cohesion: f64, vocabulary: &Vocabulary) -> bool {
        let is_known = vocabulary.get(word).is_some();
        if vocabulary.cost(word) > RARE
            && sighting.whole >= 2
            && sighting.whole * if is_known { 3 } else { 8 } >= 2 * sighting.count
        {
            return cohesion >= 0.5;
        }
        let cuts = u64::from(sighting.first_parting.1) | 1 | 1 << word.len();
        let pieces = Vec::from_iter(bits(cuts).zip(bits(cuts & !1)).map(|(start, end)| &word[start..end]));
        let has_unknown = pieces.iter().any(|piece| vocabulary.get(piece).is_none());
        let costs = pieces.iter().map(|piece| vocabulary.cost(piece));
        let surprise =
            (f64::from(sighting.count) / self.tokens as f64).log2() + f64::from(costs.clone().sum::<u32>()) / 2.0;
        let (fewest, least_cohesion, least_surprise) = match word.len() {
            2 => (7, 0.5, 18.0),
            3 => (7, 0.6, 22.0),
            _ if has_unknown || pieces.iter().all(|piece| piece.len() == 1) => (12, 0.9, 30.0),
            _ => return false,
        };
        let has_long_word =
            pieces.iter().any(|piece| piece.len() > 2 && (word.len() > 3 || vocabulary.get(piece).is_some()));
        sighting.parted > 0
            && !has_long_word
            && costs.min().is_some_and(|cost| cost >= COMMONEST_PIECE + 4)
            && sighting.count >= fewest
            && cohesion >= least_cohesion
            && surprise >= least_surprise
    }
}
