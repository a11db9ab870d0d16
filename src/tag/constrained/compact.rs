//! The compact tagger: the constraints are compiled into a lexicon, and only ambiguous words are scored.

use bytemuck::{Pod, Zeroable, cast};

use super::entry::{self, CANDIDATES, EDGE_CLASS, Entry, Identity, PENALTY_UNIT};
use super::pairs::Pairs;
use super::spelling::Spelling;
use crate::error::Result;
use crate::model::{Array, KeyTable, Part, ScoreTable, key};
use crate::simd::{Engine, Simd, dispatch, rows};
use crate::tag::method::{FREE, Input, Labeller};
use crate::text::Words;
use crate::text::symbol::LETTER;

pub const NAME: &str = "compact";
/// A tag is a byte, and one more value stands for the sentence's edge.
pub const MOST_TAGS: usize = u8::MAX as usize;
/// Rows lie end to end, and are read through a view this long, which any byte can index.
pub const VIEW: usize = 256;
/// Entries for the edge that pad each end of a sentence.
const PADDING: usize = 2;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Settings {
    pub classes: u32,
    /// A rare word's candidates are the tags that score within this much of its best.
    pub reach: u32,
}

/// One thread's tagger.
pub struct Compact {
    tables: Tables,
    engine: Engine,
    scratch: Scratch,
}

struct Tables {
    tags: usize,
    settings: Settings,
    lexicon: KeyTable<3>,
    /// The class of an unknown word, by its morph.
    morphs: KeyTable<1>,
    spelling: ScoreTable,
    /// What an average context adds to each tag, for choosing candidates without one.
    prior: Array<i32>,
    context: Array<i8>,
    pairs: Pairs,
    /// A row for each tag before a word, one for each tag after it, and a row of zeros.
    transitions: Array<i16>,
}

/// It only grows, and each pass overwrites what it needs.
#[derive(Default)]
struct Scratch {
    keys: Vec<u64>,
    entries: Vec<Entry>,
    found: Vec<bool>,
    /// Words that need more work: first the unknown ones, then the ambiguous ones.
    pending: Vec<u32>,
    scores: Vec<[i32; CANDIDATES]>,
    /// For each candidate of an ambiguous word, the best candidate of the ambiguous word before.
    from: Vec<[u8; CANDIDATES]>,
    sums: Vec<i32>,
}

impl Compact {
    pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Self> {
        if tags > MOST_TAGS {
            return Err(part.damaged("features", format_args!("the compact ones take at most {MOST_TAGS} tags")));
        }
        let tables = Tables {
            tags,
            settings: part.value("settings")?,
            lexicon: KeyTable::open(part, "lexicon")?,
            morphs: KeyTable::open(part, "morphs")?,
            spelling: ScoreTable::open(part, "spelling", tags)?,
            prior: part.array_of("prior", tags)?,
            context: part.array("context")?,
            pairs: Pairs::open(part)?,
            transitions: part.array_of("transitions", 2 * (tags + 1) * tags + VIEW)?,
        };
        Ok(Self { tables, engine, scratch: Scratch::default() })
    }
}

impl Labeller for Compact {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        let Self { tables, scratch, engine } = self;
        scratch.grow(tags.len(), tables.tags);
        dispatch!(*engine, |simd| tables.label(simd, &input.words, scratch, tags));
    }
}

impl Scratch {
    fn grow(&mut self, words: usize, tags: usize) {
        if self.entries.len() < words + 2 * PADDING {
            self.keys.resize(words, 0);
            self.entries.resize(words + 2 * PADDING, Entry::zeroed());
            self.found.resize(words, false);
            self.pending.resize(words, 0);
            self.scores.resize(words, [0; CANDIDATES]);
            self.from.resize(words, [0; CANDIDATES]);
            self.sums.resize(rows::width(tags), 0);
        }
    }
}

impl Tables {
    /// Each pass is a short loop with no branch on what it loads, so that its cache misses overlap.
    #[inline(always)]
    fn label<S: Simd>(&self, simd: S, words: &Words<'_>, scratch: &mut Scratch, tags: &mut [u16]) {
        let Scratch { keys, entries, found, pending, scores, from, sums } = scratch;
        let length = tags.len();
        let (keys, found, entries) = (&mut keys[..length], &mut found[..length], &mut entries[..length + 2 * PADDING]);
        let edge = Entry::fixed(self.tags as u8, Identity::EDGE);
        entries[..PADDING].fill(edge);
        entries[PADDING + length..].fill(edge);
        let own = &mut entries[PADDING..][..length];

        for (word, key) in keys.iter_mut().enumerate() {
            *key = word_key(words, word);
        }
        for ((&key, entry), found) in keys.iter().zip(own.iter_mut()).zip(found.iter_mut()) {
            let (is_stored, slot) = self.lexicon.probe(key);
            (*found, *entry) = (is_stored, cast(*slot));
        }
        for &word in select(pending, found.iter().map(|found| !found)) {
            own[word as usize] = self.guess(simd, words, word as usize, sums);
        }
        let last_tag = self.tags as u16 - 1;
        for (entry, tag) in own.iter_mut().zip(tags.iter_mut()) {
            if *tag != FREE {
                entry.tags = [*tag as u8; CANDIDATES];
            }
            *tag = last_tag.min(entry.tags[0].into());
        }

        let ambiguous = select(pending, own.iter().map(Entry::is_ambiguous));
        for (&word, scores) in ambiguous.iter().zip(scores.iter_mut()) {
            *scores = self.pair_scores(window(entries, word));
        }
        for (&word, scores) in ambiguous.iter().zip(scores.iter_mut()) {
            self.add_context(window(entries, word), scores);
        }
        let mut place = self.search(entries, ambiguous, scores, from);
        for (&word, from) in ambiguous.iter().zip(from.iter()).rev() {
            tags[word as usize] = last_tag.min(window(entries, word)[PADDING].tags[place % CANDIDATES].into());
            place = from[place % CANDIDATES].into();
        }
    }

    /// The entry of a word that the lexicon lacks.
    #[inline(always)]
    fn guess<S: Simd>(&self, simd: S, words: &Words<'_>, word: usize, sums: &mut [i32]) -> Entry {
        let spelling = Spelling::of(words, word);
        let class_of = |key| self.lexicon.get(key).map_or(EDGE_CLASS, |&slot| cast::<_, Entry>(slot).identity.class());
        let relatives = spelling.relatives(words, word).map(class_of);
        let class = self.morphs.get(spelling.morph()).map_or(spelling.shape(), |&[class]| class as u16);
        let (mut keys, mut count) = ([0; 16], 0);
        entry::for_each_rare_feature(&spelling, relatives, false, |key| {
            keys[count] = key;
            count += 1;
        });
        sums.fill(0);
        for &key in &keys[..count] {
            self.spelling.add(simd, key, sums);
        }
        likeliest(simd, sums, &self.prior, self.settings.reach, Identity::new(class, class, spelling.shape()))
    }

    /// The scores of an ambiguous word's candidates by the word itself, alone and paired with its neighbours.
    #[inline(always)]
    fn pair_scores(&self, window: &[Entry; 5]) -> [i32; CANDIDATES] {
        let mut scores = window[PADDING].penalties.map(|penalty| -PENALTY_UNIT * i32::from(penalty));
        for key in entry::pair_keys(&window.map(|entry| entry.identity)) {
            let differences = self.pairs.get(key);
            for place in 1..CANDIDATES {
                scores[place] += i32::from(differences[place - 1]);
            }
        }
        scores
    }

    /// Adds the context's rows, and the transition to the next word if that has one tag.
    #[inline(always)]
    fn add_context(&self, window: &[Entry; 5], scores: &mut [i32; CANDIDATES]) {
        let (tags, next) = (window[PADDING].tags.map(usize::from), &window[PADDING + 1]);
        let after = std::hint::select_unpredictable(next.is_ambiguous(), self.tags + 1, next.tags[0].into());
        let onward = view(&self.transitions, (self.tags + 1 + after) * self.tags, &[0; VIEW]);
        let mut sums = tags.map(|tag| i32::from(onward[tag]));
        for row in entry::context_rows(&window.map(|entry| entry.identity), self.settings.classes as u16 as usize) {
            let row = view(&self.context, row * self.tags, &[0; VIEW]);
            sums = std::array::from_fn(|place| sums[place] + i32::from(row[tags[place]]));
        }
        *scores = std::array::from_fn(|place| scores[place] + sums[place]);
    }

    /// Exact Viterbi over the ambiguous words alone, which returns the last one's best candidate.
    ///
    /// A word with one tag has it in every place, so the step after it picks the best way so far,
    /// with no test for where a stretch of ambiguous words ends. Of equal ways, the earlier candidate wins.
    #[inline(always)]
    fn search(
        &self,
        entries: &[Entry],
        ambiguous: &[u32],
        scores: &[[i32; CANDIDATES]],
        from: &mut [[u8; CANDIDATES]],
    ) -> usize {
        // A score carries its place in its two low bits, inverted, so that one maximum gives both.
        let marked = |score: i32, place: usize| score << 2 | (3 - place as i32);
        let place_of = |marked: i32| !marked as u8 & 3;
        let mut ways = [0; CANDIDATES];
        for ((&word, scores), from) in ambiguous.iter().zip(scores).zip(from) {
            let [_, previous, own, ..] = window(entries, word);
            let mut best = [i32::MIN; CANDIDATES];
            for (source, (&tag, way)) in previous.tags.iter().zip(ways).enumerate() {
                let row = view(&self.transitions, usize::from(tag) * self.tags, &[0; VIEW]);
                let base = marked(way, source);
                best = std::array::from_fn(|place| {
                    best[place].max(base + (i32::from(row[usize::from(own.tags[place])]) << 2))
                });
            }
            *from = best.map(place_of);
            // Only differences matter, and they stay small however long the sentence is.
            ways = std::array::from_fn(|place| (best[place] >> 2) - (best[0] >> 2) + scores[place]);
        }
        place_of((0..CANDIDATES).fold(i32::MIN, |best, place| best.max(marked(ways[place], place)))).into()
    }
}

/// The entry of a rare word, given the score of each tag by its own features. It spoils `sums`.
#[inline(always)]
pub fn likeliest<S: Simd>(simd: S, sums: &mut [i32], prior: &[i32], reach: u32, identity: Identity) -> Entry {
    // A score carries its tag in its low byte, inverted: a maximum gives both, and a tie the lower tag.
    for (tag, (sum, prior)) in sums.iter_mut().zip(prior).enumerate() {
        *sum = sum.wrapping_add(*prior) << 8 | (255 - tag as i32);
    }
    sums[prior.len()..].fill(i32::MIN);
    let (mut candidates, mut count, mut ceiling, mut best) = ([(0, 0); CANDIDATES], 0, i32::MAX, i32::MIN);
    for candidate in candidates.iter_mut().take(prior.len()) {
        let (lowest, mut highest) = (simd.splat(i32::MIN), simd.splat(i32::MIN));
        for row in sums.as_chunks().0 {
            let row = simd.load(row);
            highest = simd.max(highest, simd.where_greater(simd.splat(ceiling), row, row, lowest));
        }
        ceiling = simd.max_lane(highest);
        let (tag, score) = (!ceiling as u8, ceiling >> 8);
        best = best.max(score);
        count += usize::from(best.abs_diff(score) <= reach);
        *candidate = (tag, score.wrapping_sub(prior.get(usize::from(tag)).copied().unwrap_or(0)));
    }
    Entry::scored(&candidates[..count], identity)
}

/// [`key::word`], with no branch on the length of a word of up to four units.
#[inline(always)]
fn word_key(words: &Words<'_>, word: usize) -> u64 {
    const EACH: u64 = 0x0001_0001_0001_0001;
    let units = words.units_of(word);
    if let Some(four) = words.symbols.get(units.start..).and_then(<[u16]>::first_chunk::<4>)
        && let length @ 1..=4 = units.end.wrapping_sub(units.start)
    {
        let packed = four.iter().rev().fold(0, |key, &symbol| key << 16 | u64::from(symbol));
        let packed = packed & u64::MAX >> (64 - 16 * length);
        // The symbols of letters share their high byte. Adding 255 carries in every unit that has another.
        let differs = ((packed ^ (u64::from(LETTER) * EACH)) >> 8 & (0xFF * EACH)) + 0xFF * EACH;
        if differs >> 8 & EACH == EACH {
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
fn window(entries: &[Entry], word: u32) -> &[Entry; 5] {
    &entries[word as usize..][..5].as_chunks().0[0]
}

/// The row at `start`, or `zeros` in a damaged table.
#[inline(always)]
fn view<'a, T>(table: &'a [T], start: usize, zeros: &'a [T; VIEW]) -> &'a [T; VIEW] {
    table.get(start..start + VIEW).and_then(<[T]>::first_chunk).unwrap_or(zeros)
}
