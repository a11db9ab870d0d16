//! Reading numbers and listed words off a text, whatever its cuts.

use duanci_core::text::character::{decode, folded};

use super::words::{Class, LONGEST, TABLE};

pub const NUMERALS: &str = "〇○零一二两三四五六七八九十百千万亿几数";
/// No amount is longer, which keeps the time linear in a text of numerals.
const MOST_CHARACTERS: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
pub struct Number {
    /// If it is whole and exact.
    pub value: Option<u32>,
    /// How many digits it has, if it has nothing else.
    pub digits: usize,
    pub is_han: bool,
}

impl Number {
    pub fn is_within(self, values: std::ops::RangeInclusive<u32>) -> bool {
        self.value.is_some_and(|value| values.contains(&value))
    }
}

/// A place in a text. Each method that reads something gives the place after it.
#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub text: &'a [u8],
    pub at: usize,
}

fn digit_of(c: char) -> Option<u32> {
    Some(match c {
        '〇' | '○' | '零' => 0,
        '一' => 1,
        '二' | '两' => 2,
        '三' => 3,
        '四' => 4,
        '五' => 5,
        '六' => 6,
        '七' => 7,
        '八' => 8,
        '九' => 9,
        _ => return None,
    })
}

impl Reader<'_> {
    #[inline(always)]
    pub fn next(self) -> Option<(char, Self)> {
        decode(self.text, self.at).map(|(c, length)| (folded(c), Self { at: self.at + length, ..self }))
    }

    #[inline(always)]
    pub fn mark(self, wanted: char) -> Option<Self> {
        self.next().filter(|&(c, _)| c == wanted).map(|(_, rest)| rest)
    }

    /// Many writers set digits off by a space.
    fn past_space(self) -> Self {
        Self { at: self.at + usize::from(self.text.get(self.at) == Some(&b' ')), ..self }
    }

    /// The longest listed word here.
    #[inline]
    pub fn word(self) -> Option<(Class, Self)> {
        let (mut place, mut key, mut found, table) = (self.past_space(), 0, None, &*TABLE);
        for _ in 0..LONGEST {
            let Some((c, rest)) = place.next().filter(|&(c, _)| ('\u{1}'..='\u{FFFF}').contains(&c)) else { break };
            (place, key) = (rest, key << 16 | u64::from(c));
            let Some(class) = table.get(key) else { break };
            found = class.map(|class| (class, place)).or(found);
        }
        found
    }

    pub fn word_of(self, class: Class) -> Option<Self> {
        self.word().filter(|found| found.0 == class).map(|found| found.1)
    }

    /// A run of ASCII or wide digits.
    pub fn digits(mut self) -> Option<(Number, Self)> {
        let mut number = Number { value: Some(0), ..Number::default() };
        while number.digits < MOST_CHARACTERS
            && let Some((c @ '0'..='9', rest)) = self.next()
        {
            number.value = number.value.and_then(|value| value.checked_mul(10)?.checked_add(c as u32 - '0' as u32));
            (number.digits, self) = (number.digits + 1, rest);
        }
        (number.digits > 0).then_some((number, self))
    }

    /// Such as 3, 1,500.25, 2.5亿, 二〇二三, 三十五, 三点五, 十几 and 半.
    pub fn number(self) -> Option<(Number, Self)> {
        let start = self.past_space();
        let Some((mut number, mut place)) = start.digits() else {
            return start
                .mark('半')
                .map(|rest| (Number { is_han: true, ..Number::default() }, rest))
                .or_else(|| start.han());
        };
        for _ in 0..MOST_CHARACTERS / 4 {
            let rest = match place.next() {
                Some(('.', rest)) => rest.digits().map(|found| found.1),
                Some((',', rest)) if place.text[place.at] == b',' => {
                    rest.digits().filter(|found| found.0.digits == 3).map(|found| found.1)
                }
                _ => place.scale(),
            };
            let Some(rest) = rest else { break };
            (number, place) = (Number::default(), rest);
        }
        Some((number, place))
    }

    /// 万 and its like, perhaps after 多, unless a unit such as 千克 begins with it.
    fn scale(self) -> Option<Self> {
        let place = self.past_space();
        let place = place.mark('多').or(place.mark('余')).unwrap_or(place);
        let (c, rest) = place.next()?;
        (matches!(c, '百' | '千' | '万' | '亿') && place.word().is_none()).then_some(rest)
    }

    fn han(mut self) -> Option<(Number, Self)> {
        let (start, mut run, mut digits, mut tens, mut is_exact) = (self.at, 0_u32, 0, None, true);
        for _ in 0..MOST_CHARACTERS {
            let Some((c, mut rest)) = self.next() else { break };
            match (digit_of(c), c) {
                (Some(digit), _) => (run, digits) = (run.saturating_mul(10).saturating_add(digit), digits + 1),
                (_, '十') if tens.is_none() => (tens, run) = (Some(run.max(1).saturating_mul(10)), 0),
                (_, '十' | '几' | '数') => is_exact = false,
                (_, '百' | '千') if self.at == start && self.word().is_none() => is_exact = false,
                (_, '点') if self.at > start && rest.is_han_fraction() => is_exact = false,
                _ => match self.scale().filter(|_| self.at > start) {
                    Some(after) => (is_exact, rest) = (false, after),
                    None => break,
                },
            }
            self = rest;
        }
        let value = is_exact.then(|| run.saturating_add(tens.unwrap_or(0)));
        let digits = if is_exact && tens.is_none() { digits } else { 0 };
        (self.at > start).then_some((Number { value, digits, is_han: true }, self))
    }

    /// Whether these are the digits of 三点五, and not the minutes of 三点五十, 三点零五分 or 三点一刻.
    fn is_han_fraction(mut self) -> bool {
        let start = self.at;
        for _ in 0..MOST_CHARACTERS {
            match self.next() {
                Some((c, rest)) if digit_of(c).is_some() => self = rest,
                Some(('十' | '分' | '刻', _)) => return false,
                _ => break,
            }
        }
        self.at > start
    }
}
