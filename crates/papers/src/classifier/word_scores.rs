//! What the maximum entropy segmenter's search adds up: the log probability of each character's places, and of each
//! word that training saw.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{Part, key};
use duanci_core::simd::{Kernels, LANES, ramp, window};
use duanci_core::text::bits;

use super::candidates::SeenWords;
use super::features::{Characters, word_context_key, word_context_keys};
use super::logarithm::{log_softmax, log_softmax_lanes};
use super::scheme::{Gap, Scheme};
use super::weights::{NarrowTable, Row};

pub const PLACES: usize = 4;

#[inline(always)]
pub fn place(before: usize, after: usize) -> usize {
    Scheme::Bmes.place(before, after, [false; 2])
}

/// An occurrence of a word that training saw.
#[derive(Clone, Copy)]
pub struct Seen {
    pub start: u32,
    pub end: u32,
    pub score: i64,
}

pub struct WordScores {
    table: NarrowTable,
    known: SeenWords,
    /// The places of each character, in a word that training did not see.
    pub characters: Vec<[i32; PLACES]>,
    /// Those that the marks allow, by start and then shortest first.
    pub seen: Vec<Seen>,
    sums: Vec<Row>,
    lengths: Vec<i32>,
}

/// Characters of seen words that wait to be scored, as lanes.
#[derive(Default)]
struct Batch {
    count: usize,
    names: [[i32; LANES]; 2],
    symbols: [u16; LANES],
    units: [i32; LANES],
    places: [usize; LANES],
    owners: [usize; LANES],
}

impl WordScores {
    pub fn open(part: &Part) -> Result<Self> {
        let (table, known) = (NarrowTable::open(part)?, SeenWords::open(part)?);
        Ok(Self { table, known, characters: Vec::new(), seen: Vec::new(), sums: Vec::new(), lengths: Vec::new() })
    }

    #[inline(always)]
    pub fn score<S: Kernels>(&mut self, simd: S, characters: &Characters, gaps: &[Gap]) {
        let symbols = characters.symbols();
        self.score_characters(simd, characters);
        self.known.all_lengths(simd, characters.padded_symbols(), symbols.len(), &mut self.lengths);
        self.seen.clear();
        for start in (0..symbols.len()).filter(|&start| gaps[start] != Gap::Join) {
            for end in bits(self.lengths[start] as u64).map(|length| start + length) {
                if gaps[end] != Gap::Join && !gaps[start + 1..end].contains(&Gap::Cut) {
                    self.seen.checked_push(Seen { start: start as u32, end: end as u32, score: 0 });
                }
            }
        }
        if S::IS_WIDE { self.score_seen(simd, characters.padded_symbols()) } else { self.score_seen_singly(symbols) }
    }

    #[inline(always)]
    fn score_characters<S: Kernels>(&mut self, simd: S, characters: &Characters) {
        let count = characters.symbols().len();
        self.characters.checked_resize(count.next_multiple_of(LANES), [0; PLACES]);
        self.table.sum_all(simd, characters, count, &mut self.sums);
        for (scores, sums) in self.characters.iter_mut().zip(&self.sums) {
            *scores = *window(sums, 0);
        }
        if !S::IS_WIDE {
            return self.characters[..count].iter_mut().for_each(|scores| log_softmax(scores));
        }
        for group in self.characters.as_chunks_mut::<LANES>().0 {
            let sums = simd.gather(bytemuck::cast_slice(group), ramp(simd, 0, 1));
            *group = simd.interleave(log_softmax_lanes(simd, sums));
        }
    }

    /// Log probabilities differ from sums by a constant, so a further feature adds to them as well.
    fn score_seen_singly(&mut self, symbols: &[u16]) {
        for seen in &mut self.seen {
            let word = &symbols[seen.start as usize..seen.end as usize];
            let name = key::symbols(word);
            for (before, (&symbol, scores)) in word.iter().zip(&self.characters[seen.start as usize..]).enumerate() {
                let context = self.table.sum(&[word_context_key(name, symbol)]);
                let mut scores: [i32; PLACES] = std::array::from_fn(|place| scores[place] + context[place]);
                log_softmax(&mut scores);
                seen.score += i64::from(scores[place(before, word.len() - 1 - before)]);
            }
        }
    }

    /// The same, a row of characters at a time.
    #[inline(always)]
    fn score_seen<S: Kernels>(&mut self, simd: S, symbols: &[u16]) {
        let (mut batch, mut owner, mut before) = (Batch::default(), 0, 0);
        while owner < self.seen.len() {
            batch.count = 0;
            while let Some(seen) = self.seen.get(owner).filter(|_| batch.count < LANES) {
                let (word, lane) = (seen.start as usize..seen.end as usize, batch.count);
                let (name, unit) = (key::symbols_at(symbols, word.clone()), word.start + before);
                (batch.names[0][lane], batch.names[1][lane]) = (name as i32, (name >> 32) as i32);
                (batch.symbols[lane], batch.units[lane]) = (symbols[unit], unit as i32);
                (batch.places[lane], batch.owners[lane], batch.count) =
                    (place(before, word.end - 1 - unit), owner, lane + 1);
                let is_last = usize::from(unit + 1 == word.end);
                (owner, before) = (owner + is_last, (before + 1) * (1 - is_last));
            }
            let names = [simd.load(&batch.names[0]), simd.load(&batch.names[1])];
            let [a, b, c, d] = simd.gather::<PLACES>(bytemuck::cast_slice(&self.characters), simd.load(&batch.units));
            let mut sums = [a, b, c, d, a, a];
            self.table.slots().add_scores(
                simd,
                word_context_keys(simd, names, simd.widen_symbols(&batch.symbols)),
                &mut sums,
            );
            let scores = simd.interleave(log_softmax_lanes(simd, *window(&sums, 0)));
            for (lane, scores) in scores[..batch.count].iter().enumerate() {
                self.seen[batch.owners[lane]].score += i64::from(scores[batch.places[lane]]);
            }
        }
    }
}
