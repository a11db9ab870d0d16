//! The terms of an index, and those of revision 1, which is frozen.

use std::ops::{ControlFlow, Range};

use super::pieces::{LONGEST, Piece, Pieces, unhyphenated};
use super::tables::{Class, readings};
use crate::error::Result;
use crate::segment::output::check_length;

/// The revision of the default terms. An index stays valid for as long as it was built under the same one.
pub const TERMS_REVISION: u32 = 1;

/// These start the term of a reading, and that of its first letter. No text gives a term that starts so.
pub(super) const READING: u8 = b'\'';
pub(super) const INITIAL: u8 = b'-';

/// Which terms an index holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Indexing {
    /// The common readings of each Han character, so that pinyin finds it.
    pub pinyin: bool,
    /// The terms of revision 2, with a pair at each Han character. Choose it for a new index.
    pub pairs: bool,
}

impl Indexing {
    /// Revision 1, with pinyin.
    pub const PINYIN: Self = Self { pinyin: true, pairs: false };
    /// Revision 2.
    pub const PAIRS: Self = Self { pinyin: false, pairs: true };
    /// Revision 2, with pinyin.
    pub const PAIRS_WITH_PINYIN: Self = Self { pinyin: true, pairs: true };

    /// The revision of these terms.
    pub const fn revision(self) -> u32 {
        if self.pairs { 2 } else { TERMS_REVISION }
    }
}

/// One term of a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term<'a> {
    /// What to index: at most 240 bytes, with no space and no quotation mark.
    pub text: &'a str,
    /// Its bytes in the text. Those of two positions' first terms never overlap, so a pair has its first character's.
    pub range: Range<usize>,
    /// Counted from 0, with no holes.
    pub position: u32,
    /// Whether an earlier term has the same position.
    pub is_alternative: bool,
    /// Where its text ends, which for a pair is after the second character.
    pub reach: usize,
}

impl<'a> Term<'a> {
    #[inline(always)]
    pub(super) fn first(text: &'a str, range: Range<usize>, position: u32) -> Self {
        Self { text, reach: range.end, range, position, is_alternative: false }
    }
}

/// Visits the terms of `text`, which may be any bytes under 2 GiB, in order. It allocates nothing.
pub fn for_each_term(text: impl AsRef<[u8]>, indexing: Indexing, mut visit: impl FnMut(&Term<'_>)) -> Result<()> {
    check_length(text.as_ref().len())?;
    let _ = try_for_each_term(text.as_ref(), indexing, |term| {
        visit(term);
        ControlFlow::Continue(())
    });
    Ok(())
}

#[inline]
#[doc(hidden)]
pub fn try_for_each_term(
    text: &[u8],
    indexing: Indexing,
    mut visit: impl FnMut(&Term<'_>) -> ControlFlow<()>,
) -> ControlFlow<()> {
    if indexing.pairs {
        return super::pairs::for_each_term(text, indexing.pinyin, &mut visit);
    }
    let (mut pieces, mut position, mut end) = (Pieces::new(text), 0, 0);
    while let Some(piece) = pieces.advance() {
        if let Some(text) = piece.gap.term() {
            visit(&Term::first(text, end..piece.bytes.start, position))?;
            position += 1;
        }
        let term = Term::first(piece.text(), piece.bytes.clone(), position);
        visit(&term)?;
        let mut alternative = |text: &str| visit(&Term { text, is_alternative: true, ..term.clone() });
        // A query for the character alone must still find it.
        if piece.source == '甚' && term.text == "什" {
            alternative("甚")?;
        }
        if piece.parts() > 1 {
            for_each_run(piece, &mut alternative)?;
        } else if indexing.pinyin && piece.class == Class::Character {
            for_each_reading(piece, &mut alternative)?;
        }
        (position, end) = (position + 1, piece.bytes.end);
        let plain = if indexing.pinyin { 0..0 } else { pieces.skip_plain() };
        let characters = std::str::from_utf8(&text[plain.clone()]).unwrap_or_default();
        for at in (0..characters.len()).step_by(3) {
            visit(&Term::first(&characters[at..at + 3], end..end + 3, position))?;
            (position, end) = (position + 1, end + 3);
        }
    }
    ControlFlow::Continue(())
}

/// Each distinct run of a chain's adjacent parts, but for the whole.
fn for_each_run(piece: &Piece, visit: &mut dyn FnMut(&str) -> ControlFlow<()>) -> ControlFlow<()> {
    let runs = (0..piece.parts()).flat_map(|first| (first + 1..=piece.parts()).rev().map(move |end| first..end));
    for (number, run) in runs.clone().map(|parts| piece.run(parts)).enumerate() {
        if !run.starts_with(['+', '#']) && !runs.clone().take(number).any(|earlier| piece.run(earlier) == run) {
            if number > 0 {
                visit(run)?;
            }
            unhyphenated(run, &mut [0; LONGEST]).map_or(ControlFlow::Continue(()), &mut *visit)?;
        }
    }
    ControlFlow::Continue(())
}

fn for_each_reading(piece: &Piece, visit: &mut dyn FnMut(&str) -> ControlFlow<()>) -> ControlFlow<()> {
    let as_written = readings(piece.source);
    let all = if as_written.clone().next().is_some() {
        as_written
    } else {
        readings(piece.text().chars().next().unwrap_or(' '))
    };
    for_each_sound(all, visit)
}

/// The terms of some distinct readings, and of their initials.
pub(super) fn for_each_sound<'a>(
    readings: impl Iterator<Item = &'a str>,
    visit: &mut dyn FnMut(&str) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (mut term, mut initials) = ([0; 8], 0_u32);
    for reading in readings.map(str::as_bytes) {
        term[1..=reading.len()].copy_from_slice(reading);
        term[0] = READING;
        visit(std::str::from_utf8(&term[..=reading.len()]).unwrap_or_default())?;
        let initial = 1 << (reading[0] % 32);
        if initials & initial == 0 {
            (term[0], initials) = (INITIAL, initials | initial);
            visit(std::str::from_utf8(&term[..2]).unwrap_or_default())?;
        }
    }
    ControlFlow::Continue(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_bytes_give_short_terms_in_order() {
        let pieces = Vec::from_iter(
            "中|文字们|甚么|a|B|1|234|,|.|-|+|#| |\u{301}|\u{200B}|½|㈱|ﷺ|が|😀|\u{E31}|\"|'".split('|'),
        );
        let mut random = fastrand::Rng::with_seed(6);
        for round in 0..3000 {
            let some = &pieces[..random.usize(3..=pieces.len())];
            let mut text = String::from_iter((0..round % 400).map(|_| some[random.usize(1..some.len())])).into_bytes();
            text.push(random.u8(..));
            let (mut next, mut end) = (0, 0);
            let check = |term: &Term<'_>| {
                assert!((1..=LONGEST).contains(&term.text.len()) && !term.text.contains([' ', '"']), "{term:?}");
                assert!(
                    term.is_alternative || (term.range.start >= end && term.range.start <= term.range.end),
                    "{term:?}"
                );
                (next, end) = (next + u32::from(!term.is_alternative), term.range.end);
                assert!(term.position + 1 == next && end <= text.len());
            };
            for_each_term(&text, Indexing::PINYIN, check).unwrap();
            let [quick, plain] = [Indexing::default(), Indexing::PINYIN].map(|indexing| {
                let mut terms = Vec::new();
                for_each_term(&text, indexing, |term| {
                    terms.extend((!term.is_alternative).then(|| format!("{term:?}")))
                })
                .unwrap();
                terms
            });
            assert_eq!(quick, plain);
        }
    }
}
