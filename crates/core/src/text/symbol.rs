//! Symbols: the 16-bit names that models know units by. Model files store them, so they are frozen.
//!
//! A Han character or punctuation mark is named by its folded code point. Every other unit is
//! named by its class, in the surrogate range, with its [`Kind`] in the high byte.

pub use super::class::{FIRST_HAN, LAST_HAN, ZERO};
use crate::simd::{Kernels, LANES};

/// What a token is made of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(u8)]
#[non_exhaustive]
pub enum Kind {
    /// Han characters, perhaps with others among them.
    #[default]
    Word = 0,
    /// Digits, with their separators and percent sign.
    Number = 1,
    /// A word in Latin or any other alphabet, perhaps with digits.
    Latin = 2,
    /// Punctuation and symbols.
    Punctuation = 3,
    /// White space and control characters.
    Space = 4,
    /// A URL or an e-mail address.
    Url = 5,
    /// One emoji, however many code points it takes.
    Emoji = 6,
    /// Bytes that are not UTF-8.
    Invalid = 7,
}

impl Kind {
    #[doc(hidden)]
    pub const ALL: [Kind; 8] =
        [Kind::Word, Kind::Number, Kind::Latin, Kind::Punctuation, Kind::Space, Kind::Url, Kind::Emoji, Kind::Invalid];

    /// The name that the command prints.
    pub const fn name(self) -> &'static str {
        ["word", "number", "latin", "punctuation", "space", "url", "emoji", "invalid"][self as usize]
    }

    #[inline(always)]
    #[doc(hidden)]
    pub const fn of(symbol: u16) -> Kind {
        const BY_HIGH_BYTE: [Kind; 256] = {
            let (mut kinds, mut high) = ([Kind::Punctuation; 256], 0);
            while high < 256 {
                kinds[high] = match (high << 8) as u16 {
                    FIRST_HAN..=LAST_HAN => Kind::Word,
                    FIRST_CLASS..=LAST_CLASS => Kind::ALL[high & 7],
                    _ => Kind::Punctuation,
                };
                high += 1;
            }
            kinds
        };
        BY_HIGH_BYTE[(symbol >> 8) as usize]
    }

    /// The kind of a token: that of its ends, unless they differ or something else lies between them.
    #[inline(always)]
    #[doc(hidden)]
    pub fn of_token(symbols: &[u16]) -> Kind {
        let kind = Kind::spanning(symbols[0], symbols[symbols.len() - 1]);
        // One branch, and a rare one, since the kinds and lengths of tokens are hard to predict.
        if usize::from(kind != Kind::Word) * symbols.len() > 2 {
            kind.unless_mixed(symbols.iter().copied())
        } else {
            kind
        }
    }

    /// Separators may lie inside a number or a Latin word, but `[惊讶]` is no punctuation.
    #[inline(never)]
    #[doc(hidden)]
    pub fn unless_mixed(self, mut symbols: impl Iterator<Item = u16>) -> Kind {
        if symbols.all(|symbol| [self, Kind::Punctuation, Kind::Space].contains(&Kind::of(symbol))) {
            self
        } else {
            Kind::Word
        }
    }

    /// The kind that two units share, or else that of a word.
    #[inline(always)]
    #[doc(hidden)]
    pub fn spanning(first: u16, last: u16) -> Kind {
        let kind = Kind::of(first);
        std::hint::select_unpredictable(kind == Kind::of(last), kind, Kind::Word)
    }
}

pub const FIRST_CLASS: u16 = 0xD800;
pub const LAST_CLASS: u16 = 0xDFFF;

const fn class(kind: Kind, number: u16) -> u16 {
    FIRST_CLASS | (kind as u16) << 8 | number
}

/// An integer of one digit. The next four symbols are those of two, three, four and more digits.
pub const INTEGER: u16 = class(Kind::Number, 0);
pub const DECIMAL: u16 = class(Kind::Number, 5);
pub const PERCENTAGE: u16 = class(Kind::Number, 6);
/// A Latin word of one letter. The next symbol is that of two.
pub const LETTER: u16 = class(Kind::Latin, 0);
pub const LATIN_WORD: u16 = class(Kind::Latin, 2);
/// White space, and what lies beyond either end of the text: a model sees no difference.
pub const EDGE: u16 = class(Kind::Space, 0);
pub const URL: u16 = class(Kind::Url, 0);
pub const EMOJI: u16 = class(Kind::Emoji, 0);
pub const INVALID: u16 = class(Kind::Invalid, 0);

/// The symbol of a plain run of `length` letters and digits.
#[inline(always)]
pub fn of_run(has_letters: bool, length: usize) -> u16 {
    let (first, longest) = if has_letters { (LETTER, 3) } else { (INTEGER, 5) };
    first + length.clamp(1, longest) as u16 - 1
}

/// Whether a unit is named by its class.
#[inline(always)]
pub const fn is_classed(symbol: u16) -> bool {
    symbol >= FIRST_CLASS && symbol <= LAST_CLASS
}

/// Whether a unit is a number or a Latin word.
#[inline(always)]
pub const fn is_alphanumeric(symbol: u16) -> bool {
    symbol >= INTEGER && symbol <= LATIN_WORD
}

#[inline(always)]
pub const fn is_han(symbol: u16) -> bool {
    matches!(Kind::of(symbol), Kind::Word)
}

/// [`Kind::of`] for a row of symbols.
#[inline(always)]
pub fn kinds<S: Kernels>(simd: S, symbols: &[u16; LANES]) -> S::Row {
    // In 16-bit lanes, this compiles to half the instructions.
    let mut kinds = [0; LANES];
    for (kind, &symbol) in kinds.iter_mut().zip(symbols) {
        let other = if symbol & 0xF800 == FIRST_CLASS { symbol >> 8 & 7 } else { Kind::Punctuation as u16 };
        *kind = if (FIRST_HAN..=LAST_HAN).contains(&symbol) { Kind::Word as u16 } else { other };
    }
    simd.widen_symbols(&kinds)
}

/// Whether a unit is always a token by itself, whatever the model thinks.
#[inline(always)]
pub const fn stands_alone(symbol: u16) -> bool {
    symbol >= LATIN_WORD && symbol <= LAST_CLASS
}

/// The symbol at `index`, or [`EDGE`] beyond either end.
#[inline(always)]
pub fn at(symbols: &[u16], index: isize) -> u16 {
    symbols.get(index as usize).copied().unwrap_or(EDGE)
}

/// The coarse classes that feature templates call character types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Type {
    Han,
    /// A Han numeral.
    Numeral,
    /// Year, month or day.
    Date,
    Digits,
    Letters,
    Punctuation,
    /// White space, the text's ends, URLs, emoji and invalid bytes.
    Edge,
}

impl Type {
    #[inline(always)]
    pub fn lanes<S: Kernels>(simd: S, types: &[Type; LANES]) -> S::Row {
        let mut numbers = [0; LANES];
        for lane in 0..LANES {
            numbers[lane] = types[lane] as i32;
        }
        simd.load(&numbers)
    }

    #[inline(always)]
    pub fn of(symbol: u16) -> Type {
        use Type::*;
        const BY_KIND: [Type; 8] = [Han, Digits, Letters, Punctuation, Edge, Edge, Edge, Edge];
        /// The numerals and dates, which all differ in their low byte.
        const BY_LOW_BYTE: [(u16, Type); 256] = {
            const NUMERALS: [char; 18] = [
                '零', '一', '二', '两', '三', '四', '五', '六', '七', '八', '九', '十', '廿', '卅', '百', '千', '万',
                '亿',
            ];
            const DATES: [char; 3] = ['年', '月', '日'];
            let (mut table, mut index) = ([(ZERO, Numeral); 256], 0);
            while index < NUMERALS.len() + DATES.len() {
                let entry = match index.checked_sub(NUMERALS.len()) {
                    None => (NUMERALS[index] as u16, Numeral),
                    Some(date) => (DATES[date] as u16, Date),
                };
                assert!(table[entry.0 as usize % 256].0 == ZERO && entry.0 % 256 != ZERO % 256);
                (table[entry.0 as usize % 256], index) = (entry, index + 1);
            }
            table
        };
        let (listed, own) = BY_LOW_BYTE[usize::from(symbol) % 256];
        std::hint::select_unpredictable(listed == symbol, own, BY_KIND[Kind::of(symbol) as usize])
    }
}

/// Whether a symbol closes a sentence.
pub fn ends_sentence(symbol: u16) -> bool {
    matches!(char::from_u32(symbol.into()), Some('。' | '!' | '?' | ';'))
}
