//! The reference back end.

use std::array::from_fn;

use super::{Kernels, LANES, Simd};

#[derive(Clone, Copy, Debug)]
pub struct Scalar;

impl Simd for Scalar {
    type Row = [i32; LANES];

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, score: i32) -> Self::Row {
        [score; LANES]
    }

    #[inline(always)]
    fn load(self, scores: &[i32; LANES]) -> Self::Row {
        *scores
    }

    #[inline(always)]
    fn widen(self, scores: &[i16; LANES]) -> Self::Row {
        scores.map(i32::from)
    }

    #[inline(always)]
    fn store(self, row: Self::Row) -> [i32; LANES] {
        row
    }

    #[inline(always)]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        from_fn(|lane| a[lane].wrapping_add(b[lane]))
    }

    #[inline(always)]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        from_fn(|lane| a[lane].max(b[lane]))
    }

    #[inline(always)]
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row {
        from_fn(|lane| if a[lane] > b[lane] { then[lane] } else { otherwise[lane] })
    }

    #[inline(always)]
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16 {
        (0..LANES).fold(0, |mask, lane| mask | u16::from(a[lane] > b[lane]) << lane)
    }

    #[inline(always)]
    fn max_lane(self, row: Self::Row) -> i32 {
        row.into_iter().fold(i32::MIN, i32::max)
    }
}

impl Kernels for Scalar {}
