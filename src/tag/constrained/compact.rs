//! The compact tagger: the constraints are compiled into a lexicon, and only ambiguous words are scored.
//!
//! A row is a byte for each tag, and fills a cache line. The loops over rows have a fixed length,
//! so each becomes a few of the back end's vector instructions.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable, cast};

use super::entry::{self, CANDIDATES, EDGE_CLASS, Entry, Identity, PAIRS, Window};
use super::pairs::Pairs;
use super::spelling::Spelling;
use crate::error::Result;
use crate::model::{Array, KeyTable, Part, key};
use crate::simd::{Engine, dispatch};
use crate::tag::method::{FREE, Input, Labeller};
use crate::text::Words;
use crate::text::symbol::LETTER;

pub const NAME: &str = "compact";
const NARROW: usize = 64;
const WIDE: usize = 256;
/// A tag is a byte, and one more value stands for the sentence's edge.
pub const MOST_TAGS: usize = WIDE - 1;
/// Entries for the edge that pad each end of a sentence.
const PADDING: usize = 2;

/// The length of a row.
pub const fn width(tags: usize) -> usize {
    if tags < NARROW { NARROW } else { WIDE }
}

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Settings {
    pub classes: u16,
    /// A rare word's candidates are the tags that score within this much of its best.
    pub reach: u16,
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    if tags > MOST_TAGS {
        return Err(part.damaged("features", format_args!("the compact ones take at most {MOST_TAGS} tags")));
    }
    Ok(match width(tags) {
        NARROW => Box::new(Compact::<NARROW>::open(part, tags, engine)?),
        _ => Box::new(Compact::<WIDE>::open(part, tags, engine)?),
    })
}

/// One thread's tagger, for rows of `W` bytes.
struct Compact<const W: usize> {
    tables: Tables<W>,
    engine: Engine,
    scratch: Scratch,
}

struct Tables<const W: usize> {
    tags: usize,
    settings: Settings,
    lexicon: KeyTable<3>,
    /// The class of an unknown word, by its morph.
    morphs: KeyTable<1>,
    /// The number of each spelling feature's row. Row 0 is zeros.
    spelling: KeyTable<1>,
    spelling_rows: Array<[i8; W]>,
    /// What a favourable context adds to each tag, for choosing candidates without one.
    prior: Array<i16>,
    context: Array<[i8; W]>,
    pairs: Pairs,
    /// `W` rows by the tag before a word, `W` by the tag after it, and one of zeros.
    transitions: Array<[i8; W]>,
}

/// It only grows, and each pass overwrites what it needs.
#[derive(Default)]
struct Scratch {
    keys: Vec<u64>,
    entries: Vec<Entry>,
    unknown: Vec<bool>,
    /// Words that need more work: first the unknown ones, then the ambiguous ones.
    pending: Vec<u32>,
    /// The rest have an item for each ambiguous word.
    fetched: Vec<[u32; PAIRS]>,
    scores: Vec<[i32; CANDIDATES]>,
    places: Vec<u8>,
    /// The ambiguous words that another follows directly, and their best place before each of its candidates.
    links: Vec<u32>,
    from: Vec<[u8; CANDIDATES]>,
}

impl<const W: usize> Compact<W> {
    fn open(part: &Part, tags: usize, engine: Engine) -> Result<Self> {
        let tables = Tables {
            tags,
            settings: part.value("settings")?,
            lexicon: KeyTable::open(part, "lexicon")?,
            morphs: KeyTable::open(part, "morphs")?,
            spelling: KeyTable::open(part, "spelling")?,
            spelling_rows: part.array("spelling_rows")?,
            prior: part.array_of("prior", W)?,
            context: part.array("context")?,
            pairs: Pairs::open(part)?,
            transitions: part.array_of("transitions", 2 * W + 1)?,
        };
        Ok(Self { tables, engine, scratch: Scratch::default() })
    }
}

impl<const W: usize> Labeller for Compact<W> {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        let Self { tables, scratch, engine } = self;
        if scratch.keys.len() < tags.len() {
            scratch.grow(tags.len());
        }
        dispatch!(*engine, |_simd| tables.label(&input.words, scratch, tags));
    }
}

impl Scratch {
    #[cold]
    fn grow(&mut self, words: usize) {
        self.keys.resize(words, 0);
        self.entries.resize(words + 2 * PADDING, Entry::zeroed());
        self.unknown.resize(words, false);
        self.pending.resize(words, 0);
        self.fetched.resize(words, [0; PAIRS]);
        self.scores.resize(words, [0; CANDIDATES]);
        self.places.resize(words, 0);
        self.links.resize(words, 0);
        self.from.resize(words, [0; CANDIDATES]);
    }
}

impl<const W: usize> Tables<W> {
    /// Each pass is a short loop with no branch on what it loads, so that its cache misses overlap.
    #[inline(always)]
    fn label(&self, words: &Words<'_>, scratch: &mut Scratch, tags: &mut [u16]) {
        let Scratch { keys, entries, unknown, pending, fetched, scores, places, links, from } = scratch;
        let length = tags.len();
        let (keys, unknown) = (&mut keys[..length], &mut unknown[..length]);
        let entries = &mut entries[..length + 2 * PADDING];
        let edge = Entry::fixed(self.tags as u8, Identity::EDGE);
        entries[..PADDING].fill(edge);
        entries[PADDING + length..].fill(edge);
        let own = &mut entries[PADDING..][..length];

        let words = &words.slice(0..length);
        for (word, key) in keys.iter_mut().enumerate() {
            *key = word_key(words, word);
        }
        look_up(&self.lexicon, keys, own, unknown);
        for &word in select(pending, unknown.iter().copied()) {
            own[word as usize] = self.guess(words, word as usize);
        }
        let last_tag = self.tags as u16 - 1;
        let settle = |(entry, tag): (&mut Entry, &mut u16)| {
            if *tag != FREE {
                entry.tags = [*tag as u8; CANDIDATES];
            }
            *tag = last_tag.min(entry.tags[0].into());
            entry.is_ambiguous()
        };
        let ambiguous = select(pending, own.iter_mut().zip(tags.iter_mut()).map(settle));

        let (scores, places) = (&mut scores[..ambiguous.len()], &mut places[..ambiguous.len()]);
        fetch_pairs(&self.pairs, entries, ambiguous, fetched);
        Pairs::check(&mut fetched[..ambiguous.len()]);
        self.score(entries, ambiguous, fetched, scores);

        // Exact Viterbi is needed only where two ambiguous words meet.
        let links = select(links, ambiguous.windows(2).map(|pair| pair[0] + 1 == pair[1]));
        for (&link, from) in links.iter().zip(from.iter_mut()) {
            let [_, _, first, second, _] = around(entries, ambiguous[link as usize]);
            *from = self.step(first, second, &mut scores[link as usize..][..2].as_chunks_mut().0[0]);
        }
        for (place, scores) in places.iter_mut().zip(scores.iter()) {
            let [a, b, c, d] = *scores;
            *place = place_of(marked(a, 0).max(marked(b, 1)).max(marked(c, 2)).max(marked(d, 3)));
        }
        for (&link, from) in links.iter().zip(from.iter()).rev() {
            places[link as usize] = from[usize::from(places[link as usize + 1]) % CANDIDATES];
        }
        for (&word, &place) in ambiguous.iter().zip(places.iter()) {
            let candidates = &entries[PADDING + word as usize].tags;
            tags[word as usize] = last_tag.min(candidates[usize::from(place) % CANDIDATES].into());
        }
    }

    /// The entry of a word that the lexicon lacks.
    #[inline(always)]
    fn guess(&self, words: &Words<'_>, word: usize) -> Entry {
        let spelling = Spelling::of(words, word);
        let mut relatives = [EDGE_CLASS; 2];
        for (class, key) in relatives.iter_mut().zip(spelling.relatives(words, word)) {
            let (is_known, &slot) = self.lexicon.probe(key);
            *class = select_unpredictable(is_known, cast::<_, Entry>(slot).identity.class(), EDGE_CLASS);
        }
        let (has_class, &[class]) = self.morphs.probe(spelling.morph());
        let class = select_unpredictable(has_class, class as u16, spelling.shape());
        let (mut slots, mut count) = ([(false, 0); 16], 0);
        entry::for_each_rare_feature(
            &spelling,
            relatives,
            false,
            #[inline(always)]
            |key| {
                let (is_stored, &[number]) = self.spelling.probe(key);
                slots[count] = (is_stored, number);
                count += 1;
            },
        );
        let mut sums = [0_i16; W];
        for &(is_stored, number) in &slots[..count] {
            let row = row(&self.spelling_rows, select_unpredictable(is_stored, number, 0) as usize);
            for tag in 0..W {
                sums[tag] += i16::from(row[tag]);
            }
        }
        let identity = Identity::new(class, class, spelling.shape());
        Entry::likeliest(&sums, &self.prior[..W], self.tags, self.settings.reach, identity)
    }

    /// Scores each candidate by all but its transitions to ambiguous neighbours. The sum of the rows saturates.
    #[inline(always)]
    fn score(&self, entries: &[Entry], words: &[u32], fetched: &[[u32; PAIRS]], scores: &mut [[i32; CANDIDATES]]) {
        let (context, transitions) = (&self.context[..], &self.transitions[..2 * W + 1]);
        let classes = self.settings.classes.into();
        for ((&word, &fetched), scores) in words.iter().zip(fetched).zip(scores) {
            let entries @ [_, previous, own, next, _] = around(entries, word);
            let before = select_unpredictable(previous.is_ambiguous(), 2 * W, usize::from(previous.tags[0]) % W);
            let after = select_unpredictable(next.is_ambiguous(), 2 * W, W + usize::from(next.tags[0]) % W);
            let [a, b, c, d, e] = entry::context_rows(&window(entries), classes);
            let rows = [row(context, a), row(context, b), row(context, c), row(context, d), row(context, e)];
            let (before, after, mut sums) = (&transitions[before], &transitions[after], [0_i8; W]);
            for tag in 0..W {
                let sum = before[tag].saturating_add(after[tag]).saturating_add(rows[0][tag]);
                let sum = sum.saturating_add(rows[1][tag]).saturating_add(rows[2][tag]);
                sums[tag] = sum.saturating_add(rows[3][tag]).saturating_add(rows[4][tag]);
            }
            let pairs = Pairs::sum(fetched);
            for place in 0..CANDIDATES {
                let context = sums[usize::from(own.tags[place]) % W];
                scores[place] = i32::from(context) + i32::from(pairs[place]) - i32::from(own.penalties[place]);
            }
        }
    }

    /// Carries the scores of a word on to the next, and returns where each best way came from.
    #[inline(always)]
    fn step(&self, first: &Entry, second: &Entry, [ways, scores]: &mut [[i32; CANDIDATES]; 2]) -> [u8; CANDIDATES] {
        let (transitions, mut best, mut from) = (&self.transitions[..W], [i32::MIN; CANDIDATES], [0; CANDIDATES]);
        for source in 0..CANDIDATES {
            let row = &transitions[usize::from(first.tags[source]) % W];
            // Only differences matter, and they stay small however long the chain is.
            let way = ways[source] - ways[0];
            for (best, &tag) in best.iter_mut().zip(&second.tags) {
                *best = marked(way + i32::from(row[usize::from(tag) % W]), source).max(*best);
            }
        }
        for place in 0..CANDIDATES {
            scores[place] += best[place] >> 2;
            from[place] = place_of(best[place]);
        }
        from
    }
}

/// A score with its place in two low bits, inverted: one maximum gives both, and a tie the earlier place.
#[inline(always)]
fn marked(score: i32, place: usize) -> i32 {
    score << 2 | (3 - place as i32)
}

#[inline(always)]
fn place_of(marked: i32) -> u8 {
    !marked as u8 & 3
}

/// Out of line, the compiler knows that the stores leave the table alone, and keeps it in registers.
#[inline(never)]
fn look_up(lexicon: &KeyTable<3>, keys: &[u64], entries: &mut [Entry], unknown: &mut [bool]) {
    for ((&key, entry), unknown) in keys.iter().zip(entries).zip(unknown) {
        let (is_stored, &slot) = lexicon.probe(key);
        (*unknown, *entry) = (!is_stored, cast(slot));
    }
}

#[inline(never)]
fn fetch_pairs(pairs: &Pairs, entries: &[Entry], words: &[u32], fetched: &mut [[u32; PAIRS]]) {
    for (&word, fetched) in words.iter().zip(fetched) {
        let keys = entry::pair_keys(&window(around(entries, word)));
        for pair in 0..PAIRS {
            fetched[pair] = pairs.fetch(keys[pair]);
        }
    }
}

/// [`key::word`], with no branch on the length of a word of up to four units.
#[inline(always)]
fn word_key(words: &Words<'_>, word: usize) -> u64 {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let units = words.units_of(word);
    if let Some(&[a, b, c, d]) = words.symbols.get(units.start..units.start + 4)
        && let length @ 1..=4 = units.end.wrapping_sub(units.start)
    {
        let packed = u64::from(a) | u64::from(b) << 16 | u64::from(c) << 32 | u64::from(d) << 48;
        let packed = packed & u64::MAX >> (64 - 16 * length);
        // The symbols of letters share their high byte. Only a unit that has it is zero here, and borrows.
        let differs = (packed ^ (u64::from(LETTER) * EACH)) >> 8 & (0xFF * EACH);
        if differs.wrapping_sub(EACH) & (0x8000 * EACH) == 0 {
            return packed;
        }
    }
    key::word(words, word)
}

/// The indices at which `wanted` is true.
#[inline(always)]
fn select(indices: &mut [u32], wanted: impl Iterator<Item = bool>) -> &[u32] {
    let mut count = 0;
    for (index, is_wanted) in wanted.enumerate() {
        indices[count] = index as u32;
        count += usize::from(is_wanted);
    }
    &indices[..count]
}

#[inline(always)]
fn around(entries: &[Entry], word: u32) -> &[Entry; 5] {
    &entries[word as usize..word as usize + 5].as_chunks().0[0]
}

#[inline(always)]
fn window([a, b, c, d, e]: &[Entry; 5]) -> Window {
    [a.identity, b.identity, c.identity, d.identity, e.identity]
}

/// A row, or zeros in a damaged table.
#[inline(always)]
fn row<const W: usize>(table: &[[i8; W]], number: usize) -> &[i8; W] {
    table.get(number).unwrap_or(const { &[0; W] })
}

#[cfg(all(test, feature = "cli"))]
mod tests;
