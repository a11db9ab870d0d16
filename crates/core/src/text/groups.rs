//! What revision 2 decides around numbers and Latin words, before any method has its say.
//!
//! `GPT-4` and `2024-03-18` stay several units, as dictionaries spell them, and their inner gaps are joined.

use super::gaps::{Limits, bits};
use super::symbol::{self, INTEGER, Kind, LETTER};
use super::units::{Classes, Units};

/// A longer chain of parts goes on as another group.
const MOST_UNITS: usize = 31;

/// Joins each group, and cuts every other number and Latin word from all but the Han characters beside it.
#[inline(always)]
pub fn limit(units: &Units, text: &[u8], limits: &mut Limits) {
    let (mut before, mut may_group) = (Classes::default(), false);
    for (cut, pair) in limits.cut.words_mut().iter_mut().zip(units.classes().windows(2)) {
        let own = pair[0];
        let (after_han, after_run) =
            (own.han << 1 | before.han >> 63, own.alphanumeric << 1 | before.alphanumeric >> 63);
        *cut |= own.alphanumeric & !after_han | after_run & !own.han;
        (before, may_group) = (own, may_group | (may_start_group(pair) != 0));
    }
    if may_group {
        join_groups(units, text, limits);
    }
}

/// Of the first 64 units, the runs that a sign follows, or a mark and another run.
#[inline(always)]
fn may_start_group(pair: &[Classes]) -> u64 {
    let ahead = |class: fn(&Classes) -> u64, by: u32| class(&pair[0]) >> by | class(&pair[1]) << (64 - by);
    let is_linked = ahead(|own| own.alphanumeric, 2) & !ahead(|own| own.han | own.alone, 1);
    pair[0].alphanumeric & (is_linked | ahead(|own| own.signs, 1))
}

#[inline(never)]
fn join_groups(units: &Units, text: &[u8], limits: &mut Limits) {
    let mut settled = 0;
    for (word, pair) in units.classes().windows(2).enumerate() {
        for first in bits(may_start_group(pair)).map(|bit| 64 * word + bit) {
            if first >= settled && mark(units.padded_symbols()[first + 1]) != 0 {
                settled = Parts { units, text }.group_end(first);
                if settled > first + 1 {
                    limits.require(first, settled);
                }
            }
        }
    }
}

/// The ASCII mark that a symbol stands for, or zero.
#[inline(always)]
fn mark(symbol: u16) -> u8 {
    match symbol {
        0..0x80 => symbol as u8,
        0x2010 | 0x2011 => b'-',
        0x2236 => b':',
        _ => 0,
    }
}

struct Parts<'a> {
    units: &'a Units,
    text: &'a [u8],
}

impl Parts<'_> {
    #[inline(never)]
    fn group_end(&self, first: usize) -> usize {
        let mut last = self.last_number(first);
        if last > first {
            return last + 1;
        }
        let mut is_name = self.starts_with_letter(first);
        while last - first < MOST_UNITS - 2
            && symbol::is_alphanumeric(self.symbol(last + 2))
            && self.links(last, is_name)
        {
            (last, is_name) = (last + 2, true);
        }
        let suffix = match [1, 2, 3].map(|ahead| mark(self.symbol(last + ahead))) {
            _ if !is_name => 0,
            [b'+', b'+', third] if third != b'+' => 2,
            [b'#', ..] if self.symbol(last) == LETTER && !symbol::is_alphanumeric(self.symbol(last + 2)) => 1,
            _ => 0,
        };
        last + 1 + suffix
    }

    /// The last number of the date, time, ratio or address that starts at `first`, or else `first`.
    fn last_number(&self, first: usize) -> usize {
        let is_number = |unit: usize| Kind::of(self.symbol(unit)) == Kind::Number;
        let (separator, mut last) = (self.symbol(first + 1), first);
        while last - first < MOST_UNITS - 2
            && is_number(last)
            && self.symbol(last + 1) == separator
            && is_number(last + 2)
        {
            last += 2;
        }
        let is_clock = self.symbol(first) <= INTEGER + 1 && self.symbol(first + 2) == INTEGER + 1;
        match mark(separator) {
            _ if last == first => first,
            // Two numbers are a range, which is cut evenly.
            b'-' if last > first + 2 => last,
            // A full-width colon mostly opens a list.
            b':' if is_clock || self.bytes(first + 1) != "：".as_bytes() => last,
            b'/' => last,
            _ => first,
        }
    }

    /// Whether the mark after unit `left` makes one name of it and the unit after the mark.
    fn links(&self, left: usize, is_name: bool) -> bool {
        let (before, after) = (self.bytes(left), self.bytes(left + 2));
        let is_initials = |part: &[u8]| part.len() <= 3 && part.iter().all(u8::is_ascii_uppercase);
        match mark(self.symbol(left + 1)) {
            b'-' | b'_' => is_name || self.starts_with_letter(left + 2),
            b'.' | b'&' if is_initials(before) && is_initials(after) => true,
            // Neither the end of a sentence, nor a choice in a list such as `A.`.
            b'.' => {
                is_name
                    && !after[0].is_ascii_uppercase()
                    && !matches!(before, [b'A'..=b'Z'])
                    && self.bytes(left + 1) == b"."
            }
            _ => false,
        }
    }

    fn starts_with_letter(&self, unit: usize) -> bool {
        let is_digit = matches!(self.bytes(unit), [b'0'..=b'9', ..] | [0xEF, 0xBC, 0x90..=0x99, ..]);
        Kind::of(self.symbol(unit)) == Kind::Latin && !is_digit
    }

    fn symbol(&self, unit: usize) -> u16 {
        self.units.padded_symbols()[unit]
    }

    fn bytes(&self, unit: usize) -> &[u8] {
        self.units.text_of(self.text, unit..unit + 1)
    }
}

/// Whether a word of digits and Han characters is shaped like `3月`, `第3` or `3万`.
#[inline]
pub fn is_date_or_numeral(word: &[u16]) -> bool {
    let is_number = |symbol: u16| Kind::of(symbol) == Kind::Number;
    let is_measure = |symbol: u16| {
        let c = char::from_u32(symbol.into());
        matches!(c, Some('年' | '月' | '份' | '日' | '时' | '点' | '钟' | '分' | '秒' | '亿' | '万' | '千' | '百'))
    };
    match *word {
        [first, second] if first == '第' as u16 => is_number(second),
        [first, ref rest @ ..] => is_number(first) && rest.iter().all(|&symbol| is_measure(symbol)),
        [] => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::Scalar;
    use crate::text::Rules;

    /// The text with a bar at each gap that the rules cut, and a question mark at each that they leave open.
    fn decided(text: &str) -> String {
        let (mut units, mut limits) = (Units::new(Rules::Two), Limits::default());
        units.scan(Scalar, text.as_bytes(), 0, 100);
        units.rule_limits(&mut limits);
        limit(&units, text.as_bytes(), &mut limits);
        let sign = |gap| {
            if limits.cut.contains(gap) {
                "|"
            } else if limits.join.contains(gap) {
                ""
            } else {
                "?"
            }
        };
        let pieces = units.offsets().windows(2).enumerate();
        String::from_iter(pieces.flat_map(|(gap, ends)| [sign(gap), &text[ends[0] as usize..ends[1] as usize]]))[1..]
            .into()
    }

    #[test]
    fn groups_are_whole_and_other_marks_are_cut_evenly() {
        for expected in [
            "在|2024-03-18|和|2024/3/8|的|10:30|-|12:00:05",
            "连|192.168.1.1:8080|或|400-000-0000|，|3|-|5?天",
            "步?骤?1|：|2?个?，|８：００|，|100ml|-|200ml",
            "用|GPT-4|和|Type-C|的|COVID-19|，|4-bit|，|snake_case",
            "学|C++|、|C#|和|g++|11|/|TCP|/|IP|#|x",
            "跑|Node.js|的|2.0.0-beta.1|，|ASP.NET|，|AT&T|，|end|.|Next",
            "选?A|.|3|(|1|)|2|.|python",
        ] {
            assert_eq!(decided(&expected.replace(['|', '?'], "")), expected);
        }
    }
}
