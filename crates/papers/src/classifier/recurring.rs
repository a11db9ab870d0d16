//! The scores of the features that recur most, single characters and types, kept where one read finds them all.
//! They depend on the table alone, so this changes no result.

use duanci_core::error::memory::Grow;
use duanci_core::model::KeyTable;
use duanci_core::simd::window;

use super::features::{Characters, WINDOW, item_key, type_keys};
use super::row::{FEW_LABELS, Row, add_slot};

const SYMBOLS: usize = 1 << 12;
const TYPE_WINDOWS: usize = 1 << 10;
/// A row is read as this many scores, which fill a register. Those past its labels are anything.
const PADDED: usize = 8;

/// A symbol's row at each place of the window, and in the last score the symbol's high bits, plus one.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Line([i16; WINDOW * FEW_LABELS + 2]);

#[derive(Clone, Default)]
pub struct Recurring {
    symbols: Vec<Line>,
    /// Five types, a byte each, plus one; and their row.
    types: Vec<(u64, Row)>,
    keys: Vec<u64>,
}

impl Recurring {
    /// Sets the first of `rows` to these features' sums at each character.
    #[inline(always)]
    pub fn sum(&mut self, table: &KeyTable<3>, characters: &Characters, rows: &mut [Row]) {
        self.symbols.checked_resize(SYMBOLS, Line([0; _]));
        self.types.checked_resize(TYPE_WINDOWS, Default::default());
        // What the symbols so far give the characters whose windows are still open, the newest first.
        let (mut open, mut types) = ([[0; PADDED]; WINDOW], 0);
        for (at, &symbol) in characters.with_edges().iter().enumerate() {
            let (line, mark) =
                (&mut self.symbols[usize::from(symbol) % SYMBOLS].0, (symbol / SYMBOLS as u16) as i16 + 1);
            if line[line.len() - 1] != mark {
                *line = line_of(table, symbol, mark);
            }
            for place in (0..WINDOW).rev() {
                let (earlier, own) = (
                    if place > 0 { open[place - 1] } else { [0; PADDED] },
                    window::<_, PADDED>(line, place * FEW_LABELS),
                );
                for label in 0..PADDED {
                    open[place][label] = earlier[label] + i32::from(own[label]);
                }
            }
            types = (types << 8 | characters.type_number(at)) & ((1 << (8 * WINDOW)) - 1);
            let Some(character) = at.checked_sub(WINDOW - 1) else { continue };
            let kept =
                &mut self.types[(types.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - TYPE_WINDOWS.ilog2())) as usize];
            if kept.0 != types + 1 {
                *kept = (types + 1, type_row(table, characters, character, &mut self.keys));
            }
            for label in 0..FEW_LABELS {
                rows[character][label] = open[WINDOW - 1][label] + kept.1[label];
            }
        }
    }
}

#[inline(never)]
fn line_of(table: &KeyTable<3>, symbol: u16, mark: i16) -> [i16; WINDOW * FEW_LABELS + 2] {
    let mut line = [mark; _];
    for (place, row) in line.as_chunks_mut::<FEW_LABELS>().0.iter_mut().enumerate() {
        let (found, slot) = table.probe(item_key(place, symbol.into()));
        *row = bytemuck::cast(slot.map(|word| word * u32::from(found)));
    }
    line
}

#[inline(never)]
fn type_row(table: &KeyTable<3>, characters: &Characters, at: usize, keys: &mut Vec<u64>) -> Row {
    let mut row = Row::default();
    keys.clear();
    type_keys(characters.types_around(at), keys);
    keys.iter().for_each(|&key| add_slot(&mut row, table.probe(key)));
    row
}
