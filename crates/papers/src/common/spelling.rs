//! What a rare or unknown word shows of itself: its ends, its length and its shape.

use duanci_core::model::key;
use duanci_core::text::character::{Case, case_of};
use duanci_core::text::symbol::{LATIN_WORD, LETTER, Type};
use duanci_core::text::{Kind, Words};

const LONGEST_AFFIX: usize = 4;
/// Longer words are not looked up in their other case.
const LONGEST_RECASED: usize = 32;

const LETTERS: u64 = 1;
const CAPITAL_FIRST: u64 = 1 << 1;
const CAPITAL: u64 = 1 << 2;
const SMALL: u64 = 1 << 3;
const DIGIT: u64 = 1 << 4;
const HYPHEN: u64 = 1 << 5;
const OTHER: u64 = 1 << 6;

#[derive(Clone, Copy)]
enum Template {
    Prefix = 32,
    Suffix,
    Form,
    FormAndLength,
    FirstAndLength,
    LastAndLength,
    Inner,
    Morph,
}

fn feature<const N: usize>(template: Template, values: [u64; N]) -> u64 {
    key::feature(template as u64, values)
}

/// A word with letters is spelled by its characters in lower case, and any other by its symbols.
#[derive(Clone, Copy, Debug)]
pub struct Spelling {
    /// The first characters, and the last ones from the end backwards. Zero pads both.
    head: [u64; LONGEST_AFFIX],
    tail: [u64; LONGEST_AFFIX],
    length: usize,
    /// With letters, the flags above. Without, the types of both ends and which characters repeat.
    form: u64,
    kind: Kind,
}

impl Spelling {
    pub fn of(words: &Words<'_>, word: usize) -> Self {
        let (symbols, kind) = (words.symbols_of(word), words.kind_of(word));
        if symbols.iter().any(|symbol| (LETTER..=LATIN_WORD).contains(symbol)) {
            return Self::of_letters(words.text_of(word), kind);
        }
        let length = symbols.len();
        let at = |index: usize| symbols.get(index).map_or(0, |&symbol| u64::from(symbol));
        let head: [u64; LONGEST_AFFIX] = std::array::from_fn(at);
        let tail: [u64; LONGEST_AFFIX] = std::array::from_fn(|back| at(length.wrapping_sub(back + 1)));
        let repeats = [head[0] == head[1], tail[0] == tail[1], head[0] == head[2]];
        let repeats = repeats.into_iter().fold(0, |bits, repeat| bits << 1 | u64::from(repeat));
        let form = (Type::of(head[0] as u16) as u64) << 8 | (Type::of(tail[0] as u16) as u64) << 12 | repeats << 16;
        Self { head, tail, length, form, kind }
    }

    fn of_letters(text: &[u8], kind: Kind) -> Self {
        let mut own = Self { head: [0; LONGEST_AFFIX], tail: [0; LONGEST_AFFIX], length: 0, form: LETTERS, kind };
        for character in text.utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
            own.form |= match character {
                '-' => HYPHEN,
                '0'..='9' => DIGIT,
                _ if case_of(character) == Case::Upper && own.length == 0 => CAPITAL_FIRST,
                _ if case_of(character) == Case::Upper => CAPITAL,
                _ if case_of(character) == Case::Lower => SMALL,
                _ => OTHER,
            };
            let lower = u64::from(character.to_ascii_lowercase());
            if let Some(place) = own.head.get_mut(own.length) {
                *place = lower;
            }
            own.tail = [lower, own.tail[0], own.tail[1], own.tail[2]];
            own.length += 1;
        }
        own
    }

    pub fn has_letters(&self) -> bool {
        self.form & LETTERS != 0
    }

    /// One of seven coarse shapes, from 1. Zero is left for what lies beyond the sentence.
    pub fn shape(&self) -> u16 {
        match self.kind {
            _ if self.has_letters() => 1 + u16::from(self.form & CAPITAL_FIRST != 0),
            Kind::Number => 3,
            Kind::Word => 3 + self.length.min(3) as u16,
            _ => 7,
        }
    }

    /// The morph feature of a rare word: its shape, and its last two letters or last Han character.
    pub fn morph(&self) -> u64 {
        if self.has_letters() {
            let capital = u64::from(self.form & (CAPITAL_FIRST | CAPITAL) != 0);
            feature(Template::Morph, [self.tail[0], self.tail[1], self.form & (DIGIT | HYPHEN) | capital])
        } else {
            feature(Template::Morph, [self.tail[0], self.shape().into()])
        }
    }

    /// Visits the key of each feature: affixes of up to four letters or two Han characters, and the form.
    #[inline(always)]
    pub fn for_each_feature(&self, mut visit: impl FnMut(u64)) {
        let (mut prefix, mut suffix) = (feature(Template::Prefix, []), feature(Template::Suffix, []));
        let longest = if self.has_letters() { self.length.min(LONGEST_AFFIX) } else { (self.length - 1).clamp(1, 2) };
        for (&first, &last) in self.head.iter().zip(&self.tail).take(longest) {
            (prefix, suffix) = (key::extend(prefix, first), key::extend(suffix, last));
            visit(prefix);
            visit(suffix);
        }
        let length = self.length.min(6) as u64;
        visit(feature(Template::FormAndLength, [self.form, length]));
        if self.has_letters() {
            visit(feature(Template::Form, [self.form]));
            visit(self.morph());
        } else {
            visit(feature(Template::FirstAndLength, [self.head[0], length]));
            visit(feature(Template::LastAndLength, [self.tail[0], length]));
            if self.length > 2 {
                visit(feature(Template::Inner, [self.head[1]]));
            }
        }
    }

    /// The keys of two words that may be known where this one is not. With letters, they are the word in
    /// its other case and without its last letter. Otherwise they are its front and its back.
    pub fn relatives(&self, words: &Words<'_>, word: usize) -> [u64; 2] {
        if !self.has_letters() {
            let symbols = words.symbols_of(word);
            let (front, back) = if self.length == 4 { (2, 2) } else { (self.length - 1, (self.length - 1).min(2)) };
            return [key::symbols(&symbols[..front]), key::symbols(&symbols[self.length - back..])];
        }
        let (text, mut buffer) = (words.text_of(word), [0; LONGEST_RECASED]);
        let Some(recased @ [_, ..]) = buffer.get_mut(..text.len()) else { return [0; 2] };
        recased.copy_from_slice(text);
        recased.make_ascii_lowercase();
        let stem = key::bytes(&recased[..text.len() - 1]);
        if recased == text {
            recased[0].make_ascii_uppercase();
        }
        [if recased == text { 0 } else { key::bytes(recased) }, stem]
    }
}
