//! The candidate words of the maximum entropy searches, and which of them training saw.

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;
use duanci_core::model::{KeyTable, Keys, Part, key};
use duanci_core::simd::{Kernels, LANES, ramp, window, window_mut};
use duanci_core::text::bits;

/// The longest candidate, unless the marks leave no shorter one.
pub const LONGEST_WORD: usize = 20;

const IS_WORD: u32 = 1;
const IS_PREFIX: u32 = 2;

/// The words that have word-context features, and their prefixes.
pub struct SeenWords(Option<KeyTable<1>>);

impl SeenWords {
    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self(part.has("words.slots").then(|| KeyTable::open(part, "words")).transpose()?))
    }

    /// The lengths of the words that `symbols` starts with, a bit each.
    #[inline(always)]
    pub fn lengths(&self, symbols: &[u16]) -> u32 {
        self.lengths_from(symbols, 1)
    }

    /// [`Self::lengths`] from each of the first `count` symbols, after which come more than a row of others.
    #[inline(always)]
    pub fn all_lengths<S: Kernels>(&self, simd: S, symbols: &[u16], count: usize, lengths: &mut Vec<i32>) {
        lengths.clear();
        let Some(table) = self.0.as_ref().filter(|_| S::IS_WIDE) else {
            return lengths.checked_extend((0..count).map(|start| self.lengths(&symbols[start..count]) as i32));
        };
        lengths.checked_resize(count.next_multiple_of(LANES), 0);
        for at in (0..count).step_by(LANES) {
            let (mut found, mut goes_on) = (simd.splat(0), simd.splat(-1));
            for (length, keys) in
                [(1, simd.widen_symbols(window(symbols, at))), (2, key::pairs(simd, window(symbols, at)))]
            {
                let fits = simd.where_greater(
                    ramp(simd, (at + length) as i32, 1),
                    simd.splat(count as i32),
                    simd.splat(0),
                    goes_on,
                );
                let flags = simd.and(table.probe_lanes::<S, 2>(simd, Keys::short(simd, keys))[1], fits);
                found =
                    simd.add(found, simd.shift_all_left(simd.and(flags, simd.splat(IS_WORD as i32)), length as u32));
                goes_on = simd.equal(simd.and(flags, simd.splat(IS_PREFIX as i32)), simd.splat(IS_PREFIX as i32));
            }
            *window_mut(lengths, at) = simd.store(found);
            for start in bits(simd.greater_mask(simd.splat(0), goes_on).into()).map(|lane| at + lane) {
                lengths[start] |= self.lengths_from(&symbols[start..count], 3) as i32;
            }
        }
    }

    #[inline(always)]
    fn lengths_from(&self, symbols: &[u16], shortest: usize) -> u32 {
        let Some(table) = &self.0 else { return 0 };
        let mut lengths = 0;
        for length in shortest..=symbols.len().min(LONGEST_WORD) {
            let [flags] = table.get(key::symbols(&symbols[..length])).copied().unwrap_or_default();
            lengths |= (flags & IS_WORD) << length;
            if flags & IS_PREFIX == 0 {
                break;
            }
        }
        lengths
    }

    pub fn write<'a>(part: &mut duanci_core::model::PartWriter, words: impl IntoIterator<Item = &'a [u16]>) {
        let mut entries = std::collections::BTreeMap::<u64, [u32; 1]>::new();
        for word in words {
            for length in 1..=word.len() {
                let flag = if length == word.len() { IS_WORD } else { IS_PREFIX };
                entries.entry(key::symbols(&word[..length])).or_default()[0] |= flag;
            }
        }
        KeyTable::write(part, "words", entries);
    }
}

/// Whether a result of [`SeenWords::lengths`] has `length`.
#[inline(always)]
pub fn has_length(lengths: u32, length: usize) -> bool {
    length <= LONGEST_WORD && lengths >> length & 1 == 1
}
