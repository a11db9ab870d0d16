//! The compact tagger: the constraints are compiled into a lexicon, and only ambiguous words are scored.
//!
//! A row is a byte for each tag, and fills a cache line. The loops over rows have a fixed length,
//! so each becomes a few of the back end's vector instructions.

use std::hint::select_unpredictable;

use bytemuck::{Pod, Zeroable, cast};
use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Array, KeyTable, Part, Place, key};
use duanci_core::simd::{Engine, Kernels, dispatch, prefetch};
use duanci_core::text::Words;

use super::entry::{self, CANDIDATES, Entry, Identity, PAIRS, Window, row};
use super::guesser::Guesser;
use super::pairs::{GROUP, Pairs};
use crate::common::{FREE, Input, Labeller};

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
    guesser: Guesser<W>,
    engine: Engine,
    scratch: Scratch,
}

struct Tables<const W: usize> {
    tags: usize,
    settings: Settings,
    lexicon: KeyTable<3>,
    context: Array<[i8; W]>,
    pairs: Pairs,
    /// `W` rows by the tag before a word, `W` by the tag after it, and one of zeros.
    transitions: Array<[i8; W]>,
}

/// It only grows, and each pass overwrites what it needs.
#[derive(Default)]
struct Scratch {
    slots: Vec<Place>,
    entries: Vec<Entry>,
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
            context: part.array("context")?,
            pairs: Pairs::open(part)?,
            transitions: part.array_of("transitions", 2 * W + 1)?,
        };
        Ok(Self { guesser: Guesser::open(part, tables.settings.reach)?, tables, engine, scratch: Scratch::default() })
    }
}

impl<const W: usize> Labeller for Compact<W> {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        let Self { tables, guesser, scratch, engine } = self;
        if scratch.slots.len() < tags.len() {
            scratch.grow(tags.len());
            guesser.prepare();
        }
        let (words, Scratch { slots, entries, pending, .. }) = (&input.words, &mut *scratch);
        let (entries, edge) =
            (&mut entries[..tags.len() + 2 * PADDING], Entry::fixed(tables.tags as u8, Identity::EDGE));
        entries[..PADDING].fill(edge);
        entries[PADDING + tags.len()..].fill(edge);
        let own = &mut entries[PADDING..][..tags.len()];

        // Each pass is a short loop with no branch on what it loads, so that its cache misses overlap.
        dispatch!(*engine, |_simd| locate(&tables.lexicon, words, &mut slots[..own.len()]));
        let unknown = read(&tables.lexicon, slots, own, pending);
        dispatch!(*engine, |_simd| for &word in unknown {
            own[word as usize] = guesser.entry(&tables.lexicon, words, word as usize);
        });
        let ambiguous = settle(own, tags, pending).len();
        dispatch!(*engine, |simd| tables.choose(simd, scratch, ambiguous, tags));
        let last = tables.tags as u16 - 1;
        tags.iter_mut().for_each(|tag| *tag = last.min(*tag));
    }
}

impl Scratch {
    #[cold]
    fn grow(&mut self, words: usize) {
        self.slots.checked_resize(words, Place::default());
        self.entries.checked_resize(words + 2 * PADDING, Entry::zeroed());
        self.pending.checked_resize(words, 0);
        self.fetched.checked_resize(words + GROUP, [0; PAIRS]);
        self.scores.checked_resize(words, [0; CANDIDATES]);
        self.places.checked_resize(words, 0);
        self.links.checked_resize(words, 0);
        self.from.checked_resize(words, [0; CANDIDATES]);
    }
}

impl<const W: usize> Tables<W> {
    /// Tags the `count` ambiguous words that are pending.
    #[inline(always)]
    fn choose<S: Kernels>(&self, simd: S, scratch: &mut Scratch, count: usize, tags: &mut [u16]) {
        let Scratch { entries, pending, fetched, scores, places, links, from, .. } = scratch;
        let (entries, ambiguous) = (&entries[..], &pending[..count]);
        let (scores, places) = (&mut scores[..ambiguous.len()], &mut places[..ambiguous.len()]);
        self.fetch(entries, ambiguous, fetched);
        Pairs::check(simd, &mut fetched[..count.next_multiple_of(GROUP)]);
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
            tags[word as usize] = candidates[usize::from(place) % CANDIDATES].into();
        }
    }

    /// Loads the slots of each word's pairs, and asks for its neighbours' rows.
    #[inline(never)]
    fn fetch(&self, entries: &[Entry], words: &[u32], fetched: &mut [[u32; PAIRS]]) {
        let (fetch, context, classes) = (self.pairs.fetcher(), &self.context[..], self.settings.classes.into());
        for (&word, fetched) in words.iter().zip(fetched) {
            let window = window(around(entries, word));
            let [.., left, right] = entry::context_rows(&window, classes);
            prefetch(context, left);
            prefetch(context, right);
            *fetched = fetch(entry::pair_keys(&window));
        }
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

#[inline(always)]
fn locate(lexicon: &KeyTable<3>, words: &Words<'_>, slots: &mut [Place]) {
    let (lexicon, words) = (lexicon.locator(), words.slice(0..slots.len()));
    for (word, slot) in slots.iter_mut().enumerate() {
        *slot = lexicon.locate(key::word(&words, word));
    }
}

/// Copies each word's slot, and lists the words that it does not hold.
#[inline(never)]
fn read<'a>(lexicon: &KeyTable<3>, slots: &[Place], entries: &mut [Entry], unknown: &'a mut [u32]) -> &'a [u32] {
    let copy = |(&place, entry): (&Place, &mut Entry)| {
        let (is_stored, &slot) = lexicon.read(place);
        *entry = cast(slot);
        !is_stored
    };
    select(unknown, slots.iter().zip(entries).map(copy))
}

/// Gives each word its fixed tag or its first candidate, and lists the words that have more.
#[inline(never)]
fn settle<'a>(entries: &mut [Entry], tags: &mut [u16], ambiguous: &'a mut [u32]) -> &'a [u32] {
    let settle = |(entry, tag): (&mut Entry, &mut u16)| {
        let fixed = u32::from(*tag as u8) * 0x0101_0101;
        entry.tags = select_unpredictable(*tag == FREE, u32::from_le_bytes(entry.tags), fixed).to_le_bytes();
        *tag = entry.tags[0].into();
        entry.is_ambiguous()
    };
    select(ambiguous, entries.iter_mut().zip(tags).map(settle))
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

#[cfg(test)]
mod tests;
