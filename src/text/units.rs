//! Scanning a block of text into units.

use super::character::symbol_table;
use super::gaps::Limits;
use super::rules::{continues_cluster, next_unit};
use super::symbol::{self, EDGE};
use crate::simd::{BATCH, Kernels, LANES, ramp, window_mut};

/// [`EDGE`] symbols kept after the last unit, so that vector code needs no tail loop.
pub const PADDING: usize = 2 * BATCH;

/// No combining mark has a lower first byte.
const FIRST_MARK_BYTE: u8 = 0xCC;

/// A stretch of text as units: Han characters, marks, and the runs that the rules keep whole.
#[derive(Debug, Default)]
pub struct Units {
    symbols: Vec<u16>,
    offsets: Vec<u32>,
    /// The units that are tokens by themselves.
    alone: Vec<u32>,
    len: usize,
}

impl Units {
    /// Reads at most `most` units from byte `start` of `text`, which is under 4 GiB.
    #[inline(always)]
    pub fn scan<S: Kernels>(&mut self, simd: S, text: &[u8], start: usize, most: usize) {
        let room = most.min(text.len() - start) + PADDING;
        if self.symbols.len() < room {
            self.symbols.resize(room, EDGE);
            self.offsets.resize(room, 0);
        }
        self.alone.clear();
        let table = symbol_table();
        let (symbols, offsets) = (&mut self.symbols[..], &mut self.offsets[..]);
        let (mut at, mut len, mut last_was_plain) = (start, 0, false);
        while at < text.len() && len < most {
            // Every lead byte of a three-byte character, and no other byte, starts with 0xE.
            if text[at] >> 4 == 0xE {
                let mut run = simd.translate(table, text, at, window_mut(symbols, len));
                *window_mut::<_, LANES>(offsets, len) = bytemuck::cast(simd.store(ramp(simd, at as i32, 3)));
                // A branch, so that the next run's address does not wait for this run's table reads.
                if run == LANES && len + LANES < most {
                    (at, len) = (at + 3 * LANES, len + LANES);
                    last_was_plain = true;
                    continue;
                }
                run = run.min(most - len);
                (at, len) = (at + 3 * run, len + run);
                last_was_plain |= run > 0;
                if at == text.len() {
                    break;
                }
            }
            if std::mem::take(&mut last_was_plain) && text[at] >= FIRST_MARK_BYTE && continues_cluster(text, at) {
                (at, len) = (at - 3, len - 1);
            } else if len == most {
                break;
            }
            let (symbol, end) = next_unit(text, at);
            if symbol::stands_alone(symbol) {
                self.alone.push(len as u32);
            }
            symbols[len] = symbol;
            offsets[len] = at as u32;
            (at, len) = (end, len + 1);
        }
        offsets[len] = at as u32;
        *window_mut(symbols, len) = [EDGE; PADDING];
        self.len = len;
    }

    /// Units that have no text, for training to run a method on a corpus's symbols.
    pub fn from_symbols(symbols: &[u16]) -> Self {
        let padded = [symbols, &[EDGE; PADDING]].concat();
        let alone = (0..).zip(symbols).filter(|&(_, &symbol)| symbol::stands_alone(symbol)).map(|(unit, _)| unit);
        Self {
            offsets: (0..padded.len() as u32).collect(),
            symbols: padded,
            alone: alone.collect(),
            len: symbols.len(),
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn symbols(&self) -> &[u16] {
        &self.symbols[..self.len]
    }

    /// The symbols, then [`PADDING`] edges.
    #[inline(always)]
    pub fn padded_symbols(&self) -> &[u16] {
        &self.symbols[..self.len + PADDING]
    }

    /// The byte offset of each gap.
    #[inline(always)]
    pub fn offsets(&self) -> &[u32] {
        &self.offsets[..=self.len]
    }

    /// The offsets, then arbitrary values up to the length of [`Self::padded_symbols`].
    #[inline(always)]
    pub fn padded_offsets(&self) -> &[u32] {
        &self.offsets[..self.len + PADDING]
    }

    /// Sets `limits` to what the text rules decide.
    #[inline(always)]
    pub fn rule_limits(&self, limits: &mut Limits) {
        limits.reset(self.len);
        for &unit in &self.alone {
            limits.cut.insert(unit as usize);
            limits.cut.insert(unit as usize + 1);
        }
    }
}
