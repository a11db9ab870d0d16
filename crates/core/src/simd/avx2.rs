//! The AVX2 back end.

use std::arch::x86_64::*;
use std::array::from_fn;

use bytemuck::{Pod, cast};

use super::kernels::{DECIDED, PICKED, last_index, last_start};
use super::{BATCH, GapScores, Kernels, LANES, Simd, reload, window, window_mut};

/// Proof that the processor has AVX2 and the bit instructions that came with it.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }
}

/// Runs instructions that touch registers only, given the back end's proof.
macro_rules! registers {
    ($proof:expr, $instructions:expr) => {{
        let _: &dyn Detected = &$proof;
        // SAFETY: the proof exists, so the processor has these instructions, and they use no memory.
        unsafe { $instructions }
    }};
}
pub(super) use registers;

/// Implemented by the back ends whose values only `detect` makes.
pub(super) trait Detected {}
impl Detected for Avx2 {}

impl Simd for Avx2 {
    type Row = [__m256i; 2];

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` saw each of these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, score: i32) -> Self::Row {
        registers!(self, [_mm256_set1_epi32(score); 2])
    }

    #[inline(always)]
    fn load(self, scores: &[i32; LANES]) -> Self::Row {
        cast(*scores)
    }

    #[inline(always)]
    fn widen(self, scores: &[i16; LANES]) -> Self::Row {
        let [low, high]: [__m128i; 2] = cast(*scores);
        registers!(self, [_mm256_cvtepi16_epi32(low), _mm256_cvtepi16_epi32(high)])
    }

    #[inline(always)]
    fn store(self, row: Self::Row) -> [i32; LANES] {
        cast(row)
    }

    #[inline(always)]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_add_epi32(a[0], b[0]), _mm256_add_epi32(a[1], b[1])])
    }

    #[inline(always)]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_max_epi32(a[0], b[0]), _mm256_max_epi32(a[1], b[1])])
    }

    #[inline(always)]
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row {
        registers!(
            self,
            [
                _mm256_blendv_epi8(otherwise[0], then[0], _mm256_cmpgt_epi32(a[0], b[0])),
                _mm256_blendv_epi8(otherwise[1], then[1], _mm256_cmpgt_epi32(a[1], b[1])),
            ]
        )
    }

    #[inline(always)]
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16 {
        registers!(self, {
            let low = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(a[0], b[0])));
            let high = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(a[1], b[1])));
            (low | high << 8) as u16
        })
    }

    #[inline(always)]
    fn max_lane(self, row: Self::Row) -> i32 {
        registers!(self, {
            let eight = _mm256_max_epi32(row[0], row[1]);
            let four = _mm_max_epi32(_mm256_castsi256_si128(eight), _mm256_extracti128_si256::<1>(eight));
            let two = _mm_max_epi32(four, _mm_shuffle_epi32::<0b01_00_11_10>(four));
            _mm_cvtsi128_si32(_mm_max_epi32(two, _mm_shuffle_epi32::<0b10_11_00_01>(two)))
        })
    }
}

impl Avx2 {
    /// The code points of eight three-byte characters, with zero for any that is malformed. The first
    /// four start the low half of `halves`, and the others end the high half.
    #[inline(always)]
    fn decode_eight(self, halves: __m256i) -> __m256i {
        const ORDER: [i8; 32] = [
            2, 1, 0, -1, 5, 4, 3, -1, 8, 7, 6, -1, 11, 10, 9, -1, 6, 5, 4, -1, 9, 8, 7, -1, 12, 11, 10, -1, 15, 14, 13,
            -1,
        ];
        registers!(self, {
            let lanes = _mm256_shuffle_epi8(halves, cast(ORDER));
            let marked =
                _mm256_cmpeq_epi32(_mm256_and_si256(lanes, _mm256_set1_epi32(0xF0_C0C0)), _mm256_set1_epi32(0xE0_8080));
            let pairs = _mm256_maddubs_epi16(
                _mm256_and_si256(lanes, _mm256_set1_epi32(0x0F_3F3F)),
                _mm256_set1_epi32(0x0001_4001),
            );
            let codes = _mm256_madd_epi16(pairs, _mm256_set1_epi32(0x1000_0001));
            _mm256_and_si256(codes, marked)
        })
    }

    /// The last bytes of a text, padded with zeros and laid out for [`Self::decode_eight`]. `rest` is
    /// shorter than 48 bytes, and `last` is the text's last four.
    #[inline(always)]
    fn load_rest(self, rest: &[u8], last: [u8; 4]) -> [__m256i; 2] {
        let odd_bytes = (u64::from(u32::from_le_bytes(last)) >> (32 - 8 * (rest.len() % 4))) as i32;
        let ([whole_words, _], [odd_word, _]) = (self.splat((rest.len() / 4) as i32), self.splat(odd_bytes));
        let mut halves = [odd_word; 2];
        for (first, half) in [0, 6].into_iter().zip(&mut halves) {
            let numbers: __m256i = cast(from_fn::<i32, 8, _>(|lane| (first + lane) as i32));
            let present = registers!(self, _mm256_cmpgt_epi32(whole_words, numbers));
            // SAFETY: a masked load touches only the words of its mask, and those are inside `rest`.
            let words = unsafe { _mm256_maskload_epi32(rest.as_ptr().cast::<i32>().wrapping_add(first), present) };
            *half = registers!(self, {
                let odd = _mm256_and_si256(odd_word, _mm256_cmpeq_epi32(whole_words, numbers));
                _mm256_permute4x64_epi64::<0b10_01_01_00>(_mm256_or_si256(words, odd))
            });
        }
        halves
    }

    /// Four short chains of inserts, where two long ones would wait for each other's misses.
    #[inline(always)]
    fn collect(self, value: impl Fn(usize) -> u16) -> [__m128i; 2] {
        let mut quarters = [registers!(self, _mm_setzero_si128()); 4];
        for (number, quarter) in quarters.iter_mut().enumerate() {
            let at = |lane: usize| value(4 * number + lane) as i16;
            *quarter = made_here(registers!(self, _mm_setr_epi16(at(0), at(1), at(2), at(3), 0, 0, 0, 0)));
        }
        registers!(self, [_mm_unpacklo_epi64(quarters[0], quarters[1]), _mm_unpacklo_epi64(quarters[2], quarters[3])])
    }

    /// A row for each word of the lanes' entries, which are loaded one by one and then transposed. On AMD's processors,
    /// and on Intel's with the Downfall microcode, that is quicker than the gather instruction even for one word.
    #[inline(always)]
    fn columns<const N: usize>(self, entry_of: impl Fn(usize) -> [u32; N]) -> [[__m256i; 2]; N] {
        const { assert!(N == 1 || N == 2 || N == 4) };
        let mut rows = [self.splat(0); N];
        for half in 0..2 {
            let mut vectors = [rows[0][half]; N];
            for (number, vector) in vectors.iter_mut().enumerate() {
                let mut quarters = [registers!(self, _mm_setzero_si128()); 2];
                // Each half of a vector gets entries of its own four lanes, since shuffles keep to halves.
                for (place, quarter) in quarters.iter_mut().enumerate() {
                    let mut words = [0_u32; 4];
                    for (next, entry) in words.as_chunks_mut::<N>().0.iter_mut().enumerate() {
                        *entry = entry_of(8 * half + 4 * place + number * (4 / N) + next);
                    }
                    *quarter = made_here(cast(words));
                }
                *vector = registers!(self, _mm256_set_m128i(quarters[1], quarters[0]));
            }
            self.transpose(&mut vectors);
            rows.iter_mut().zip(vectors).for_each(|(row, vector)| row[half] = vector);
        }
        rows
    }

    /// Compares without signs.
    #[inline(always)]
    fn at_most(self, [low, high]: [__m256i; 2], most: u32) -> [__m256i; 2] {
        let [most, _] = self.splat(most as i32);
        registers!(self, [_mm256_min_epu32(low, most), _mm256_min_epu32(high, most)])
    }

    #[inline(always)]
    fn high_products(self, a: __m256i, b: __m256i) -> __m256i {
        registers!(self, {
            let odd = _mm256_mul_epu32(_mm256_srli_epi64::<32>(a), _mm256_srli_epi64::<32>(b));
            _mm256_blend_epi32::<0xAA>(_mm256_srli_epi64::<32>(_mm256_mul_epu32(a, b)), odd)
        })
    }

    /// In each half, turns four entries of as many words as there are vectors into a vector a word.
    #[inline(always)]
    fn transpose(self, vectors: &mut [__m256i]) {
        registers!(self, {
            if let [first, second] = vectors {
                let (a, b) = (cast(*first), cast(*second));
                (*first, *second) = (cast(_mm256_shuffle_ps::<0x88>(a, b)), cast(_mm256_shuffle_ps::<0xDD>(a, b)));
            } else if let [first, second, third, fourth] = vectors {
                let (a, b) = (_mm256_unpacklo_epi32(*first, *second), _mm256_unpackhi_epi32(*first, *second));
                let (c, d) = (_mm256_unpacklo_epi32(*third, *fourth), _mm256_unpackhi_epi32(*third, *fourth));
                (*first, *second) = (_mm256_unpacklo_epi64(a, c), _mm256_unpackhi_epi64(a, c));
                (*third, *fourth) = (_mm256_unpacklo_epi64(b, d), _mm256_unpackhi_epi64(b, d));
            }
        });
    }

    /// All ones in the 16-bit lanes that the low bits of `mask` pick.
    #[inline(always)]
    fn lanes_of(self, mask: u64) -> __m256i {
        let bits: __m256i = cast(from_fn::<u16, 16, _>(|lane| 1 << lane));
        registers!(self, _mm256_cmpeq_epi16(_mm256_and_si256(_mm256_set1_epi16(mask as i16), bits), bits))
    }

    /// A bit for each 16-bit lane that is negative.
    #[inline(always)]
    fn negative_lanes(self, lanes: __m256i) -> u64 {
        let bytes =
            registers!(self, _mm_packs_epi16(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes)));
        registers!(self, _mm_movemask_epi8(bytes)) as u64
    }
}

#[cold]
fn padded_in_front(short: &[u8]) -> [u8; 4] {
    short.iter().fold(0, |word, &byte| word >> 8 | u32::from(byte) << 24).to_le_bytes()
}

/// Stops the compiler from loading every lane first and filling vectors later, for which there are too few registers.
#[inline(always)]
fn made_here(mut vector: __m128i) -> __m128i {
    // SAFETY: it is no instruction at all.
    unsafe { std::arch::asm!("/* {} */", inout(xmm_reg) vector, options(nostack, preserves_flags)) };
    vector
}

impl Kernels for Avx2 {
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn multiply_high(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [self.high_products(a[0], b[0]), self.high_products(a[1], b[1])]
    }

    #[inline(always)]
    fn xor(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_xor_si256(a[0], b[0]), _mm256_xor_si256(a[1], b[1])])
    }

    #[inline(always)]
    fn gather_short(self, table: &[u16], indices: Self::Row) -> Self::Row {
        assert!(!table.is_empty());
        let inside: [u32; LANES] = cast(self.at_most(indices, (table.len() - 1).min(i32::MAX as usize) as u32));
        // SAFETY: each index was clamped to the table.
        self.widen_symbols(&cast(self.collect(|lane| unsafe { *table.get_unchecked(reload(&inside[lane]) as usize) })))
    }

    #[inline(always)]
    fn gather<const N: usize>(self, table: &[[u32; N]], indices: Self::Row) -> [Self::Row; N] {
        let offsets: [u32; LANES] = cast(self.multiply(self.at_most(indices, last_index(table)), self.splat(N as i32)));
        // SAFETY: the offset is the first word of an entry, whose index was clamped to the table.
        self.columns(|lane| unsafe { *table.as_ptr().cast::<u32>().add(reload(&offsets[lane]) as usize).cast() })
    }

    #[inline(always)]
    fn gather_windows<T: Pod, const N: usize>(self, items: &[T], starts: Self::Row) -> [Self::Row; N] {
        let starts: [u32; LANES] = cast(self.at_most(starts, last_start::<T, N>(items)));
        // SAFETY: the start was clamped so that `N` words follow it, and the items have no padding.
        self.columns(|lane| unsafe {
            items.as_ptr().add(reload(&starts[lane]) as usize).cast::<[u32; N]>().read_unaligned()
        })
    }

    #[inline(always)]
    fn gather_by_symbol(self, table: &[[u32; 1]; 0x10000], symbols: &[u16; LANES]) -> Self::Row {
        self.columns(|lane| table[usize::from(reload(&symbols[lane]))])[0]
    }

    #[inline(always)]
    fn translate(self, table: &[u16; 0x10000], codes: &[u16; LANES]) -> [u16; LANES] {
        cast(self.collect(|lane| table[usize::from(reload(&codes[lane]))]))
    }

    #[inline(always)]
    fn count_before(self, symbols: &[u16; LANES], [one, other]: [u16; 2]) -> usize {
        registers!(self, {
            let is_one = _mm256_cmpeq_epi16(cast(*symbols), _mm256_set1_epi16(one as i16));
            let is_other = _mm256_cmpeq_epi16(cast(*symbols), _mm256_set1_epi16(other as i16));
            _mm256_movemask_epi8(_mm256_or_si256(is_one, is_other)).trailing_zeros() as usize / 2
        })
    }

    #[inline(always)]
    fn interleave(self, [a, b, c, d]: [Self::Row; 4]) -> [[i32; 4]; LANES] {
        let mut entries = [[registers!(self, _mm_setzero_si128()); 8]; 2];
        for (half, entries) in entries.iter_mut().enumerate() {
            let mut vectors = [a[half], b[half], c[half], d[half]];
            self.transpose(&mut vectors);
            // Storing halves costs less than bringing them together.
            for (entry, vector) in vectors.into_iter().enumerate() {
                let [low, high]: [__m128i; 2] = cast(vector);
                (entries[entry], entries[entry + 4]) = (made_here(low), made_here(high));
            }
        }
        cast(entries)
    }

    #[inline(always)]
    fn shift_in(self, before: Self::Row, row: Self::Row) -> Self::Row {
        registers!(
            self,
            [
                _mm256_alignr_epi8::<12>(row[0], _mm256_permute2x128_si256::<0x21>(before[1], row[0])),
                _mm256_alignr_epi8::<12>(row[1], _mm256_permute2x128_si256::<0x21>(row[0], row[1])),
            ]
        )
    }

    #[inline(always)]
    fn shift_out(self, row: Self::Row, after: Self::Row) -> Self::Row {
        registers!(
            self,
            [
                _mm256_alignr_epi8::<4>(_mm256_permute2x128_si256::<0x21>(row[0], row[1]), row[0]),
                _mm256_alignr_epi8::<4>(_mm256_permute2x128_si256::<0x21>(row[1], after[0]), row[1]),
            ]
        )
    }

    #[inline(always)]
    fn narrow(self, row: Self::Row) -> [i16; LANES] {
        let [low, high] = self.and(row, self.splat(0xFFFF));
        cast(registers!(self, _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi32(low, high))))
    }

    #[inline(always)]
    fn widen_symbols(self, symbols: &[u16; LANES]) -> Self::Row {
        let [low, high]: [__m128i; 2] = cast(*symbols);
        registers!(self, [_mm256_cvtepu16_epi32(low), _mm256_cvtepu16_epi32(high)])
    }

    #[inline(always)]
    fn and(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_and_si256(a[0], b[0]), _mm256_and_si256(a[1], b[1])])
    }

    #[inline(always)]
    fn without(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_andnot_si256(b[0], a[0]), _mm256_andnot_si256(b[1], a[1])])
    }

    #[inline(always)]
    fn multiply(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_mullo_epi32(a[0], b[0]), _mm256_mullo_epi32(a[1], b[1])])
    }

    #[inline(always)]
    fn shift_right(self, row: Self::Row, counts: Self::Row) -> Self::Row {
        registers!(self, [_mm256_srlv_epi32(row[0], counts[0]), _mm256_srlv_epi32(row[1], counts[1])])
    }

    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, [_mm256_cmpeq_epi32(a[0], b[0]), _mm256_cmpeq_epi32(a[1], b[1])])
    }

    #[inline(always)]
    fn compress(self, mask: u16, row: Self::Row, out: &mut [i32; LANES]) {
        let [low, high] = mask.to_le_bytes();
        for (at, picked, half) in [(0, low, row[0]), (low.count_ones() as usize, high, row[1])] {
            let order = registers!(self, _mm256_cvtepu8_epi32(cast([PICKED[usize::from(picked)], [0; 8]])));
            *window_mut::<_, 8>(out, at) = cast(registers!(self, _mm256_permutevar8x32_epi32(half, order)));
        }
    }

    #[inline(always)]
    fn decode(self, text: &[u8], at: usize) -> ([u16; LANES], usize) {
        let [low, high] = match text[at..].first_chunk::<48>() {
            Some(bytes) => [0, 24].map(|at| cast([*window::<_, 16>(bytes, at), *window(bytes, at + 8)])),
            None => self.load_rest(&text[at..], text.last_chunk().copied().unwrap_or_else(|| padded_in_front(text))),
        };
        registers!(self, {
            let codes = _mm256_packus_epi32(self.decode_eight(low), self.decode_eight(high));
            let codes = _mm256_permute4x64_epi64::<0b11_01_10_00>(codes);
            let misfits = _mm256_cmpeq_epi16(_mm256_srli_epi16::<11>(codes), _mm256_setzero_si256());
            (cast(_mm256_andnot_si256(misfits, codes)), _mm256_movemask_epi8(misfits).trailing_zeros() as usize / 2)
        })
    }

    #[inline(always)]
    fn within(self, symbols: &[u16; BATCH], first: u16, last: u16) -> u32 {
        let [low, high]: [__m256i; 2] = cast(*symbols);
        registers!(self, {
            let (first, span) = (_mm256_set1_epi16(first as i16), _mm256_set1_epi16((last - first) as i16));
            let (low, high) = (_mm256_sub_epi16(low, first), _mm256_sub_epi16(high, first));
            let low = _mm256_cmpeq_epi16(_mm256_min_epu16(low, span), low);
            let high = _mm256_cmpeq_epi16(_mm256_min_epu16(high, span), high);
            _mm256_movemask_epi8(_mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi16(low, high))) as u32
        })
    }

    /// Updates all lanes at once until they settle, as the AVX-512 back end does.
    #[inline(always)]
    fn lean(self, scores: &GapScores<'_>, previous: i16, leans: &mut [i16; 64]) -> [u64; 2] {
        registers!(self, {
            let (mut before, mut joins) = (_mm256_set1_epi16(previous), [0; 2]);
            // The lanes past the end are decided too, so that they settle at once.
            let live = u64::MAX >> (64 - scores.count);
            let must_cut = scores.must_cut | !live;
            for at in (0..scores.count).step_by(16) {
                let mut own: __m256i = cast(*window::<_, 16>(scores.own, at));
                own = _mm256_blendv_epi8(own, _mm256_set1_epi16(DECIDED), self.lanes_of(must_cut >> at));
                own = _mm256_blendv_epi8(own, _mm256_set1_epi16(-DECIDED), self.lanes_of(scores.must_join >> at));
                let link: __m256i = cast(*window::<_, 16>(scores.links, at));
                let high = _mm256_abs_epi16(link);
                let low = _mm256_sub_epi16(_mm256_setzero_si256(), high);
                let mut lean = own;
                loop {
                    let mut settled = lean;
                    for _ in 0..4 {
                        settled = lean;
                        let shifted = _mm256_alignr_epi8::<14>(lean, _mm256_permute2x128_si256::<0x21>(before, lean));
                        let clamped = _mm256_min_epi16(_mm256_max_epi16(shifted, low), high);
                        lean = _mm256_add_epi16(own, _mm256_sign_epi16(clamped, link));
                    }
                    if _mm256_movemask_epi8(_mm256_cmpeq_epi16(lean, settled)) == -1 {
                        break;
                    }
                }
                let next: __m256i = cast(*window::<_, 16>(scores.links, at + 1));
                joins[0] |= self.negative_lanes(_mm256_add_epi16(lean, next)) << at;
                joins[1] |= self.negative_lanes(_mm256_sub_epi16(lean, next)) << at;
                *window_mut::<_, 16>(leans, at) = cast(lean);
                before = lean;
            }
            [!joins[0] & live, !joins[1] & live]
        })
    }
}
