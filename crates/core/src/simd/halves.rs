//! Arithmetic on 64-bit lanes, which lie as a row of low halves and a row of high ones.

use super::{Kernels, LANES};

pub type Halves<S> = [<S as super::Simd>::Row; 2];

#[inline(always)]
pub fn splat<S: Kernels>(simd: S, value: u64) -> Halves<S> {
    [simd.splat(value as i32), simd.splat((value >> 32) as i32)]
}

#[inline(always)]
pub fn widen<S: Kernels>(simd: S, row: S::Row) -> Halves<S> {
    [row, simd.splat(0)]
}

/// The lanes as whole numbers.
#[inline(always)]
pub fn joined<S: Kernels>(simd: S, [low, high]: Halves<S>) -> [u64; LANES] {
    let (low, high) = (simd.store(low), simd.store(high));
    std::array::from_fn(|lane| u64::from(low[lane] as u32) | u64::from(high[lane] as u32) << 32)
}

#[inline(always)]
pub fn xor<S: Kernels>(simd: S, a: Halves<S>, b: Halves<S>) -> Halves<S> {
    [simd.xor(a[0], b[0]), simd.xor(a[1], b[1])]
}

/// The low 64 bits of each product.
#[inline(always)]
pub fn multiply<S: Kernels>(simd: S, [low, high]: Halves<S>, factor: u64) -> Halves<S> {
    let [by_low, by_high] = splat(simd, factor);
    let across = simd.add(simd.multiply(low, by_high), simd.multiply(high, by_low));
    [simd.multiply(low, by_low), simd.add(simd.multiply_high(low, by_low), across)]
}

/// By 1 to 31 bits.
#[inline(always)]
pub fn rotate_left<S: Kernels>(simd: S, [low, high]: Halves<S>, bits: u32) -> Halves<S> {
    [
        simd.xor(simd.shift_all_left(low, bits), simd.shift_all_right(high, 32 - bits)),
        simd.xor(simd.shift_all_left(high, bits), simd.shift_all_right(low, 32 - bits)),
    ]
}

/// `x ^ x >> bits`, for 1 to 32 bits.
#[inline(always)]
pub fn fold<S: Kernels>(simd: S, [low, high]: Halves<S>, bits: u32) -> Halves<S> {
    if bits == 32 {
        return [simd.xor(low, high), high];
    }
    let down = simd.xor(simd.shift_all_right(low, bits), simd.shift_all_left(high, 32 - bits));
    xor(simd, [low, high], [down, simd.shift_all_right(high, bits)])
}

/// The bits of each product from the 64th up.
#[inline(always)]
pub fn scale<S: Kernels>(simd: S, [low, high]: Halves<S>, range: u32) -> S::Row {
    let (range, sign) = (simd.splat(range as i32), simd.splat(i32::MIN));
    let (top, middle) = (simd.multiply_high(high, range), simd.xor(simd.multiply(high, range), sign));
    // With its sign flipped, an unsigned sum that carries comes out lower as a signed one.
    simd.where_greater(middle, simd.add(middle, simd.multiply_high(low, range)), simd.add(top, simd.splat(1)), top)
}
