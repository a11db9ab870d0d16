//! The tables of the `ngram` method, and the plain way to read them.
//!
//! A row is four weights, a byte each. At unit `i`, byte `k` scores the gap before unit `i - 1 + k`.
//!
//! ```text
//!            31     24 23     16 15      8 7       0
//! unit row  | w3 + 128| w2 + 128| w1 + 128| w0 + 128|   by symbol; weights within ±63
//! slot      |cc w3 + 32|cc w2 + 32|cc w1 + 32|cc w0 + 32|   by hash; cc is two bits of its check
//! ```
//!
//! The three rows of a unit add up with no carry between bytes.

use crate::error::Result;
use crate::model::{Array, Part};
use crate::simd::Kernels;
use crate::text::symbol::EDGE;

pub const GAPS: usize = 4;
pub const UNIT_BIAS: u32 = 0x8080_8080;
pub const SLOT_BIAS: u32 = 0x2020_2020;
pub const CHECK_BITS: u32 = 0xC0C0_C0C0;
/// What the symbol of a unit, that of the next, and a whole hash are multiplied by.
pub const FACTORS: [u32; 3] = [0x9E37_79B1, 0x85EB_CA6B, 0xC2B2_AE35];

/// The hashes of the pair that a unit starts, and of the triple around it.
#[inline(always)]
pub fn hashes([before, own, next]: [u16; 3]) -> [u32; 2] {
    let times = |symbol: u16, factor: usize| FACTORS[factor].wrapping_mul(symbol.into());
    let pair = times(own, 0).wrapping_add(times(next, 1));
    [pair, pair.wrapping_mul(FACTORS[2]).wrapping_add(times(before, 0))]
}

#[inline(always)]
pub fn check_of(hash: u32) -> u32 {
    hash.wrapping_mul(FACTORS[2]) & CHECK_BITS
}

/// How far a hash is shifted to give its slot, in a table whose length is a power of two.
#[inline(always)]
pub fn shift_for(slots: usize) -> u32 {
    32 - slots.ilog2()
}

/// The weights of a row with this bias.
pub fn weights_of(row: u32, bias: u32) -> [i32; GAPS] {
    row.to_le_bytes().map(|byte| i32::from(byte) - i32::from(bias as u8))
}

pub fn hashed_table(part: &Part, name: &str) -> Result<Array<[u32; 1]>> {
    let slots: Array<[u32; 1]> = part.array(name)?;
    if !slots.len().is_power_of_two() || !(2..=1 << 28).contains(&slots.len()) {
        return Err(part.damaged(name, "its length is not a power of two"));
    }
    Ok(slots)
}

/// The row of a hash's slot with its bias, or the bias alone where the check fails.
#[inline(always)]
pub fn slot_row(slots: &[[u32; 1]], hash: u32) -> u32 {
    let [slot] = slots[(hash >> shift_for(slots.len())) as usize];
    std::hint::select_unpredictable(slot & CHECK_BITS == check_of(hash), slot & !CHECK_BITS, SLOT_BIAS)
}

/// Starts fetching each hash's slot.
#[inline(always)]
pub fn fetch<S: Kernels>(simd: S, slots: &[[u32; 1]], hashes: S::Row) {
    simd.prefetch_lanes(slots, simd.shift_all_right(hashes, shift_for(slots.len())));
}

/// The weights of each hash's slot less their bias, or zero where the check fails.
#[inline(always)]
pub fn probe<S: Kernels>(simd: S, slots: &[[u32; 1]], hashes: S::Row) -> S::Row {
    let [found] = simd.gather(slots, simd.shift_all_right(hashes, shift_for(slots.len())));
    checked_weights(simd, found, checks_of(simd, hashes))
}

/// [`check_of`] in each lane, with any other bits.
#[inline(always)]
pub fn checks_of<S: Kernels>(simd: S, hashes: S::Row) -> S::Row {
    simd.multiply(hashes, simd.splat(FACTORS[2] as i32))
}

/// The weights of each slot less their bias, or zero where it lacks the [`CHECK_BITS`] of its lane of `checks`.
#[inline(always)]
pub fn checked_weights<S: Kernels>(simd: S, slots: S::Row, checks: S::Row) -> S::Row {
    let check_bits = simd.splat(CHECK_BITS as i32);
    let weights = simd.add(simd.without(slots, check_bits), simd.splat(SLOT_BIAS.wrapping_neg() as i32));
    simd.and(weights, simd.equal(simd.and(simd.xor(slots, checks), check_bits), simd.splat(0)))
}

pub struct Tables {
    pub units: Array<[u32; 1]>,
    /// The pairs, then the triples.
    pub hashed: [Array<[u32; 1]>; 2],
    /// A gap that scores below minus this is firmly joined.
    pub firm_margin: i16,
}

impl Tables {
    pub const HASHED: [&str; 2] = ["pairs", "triples"];

    pub fn open(part: &Part) -> Result<Self> {
        Ok(Self {
            units: part.array_of("units", 0x10000)?,
            hashed: [hashed_table(part, Self::HASHED[0])?, hashed_table(part, Self::HASHED[1])?],
            firm_margin: part.value("firm_margin")?,
        })
    }

    /// The rows of the middle symbol, of its pair and of its triple, each with its bias.
    ///
    /// White space has no say, so that nothing reaches from one line into another.
    #[inline(always)]
    pub fn rows(&self, symbols: [u16; 3]) -> [u32; 3] {
        if symbols[1] == EDGE {
            return [UNIT_BIAS, SLOT_BIAS, SLOT_BIAS];
        }
        let [pair, triple] = hashes(symbols);
        [self.units[usize::from(symbols[1])][0], slot_row(&self.hashed[0], pair), slot_row(&self.hashed[1], triple)]
    }

    /// [`Self::rows`] added up, with the bias of a unit's row.
    #[inline(always)]
    pub fn sum(&self, symbols: [u16; 3]) -> u32 {
        self.rows(symbols).into_iter().fold(0, u32::wrapping_add).wrapping_sub(2 * SLOT_BIAS)
    }
}
