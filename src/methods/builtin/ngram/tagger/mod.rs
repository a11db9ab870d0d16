//! The built-in tagger. One lookup settles most words, and each of the others is decided alone:
//!
//! ```text
//! for each word:            id = words[key], or a guess from its spelling
//! for each ambiguous word:  tag = the best of its four candidates, by its own row and nine hashed ones
//! ```

pub mod guesser;
pub mod layout;
#[cfg(test)]
mod tests;

use guesser::Guesser;
use layout::{AMBIGUOUS, CANDIDATES, EDGE_ID, FIELD_FACTORS, MOST_TAGS, TEMPLATE_FACTOR, TEMPLATES, Tables};

use super::layout::{SLOT_BIAS, probe};
use crate::error::Result;
use crate::error::memory::Grow;
use crate::methods::common::{FREE, Input, Labeller};
use crate::model::{Keys, Part, key};
use crate::simd::{Engine, Kernels, LANES, dispatch, ramp, window, window_mut};
use crate::text::{Words, bits};

/// The looks of the edge that come before a sentence.
const LEAD: usize = 2;

struct Tagger {
    engine: Engine,
    tags: usize,
    tables: Tables,
    guesser: Guesser,
    /// These only grow, and each pass overwrites what it needs.
    ids: Vec<u16>,
    looks: Vec<[u32; 1]>,
    /// The words that need more work: first the unknown ones, and then the ambiguous.
    listed: Vec<i32>,
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    if tags > MOST_TAGS {
        return Err(part.damaged("tags", format_args!("the ngram method takes at most {MOST_TAGS}")));
    }
    let (tables, guesser) = (Tables::open(part)?, Guesser::open(part, tags)?);
    Ok(Box::new(Tagger { engine, tags, tables, guesser, ids: Vec::new(), looks: Vec::new(), listed: Vec::new() }))
}

impl Labeller for Tagger {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        if self.ids.len() < tags.len() + 2 * LANES {
            self.grow(tags.len() + 2 * LANES);
        }
        dispatch!(self.engine, |simd| {
            self.identify(simd, &input.words.slice(0..tags.len()), tags);
            let count = self.settle(simd, tags);
            self.choose(simd, count, tags);
        });
    }
}

impl Tagger {
    #[cold]
    fn grow(&mut self, room: usize) {
        self.ids.checked_resize(room, EDGE_ID);
        self.looks.checked_resize(room + LEAD, [0]);
        self.listed.checked_resize(room, 0);
        self.guesser.prepare();
    }

    /// Finds each word's id. One whose tag is fixed to another than its usual one looks like any word of that tag.
    #[inline(always)]
    fn identify<S: Kernels>(&mut self, simd: S, words: &Words<'_>, tags: &[u16]) {
        let Self { tables, guesser, ids, listed, .. } = self;
        let (mut keys, mut located, mut unknown) = ([0; 64], [[simd.splat(0); 2]; 64 / LANES], 0);
        for (first, tags) in (0..).step_by(64).zip(tags.chunks(64)) {
            let (words, ids, mut fixed) = (words.slice(first..first + tags.len()), &mut ids[first..], 0);
            for (word, (key, &tag)) in keys.iter_mut().zip(tags).enumerate() {
                *key = key::word(&words, word);
                fixed |= u64::from(tag != FREE) << word;
            }
            let (located, free) = (&mut located[..tags.len().div_ceil(LANES)], !fixed & u64::MAX >> (64 - tags.len()));
            for (places, keys) in located.iter_mut().zip(keys.as_chunks().0) {
                *places = tables.words.locate(simd, Keys::load(simd, keys));
            }
            for (at, &places) in (0..).step_by(LANES).zip(&*located) {
                let found = tables.words.read(simd, places);
                *window_mut::<_, LANES>(ids, at) = bytemuck::cast(simd.narrow(found));
                let wanted = simd.greater_mask(simd.splat(1), found) & (free >> at) as u16;
                simd.compress(wanted, ramp(simd, (first + at) as i32, 1), window_mut(listed, unknown));
                unknown += wanted.count_ones() as usize;
            }
            for word in bits(fixed) {
                if ids[word] == EDGE_ID || u16::from(tables.brief(ids[word]) as u8) != tags[word] {
                    ids[word] = guesser.id_of(tags[word].into(), words.units_of(word).len());
                }
            }
        }
        guesser.guess(simd, tables, words, &mut listed[..unknown], ids);
        *window_mut(ids, tags.len()) = [EDGE_ID; 2 * LANES];
    }

    /// Gives each free word its first candidate, and lists and counts those that have more.
    #[inline(always)]
    fn settle<S: Kernels>(&mut self, simd: S, tags: &mut [u16]) -> usize {
        let (mut count, last) = (0, self.tags as u16 - 1);
        for (group, tags) in tags.chunks_mut(LANES).enumerate() {
            let (at, ids) = (group * LANES, simd.widen_symbols(window(&self.ids, group * LANES)));
            let [briefs] = simd.gather(&self.tables.briefs, ids);
            let looks = simd.add(simd.and(briefs, simd.splat(!0xFFFF)), ids);
            *window_mut::<_, LANES>(&mut self.looks, LEAD + at) = bytemuck::cast(simd.store(looks));
            let mut free = 0;
            for (lane, (tag, first)) in tags.iter_mut().zip(simd.narrow(briefs)).enumerate() {
                free |= u16::from(*tag == FREE) << lane;
                *tag = std::hint::select_unpredictable(*tag == FREE, last.min(first as u16 & 0xFF), *tag);
            }
            let wanted = simd.greater_mask(simd.and(briefs, simd.splat(AMBIGUOUS as i32)), simd.splat(0)) & free;
            simd.compress(wanted, ramp(simd, at as i32, 1), window_mut(&mut self.listed, count));
            count += wanted.count_ones() as usize;
        }
        *window_mut(&mut self.looks, LEAD + tags.len()) = [[0]; 2];
        *window_mut(&mut self.listed, count) = [0; LANES];
        count
    }

    /// [`Tables::choose`] for the `count` listed words, sixteen at a time.
    #[inline(always)]
    fn choose<S: Kernels>(&self, simd: S, count: usize, tags: &mut [u16]) {
        const EVEN_BYTES: i32 = 0x00FF_00FF;
        let (low_half, even_bytes) = (simd.splat(0xFFFF), simd.splat(EVEN_BYTES));
        for at in (0..count).step_by(LANES) {
            let listed: &[i32; LANES] = window(&self.listed, at);
            let mut looks = [simd.splat(0); 5];
            for (place, look) in looks.iter_mut().enumerate() {
                [*look] = simd.gather(&self.looks[place..], simd.load(listed));
            }
            let [far_left, left, own, right, far_right] = looks;
            let id = simd.and(own, low_half);
            let [list, weights] = simd.gather(&self.tables.details, id);
            let mixed_list =
                simd.add(list, simd.shift_all_right(simd.multiply(list, simd.splat(TEMPLATE_FACTOR as i32)), 16));
            let mut fields = [
                id,
                mixed_list,
                simd.and(left, low_half),
                simd.and(right, low_half),
                far_left,
                left,
                right,
                far_right,
                id,
            ];
            for (number, field) in fields.iter_mut().enumerate() {
                let value = if number >= 4 { simd.shift_all_right(*field, 16) } else { *field };
                *field = simd.multiply(value, simd.splat(FIELD_FACTORS[number] as i32));
            }
            // Candidates 0 and 2 add up in the halves of `even`, and 1 and 3 in those of `odd`.
            let (mut even, mut odd) =
                (simd.and(weights, even_bytes), simd.and(simd.shift_all_right(weights, 8), even_bytes));
            for (template, [a, b, c]) in TEMPLATES.into_iter().enumerate() {
                let salt = simd.splat(TEMPLATE_FACTOR.wrapping_mul(template as u32) as i32);
                let hash =
                    simd.add(simd.add(fields[a as usize], fields[b as usize]), simd.add(fields[c as usize], salt));
                let row = probe(simd, &self.tables.slots, hash);
                let row = simd.add(row, simd.splat(SLOT_BIAS as i32));
                even = simd.add(even, simd.and(row, even_bytes));
                odd = simd.add(odd, simd.and(simd.shift_all_right(row, 8), even_bytes));
            }
            let scores = [
                simd.and(even, low_half),
                simd.and(odd, low_half),
                simd.shift_all_right(even, 16),
                simd.shift_all_right(odd, 16),
            ];
            let (mut best, mut chosen) = (scores[0], list);
            for (place, &score) in scores.iter().enumerate().take(CANDIDATES).skip(1) {
                chosen = simd.where_greater(score, best, simd.shift_all_right(list, 8 * place as u32), chosen);
                best = simd.max(best, score);
            }
            for (&word, tag) in listed.iter().zip(simd.store(chosen)).take(count - at) {
                tags[word as usize] = (tag as u16 & 0xFF).min(self.tags as u16 - 1);
            }
        }
    }
}
