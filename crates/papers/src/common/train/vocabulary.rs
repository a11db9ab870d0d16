//! Counting the words that a segmenter will know.

use duanci_core::cutter::Cutter;
use duanci_core::model::vocabulary::Rarity;
use duanci_core::text::{Gaps, Limits, Rules, Units, surnames};
use rustc_hash::FxHashMap;

use super::job::{Job, LexiconEntry};

/// A larger vocabulary would be mostly a corpus's slips, and would outweigh the method's tables.
const MOST_WORDS: usize = 330_000;

impl Job<'_> {
    /// The words of a segmenter that cuts as `cutter` does. Each is as likely as the likelier of corpus and lexicon makes it.
    pub fn vocabulary(&self, cutter: &mut dyn Cutter) -> Vec<(&[u16], Rarity)> {
        let mut counts: FxHashMap<&[u16], [u64; 2]> = FxHashMap::default();
        for words in self.train.iter().map(|example| example.words.words()) {
            (0..words.len()).for_each(|word| counts.entry(words.symbols_of(word)).or_default()[0] += 1);
        }
        // A longer word matters here as a part of a still longer one, which is rare, so it must be common to earn its room.
        let earns_room =
            |entry: &&LexiconEntry| entry.frequency >= [0, 0, 15, 100][entry.symbols.len().clamp(1, 4) - 1];
        for entry in self.lexicon.iter().filter(earns_room) {
            counts.entry(&entry.symbols).or_default()[1] += u64::from(entry.frequency);
        }
        // Fine mode parts a name that it does not know.
        if self.rules == Rules::Two {
            for entry in self.lexicon.iter().filter(|entry| entry.tag.as_deref() == Some("nr")) {
                if surnames::length_in(&entry.symbols).is_some() {
                    counts.remove(&entry.symbols[..]);
                }
            }
        }
        // A bare word list has no frequencies, and must not make its words look common.
        let totals = [0, 1].map(|source| counts.values().map(|count| count[source]).sum::<u64>().max(1_000_000) as f64);
        let (mut limits, mut cuts) = (Limits::default(), Gaps::default());
        let probability = |count: [u64; 2]| (count[0] as f64 / totals[0]).max(count[1] as f64 / totals[1]);
        let mut counts = Vec::from_iter(counts);
        counts.sort_unstable_by(|a, b| {
            probability(b.1).total_cmp(&probability(a.1)).then((a.0.len(), a.0).cmp(&(b.0.len(), b.0)))
        });
        counts.truncate(MOST_WORDS);
        let mut entry = |symbols: &[u16], count: [u64; 2]| {
            let whole_alone = symbols.len() == 2 && {
                let units = Units::from_symbols(symbols);
                units.rule_limits(&mut limits);
                cuts.reset(2);
                cutter.cut(&units, &limits, &mut cuts);
                !cuts.contains(1)
            };
            Rarity::new((-2.0 * probability(count).log2()).round() as u8, count[0] > 0, whole_alone)
        };
        counts.into_iter().map(|(symbols, count)| (symbols, entry(symbols, count))).collect()
    }
}
