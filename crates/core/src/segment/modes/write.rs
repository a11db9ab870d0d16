//! Making tokens of a window's masks.
//!
//! ```text
//! describe:  for each unit:   what a term that starts or ends there takes from it
//! list:      for each bit of the masks, by start and then longest first:  its first unit and its last
//! write:     for each two:    a token, half from either
//! ```

use wide::u8x16;

use crate::error::Result;
use crate::segment::Token;
use crate::segment::output::Output;
use crate::simd::{Kernels, LANES, count_ones, window, window_mut};
use crate::text::{Kind, Units, symbol};

/// The longest term of a window, in units.
pub const LONGEST: usize = 4;

/// Whole tokens from the unit `first`. In each mask, bit `n` stands for the unit `n` after it, or for the gap before that.
pub struct Window {
    pub first: usize,
    pub units: usize,
    /// The cuts of the fine mode.
    pub fine: u64,
    /// For each length from one, where a term starts.
    pub terms: [u64; LONGEST],
}

/// Bit `n` of a byte, moved to bit `4 * n`.
static SPREAD: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = table[byte >> 1] << LONGEST | (byte & 1) as u32;
        byte += 1;
    }
    table
};

const EACH: u64 = 0x0101_0101_0101_0101;

/// In byte `n`, how many of a byte's bits below bit `n` are set.
static COUNTS: [u64; 256] = {
    let (mut table, mut byte) = ([0; 256], 1);
    while byte < 256 {
        table[byte] = (table[byte >> 1] + (byte & 1) as u64 * EACH) << 8;
        byte += 1;
    }
    table
};

/// For the eight bits of two units, the first and the last unit of each term.
static TERMS: [[[u8; 2]; 8]; 256] = {
    let (mut table, mut byte) = ([[[0; 2]; 8]; 256], 1_usize);
    while byte < 256 {
        let (slot, mut term) = (byte.trailing_zeros() as u8, 7);
        while term > 0 {
            (table[byte][term], term) = (table[byte & (byte - 1)][term - 1], term - 1);
        }
        table[byte][0] = [slot / 4, slot / 4 + 3 - slot % 4];
        byte += 1;
    }
    table
};

/// Its lists are as long as a byte can count, so that no index needs a check.
#[derive(Debug)]
pub struct Writer {
    offsets: [u32; 257],
    positions: [i32; 256],
    /// The last four bytes of a token that ends with each unit and starts at position 0.
    endings: [i32; 256],
    terms: [[u8; 2]; 256 + 8],
}

impl Default for Writer {
    fn default() -> Self {
        Self { offsets: [0; _], positions: [0; _], endings: [0; _], terms: [[0; 2]; _] }
    }
}

impl Writer {
    #[inline(always)]
    pub fn write<S: Kernels>(&mut self, simd: S, units: &Units, masks: &Window, output: &mut Output) -> Result<()> {
        self.describe(simd, units, masks, output.next_position);
        let count = self.list::<S>(masks);
        for (token, &[first, last]) in output.spare(count)?.iter_mut().zip(&self.terms) {
            let (first, last) = (usize::from(first), usize::from(last));
            let (position, token) = (self.positions[first], bytemuck::cast_mut::<_, [u32; 4]>(token));
            let ending = self.endings[last].wrapping_sub(position << 8);
            *token = [self.offsets[first], self.offsets[last + 1], position as u32, ending as u32];
        }
        output.advance(count, (masks.fine >> 1 & ((1 << masks.units) - 1)).count_ones() as usize);
        Ok(())
    }

    #[inline(always)]
    fn describe<S: Kernels>(&mut self, simd: S, units: &Units, masks: &Window, mut position: u32) {
        *window_mut::<_, 64>(&mut self.offsets, 0) = *window(units.padded_offsets(), masks.first);
        let [.., ending]: [i32; 4] = bytemuck::cast(Token::new(0, 0, 0, Kind::Word));
        let symbols: &[u16; 64] = window(units.padded_symbols(), masks.first);
        for base in (0..64).step_by(LANES) {
            let [low, high] = ((masks.fine >> 1 >> base) as u16).to_le_bytes();
            let counts = [COUNTS[usize::from(low)], COUNTS[usize::from(high)] + count_ones::<S>(low) as u64 * EACH];
            let counts = simd.load(&bytemuck::cast::<_, [u8; LANES]>(counts).map(i32::from));
            let positions = simd.add(counts, simd.splat(position as i32));
            let kinds = simd.add(symbol::kinds(simd, window(symbols, base)), simd.splat(ending));
            *window_mut(&mut self.positions, base) = simd.store(positions);
            *window_mut(&mut self.endings, base) = simd.store(simd.add(kinds, simd.shift_all_left(positions, 8)));
            position += (count_ones::<S>(low) + count_ones::<S>(high)) as u32;
        }
    }

    /// Returns the number of terms.
    #[inline(always)]
    fn list<S: Kernels>(&mut self, masks: &Window) -> usize {
        let (mut count, mut unit) = (0, u8x16::splat(0));
        for base in (0..masks.units).step_by(8) {
            // Four bits for each unit, in the order of its terms.
            let slots =
                masks.terms.iter().fold(0, |slots, starts| slots << 1 | SPREAD[usize::from((starts >> base) as u8)]);
            for two in slots.to_le_bytes() {
                let terms = bytemuck::cast::<_, u8x16>(TERMS[usize::from(two)]) + unit;
                *window_mut::<_, 8>(&mut self.terms, count % 256) = bytemuck::cast(terms);
                (count, unit) = (count + count_ones::<S>(two), unit + u8x16::splat(2));
            }
        }
        count
    }
}
