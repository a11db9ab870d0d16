//! Reading text into pieces, each of which takes one position of an index. This is revision 1, and frozen.
//!
//! A piece is a character of an unspaced script, a symbol, a chain of letters or a chain of digits. So a document
//! and a query agree on positions, however they spell `iPhone15` or `Wi-Fi`. A chain knows its parts.

use std::ops::Range;

use super::cursor::{Cursor, Folded};
use super::tables::{Class, Fold, fold};

/// What a piece holds past this many bytes is left out, in documents and queries alike.
pub const LONGEST: usize = 240;
/// The last part of a longer chain holds all the rest.
const MOST_PARTS: usize = 16;

/// What lies between a piece and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    None,
    /// White space, which no phrase minds: lines of Chinese break anywhere.
    Space,
    /// The point of `8.2`.
    Point,
    Punctuation,
}

impl Gap {
    /// The term that takes a position of its own, so that no phrase matches across the gap by accident.
    pub fn term(self) -> Option<&'static str> {
        [None, None, Some("."), Some(",")][self as usize]
    }
}

#[derive(Clone)]
pub struct Piece {
    pub class: Class,
    pub gap: Gap,
    pub bytes: Range<usize>,
    /// The first character as it was written.
    pub source: char,
    folded: [u8; LONGEST],
    len: usize,
    /// Where each part but the first starts. A hyphen between digits is kept, and starts its part.
    seams: [u8; MOST_PARTS - 1],
    seam_count: usize,
}

impl Piece {
    #[inline(always)]
    pub fn text(&self) -> &str {
        std::str::from_utf8(&self.folded[..self.len]).unwrap_or_default()
    }

    pub fn parts(&self) -> usize {
        self.seam_count + 1
    }

    /// Some adjacent parts.
    pub fn run(&self, parts: Range<usize>) -> &str {
        let at = |seam: usize| {
            if seam == 0 { 0 } else { self.seams[..self.seam_count].get(seam - 1).map_or(self.len, |&at| at.into()) }
        };
        self.text()[at(parts.start)..at(parts.end)].trim_start_matches('-')
    }

    #[inline(always)]
    fn push(&mut self, c: char) {
        if self.len + 4 <= LONGEST {
            self.len += c.encode_utf8(&mut self.folded[self.len..]).len();
        }
    }

    fn start_part(&mut self) {
        let is_new = self.seams[..self.seam_count].last().is_none_or(|&last| usize::from(last) < self.len);
        if is_new && self.seam_count < self.seams.len() && self.len + 8 <= LONGEST {
            self.seams[self.seam_count] = self.len as u8;
            self.seam_count += 1;
        }
    }
}

pub struct Pieces<'a> {
    cursor: Cursor<'a>,
    /// The character after the last piece.
    ahead: Option<Folded>,
    piece: Piece,
}

impl<'a> Pieces<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let (folded, seams, mut cursor) = ([0; LONGEST], [0; MOST_PARTS - 1], Cursor::new(text));
        let piece = Piece {
            class: Class::Other,
            gap: Gap::None,
            bytes: 0..0,
            source: ' ',
            folded,
            len: 0,
            seams,
            seam_count: 0,
        };
        Self { ahead: cursor.next(), cursor, piece }
    }

    /// The next piece. The first has no gap, and the bytes of two never overlap.
    #[inline(always)]
    pub fn advance(&mut self) -> Option<&Piece> {
        let mut gap = Gap::None;
        let first = loop {
            let next = self.ahead?;
            match next.class {
                Class::Other => gap = gap.max(self.gap_at(next)),
                Class::Mark | Class::Ignored | Class::Seam => {}
                _ => break next,
            }
            self.ahead = self.cursor.next();
        };
        let piece = &mut self.piece;
        (piece.gap, piece.bytes) =
            (if piece.class == Class::Other { Gap::None } else { gap }, first.start.max(piece.bytes.end)..first.end);
        (piece.class, piece.source, piece.len, piece.seam_count) = (first.class, first.source, 0, 0);
        self.ahead = self.cursor.next();
        // Only before 么 is 甚 another way to write 什.
        piece.push(if first.c == '甚' && self.ahead.is_some_and(|next| next.c == '么') { '什' } else { first.c });
        if first.class != Class::Character
            || self.ahead.is_some_and(|next| matches!(next.class, Class::Mark | Class::Ignored))
        {
            self.extend(first);
        }
        Some(&self.piece)
    }

    /// Passes over the pieces ahead that are just one three-byte character as it is written, and gives their bytes.
    /// It is the quick way through Chinese text, and may stop early.
    #[inline(always)]
    pub fn skip_plain(&mut self) -> Range<usize> {
        let text = self.cursor.text;
        let Some(start) =
            self.ahead.map(|next| next.start).filter(|&start| start == self.piece.bytes.end && is_plain(text, start))
        else {
            return 0..0;
        };
        // The last of them is left, since a mark may follow it.
        let mut end = start;
        while is_plain(text, end + 3) {
            end += 3;
        }
        if end > start {
            (self.piece.class, self.piece.bytes) = (Class::Character, end - 3..end);
            self.cursor.move_to(end);
            self.ahead = self.cursor.next();
        }
        start..end
    }

    fn gap_at(&self, mark: Folded) -> Gap {
        let (before, is_adjacent) = (self.piece.class, mark.start == self.piece.bytes.end);
        let joins = |left: Class, right: Class| is_adjacent && before == left && self.cursor.next_is(right);
        match mark.c {
            ' ' | '\t'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Gap::Space,
            '.' if joins(Class::Digit, Class::Digit) => Gap::Point,
            '-' | '_' if joins(Class::Letter, Class::Digit) || joins(Class::Digit, Class::Letter) => Gap::None,
            // The dot within a foreign name.
            '·' | '•' | '‧' | '・' if joins(Class::Character, Class::Character) => Gap::Space,
            _ => Gap::Punctuation,
        }
    }

    /// Adds to the piece what follows its first character.
    #[inline(never)]
    fn extend(&mut self, mut last: Folded) {
        let (class, mut digits_in_part) = (last.class, 1);
        let is_chain = matches!(class, Class::Letter | Class::Digit);
        while let Some(next) = self.ahead {
            match (next.class, next.c) {
                (Class::Ignored, _) => {}
                (Class::Mark, c) => self.piece.push(c),
                (same, c) if is_chain && same == class => {
                    let is_lower_next = || {
                        self.cursor
                            .visible()
                            .next()
                            .is_some_and(|after| after.class == Class::Letter && !after.is_capital)
                    };
                    if next.is_capital && next.start != last.start && (!last.is_capital || is_lower_next()) {
                        self.piece.start_part();
                    }
                    self.piece.push(c);
                    (last, digits_in_part) = (next, digits_in_part + 1);
                }
                (Class::Seam, _) | (_, '-' | '_' | '\'' | '.' | '&')
                    if class == Class::Letter && self.cursor.next_is(class) =>
                {
                    self.piece.start_part()
                }
                (_, ',')
                    if class == Class::Digit
                        && next.source == ','
                        && digits_in_part <= 3
                        && self.is_thousands_group() =>
                {
                    self.piece.start_part();
                    digits_in_part = 0;
                }
                (_, '-') if class == Class::Digit && self.cursor.next_is(class) => {
                    self.piece.start_part();
                    self.piece.push('-');
                    digits_in_part = 0;
                }
                (_, '+' | '#') if class == Class::Letter => return self.take_signs(next),
                _ => return,
            }
            (self.piece.bytes.end, self.ahead) = (next.end, self.cursor.next());
        }
    }

    fn is_thousands_group(&self) -> bool {
        self.cursor.take(4).take_while(|next| next.class == Class::Digit).count() == 3
    }

    /// The signs of `C++` and `C#`, as a last part.
    fn take_signs(&mut self, first: Folded) {
        let mut after = self.cursor;
        let last = match (first.c, after.next()) {
            ('+', Some(second)) if second.c == '+' => second,
            ('#', next) if self.piece.len == 1 && next.is_none_or(|next| next.class != Class::Letter) => {
                after = self.cursor;
                first
            }
            _ => return,
        };
        self.piece.start_part();
        if first.c == '+' { "++" } else { "#" }.chars().for_each(|c| self.piece.push(c));
        (self.piece.bytes.end, self.ahead, self.cursor) = (last.end, after.next(), after);
    }
}

/// Whether a three-byte character of an unspaced script is at `at`, and stands for itself whatever follows.
#[inline(always)]
fn is_plain(text: &[u8], at: usize) -> bool {
    let Some(&[a @ 0xE1..=0xEF, b @ 0x80..=0xBF, c @ 0x80..=0xBF]) = text.get(at..at + 3) else { return false };
    char::from_u32(u32::from(a & 0x0F) << 12 | u32::from(b & 0x3F) << 6 | u32::from(c & 0x3F))
        .is_some_and(|c| c != '甚' && matches!(fold(c), Fold::Same(Class::Character)))
}

/// Writes a number such as `138-0013-8000` without its hyphens, if it is long enough to mean the same so.
pub fn unhyphenated<'a>(number: &str, buffer: &'a mut [u8; LONGEST]) -> Option<&'a str> {
    const SHORTEST: usize = 7;
    let length =
        number.bytes().filter(|&byte| byte != b'-').zip(buffer.iter_mut()).map(|(byte, place)| *place = byte).count();
    std::str::from_utf8(&buffer[..length]).ok().filter(|_| (SHORTEST..number.len()).contains(&length))
}
