//! The back end of the `wide` crate: SSE2 or NEON in a stock build.

use std::array::from_fn;

use bytemuck::cast;
use wide::{i16x8, i32x8, u16x8, u32x8};

use super::{BATCH, Kernels, LANES, Simd};

#[derive(Clone, Copy, Debug)]
pub struct Portable;

impl Simd for Portable {
    type Row = [i32x8; 2];

    #[inline(always)]
    fn vectorize<R>(self, work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(self, score: i32) -> Self::Row {
        [i32x8::splat(score); 2]
    }

    #[inline(always)]
    fn load(self, scores: &[i32; LANES]) -> Self::Row {
        cast(*scores)
    }

    #[inline(always)]
    fn widen(self, scores: &[i16; LANES]) -> Self::Row {
        cast::<_, [i16x8; 2]>(*scores).map(i32x8::from_i16x8)
    }

    #[inline(always)]
    fn store(self, row: Self::Row) -> [i32; LANES] {
        cast(row)
    }

    #[inline(always)]
    fn add(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0] + b[0], a[1] + b[1]]
    }

    #[inline(always)]
    fn max(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0].max(b[0]), a[1].max(b[1])]
    }

    #[inline(always)]
    fn where_greater(self, a: Self::Row, b: Self::Row, then: Self::Row, otherwise: Self::Row) -> Self::Row {
        from_fn(|half| {
            let greater = a[half].simd_gt(b[half]);
            (greater & then[half]) | (!greater & otherwise[half])
        })
    }

    #[inline(always)]
    fn greater_mask(self, a: Self::Row, b: Self::Row) -> u16 {
        (a[0].simd_gt(b[0]).to_bitmask() | a[1].simd_gt(b[1]).to_bitmask() << 8) as u16
    }

    #[inline(always)]
    fn max_lane(self, row: Self::Row) -> i32 {
        row[0].max(row[1]).reduce_max()
    }
}

impl Kernels for Portable {
    #[inline(always)]
    fn widen_symbols(self, symbols: &[u16; LANES]) -> Self::Row {
        let [low, high]: [u16x8; 2] = cast(*symbols);
        [i32x8::from_u16x8(low), i32x8::from_u16x8(high)]
    }

    #[inline(always)]
    fn and(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0] & b[0], a[1] & b[1]]
    }

    #[inline(always)]
    fn without(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0] & !b[0], a[1] & !b[1]]
    }

    #[inline(always)]
    fn multiply(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0] * b[0], a[1] * b[1]]
    }

    #[inline(always)]
    fn shift_all_right(self, row: Self::Row, count: u32) -> Self::Row {
        let [low, high]: [u32x8; 2] = cast(row);
        cast([low >> count, high >> count])
    }

    #[inline(always)]
    fn within(self, symbols: &[u16; BATCH], first: u16, last: u16) -> u32 {
        let eights: [u16x8; 4] = cast(*symbols);
        let inside = |eight: u16x8| {
            cast::<_, i16x8>((eight - first).saturating_sub(u16x8::splat(last - first))).simd_eq(i16x8::ZERO)
        };
        (0..4).fold(0, |mask, quarter| mask | inside(eights[quarter]).to_bitmask() << (8 * quarter))
    }

    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0].simd_eq(b[0]), a[1].simd_eq(b[1])]
    }
}
