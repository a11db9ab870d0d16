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

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::perfect_hash::Lookups;
use duanci_core::model::{Keys, Part};
use duanci_core::ngram::layout::{SLOT_BIAS, checked_weights, checks_of};
use duanci_core::simd::loads::Hashed;
use duanci_core::simd::{Engine, Kernels, LANES, dispatch, ramp, window, window_mut};
use duanci_core::text::{Words, bits};

use crate::common::{FREE, Input, Labeller};
use guesser::Guesser;
use layout::{AMBIGUOUS, CANDIDATES, EDGE_ID, FIELD_FACTORS, MOST_TAGS, TEMPLATE_FACTOR, TEMPLATES, Tables, look_of};

/// The looks of the edge that come before a sentence.
const LEAD: usize = 2;

/// The scratch for sixteen ambiguous words.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Choices {
    /// Their candidates, and the weights that those have by themselves.
    details: [[i32; LANES]; 2],
    /// For each template: first the hashes, and then their slots.
    slots: [[i32; LANES]; TEMPLATES.len()],
    checks: [[i32; LANES]; TEMPLATES.len()],
}

struct Tagger {
    engine: Engine,
    tags: usize,
    tables: Tables,
    guesser: Guesser,
    /// These only grow, and each pass overwrites what it needs.
    labels: Vec<u16>,
    ids: Vec<u16>,
    looks: Vec<u32>,
    /// The words that need more work: first the unknown ones, and then the ambiguous.
    listed: Vec<i32>,
    lookups: Vec<Lookups>,
    choices: Vec<Choices>,
}

pub fn open(part: &Part, tags: usize, engine: Engine) -> Result<Box<dyn Labeller>> {
    if tags > MOST_TAGS {
        return Err(part.damaged("tags", format_args!("the ngram method takes at most {MOST_TAGS}")));
    }
    let (tables, guesser) = (Tables::open(part)?, Guesser::open(part, tags)?);
    let (labels, ids, looks, listed, lookups, choices) = Default::default();
    Ok(Box::new(Tagger { engine, tags, tables, guesser, labels, ids, looks, listed, lookups, choices }))
}

impl Labeller for Tagger {
    fn label(&mut self, input: Input<'_>, tags: &mut [u16]) {
        if self.ids.len() < tags.len() + 2 * LANES {
            self.grow(tags.len() + 2 * LANES);
        }
        // A padded copy, so that no pass needs a tail.
        self.labels[..tags.len()].copy_from_slice(tags);
        *window_mut(&mut self.labels, tags.len()) = [0; LANES];
        dispatch!(self.engine, |simd| {
            let words = input.words.slice(0..tags.len());
            self.identify(simd, &words);
            let count = self.settle(simd, &words);
            self.hash_features(simd, count);
            self.choose(simd, count);
        });
        tags.copy_from_slice(&self.labels[..tags.len()]);
    }
}

impl Tagger {
    #[cold]
    fn grow(&mut self, room: usize) {
        self.labels.checked_resize(room, 0);
        self.looks.checked_resize(room + LEAD, 0);
        self.listed.checked_resize(room, 0);
        self.lookups.checked_resize(room / LANES, Lookups::default());
        self.choices.checked_resize(room / LANES, Choices::default());
        self.guesser.prepare();
        self.ids.checked_resize(room, EDGE_ID);
    }

    /// Finds the id of each word, and guesses one for each free word that has none.
    #[inline(always)]
    fn identify<S: Kernels>(&mut self, simd: S, words: &Words<'_>) {
        let Self { tables, guesser, labels, ids, listed, lookups, .. } = self;
        let (lookups, mut unknown) = (&mut lookups[..words.len().div_ceil(LANES)], 0);
        for (at, lookups) in (0..).step_by(LANES).zip(&mut *lookups) {
            *lookups = tables.words.start(simd, Keys::of_words(simd, words, at));
        }
        tables.words.locate_rows(simd, lookups);
        for (at, lookups) in (0..).step_by(LANES).zip(&*lookups) {
            let found = tables.words.read(simd, lookups.places(simd));
            *window_mut::<_, LANES>(ids, at) = bytemuck::cast(simd.narrow(found));
            let is_unknown = simd.greater_mask(simd.splat(1), found);
            let wanted = is_unknown & free_lanes(simd, simd.widen_symbols(window(labels, at)));
            simd.compress(wanted, ramp(simd, at as i32, 1), window_mut(listed, unknown));
            unknown += wanted.count_ones() as usize;
        }
        guesser.guess(simd, tables, words, &mut listed[..unknown], ids);
    }

    /// Gives each free word its first candidate, and lists and counts those that have more.
    /// A word whose tag is fixed to another than its usual one looks like any word of that tag.
    #[inline(always)]
    fn settle<S: Kernels>(&mut self, simd: S, words: &Words<'_>) -> usize {
        let (mut count, zero, low_byte) = (0, simd.splat(0), simd.splat(0xFF));
        for at in (0..words.len()).step_by(LANES) {
            let (labels, ids) =
                (simd.widen_symbols(window(&self.labels, at)), simd.widen_symbols(window(&self.ids, at)));
            let ([briefs], free) = (simd.gather(&self.tables.briefs, ids), free_lanes(simd, labels));
            let looks = simd.add(simd.and(briefs, simd.splat(!0xFFFF)), ids);
            *window_mut::<_, LANES>(&mut self.looks, LEAD + at) = bytemuck::cast(simd.store(looks));
            let firsts = simd.and(briefs, low_byte);
            let is_usual = simd.greater_mask(zero, simd.equal(firsts, labels)) & simd.greater_mask(ids, zero);
            for word in
                bits(u64::from(!free & !is_usual) & ((1 << (words.len() - at).min(LANES)) - 1)).map(|lane| at + lane)
            {
                let id = self.guesser.id_of(self.labels[word].into(), words.units_of(word).len());
                self.looks[LEAD + word] = look_of(id, self.tables.brief(id));
            }
            let labels = simd.where_greater(labels, simd.splat(i32::from(FREE) - 1), self.valid(simd, firsts), labels);
            *window_mut::<_, LANES>(&mut self.labels, at) = bytemuck::cast(simd.narrow(labels));
            let wanted = simd.greater_mask(simd.and(briefs, simd.splat(AMBIGUOUS as i32)), zero) & free;
            simd.compress(wanted, ramp(simd, at as i32, 1), window_mut(&mut self.listed, count));
            count += wanted.count_ones() as usize;
        }
        *window_mut(&mut self.looks, LEAD + words.len()) = [0; 2];
        // The spare lanes choose for a label of the padding.
        *window_mut(&mut self.listed, count) = [words.len() as i32; LANES];
        count
    }

    /// A damaged model may name tags that it lacks.
    #[inline(always)]
    fn valid<S: Kernels>(&self, simd: S, tags: S::Row) -> S::Row {
        let last = simd.splat(self.tags as i32 - 1);
        simd.where_greater(tags, last, last, tags)
    }

    /// [`layout::feature_hashes`] for the `count` listed words.
    #[inline(always)]
    fn hash_features<S: Kernels>(&mut self, simd: S, count: usize) {
        let low_half = simd.splat(0xFFFF);
        for (choices, listed) in self.choices[..count.div_ceil(LANES)].iter_mut().zip(self.listed.as_chunks().0) {
            let [far_left, left, own, right] = simd.gather_windows(&self.looks, simd.load(listed));
            let [far_right] = simd.gather_windows(&self.looks[4..], simd.load(listed));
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
            choices.details = [simd.store(list), simd.store(weights)];
            for (template, [a, b, c]) in TEMPLATES.into_iter().enumerate() {
                let salt = simd.splat(TEMPLATE_FACTOR.wrapping_mul(template as u32) as i32);
                let hash =
                    simd.add(simd.add(fields[a as usize], fields[b as usize]), simd.add(fields[c as usize], salt));
                (choices.slots[template], choices.checks[template]) =
                    (simd.store(hash), simd.store(checks_of(simd, hash)));
            }
        }
    }

    /// The rest of [`Tables::choose`]: a pass that only loads, and one that adds.
    #[inline(always)]
    fn choose<S: Kernels>(&mut self, simd: S, count: usize) {
        let (low_half, even_bytes, table) =
            (simd.splat(0xFFFF), simd.splat(0x00FF_00FF), Hashed::new(&self.tables.slots));
        for choices in &mut self.choices[..count.div_ceil(LANES)] {
            choices.slots.iter_mut().for_each(|slots| table.load(slots));
        }
        for (choices, listed) in self.choices[..count.div_ceil(LANES)].iter().zip(self.listed.as_chunks::<LANES>().0) {
            let (list, weights) = (simd.load(&choices.details[0]), simd.load(&choices.details[1]));
            // Candidates 0 and 2 add up in the halves of `even`, and 1 and 3 in those of `odd`.
            let (mut even, mut odd) =
                (simd.and(weights, even_bytes), simd.and(simd.shift_all_right(weights, 8), even_bytes));
            // Three slots' bytes add up with no carry.
            for (slots, checks) in choices.slots.as_chunks::<3>().0.iter().zip(choices.checks.as_chunks::<3>().0) {
                let mut row = simd.splat(3 * SLOT_BIAS as i32);
                for (slots, checks) in slots.iter().zip(checks) {
                    row = simd.add(row, checked_weights(simd, simd.load(slots), simd.load(checks)));
                }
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
            for (&word, tag) in listed.iter().zip(simd.store(self.valid(simd, simd.and(chosen, simd.splat(0xFF))))) {
                self.labels[word as usize] = tag as u16;
            }
        }
    }
}

#[inline(always)]
fn free_lanes<S: Kernels>(simd: S, labels: S::Row) -> u16 {
    simd.greater_mask(labels, simd.splat(i32::from(FREE) - 1))
}
