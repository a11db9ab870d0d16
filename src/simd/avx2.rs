//! The AVX2 back end.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Kernels, LANES, Simd};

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

impl Kernels for Avx2 {}
