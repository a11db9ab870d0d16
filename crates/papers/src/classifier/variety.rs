//! Accessor variety: how many different characters come before a string or after it, whichever is
//! fewer. A string that occurs in many surroundings is likely a word.

use std::ops::RangeInclusive;

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Part, Place, key};

const SHORTEST: usize = 2;
const LONGEST: usize = 6;
pub const LENGTHS: RangeInclusive<usize> = SHORTEST..=LONGEST;

/// The base-2 logarithm of each string's variety, where that is not zero.
pub struct Variety(KeyTable<1>);

/// The level of the string of each length that starts at each character.
#[derive(Default)]
pub struct Levels {
    levels: Vec<[u8; LONGEST + 1 - SHORTEST]>,
    /// Scratch for the lookups.
    places: Vec<Place>,
}

impl Levels {
    /// Zero for a string that is not within the sequence.
    #[inline(always)]
    pub fn get(&self, start: usize, length: usize) -> u64 {
        self.levels.get(start).map_or(0, |levels| levels[length - SHORTEST].into())
    }
}

impl Variety {
    pub fn open(part: &Part) -> Result<Option<Self>> {
        part.has("variety.slots").then(|| KeyTable::open(part, "variety").map(Self)).transpose()
    }

    pub fn measure(&self, symbols: &[u16], Levels { levels, places }: &mut Levels) {
        levels.clear();
        levels.checked_resize(symbols.len(), Default::default());
        for length in LENGTHS {
            places.clear();
            places.checked_extend(symbols.windows(length).map(|string| self.0.locate(key::symbols(string))));
            for (&place, levels) in places.iter().zip(&mut *levels) {
                let (found, &[level]) = self.0.read(place);
                levels[length - SHORTEST] = level as u8 * u8::from(found);
            }
        }
    }

    /// Counts the varieties in `text`, which has an edge before and after each line.
    pub fn write(part: &mut duanci_core::model::PartWriter, text: &[u16]) {
        let mut entries = Vec::new();
        for length in LENGTHS {
            let [before, after] = [0, length + 1].map(|side| {
                let within = |window: &&[u16]| !window[1..=length].contains(&duanci_core::text::symbol::EDGE);
                let sighting = |window: &[u16]| (key::symbols(&window[1..=length]), window[side]);
                let mut seen: Vec<(u64, u16)> = text.windows(length + 2).filter(within).map(sighting).collect();
                seen.sort_unstable();
                seen.dedup();
                seen.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.len().ilog2())).collect::<Vec<_>>()
            });
            let levels = before.into_iter().zip(after).map(|((key, before), (_, after))| (key, [before.min(after)]));
            entries.checked_extend(levels.filter(|entry| entry.1 != [0]));
        }
        KeyTable::write(part, "variety", entries);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use duanci_core::model::PartWriter;
    use duanci_core::text::symbol::EDGE;

    use super::*;

    #[test]
    fn levels_agree_with_a_plain_count() {
        let mut random = fastrand::Rng::with_seed(2);
        let line: Vec<u16> = (0..900).map(|_| 0x4E00 + random.u16(..4)).collect();
        let text = [&[EDGE], &line[..], &[EDGE]].concat();
        let (mut writer, mut levels) = (PartWriter::default(), Levels::default());
        Variety::write(&mut writer, &text);
        Variety::open(&writer.to_part().unwrap()).unwrap().unwrap().measure(&line, &mut levels);
        for length in LENGTHS {
            for (start, string) in line.windows(length).enumerate() {
                let around = || text.windows(length + 2).filter(|window| window[1..=length] == *string);
                let count = |side: usize| around().map(|window| window[side]).collect::<BTreeSet<_>>().len();
                assert_eq!(levels.get(start, length), u64::from(count(0).min(count(length + 1)).ilog2()));
            }
        }
    }
}
