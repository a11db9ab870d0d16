//! The AVX-512 back end, for processors with VBMI2: Ice Lake, Zen 4 and later.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx2::{Avx2, Detected, registers};
use super::{Kernels, LANES, Simd};

/// Proof that the processor has the AVX-512 subsets that `vectorize` enables.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(());

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2");
        Avx2::detect().filter(|_| present).map(|_| Self(()))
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

impl Kernels for Avx512 {}
