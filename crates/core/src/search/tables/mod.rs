//! The frozen character tables of the terms, which `scripts/search_tables.py` writes.
//!
//! A `.bin` file is little-endian 16-bit cells: an index of blocks of 32 characters, and then the blocks.
//! A character's cell is a [`Class`], or else the offset of its line in the `.txt` file.

use crate::embedded::{embedded, embedded_text};

const BLOCK: usize = 32;
const LIMIT: char = '\u{32400}';

static READINGS: &str = include_str!("readings.txt");
/// In order, each padded with spaces to six letters.
static SYLLABLES: &[u8] = include_bytes!("syllables.bin");
/// For revision 2: a line of 19 bytes for each of some pairs, in order, with a reading that each character has there.
static PAIR_READINGS: &str = include_str!("pair_readings.txt");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    /// Punctuation and white space.
    Other,
    Letter,
    Digit,
    /// Of a script that has no spaces, so each is a term.
    Character,
    Symbol,
    /// Belongs to the character before it.
    Mark,
    /// An accent or an invisible mark, which people do not type.
    Ignored,
    /// Parts what is on either side, and stands for nothing.
    Seam,
}

const CLASSES: [Class; 8] = {
    use Class::*;
    [Other, Letter, Digit, Character, Symbol, Mark, Ignored, Seam]
};

#[inline(always)]
fn fold_cells() -> &'static [u8] {
    embedded!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/search/tables"), "folds.bin")
}

#[inline(always)]
fn fold_lines() -> &'static str {
    embedded_text!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/search/tables"), "folds.txt")
}

#[inline(always)]
fn reading_cells() -> &'static [u8] {
    embedded!(concat!(env!("CARGO_MANIFEST_DIR"), "/src/search/tables"), "readings.bin")
}

#[inline(always)]
fn cell(cells: &[u8], c: char) -> usize {
    let at = |index: usize| usize::from(u16::from_le_bytes(cells.as_chunks().0[index]));
    at(at(c as usize / BLOCK) * BLOCK + c as usize % BLOCK)
}

fn line(lines: &'static str, offset: usize) -> &'static str {
    let rest = &lines[offset..];
    &rest[..rest.bytes().position(|byte| byte == b'\n').unwrap_or(0)]
}

pub enum Fold {
    /// The character stands for itself.
    Same(Class),
    /// It stands for these, which each stand for themselves.
    Into { text: &'static str, is_capital: bool },
}

#[inline(always)]
pub fn fold(c: char) -> Fold {
    if c >= LIMIT {
        return Fold::Same(if ('\u{E0000}'..='\u{E0FFF}').contains(&c) { Class::Ignored } else { Class::Character });
    }
    let cell = cell(fold_cells(), c);
    CLASSES.get(cell).map_or_else(
        || {
            let (text, is_capital) = folded_at(cell);
            Fold::Into { text, is_capital }
        },
        |&class| Fold::Same(class),
    )
}

/// The text of a fold's line, and whether it comes of a capital.
#[cfg_attr(small_edition, inline(never))]
#[cfg_attr(not(small_edition), inline(always))]
fn folded_at(offset: usize) -> (&'static str, bool) {
    let (case, text) = line(fold_lines(), offset).split_at(1);
    (text, case == "^")
}

/// The common readings of a character, toneless, with `v` for `ü`.
#[inline]
pub fn readings(c: char) -> std::str::SplitAsciiWhitespace<'static> {
    if c < LIMIT { line(READINGS, cell(reading_cells(), c)) } else { "" }.split_ascii_whitespace()
}

/// The readings that two folded characters have only side by side. Either may be empty.
pub fn pair_readings(pair: &str) -> [&'static str; 2] {
    const LINE: usize = 19;
    let lines = PAIR_READINGS.as_bytes().as_chunks::<LINE>().0;
    let found = lines.binary_search_by(|line| line[..6].cmp(pair.as_bytes()));
    found.map_or([""; 2], |line| [6, 12].map(|at| PAIR_READINGS[line * LINE + at..][..6].trim_ascii_end()))
}

/// Whether `letters` are a syllable, and whether they start a longer one.
pub fn syllable(letters: &str) -> [bool; 2] {
    let all = SYLLABLES.as_chunks::<6>().0;
    let from = all.partition_point(|syllable| syllable.trim_ascii_end() < letters.as_bytes());
    let starting = all[from..]
        .iter()
        .take(2)
        .map(|syllable| syllable.trim_ascii_end())
        .filter(|syllable| syllable.starts_with(letters.as_bytes()));
    starting.fold([false; 2], |[whole, start], syllable| {
        [whole || syllable.len() == letters.len(), start || syllable.len() > letters.len()]
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_a_character_folds_into_folds_no_further() {
        for c in '\0'..=char::MAX {
            if let Fold::Into { text, .. } = fold(c) {
                assert!(text.chars().all(|c| matches!(fold(c), Fold::Same(_))), "{c:?}");
            }
            assert!(readings(c).all(|reading| syllable(reading)[0]), "{c:?}");
        }
    }

    /// Indexes depend on them, so a change needs a new revision beside this one.
    #[test]
    fn the_tables_are_frozen() {
        let all = [fold_cells(), fold_lines().as_bytes(), reading_cells(), READINGS.as_bytes()].concat();
        assert_eq!(xxhash_rust::xxh3::xxh3_64(&all), 17014459077938984281);
    }
}
