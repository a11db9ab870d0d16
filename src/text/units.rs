//! Scanning a block of text into units.

use super::character::symbol_table;
use super::class::NEEDS_RULES;
use super::gaps::Limits;
use super::rules::{continues_cluster, next_unit};
use super::symbol::{self, EDGE};
use crate::simd::{BATCH, Kernels};

/// [`EDGE`] symbols kept after the last unit, so that vector code needs no tail loop.
pub const PADDING: usize = 3 * BATCH;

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
        let (mut at, mut len) = (start, 0);
        while at < text.len() && len < most {
            let run = simd.scan_plain(
                table,
                NEEDS_RULES,
                text,
                at,
                &mut self.symbols[len..],
                &mut self.offsets[len..],
                most - len,
            );
            (at, len) = (at + 3 * run, len + run);
            if at == text.len() {
                break;
            }
            if run > 0 && text[at] >= 0xCC && continues_cluster(text, at) {
                (at, len) = (at - 3, len - 1);
            } else if len == most {
                break;
            }
            let (symbol, end) = next_unit(text, at);
            if symbol::stands_alone(symbol) {
                self.alone.push(len as u32);
            }
            self.symbols[len] = symbol;
            self.offsets[len] = at as u32;
            (at, len) = (end, len + 1);
        }
        self.offsets[len] = at as u32;
        self.symbols[len..len + PADDING].fill(EDGE);
        self.len = len;
    }

    /// Units that have no text, for training to run a method on a corpus's symbols.
    #[cfg(any(feature = "cli", test))]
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
