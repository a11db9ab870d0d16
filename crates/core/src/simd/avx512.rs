//! The AVX-512 back end, for processors with VBMI2: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;

use bytemuck::{Pod, cast};

use super::avx2::{Avx2, Detected, registers};
use super::kernels::DECIDED;
use super::{BATCH, GapScores, Kernels, LANES, Simd, WIDE, window, window_mut};

/// Proof that the processor has the AVX-512 subsets that `vectorize` enables.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(Self)
    }
}

impl Detected for Avx512 {}

impl Simd for Avx512 {
    type Row = __m512i;

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512dq,avx512vbmi,avx512vbmi2")]
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        // SAFETY: `detect` saw each of these features before it made `self`.
        unsafe { enabled(work) }
    }

    #[inline(always)]
    fn splat(self, score: i32) -> Self::Row {
        registers!(self, _mm512_set1_epi32(score))
    }

    #[inline(always)]
    fn load(self, scores: &[i32; LANES]) -> Self::Row {
        cast(*scores)
    }

    #[inline(always)]
    fn widen(self, scores: &[i16; LANES]) -> Self::Row {
        registers!(self, _mm512_cvtepi16_epi32(cast(*scores)))
    }

    #[inline(always)]
    fn store(self, row: Self::Row) -> [i32; LANES] {
        cast(row)
    }

    #[inline(always)]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_add_epi32(a, b))
    }

    #[inline(always)]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_max_epi32(a, b))
    }

    #[inline(always)]
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row {
        registers!(self, _mm512_mask_blend_epi32(_mm512_cmpgt_epi32_mask(a, b), otherwise, then))
    }

    #[inline(always)]
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16 {
        registers!(self, _mm512_cmpgt_epi32_mask(a, b))
    }

    #[inline(always)]
    fn max_lane(self, row: Self::Row) -> i32 {
        registers!(self, _mm512_reduce_max_epi32(row))
    }
}

/// Moves each 16-bit lane up by one, and brings in the last lane of a second vector.
const LANE_BEFORE: [u16; 32] = {
    let (mut order, mut lane) = ([63; 32], 1);
    while lane < 32 {
        order[lane] = lane as u16 - 1;
        lane += 1;
    }
    order
};

/// Gives each three-byte character a lane, with its last byte lowest.
const CHARACTER_BYTES: [u32; LANES] = {
    let (mut order, mut lane) = ([0; LANES], 0);
    while lane < LANES {
        order[lane] = 0x00_0102 + 0x03_0303 * lane as u32;
        lane += 1;
    }
    order
};

impl Kernels for Avx512 {
    const IS_WIDE: bool = true;

    #[inline(always)]
    fn multiply_high(self, a: Self::Row, b: Self::Row) -> Self::Row {
        let high_halves: __m512i = cast([1, 17, 3, 19, 5, 21, 7, 23, 9, 25, 11, 27, 13, 29, 15, 31]);
        registers!(self, {
            let odd = _mm512_mul_epu32(_mm512_srli_epi64::<32>(a), _mm512_srli_epi64::<32>(b));
            _mm512_permutex2var_epi32(_mm512_mul_epu32(a, b), high_halves, odd)
        })
    }

    #[inline(always)]
    fn xor(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_xor_si512(a, b))
    }

    #[inline(always)]
    fn gather_short(self, table: &[u16], indices: Self::Row) -> Self::Row {
        cast(self.0.gather_short(table, cast(indices)))
    }

    #[inline(always)]
    fn widen_symbols(self, symbols: &[u16; LANES]) -> Self::Row {
        registers!(self, _mm512_cvtepu16_epi32(cast(*symbols)))
    }

    #[inline(always)]
    fn and(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_and_si512(a, b))
    }

    #[inline(always)]
    fn without(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_andnot_si512(b, a))
    }

    #[inline(always)]
    fn multiply(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_mullo_epi32(a, b))
    }

    #[inline(always)]
    fn shift_right(self, row: Self::Row, counts: Self::Row) -> Self::Row {
        registers!(self, _mm512_srlv_epi32(row, counts))
    }

    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        registers!(self, _mm512_movm_epi32(_mm512_cmpeq_epi32_mask(a, b)))
    }

    #[inline(always)]
    fn gather<const N: usize>(self, table: &[[u32; N]], indices: Self::Row) -> [Self::Row; N] {
        self.0.gather(table, cast(indices)).map(cast)
    }

    #[inline(always)]
    fn gather_windows<T: Pod, const N: usize>(self, items: &[T], starts: Self::Row) -> [Self::Row; N] {
        self.0.gather_windows::<T, N>(items, cast(starts)).map(cast)
    }

    #[inline(always)]
    fn gather_by_symbol(self, table: &[[u32; 1]; 0x10000], symbols: &[u16; LANES]) -> Self::Row {
        cast(self.0.gather_by_symbol(table, symbols))
    }

    #[inline(always)]
    fn translate(self, table: &[u16; 0x10000], codes: &[u16; LANES]) -> [u16; LANES] {
        self.0.translate(table, codes)
    }

    #[inline(always)]
    fn count_before(self, symbols: &[u16; LANES], stops: [u16; 2]) -> usize {
        self.0.count_before(symbols, stops)
    }

    #[inline(always)]
    fn interleave(self, rows: [Self::Row; 4]) -> [[i32; 4]; LANES] {
        let low: __m512i = cast([0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23]);
        let high = self.add(low, self.splat(8));
        registers!(self, {
            let (a, b) =
                (_mm512_permutex2var_epi32(rows[0], low, rows[2]), _mm512_permutex2var_epi32(rows[0], high, rows[2]));
            let (c, d) =
                (_mm512_permutex2var_epi32(rows[1], low, rows[3]), _mm512_permutex2var_epi32(rows[1], high, rows[3]));
            cast([
                _mm512_permutex2var_epi32(a, low, c),
                _mm512_permutex2var_epi32(a, high, c),
                _mm512_permutex2var_epi32(b, low, d),
                _mm512_permutex2var_epi32(b, high, d),
            ])
        })
    }

    #[inline(always)]
    fn shift_in(self, before: Self::Row, row: Self::Row) -> Self::Row {
        registers!(self, _mm512_alignr_epi32::<15>(row, before))
    }

    #[inline(always)]
    fn shift_out(self, row: Self::Row, after: Self::Row) -> Self::Row {
        registers!(self, _mm512_alignr_epi32::<1>(after, row))
    }

    #[inline(always)]
    fn narrow(self, row: Self::Row) -> [i16; LANES] {
        cast(registers!(self, _mm512_cvtepi32_epi16(row)))
    }

    #[inline(always)]
    fn compress(self, mask: u16, row: Self::Row, out: &mut [i32; LANES]) {
        // Compressing straight to memory is microcoded on Zen 4.
        *out = cast(registers!(self, _mm512_maskz_compress_epi32(mask, row)));
    }

    #[inline(always)]
    fn within(self, symbols: &[u16; BATCH], first: u16, last: u16) -> u32 {
        registers!(self, {
            let above = _mm512_sub_epi16(cast(*symbols), _mm512_set1_epi16(first as i16));
            _mm512_cmple_epu16_mask(above, _mm512_set1_epi16((last - first) as i16))
        })
    }

    #[inline(always)]
    fn decode(self, text: &[u8], at: usize) -> ([u16; LANES], usize) {
        let rest = &text[at..];
        let present = (1 << rest.len().min(WIDE * LANES)) - 1;
        // SAFETY: a masked load touches only the bytes of its mask, and those are inside `rest`.
        let bytes = unsafe { _mm512_maskz_loadu_epi8(present, rest.as_ptr().cast()) };
        registers!(self, {
            let lanes = _mm512_permutexvar_epi8(cast(CHARACTER_BYTES), bytes);
            let marked = _mm512_cmpeq_epi32_mask(self.and(lanes, self.splat(0xF0_C0C0)), self.splat(0xE0_8080));
            // Without one of these bits, the code point would have fitted in two bytes.
            let fits = marked & _mm512_test_epi32_mask(lanes, self.splat(0x0F_2000));
            let pairs = _mm512_maddubs_epi16(self.and(lanes, self.splat(0x0F_3F3F)), self.splat(0x0001_4001));
            let codes = _mm512_maskz_cvtepi32_epi16(fits, _mm512_madd_epi16(pairs, self.splat(0x1000_0001)));
            (cast(codes), fits.trailing_ones() as usize)
        })
    }

    /// A lean seldom depends on more than a few gaps before it, so all lanes are updated at once
    /// until they settle. Each round fixes at least one more lane, which makes the result exact.
    #[inline(always)]
    fn lean(self, scores: &GapScores<'_>, previous: i16, leans: &mut [i16; 64]) -> [u64; 2] {
        registers!(self, {
            let (mut before, mut cuts, zero) = (_mm512_set1_epi16(previous), [0; 2], _mm512_setzero_si512());
            for at in [0, 32] {
                let mut own: __m512i = cast(*window::<_, 32>(scores.own, at));
                own = _mm512_mask_mov_epi16(own, (scores.must_cut >> at) as u32, _mm512_set1_epi16(DECIDED));
                own = _mm512_mask_mov_epi16(own, (scores.must_join >> at) as u32, _mm512_set1_epi16(-DECIDED));
                let link: __m512i = cast(*window::<_, 32>(scores.links, at));
                let (high, flip) = (_mm512_abs_epi16(link), _mm512_srai_epi16::<15>(link));
                let (low, base) = (_mm512_sub_epi16(zero, high), _mm512_sub_epi16(own, flip));
                let live = (u64::MAX >> (64 - (scores.count - at).min(32))) as u32;
                let mut lean = own;
                loop {
                    let mut settled = lean;
                    for _ in 0..4 {
                        settled = lean;
                        let shifted = _mm512_permutex2var_epi16(lean, cast(LANE_BEFORE), before);
                        let clamped = _mm512_min_epi16(_mm512_max_epi16(shifted, low), high);
                        lean = _mm512_add_epi16(base, _mm512_xor_si512(clamped, flip));
                    }
                    if _mm512_mask_cmpneq_epi16_mask(live, lean, settled) == 0 {
                        break;
                    }
                }
                let next: __m512i = cast(*window::<_, 32>(scores.links, at + 1));
                cuts[0] |= u64::from(live & _mm512_cmpge_epi16_mask(_mm512_add_epi16(lean, next), zero)) << at;
                cuts[1] |= u64::from(live & _mm512_cmpge_epi16_mask(lean, next)) << at;
                *window_mut::<_, 32>(leans, at) = cast(lean);
                before = lean;
                if scores.count <= 32 {
                    break;
                }
            }
            cuts
        })
    }
}
