//! Reading text as folded characters. Every revision of the terms depends on it, so it is frozen.

use super::tables::{Class, Fold, fold};
use crate::text::character::decode;

/// A folded character, with the bytes of the one that it came from.
#[derive(Clone, Copy)]
pub struct Folded {
    pub c: char,
    pub class: Class,
    pub is_capital: bool,
    pub source: char,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a [u8],
    /// The last character read, and the rest of what it folds into.
    last: Folded,
    pending: &'static str,
}

impl Iterator for Cursor<'_> {
    type Item = Folded;

    #[inline(always)]
    fn next(&mut self) -> Option<Folded> {
        if self.pending.is_empty() {
            let start = Some(self.last.end).filter(|&start| start < self.text.len())?;
            let (c, length) = decode(self.text, start).unwrap_or((char::REPLACEMENT_CHARACTER, 1));
            self.last = Folded { c, class: Class::Other, is_capital: false, source: c, start, end: start + length };
            match fold(c) {
                Fold::Same(class) => return Some(Folded { class, ..self.last }),
                Fold::Into { text, is_capital } => (self.pending, self.last.is_capital) = (text, is_capital),
            }
        }
        let c = self.pending.chars().next()?;
        self.pending = &self.pending[c.len_utf8()..];
        Some(Folded { c, class: if let Fold::Same(class) = fold(c) { class } else { Class::Other }, ..self.last })
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        let last = Folded { c: ' ', class: Class::Other, is_capital: false, source: ' ', start: 0, end: 0 };
        Self { text, last, pending: "" }
    }

    #[inline(always)]
    pub fn move_to(&mut self, byte: usize) {
        (self.last.end, self.pending) = (byte, "");
    }

    pub fn visible(self) -> impl Iterator<Item = Folded> {
        self.filter(|next| next.class != Class::Ignored)
    }

    pub fn next_is(self, class: Class) -> bool {
        self.visible().next().is_some_and(|next| next.class == class)
    }
}
