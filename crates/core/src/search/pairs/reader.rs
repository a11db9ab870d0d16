//! Reading text into units, each of which takes one position of an index. This is revision 2, and frozen.
//!
//! A unit is a character of an unspaced script, a symbol, a chain of letters or a chain of digits.

use std::ops::Range;

use super::blob;
use crate::search::cursor::{Cursor, Folded};
use crate::search::pieces::Gap;
use crate::search::tables::{Class, Fold, fold};
use crate::text::character::decode;

/// What a unit holds past this many bytes is left out, in documents and queries alike.
pub const LONGEST: usize = 120;
/// Each part of a longer chain is a unit.
const MOST_PARTS: usize = 8;
const MOST_SIGNS: usize = 4;
/// So many bytes at the start of encoded data are read as text.
const KEPT_OF_DATA: usize = 64;

/// Folded text of up to `N` bytes.
#[derive(Clone, Copy)]
pub struct Letters<const N: usize> {
    bytes: [u8; N],
    len: usize,
}

impl<const N: usize> Default for Letters<N> {
    fn default() -> Self {
        Self { bytes: [0; N], len: 0 }
    }
}

impl<const N: usize> Letters<N> {
    #[inline(always)]
    pub fn as_str(&self) -> &str {
        std::str::from_utf8(&self.bytes[..self.len]).unwrap_or_default()
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn clear(&mut self) -> &mut Self {
        self.len = 0;
        self
    }

    #[inline(always)]
    pub fn push(&mut self, c: char) -> &mut Self {
        if self.len + 4 <= N {
            self.len += c.encode_utf8(&mut self.bytes[self.len..]).len();
        }
        self
    }

    pub fn add(&mut self, text: &str) -> &mut Self {
        self.add_all_or_none(text.as_bytes())
    }

    #[inline(always)]
    pub fn append<const M: usize>(&mut self, other: &Letters<M>) -> &mut Self {
        self.add_all_or_none(&other.bytes[..other.len])
    }

    #[inline(always)]
    fn add_all_or_none(&mut self, text: &[u8]) -> &mut Self {
        if let Some(room) = self.bytes.get_mut(self.len..self.len + text.len()) {
            room.copy_from_slice(text);
            self.len += text.len();
        }
        self
    }
}

/// A part of a chain: where it starts in the folded text, and its bytes as written.
#[derive(Clone, Default)]
struct Part {
    at: usize,
    bytes: Range<usize>,
}

#[derive(Clone)]
pub struct Unit {
    /// [`Class::Other`] for the end of a text, which is a unit if signs come before it.
    pub class: Class,
    pub gap: Gap,
    pub bytes: Range<usize>,
    /// The first character as it was written.
    pub source: char,
    /// A fraction starts with its point, and a hyphen between digits starts its part.
    pub text: Letters<LONGEST>,
    pub has_capital: bool,
    pub has_thousands: bool,
    pub starts_line: bool,
    signs: [(char, Range<usize>); MOST_SIGNS],
    sign_count: usize,
    parts: [Part; MOST_PARTS],
    part_count: usize,
}

impl Default for Unit {
    fn default() -> Self {
        Self {
            class: Class::Other,
            gap: Gap::None,
            bytes: 0..0,
            source: ' ',
            text: Letters::default(),
            has_capital: false,
            has_thousands: false,
            starts_line: false,
            signs: Default::default(),
            sign_count: 0,
            parts: Default::default(),
            part_count: 0,
        }
    }
}

impl Unit {
    /// The marks in the gap before it that mean something, such as `#` and `√`.
    pub fn signs(&self) -> &[(char, Range<usize>)] {
        &self.signs[..self.sign_count]
    }

    pub fn parts(&self) -> usize {
        self.part_count
    }

    /// Some adjacent parts, and their bytes.
    pub fn run(&self, parts: Range<usize>) -> (&str, Range<usize>) {
        let end = if parts.end < self.part_count { self.parts[parts.end].at } else { self.text.len() };
        let (first, last) = (&self.parts[parts.start], &self.parts[parts.end - 1]);
        (self.text.as_str()[first.at..end].trim_start_matches('-'), first.bytes.start..last.bytes.end)
    }

    fn take(&mut self, next: Folded) {
        self.text.push(next.c);
        self.has_capital |= next.is_capital;
        self.reach(next.end);
    }

    fn reach(&mut self, end: usize) {
        (self.bytes.end, self.parts[self.part_count - 1].bytes.end) = (end, end);
    }
}

#[derive(Clone)]
pub struct Reader<'a> {
    cursor: Cursor<'a>,
    /// The character after the last unit.
    ahead: Option<Folded>,
    last_class: Class,
    last_end: usize,
    /// Whether the last unit was a part of a long chain that goes on.
    is_in_long_chain: bool,
    /// The text up to here has been searched for data, which lies in `data`.
    examined: usize,
    data: Range<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let mut cursor = Cursor::new(text);
        let ahead = cursor.next();
        Self { cursor, ahead, last_class: Class::Other, last_end: 0, is_in_long_chain: false, examined: 0, data: 0..0 }
    }

    /// Reads the next unit, if there is one. The bytes of two never overlap.
    #[inline(always)]
    pub fn read(&mut self, unit: &mut Unit) -> bool {
        (unit.gap, unit.sign_count, unit.starts_line) = (Gap::None, 0, self.last_class == Class::Other);
        if self.ahead.is_none_or(|next| next.class != Class::Character) {
            self.read_gap(unit);
        }
        let Some(first) = self.ahead else {
            (unit.class, unit.bytes) = (Class::Other, self.cursor.text.len()..self.cursor.text.len());
            return unit.sign_count > 0;
        };
        (unit.class, unit.source, unit.has_capital) = (first.class, first.source, false);
        unit.bytes = first.start.max(self.last_end)..first.end;
        if matches!(first.class, Class::Letter | Class::Digit) {
            let before = self.clone();
            if !self.read_chain(unit, first, before.is_in_long_chain) {
                *self = before;
                self.read_chain(unit, first, true);
            }
        } else {
            self.read_character(unit, first);
        }
        (self.last_class, self.last_end) = (unit.class, unit.bytes.end);
        true
    }

    /// The common Han characters from the `last` unit on that stand for themselves, if there are two or more. The last
    /// of them is left to be read.
    #[inline(always)]
    pub fn skip_plain(&mut self, last: &Unit) -> Option<&'a str> {
        // The later characters of one such as ㍻ have no bytes, and start where the next one does.
        if last.bytes.is_empty() {
            return None;
        }
        let (text, start) = (self.cursor.text, last.bytes.start);
        let class_at = |at: usize| match decode(text, at).map(|(c, _)| fold(c)) {
            Some(Fold::Same(class)) => Some(class),
            _ => None,
        };
        let is_plain = |at: usize| matches!(text.get(at), Some(0xE4..=0xE9)) && class_at(at) == Some(Class::Character);
        let mut end = start;
        while is_plain(end) {
            end += 3;
        }
        // Anything but ASCII and the usual punctuation may be a mark, which would belong to the last of them.
        if end < text.len()
            && !text[end].is_ascii()
            && !matches!(text[end..], [0xEF, 0xBC, 0x81..=0x9F, ..] | [0xE3, 0x80, 0x80..=0x91, ..])
        {
            end = end.saturating_sub(3);
        }
        let plain = std::str::from_utf8(text.get(start..end).filter(|plain| plain.len() >= 6)?).ok()?;
        self.cursor.move_to(end - 3);
        (self.ahead, self.last_end) = (self.cursor.next(), end - 3);
        Some(plain)
    }

    #[inline(never)]
    fn read_gap(&mut self, unit: &mut Unit) {
        let mut line_ends = 0;
        if self.is_in_long_chain {
            unit.gap = Gap::Space;
        }
        while let Some(next) = self.ahead {
            match next.class {
                Class::Other => {
                    line_ends += match next.c {
                        '\r' if self.cursor.text.get(next.end) == Some(&b'\n') => 0,
                        '\n'..='\r' | '\u{85}' | '\u{2028}' => 1,
                        '\u{2029}' => 2,
                        _ => 0,
                    };
                    unit.gap = unit.gap.max(if line_ends > 1 { Gap::Punctuation } else { self.gap_at(next) });
                    let is_new = |sign: &char| unit.signs().iter().all(|(earlier, _)| earlier != sign);
                    if let Some(sign) = self.sign_of(next).filter(|sign| unit.sign_count < MOST_SIGNS && is_new(sign)) {
                        unit.signs[unit.sign_count] = (sign, next.start..next.end);
                        unit.sign_count += 1;
                    }
                }
                Class::Mark | Class::Ignored | Class::Seam => {}
                Class::Letter | Class::Digit if self.is_data(next.start) => {
                    (unit.gap, self.is_in_long_chain) = (Gap::Punctuation, false);
                    self.cursor.move_to(self.data.end);
                }
                _ => break,
            }
            self.ahead = self.cursor.next();
        }
        unit.starts_line |= line_ends > 0;
        if self.last_class == Class::Other && unit.sign_count == 0 {
            unit.gap = Gap::None;
        }
    }

    fn is_data(&mut self, at: usize) -> bool {
        if at >= self.examined {
            let (end, is_data) = blob::stretch_at(self.cursor.text, at);
            (self.examined, self.data) = (end, if is_data { at + KEPT_OF_DATA..end } else { 0..0 });
        }
        self.data.contains(&at)
    }

    fn gap_at(&self, mark: Folded) -> Gap {
        let before = if mark.start == self.last_end { self.last_class } else { Class::Other };
        let after = || self.cursor.visible().next().map_or(Class::Other, |next| next.class);
        match mark.c {
            ' ' | '\t'..='\r' | '\u{85}' | '\u{2028}' => Gap::Space,
            '.' if before == Class::Digit && after() == Class::Digit => Gap::Point,
            '-' | '_' if matches!((before, after()), (Class::Letter, Class::Digit) | (Class::Digit, Class::Letter)) => {
                Gap::None
            }
            // The dot within a foreign name or a code.
            '·' | '•' | '‧' | '・' if before != Class::Other && after() != Class::Other => Gap::Space,
            _ => Gap::Punctuation,
        }
    }

    fn sign_of(&self, mark: Folded) -> Option<char> {
        let is_sign = |c: &char| {
            matches!(c, '#'..='&' | '+' | '=' | '@' | '¢'..='¥' | '§' | '©' | '®' | '±' | '×' | '÷' | '†' | '‰' | '※')
                || matches!(c, '₠'..='\u{20CF}' | '←'..='∑' | '∓'..='⋿' | '⟀'..='⟿' | '⤀'..='⫿')
        };
        let is_after_name = mark.start == self.last_end && matches!(self.last_class, Class::Letter | Class::Digit);
        let starts_name = mark.source == '.' && !is_after_name && self.cursor.next_is(Class::Letter);
        // As written first, since ≠ folds into =.
        [mark.source, mark.c].into_iter().find(is_sign).or(starts_name.then_some('.'))
    }

    #[inline(always)]
    fn read_character(&mut self, unit: &mut Unit, first: Folded) {
        self.ahead = self.cursor.next();
        let c = match first.c {
            '〇' => '零',
            '\u{1100}'..='\u{1112}' | '가'..='힣' => self.composed_hangul(first.c, &mut unit.bytes.end),
            c => c,
        };
        unit.text.clear().push(c);
        unit.part_count = 0;
        while let Some(next) = self.ahead.filter(|next| matches!(next.class, Class::Mark | Class::Ignored)) {
            if next.class == Class::Mark {
                unit.text.push(next.c);
            }
            (unit.bytes.end, self.ahead) = (next.end, self.cursor.next());
        }
    }

    /// Unicode's arithmetic for a syllable that is written as its letters.
    #[cold]
    fn composed_hangul(&mut self, first: char, end: &mut usize) -> char {
        const FIRST_SYLLABLE: u32 = 0xAC00;
        let mut code = u32::from(first);
        while let Some(next) = self.ahead {
            code = match u32::from(next.source) {
                vowel @ 0x1161..=0x1175 if code < FIRST_SYLLABLE => {
                    FIRST_SYLLABLE + ((code - 0x1100) * 21 + vowel - 0x1161) * 28
                }
                last @ 0x11A8..=0x11C2 if code >= FIRST_SYLLABLE && (code - FIRST_SYLLABLE).is_multiple_of(28) => {
                    code + last - 0x11A7
                }
                _ => break,
            };
            (*end, self.ahead) = (next.end, self.cursor.next());
        }
        char::from_u32(code).unwrap_or(first)
    }

    /// Reads a chain, or with `one_part` as far as its next seam. Fails if it has too many parts, or too long ones.
    #[inline(never)]
    fn read_chain(&mut self, unit: &mut Unit, first: Folded, one_part: bool) -> bool {
        let (class, mut last, mut group) = (first.class, first, 1);
        let is_list = class == Class::Digit && is_list_of_hundreds(&self.cursor.text[first.start..]);
        (unit.parts[0], unit.part_count) = (Part { at: 0, bytes: unit.bytes.clone() }, 1);
        (unit.has_thousands, unit.has_capital, self.is_in_long_chain) = (false, false, false);
        unit.text.clear();
        if unit.gap == Gap::Point {
            unit.text.push('.');
            group = usize::MAX / 2;
        }
        unit.take(first);
        self.ahead = self.cursor.next();
        while let Some(next) = self.ahead {
            let is_seam = match (next.class, next.c) {
                (Class::Ignored | Class::Mark, _) => false,
                (same, _) if same == class => class == Class::Letter && self.is_seam_between(last, next),
                (Class::Seam, _) | (_, '-' | '_' | '\'' | '.' | '&') if class == Class::Letter => {
                    if !self.cursor.next_is(class) {
                        break;
                    }
                    true
                }
                (_, ',') if class == Class::Digit && next.source == ',' && group <= 3 && self.is_thousands_group() => {
                    (unit.has_thousands, group) = (true, 0);
                    is_list
                }
                (_, '-') if class == Class::Digit && self.cursor.next_is(class) => {
                    group = 0;
                    true
                }
                (_, '+' | '#') if class == Class::Letter => return self.take_signs(unit, next) || one_part,
                _ => break,
            };
            if is_seam && one_part {
                self.is_in_long_chain = true;
                if next.class != class {
                    self.ahead = self.cursor.next();
                }
                return true;
            }
            if is_seam && !start_part(unit, if next.class == class { next.start } else { next.end }) {
                return false;
            }
            match next.class {
                Class::Ignored => unit.reach(next.end),
                Class::Mark => unit.take(next),
                same if same == class => {
                    unit.take(next);
                    (last, group) = (next, group + 1);
                }
                _ if class == Class::Digit && next.c == '-' => _ = unit.text.push('-'),
                // The next letter starts a part already.
                _ => last.class = Class::Other,
            }
            self.ahead = self.cursor.next();
        }
        true
    }

    /// Camel case, and Greek or Cyrillic beside Latin.
    fn is_seam_between(&self, last: Folded, next: Folded) -> bool {
        let is_greek = |c: char| matches!(c, '\u{370}'..='\u{52F}');
        let is_lower =
            |after: Folded| after.class == Class::Letter && !after.is_capital && is_greek(after.c) == is_greek(next.c);
        let is_lower_next = || self.cursor.visible().next().is_some_and(is_lower);
        let is_camel = next.is_capital && (!last.is_capital || is_lower_next());

        last.class == Class::Letter && next.start != last.start && (is_camel || is_greek(last.c) != is_greek(next.c))
    }

    fn is_thousands_group(&self) -> bool {
        self.cursor.take(4).take_while(|next| next.class == Class::Digit).count() == 3
    }

    /// The signs of `C++` and `C#`, as a last part. Fails if there is no room for one.
    fn take_signs(&mut self, unit: &mut Unit, first: Folded) -> bool {
        let mut after = self.cursor;
        let (signs, last) = match (first.c, after.next()) {
            ('+', Some(second)) if second.c == '+' => ("++", second),
            ('#', next) if unit.text.len() == 1 && next.is_none_or(|next| next.class != Class::Letter) => {
                after = self.cursor;
                ("#", first)
            }
            _ => return true,
        };
        let has_room = start_part(unit, first.start);
        if has_room {
            unit.text.add(signs);
            unit.reach(last.end);
            (self.ahead, self.cursor) = (after.next(), after);
        }
        has_room
    }
}

fn start_part(unit: &mut Unit, byte: usize) -> bool {
    let has_room = unit.part_count < MOST_PARTS && unit.text.len() + 16 <= LONGEST;
    if has_room && unit.parts[unit.part_count - 1].at < unit.text.len() {
        unit.parts[unit.part_count] = Part { at: unit.text.len(), bytes: byte..byte };
        unit.part_count += 1;
    }
    has_room
}

/// `100,200,300` may be one number or three.
fn is_list_of_hundreds(text: &[u8]) -> bool {
    let is_hundreds = |at: usize| matches!(text.get(at..at + 3), Some([b'1'..=b'9', b'0'..=b'9', b'0'..=b'9']));
    [0, 4, 8].into_iter().all(is_hundreds) && text[3] == b',' && text[7] == b','
}
