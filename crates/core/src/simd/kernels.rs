//! What the main job needs beyond row arithmetic. Each method has a reference body that a back end may replace.

use std::array::from_fn;
use std::ops::RangeInclusive;

use bytemuck::Pod;

use super::{LANES, Simd, prefetch, reload};

/// The most elements that a kernel handles at once. Buffers are padded by multiples of it.
pub const BATCH: usize = 32;
/// The bytes of a Han character in the basic plane.
pub const WIDE: usize = 3;
/// The score of a gap that is decided beforehand. Real scores stay under a quarter of it.
pub const DECIDED: i16 = 1 << 14;

/// The scores of 64 gaps, for [`Kernels::lean`].
pub struct GapScores<'a> {
    /// What a cut at each gap gains, and a join loses.
    pub own: &'a [i16; 64],
    /// What each gap gains by being decided like the one before it, starting at the first gap
    /// and ending one past the last.
    pub links: &'a [i16; 65],
    pub must_cut: u64,
    pub must_join: u64,
    /// How many of the gaps matter.
    pub count: usize,
}

pub trait Kernels: Simd {
    /// Whether multiplying a row beats multiplying its lanes one by one, even three times over as 64 bits take.
    const IS_WIDE: bool = false;

    #[inline(always)]
    fn widen_symbols(self, symbols: &[u16; LANES]) -> Self::Row {
        self.load(&symbols.map(i32::from))
    }

    #[inline(always)]
    fn and(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, |a, b| a & b)
    }

    /// The bits of `a` that `b` lacks.
    #[inline(always)]
    fn without(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, |a, b| a & !b)
    }

    #[inline(always)]
    fn multiply(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, i32::wrapping_mul)
    }

    /// The high half of each unsigned product.
    #[inline(always)]
    fn multiply_high(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, |a, b| ((u64::from(a as u32) * u64::from(b as u32)) >> 32) as i32)
    }

    #[inline(always)]
    fn xor(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, |a, b| a ^ b)
    }

    /// By a count below 32. The compiler makes a shift of it.
    #[inline(always)]
    fn shift_all_left(self, row: Self::Row, count: u32) -> Self::Row {
        self.multiply(row, self.splat(1 << count))
    }

    /// A logical shift, by counts below 32.
    #[inline(always)]
    fn shift_right(self, row: Self::Row, counts: Self::Row) -> Self::Row {
        lanewise(self, row, counts, |value, count| (value as u32).wrapping_shr(count as u32) as i32)
    }

    /// [`Self::shift_right`] by one count.
    #[inline(always)]
    fn shift_all_right(self, row: Self::Row, count: u32) -> Self::Row {
        self.shift_right(row, self.splat(count as i32))
    }

    /// All ones where the lanes are equal, and zero elsewhere.
    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        lanewise(self, a, b, |a, b| -i32::from(a == b))
    }

    /// The table's entry at each index, a row a word. An index past the end reads the last entry.
    ///
    /// # Panics
    /// If the table is empty.
    #[inline(always)]
    fn gather<const N: usize>(self, table: &[[u32; N]], indices: Self::Row) -> [Self::Row; N] {
        let (last, indices) = (last_index(table), self.store(indices));
        columns(self, |lane| table[(indices[lane] as u32).min(last) as usize])
    }

    /// The `N` words that lie in `items` from each start, a row a word. A start too near the end reads the last ones.
    ///
    /// # Panics
    /// If the items are shorter than `N` words.
    #[inline(always)]
    fn gather_windows<T: Pod, const N: usize>(self, items: &[T], starts: Self::Row) -> [Self::Row; N] {
        let (last, starts) = (last_start::<T, N>(items), self.store(starts));
        columns(self, |lane| {
            let start = (starts[lane] as u32).min(last) as usize;
            bytemuck::pod_read_unaligned(bytemuck::cast_slice(&items[start..start + 4 * N / size_of::<T>()]))
        })
    }

    /// [`Self::gather`] from a table that has an entry for every symbol.
    #[inline(always)]
    fn gather_by_symbol(self, table: &[[u32; 1]; 0x10000], symbols: &[u16; LANES]) -> Self::Row {
        columns(self, |lane| table[usize::from(symbols[lane])])[0]
    }

    /// The table's entry for each code.
    #[inline(always)]
    fn translate(self, table: &[u16; 0x10000], codes: &[u16; LANES]) -> [u16; LANES] {
        from_fn(|lane| table[usize::from(codes[lane])])
    }

    /// How many symbols come before the first that is one of `stops`.
    #[inline(always)]
    fn count_before(self, symbols: &[u16; LANES], stops: [u16; 2]) -> usize {
        symbols.iter().take_while(|symbol| !stops.contains(symbol)).count()
    }

    /// Asks for the item at each index to be cached. Unlike a gather that misses, it holds up no later work.
    #[inline(always)]
    fn prefetch_lanes<T>(self, table: &[T], indices: Self::Row) {
        self.store(indices).iter().for_each(|index| prefetch(table, reload(index) as u32 as usize));
    }

    /// [`Self::gather`] from a table of 16-bit entries.
    #[inline(always)]
    fn gather_short(self, table: &[u16], indices: Self::Row) -> Self::Row {
        self.load(&self.store(indices).map(|index| table[(index as u32 as usize).min(table.len() - 1)].into()))
    }

    /// The entries whose words are the lanes of four rows: the reverse of [`Self::gather`].
    #[inline(always)]
    fn interleave(self, [a, b, c, d]: [Self::Row; 4]) -> [[i32; 4]; LANES] {
        let (a, b, c, d) = (self.store(a), self.store(b), self.store(c), self.store(d));
        from_fn(|lane| [a[lane], b[lane], c[lane], d[lane]])
    }

    /// The last lane of `before`, and then all but the last of `row`.
    #[inline(always)]
    fn shift_in(self, before: Self::Row, row: Self::Row) -> Self::Row {
        let (before, row) = (self.store(before), self.store(row));
        self.load(&from_fn(|lane| if lane == 0 { before[LANES - 1] } else { row[lane - 1] }))
    }

    /// All but the first lane of `row`, and then the first of `after`.
    #[inline(always)]
    fn shift_out(self, row: Self::Row, after: Self::Row) -> Self::Row {
        let (row, after) = (self.store(row), self.store(after));
        self.load(&from_fn(|lane| if lane == LANES - 1 { after[0] } else { row[lane + 1] }))
    }

    /// The low 16 bits of each lane.
    #[inline(always)]
    fn narrow(self, row: Self::Row) -> [i16; LANES] {
        self.store(row).map(|lane| lane as i16)
    }

    /// Writes the lanes that `mask` picks to the front of `out`, and anything after them.
    #[inline(always)]
    fn compress(self, mask: u16, row: Self::Row, out: &mut [i32; LANES]) {
        let mut count = 0;
        for (lane, value) in self.store(row).into_iter().enumerate() {
            out[count % LANES] = value;
            count += usize::from(mask >> lane & 1);
        }
    }

    /// The code points of the wide characters, those of three bytes, that start `text[at..]`, and how many there are.
    /// The lane after them is zero, and any later ones hold anything.
    #[inline(always)]
    fn decode(self, text: &[u8], at: usize) -> ([u16; LANES], usize) {
        let mut padded = [0; WIDE * LANES + 1];
        let bytes = text[at..].first_chunk().unwrap_or_else(|| {
            padded[..text.len() - at].copy_from_slice(&text[at..]);
            &padded
        });
        let words = self.load(&from_fn(|lane| i32::from_le_bytes(*window(bytes, WIDE * lane))));
        let codes = code_points(self, words);
        let (lowest, zero) = (self.splat(0x7FF), self.splat(0));
        let count = self.greater_mask(codes, lowest).trailing_ones() as usize;
        (bytemuck::cast(self.narrow(self.where_greater(codes, lowest, codes, zero))), count)
    }

    /// Bit `i` is set where symbol `i` is from `first` to `last`.
    #[inline(always)]
    fn within(self, symbols: &[u16; BATCH], first: u16, last: u16) -> u32 {
        (0..BATCH).fold(0, |mask, lane| mask | u32::from(symbols[lane].wrapping_sub(first) <= last - first) << lane)
    }

    /// The forward pass of two-state Viterbi. A gap's lean is half of how much better the text up
    /// to it scores with a cut there than with a join. `previous` is the lean of the gap before.
    ///
    /// Returns the gaps that are cut if the next one is, and those that are cut if it is not. A tie cuts.
    #[inline(always)]
    fn lean(self, scores: &GapScores<'_>, previous: i16, leans: &mut [i16; 64]) -> [u64; 2] {
        let (mut lean, mut cuts) = (i32::from(previous), [0; 2]);
        for (gap, stored) in leans.iter_mut().enumerate().take(scores.count) {
            let decided = (scores.must_cut >> gap & 1) as i32 - (scores.must_join >> gap & 1) as i32;
            let own = if decided == 0 { scores.own[gap].into() } else { decided * i32::from(DECIDED) };
            lean = own + carried(lean, scores.links[gap].into());
            let link = i32::from(scores.links[gap + 1]);
            cuts[0] |= u64::from(lean + link >= 0) << gap;
            cuts[1] |= u64::from(lean - link >= 0) << gap;
            *stored = lean as i16;
        }
        cuts
    }
}

/// The code point of the wide character in each lane's low three bytes, or else zero.
#[inline(always)]
pub fn code_points<S: Kernels>(simd: S, words: S::Row) -> S::Row {
    let first = simd.shift_all_left(simd.and(words, simd.splat(0x0F)), 12);
    let second = simd.and(simd.shift_all_right(words, 2), simd.splat(0xFC0));
    let codes = simd.add(simd.add(first, second), simd.and(simd.shift_all_right(words, 16), simd.splat(0x3F)));
    simd.and(codes, simd.equal(simd.and(words, simd.splat(0xC0_C0F0)), simd.splat(0x80_80E0)))
}

/// For each mask, the numbers of its set bits.
pub(super) static PICKED: [[u8; 8]; 256] = {
    let (mut table, mut mask) = ([[0; 8]; 256], 1_usize);
    while mask < 256 {
        let later = u64::from_le_bytes(table[mask & (mask - 1)]);
        table[mask] = (later << 8 | mask.trailing_zeros() as u64).to_le_bytes();
        mask += 1;
    }
    table
};

/// The number of set bits, by a table where the processor may have no instruction for it.
#[inline(always)]
pub fn count_ones<S: Kernels>(mask: u8) -> usize {
    static COUNTS: [u8; 256] = {
        let (mut counts, mut mask) = ([0; 256], 0);
        while mask < 256 {
            counts[mask] = mask.count_ones() as u8;
            mask += 1;
        }
        counts
    };
    if S::IS_WIDE { mask.count_ones() as usize } else { usize::from(COUNTS[usize::from(mask)] & 15) }
}

/// How much of a gap's lean a link passes on to its neighbour.
#[inline(always)]
pub fn carried(lean: i32, link: i32) -> i32 {
    ((lean + link).abs() - (lean - link).abs()) / 2
}

/// [`Kernels::within`] for a word of bits.
#[inline(always)]
pub fn within_64<S: Kernels>(simd: S, symbols: &[u16; 64], range: RangeInclusive<u16>) -> u64 {
    let (first, last) = range.into_inner();
    u64::from(simd.within(window(symbols, 0), first, last))
        | u64::from(simd.within(window(symbols, BATCH), first, last)) << BATCH
}

/// `first`, `first + step`, and so on.
#[inline(always)]
pub fn ramp<S: Simd>(simd: S, first: i32, step: i32) -> S::Row {
    simd.add(simd.splat(first), simd.load(&from_fn(|lane| lane as i32 * step)))
}

/// The `N` items at `items[at..]`, which padding guarantees to be there.
#[inline(always)]
pub fn window<T, const N: usize>(items: &[T], at: usize) -> &[T; N] {
    items[at..at + N].first_chunk().expect("of this length")
}

#[inline(always)]
pub fn window_mut<T, const N: usize>(items: &mut [T], at: usize) -> &mut [T; N] {
    items[at..at + N].first_chunk_mut().expect("of this length")
}

/// The highest index that a gather may use: inside the table, and small enough to scale in 31 bits.
#[inline(always)]
pub(super) fn last_index<const N: usize>(table: &[[u32; N]]) -> u32 {
    assert!(!table.is_empty());
    (table.len() - 1).min(i32::MAX as usize / N - 1) as u32
}

/// The last item from which `N` words can be read.
#[inline(always)]
pub(super) fn last_start<T, const N: usize>(items: &[T]) -> u32 {
    const { assert!((4 * N).is_multiple_of(size_of::<T>())) };
    items.len().checked_sub(4 * N / size_of::<T>()).expect("a window fits").min(i32::MAX as usize) as u32
}

/// A row for each word of the lanes' entries.
#[inline(always)]
fn columns<S: Simd, const N: usize>(simd: S, entry_of: impl Fn(usize) -> [u32; N]) -> [S::Row; N] {
    let (mut words, mut rows) = ([[0; LANES]; N], [simd.splat(0); N]);
    for lane in 0..LANES {
        words.iter_mut().zip(entry_of(lane)).for_each(|(words, word)| words[lane] = word as i32);
    }
    (0..N).for_each(|word| rows[word] = simd.load(&words[word]));
    rows
}

#[inline(always)]
fn lanewise<S: Simd>(simd: S, a: S::Row, b: S::Row, operation: impl Fn(i32, i32) -> i32) -> S::Row {
    let (a, b) = (simd.store(a), simd.store(b));
    simd.load(&from_fn(|lane| operation(a[lane], b[lane])))
}
