//! A row of keys, which are made and looked up together.

use super::key;
use crate::simd::halves::{self, Halves, joined};
use crate::simd::{Kernels, LANES, ramp};
use crate::text::symbol::LETTER;
use crate::text::{Words, bits};

/// A back end always has one form, so no match is left in its code.
#[derive(Clone, Copy)]
pub enum Keys<S: Kernels> {
    Whole([u64; LANES]),
    Halves(Halves<S>),
}

impl<S: Kernels> Keys<S> {
    #[inline(always)]
    pub fn load(simd: S, keys: &[u64; LANES]) -> Self {
        if !S::IS_WIDE {
            return Self::Whole(*keys);
        }
        let (mut low, mut high) = ([0; LANES], [0; LANES]);
        for lane in 0..LANES {
            (low[lane], high[lane]) = (keys[lane] as i32, (keys[lane] >> 32) as i32);
        }
        Self::Halves([simd.load(&low), simd.load(&high)])
    }

    /// [`key::word`] for the words from `first` on, of which there is one at least. Lanes beyond the last hold anything.
    #[inline(always)]
    pub fn of_words(simd: S, words: &Words<'_>, first: usize) -> Self {
        let count = (words.len() - first).min(LANES);
        if !S::IS_WIDE || words.symbols.len() < 4 {
            let mut keys = [0; LANES];
            keys[..count].iter_mut().zip(first..).for_each(|(key, word)| *key = key::word(words, word));
            return Self::load(simd, &keys);
        }
        let (zero, fields) = (simd.splat(0), bytemuck::cast_slice::<_, u32>(&words.spans[first..]));
        let [starts, ends] = simd.gather_windows(fields, ramp(simd, 2, 4));
        let mut keys: Halves<S> = simd.gather_windows(words.symbols, starts);
        let mut unpacked = simd.greater_mask(ends, simd.add(starts, simd.splat(4)))
            | simd.greater_mask(starts, simd.splat(words.symbols.len() as i32 - 4));
        for (half, keys) in (0..).zip(&mut keys) {
            let own = simd.where_greater(ends, simd.add(starts, simd.splat(2 * half)), simd.splat(0xFFFF), zero);
            let own = simd.where_greater(ends, simd.add(starts, simd.splat(2 * half + 1)), simd.splat(-1), own);
            *keys = simd.and(*keys, own);
            for symbols in [*keys, simd.shift_all_right(*keys, 16)] {
                let is_latin = simd.equal(simd.and(symbols, simd.splat(0xFF00)), simd.splat(LETTER.into()));
                unpacked |= simd.greater_mask(zero, is_latin);
            }
        }
        for lane in bits(u64::from(unpacked) & ((1 << count) - 1)) {
            let (own, is_own) = (
                halves::splat(simd, key::word(words, first + lane)),
                simd.equal(ramp(simd, 0, 1), simd.splat(lane as i32)),
            );
            keys =
                [simd.where_greater(zero, is_own, own[0], keys[0]), simd.where_greater(zero, is_own, own[1], keys[1])];
        }
        Self::Halves(keys)
    }

    /// Keys of 32 bits, such as those of one symbol or two.
    #[inline(always)]
    pub fn short(simd: S, keys: S::Row) -> Self {
        Self::of_halves(simd, halves::widen(simd, keys))
    }

    #[inline(always)]
    pub fn of_halves(simd: S, keys: Halves<S>) -> Self {
        if S::IS_WIDE { Self::Halves(keys) } else { Self::Whole(joined(simd, keys)) }
    }

    /// [`key::feature`] in each lane, for a template with no values yet.
    #[inline(always)]
    pub fn template(simd: S, template: u64) -> Self {
        let seed = key::feature(template, []);
        if S::IS_WIDE { Self::Halves(halves::splat(simd, seed)) } else { Self::Whole([seed; LANES]) }
    }

    /// [`key::extend`] in each lane.
    #[inline(always)]
    pub fn extend(self, simd: S, values: Halves<S>) -> Self {
        match self {
            Self::Whole(mut keys) => {
                keys.iter_mut().zip(joined(simd, values)).for_each(|(own, value)| *own = key::extend(*own, value));
                Self::Whole(keys)
            }
            Self::Halves(keys) => Self::Halves(key::extend_lanes(simd, keys, values)),
        }
    }

    /// [`Self::extend`] by values of 32 bits.
    #[inline(always)]
    pub fn and(self, simd: S, values: S::Row) -> Self {
        self.extend(simd, halves::widen(simd, values))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{KeyTable, PartWriter};
    use crate::simd::{Engine, Simd, dispatch};
    use crate::text::WordBuffer;

    #[test]
    fn a_row_of_words_has_the_keys_of_each() {
        let (pieces, mut random) = (["中", "文", "件", "，", "a", "Go", "www", "12"], fastrand::Rng::with_seed(16));
        for count in (1..40).cycle().take(400) {
            let word = |_| String::from_iter((0..random.usize(1..7)).map(|_| pieces[random.usize(..pieces.len())]));
            let buffer = WordBuffer::from_iter((0..count).map(word));
            let (words, first) = (buffer.words(), random.usize(..count));
            for engine in Engine::available() {
                let found = dispatch!(engine, |simd| match Keys::of_words(simd, &words, first) {
                    Keys::Whole(keys) => keys,
                    Keys::Halves(keys) => joined(simd, keys),
                });
                assert!((first..count).zip(found).all(|(word, key)| key == key::word(&words, word)), "{engine:?}");
            }
        }
    }

    #[test]
    fn each_back_end_finds_what_single_lookups_find() {
        let mut random = fastrand::Rng::with_seed(15);
        for size in [0, 1, 40, 9000] {
            let values = Vec::from_iter((0..2 * size + 16).map(|_| [random.u32(..), random.u32(..), random.u32(..9)]));
            let key_of =
                |&[low, high, last]: &[u32; 3]| key::feature(7, [u64::from(high) << 32 | u64::from(low), last.into()]);
            let mut writer = PartWriter::default();
            KeyTable::write(&mut writer, "table", values.iter().step_by(2).take(size).map(|own| (key_of(own), *own)));
            let table = KeyTable::<3>::open(&writer.to_part().unwrap(), "table").unwrap();
            for (values, engine) in values
                .as_chunks::<LANES>()
                .0
                .iter()
                .flat_map(|own| Engine::available().map(move |engine| (own, engine)))
            {
                let slot = |own: &[u32; 3]| {
                    table.get(key_of(own)).map_or([0; 4], |&[a, b, c]| [-1, a as i32, b as i32, c as i32])
                };
                let found = dispatch!(engine, |simd| {
                    let [low, high, last] = [0, 1, 2].map(|word| simd.load(&values.map(|own| own[word] as i32)));
                    let made = Keys::template(simd, 7).extend(simd, [low, high]).and(simd, last);
                    [made, Keys::load(simd, &values.each_ref().map(key_of))]
                        .map(|keys| simd.interleave(table.probe_lanes(simd, keys)))
                });
                assert_eq!(found, [values.each_ref().map(slot); 2], "{engine:?}");
            }
        }
    }
}
