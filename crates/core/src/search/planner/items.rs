//! A query's pieces in the terms of either revision, and the phrases that a row of them makes.

use std::ops::Range;

use crate::search::pairs::reader::{Reader, Unit};
use crate::search::pieces::{Gap, Pieces};
use crate::search::plan::{LONGEST_QUERY, Phrase, QueryTerm};
use crate::search::tables::{Class, readings};
use crate::search::terms::READING;

pub type Sign = (char, Range<usize>);

/// What takes one position of an index.
#[derive(Clone)]
pub struct Item {
    pub class: Class,
    pub gap: Gap,
    pub bytes: Range<usize>,
    pub text: String,
    pub parts: Vec<String>,
    pub position: u32,
}

/// The items of a text, up to one more than a query may have, and its signs. Revision 1 has no signs.
pub fn read(text: &[u8], pairs: bool) -> (Vec<Item>, Vec<Sign>) {
    let (mut items, mut signs) = (Vec::<Item>::new(), Vec::new());
    let mut add = |class, gap: Gap, bytes: &Range<usize>, text: &str, parts: Vec<String>| {
        let gap = if items.is_empty() { Gap::None } else { gap };
        let position = items.last().map_or(0, |last| last.position + 1) + u32::from(gap_term(gap, pairs).is_some());
        items.push(Item { class, gap, bytes: bytes.clone(), text: text.to_owned(), parts, position });
        items.len() <= LONGEST_QUERY
    };
    if pairs {
        let (mut reader, mut unit) = (Reader::new(text), Unit::default());
        while reader.read(&mut unit) {
            signs.extend_from_slice(unit.signs());
            let parts = (0..unit.parts()).filter(|_| unit.class == Class::Letter);
            let parts = parts.map(|part| unit.run(part..part + 1).0.to_owned()).collect();
            if unit.class == Class::Other || !add(unit.class, unit.gap, &unit.bytes, unit.text.as_str(), parts) {
                break;
            }
        }
    } else {
        let mut reader = Pieces::new(text);
        while let Some(piece) = reader.advance() {
            let parts = (0..piece.parts()).filter(|_| piece.class == Class::Letter);
            let parts = parts.map(|part| piece.run(part..part + 1).to_owned()).collect();
            if !add(piece.class, piece.gap, &piece.bytes, piece.text(), parts) {
                break;
            }
        }
    }
    (items, signs)
}

/// In revision 2 a point belongs to its fraction.
pub fn gap_term(gap: Gap, pairs: bool) -> Option<&'static str> {
    gap.term().filter(|_| !(pairs && gap == Gap::Point))
}

/// What a phrase wants at one position.
#[derive(Clone, PartialEq)]
pub enum Slot {
    Han(String),
    /// Letters or digits.
    Chain(QueryTerm),
    /// Some Han character, by its pinyin.
    Sound(QueryTerm),
    Mark(String),
}

impl Slot {
    pub fn chain(text: impl Into<String>) -> Self {
        Self::Chain(QueryTerm::exact(text))
    }

    pub fn of(item: &Item) -> Self {
        match item.class {
            Class::Character => Self::Han(item.text.clone()),
            Class::Letter | Class::Digit => Self::chain(&item.text),
            _ => Self::Mark(item.text.clone()),
        }
    }
}

/// The terms for some slots. There are none if a character before pinyin has no reading to stand for it.
pub fn phrase_of(slots: &[Slot], pairs: bool) -> Option<Phrase> {
    let mut phrase = Phrase::with_capacity(slots.len());
    for (at, slot) in slots.iter().enumerate() {
        phrase.push(match (slot, slots.get(at + 1), slots[..at].last()) {
            (Slot::Chain(term) | Slot::Sound(term), ..) => term.clone(),
            (Slot::Han(own), Some(Slot::Han(next)), _) if pairs => QueryTerm::exact([&own[..], next].concat()),
            // Its pair is not known, and only a phrase's last term may be a prefix.
            (Slot::Han(own), Some(Slot::Sound(_)), before) if pairs && !matches!(before, Some(Slot::Chain(_))) => {
                QueryTerm::exact(format!("{}{}", char::from(READING), readings(own.chars().next()?).next()?))
            }
            (Slot::Han(_), None, Some(Slot::Han(_))) if pairs => break,
            (Slot::Han(own), None, before) if pairs && !matches!(before, Some(Slot::Chain(_))) => {
                QueryTerm { text: own.clone(), is_prefix: true }
            }
            (Slot::Han(text) | Slot::Mark(text), ..) => QueryTerm::exact(text),
        });
    }
    Some(phrase)
}
