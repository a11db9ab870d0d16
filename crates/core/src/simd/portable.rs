//! The back end of the `wide` crate: SSE2, NEON or WebAssembly's vectors.

use std::array::from_fn;

use bytemuck::cast;
use wide::{i8x16, i16x8, i32x4, i32x8, u16x8, u32x8};

use super::kernels::PICKED;
use super::{BATCH, Kernels, LANES, Simd, count_ones, reload, window_mut};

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

/// A bit for each lane that is all ones.
#[inline(always)]
fn mask_of(lanes: [i16x8; 2]) -> u32 {
    i8x16::from_i16x16_saturate(cast(lanes)).to_bitmask()
}

impl Kernels for Portable {
    #[inline(always)]
    fn xor(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0] ^ b[0], a[1] ^ b[1]]
    }

    #[inline(always)]
    fn narrow(self, row: Self::Row) -> [i16; LANES] {
        cast([i16x8::from_i32x8_truncate(row[0]), i16x8::from_i32x8_truncate(row[1])])
    }

    #[inline(always)]
    fn count_before(self, symbols: &[u16; LANES], [one, other]: [u16; 2]) -> usize {
        let stops = |eight: i16x8| eight.simd_eq(i16x8::splat(one as i16)) | eight.simd_eq(i16x8::splat(other as i16));
        let [low, high] = cast::<_, [i16x8; 2]>(*symbols);
        (mask_of([stops(low), stops(high)]) as u16).trailing_zeros() as usize
    }

    #[inline(always)]
    fn interleave(self, rows: [Self::Row; 4]) -> [[i32; 4]; LANES] {
        let [a, b, c, d]: [[i32x4; 4]; 4] = cast(rows);
        let mut entries = [a; 4];
        for (quarter, entries) in entries.iter_mut().enumerate() {
            *entries = i32x4::transpose([a[quarter], b[quarter], c[quarter], d[quarter]]);
        }
        cast(entries)
    }

    #[inline(always)]
    fn compress(self, mask: u16, row: Self::Row, out: &mut [i32; LANES]) {
        let [low, high] = mask.to_le_bytes();
        for (at, picked, half) in [(0, low, row[0]), (count_ones::<Self>(low).min(8), high, row[1])] {
            let (lanes, order) = (half.to_array(), &PICKED[usize::from(picked)]);
            for (out, lane) in window_mut::<_, 8>(out, at).iter_mut().zip(order) {
                *out = reload(&lanes[usize::from(lane % 8)]);
            }
        }
    }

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
        let inside = |eight: u16x8| {
            cast::<_, i16x8>((eight - first).saturating_sub(u16x8::splat(last - first))).simd_eq(i16x8::ZERO)
        };
        let [a, b, c, d]: [u16x8; 4] = cast(*symbols);
        mask_of([inside(a), inside(b)]) | mask_of([inside(c), inside(d)]) << 16
    }

    #[inline(always)]
    fn equal(self, a: Self::Row, b: Self::Row) -> Self::Row {
        [a[0].simd_eq(b[0]), a[1].simd_eq(b[1])]
    }
}
