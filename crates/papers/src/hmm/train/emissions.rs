//! Estimating how likely each word, character and suffix is under a tag and a neighbour's tag.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use duanci_core::model::{KeyTable, PartWriter, key};
use rustc_hash::FxHashMap;

use super::transitions::TagCounts;
use super::{Settings, smooth, to_score, trust};
use crate::common::train::Example;
use crate::hmm::choices::MOST_CHOICES;
use crate::hmm::records::write_record;
use crate::hmm::spelling;

/// How often a character is taken to have occurred with a tag that it never had.
const UNSEEN_COUNT: f64 = 0.1;

/// A word or a piece of its spelling, as it occurred once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    key: u64,
    tag: u16,
    /// The tags on the left and on the right.
    neighbours: [u16; 2],
}

/// The probability of one key under one tag.
#[derive(Clone, Debug, Default)]
struct Estimate {
    count: u32,
    /// Beside a tag that `sides` lacks.
    elsewhere: f64,
    sides: [BTreeMap<u16, f64>; 2],
}

type ByTag = BTreeMap<u16, Estimate>;

pub fn write(part: &mut PartWriter, examples: &[&Example<'_>], counts: &TagCounts, settings: &Settings) {
    let tokens = || {
        examples.iter().flat_map(|example| {
            let words = example.words.words();
            let tag = |word: usize| example.tags.get(word).copied().unwrap_or(settings.tags as u16);
            (0..words.len()).map(move |word| {
                let neighbours = [tag(word.wrapping_sub(1)), tag(word + 1)];
                (words, word, Event { key: key::word(&words, word), tag: tag(word), neighbours })
            })
        })
    };
    let mut records = Vec::new();
    let (mut entries, mut frequencies) = (Vec::new(), FxHashMap::default());
    for (key, mut estimates) in estimates(&mut tokens().map(|token| token.2).collect::<Vec<_>>(), counts) {
        frequencies.insert(key, total(&estimates));
        keep_commonest(&mut estimates);
        entries.push((key, [write_entry(&mut records, &estimates, settings)]));
    }
    KeyTable::write(part, "words", entries);

    // A corpus with no rare word still has rarest ones.
    let rare = frequencies.values().copied().min().unwrap_or(0).max(settings.rare);
    let (mut events, mut shorter) = (Vec::new(), FxHashMap::default());
    for (words, word, event) in tokens().filter(|token| frequencies[&token.2.key] <= rare) {
        let mut add = |key: u64| events.push(Event { key, ..event });
        add(spelling::ANY_WORD);
        add(spelling::shape(&words, word));
        if settings.suffix_length == 0 {
            words.symbols_of(word).iter().for_each(|&symbol| add(spelling::character(symbol)));
        }
        let mut previous = None;
        for key in spelling::suffixes(&words, word, settings.suffix_length as usize) {
            add(key);
            shorter.extend(previous.replace(key).map(|previous| (key, previous)));
        }
    }
    let spellings: BTreeMap<u64, ByTag> = estimates(&mut events, counts).collect();
    let entry = |&key: &u64| (key, [write_entry(&mut records, &interpolated(key, &spellings, &shorter), settings)]);
    KeyTable::write(part, "spellings", spellings.keys().map(entry));
    let unseen = |tag: u16| to_score((UNSEEN_COUNT / f64::from(counts.single(tag).max(1))).ln());
    let tags = if settings.counts_unseen { settings.tags as u16 } else { 0 };
    part.array("unseen", &(0..tags).map(unseen).collect::<Vec<_>>());
    part.array("records", &records);
    part.value("suffix_length", settings.suffix_length);
}

/// The smoothed estimates of each key, in the order of the keys.
fn estimates(events: &mut [Event], counts: &TagCounts) -> impl Iterator<Item = (u64, ByTag)> {
    let estimate = |same: &[Event]| {
        let (tag, count) = (same[0].tag, same.len() as u32);
        let alone = f64::from(count) / f64::from(counts.single(tag));
        let sides = [0, 1].map(|side| {
            let mut neighbours: Vec<u16> = same.iter().map(|event| event.neighbours[side]).collect();
            neighbours.sort_unstable();
            let beside = |run: &[u16]| {
                let total = if side == 0 { counts.pair(run[0], tag) } else { counts.pair(tag, run[0]) };
                (run[0], smooth(run.len() as u32, total, alone))
            };
            neighbours.chunk_by(|a, b| a == b).map(beside).collect()
        });
        (tag, Estimate { count, elsewhere: smooth(0, 1, alone), sides })
    };
    events.sort_unstable_by_key(|event| (event.key, event.tag));
    let by_tag = move |same: &[Event]| (same[0].key, same.chunk_by(|a, b| a.tag == b.tag).map(estimate).collect());
    events.chunk_by(|a, b| a.key == b.key).map(by_tag)
}

fn total(estimates: &ByTag) -> u32 {
    estimates.values().map(|estimate| estimate.count).sum()
}

fn keep_commonest(estimates: &mut ByTag) {
    if estimates.len() > MOST_CHOICES {
        let mut tags: Vec<u16> = estimates.keys().copied().collect();
        tags.sort_by_key(|tag| Reverse(estimates[tag].count));
        estimates.retain(|tag, _| tags[..MOST_CHOICES].contains(tag));
    }
}

/// The weighted sum of a suffix's estimates and those of the shorter ones. Any other key's are its own.
fn interpolated(key: u64, all: &BTreeMap<u64, ByTag>, shorter: &FxHashMap<u64, u64>) -> ByTag {
    let own = &all[&key];
    let Some(&lower) = shorter.get(&key) else {
        return own.clone();
    };
    let (mut mixed, trust, unseen) = (interpolated(lower, all, shorter), trust(total(own)), Estimate::default());
    // Whatever was seen with a suffix was seen with the shorter ones, so they have every tag and neighbour.
    for (tag, estimate) in &mut mixed {
        let own = own.get(tag).unwrap_or(&unseen);
        let mix = |lower: &mut f64, own: f64| *lower = trust * own + (1.0 - trust) * *lower;
        mix(&mut estimate.elsewhere, own.elsewhere);
        for (side, own_side) in estimate.sides.iter_mut().zip(&own.sides) {
            side.iter_mut().for_each(|(beside, lower)| mix(lower, *own_side.get(beside).unwrap_or(&own.elsewhere)));
        }
    }
    mixed
}

/// Appends an entry, and returns where it starts.
fn write_entry(records: &mut Vec<i16>, estimates: &ByTag, settings: &Settings) -> u32 {
    let start = records.len() as u32;
    records.push(estimates.len() as i16);
    for (&tag, estimate) in estimates {
        let sides = [(0, settings.lambda), (1, 1.0 - settings.lambda)].map(|(side, weight)| {
            let bonus =
                |(&beside, chance): (&u16, &f64)| (beside, to_score(weight * (chance / estimate.elsewhere).ln()));
            estimate.sides[side].iter().map(bonus).collect()
        });
        write_record(records, settings.tags + 1, tag, to_score(estimate.elsewhere.ln()), sides);
    }
    start
}
