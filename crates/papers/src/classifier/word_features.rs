//! The feature templates over words, for training and decoding alike.

use duanci_core::error::memory::Grow;
use duanci_core::model::key::{self, extend, feature};
use duanci_core::text::symbol::Type;
use duanci_core::text::{Kind, Words};

use super::features::{FIRST_OF_WORDS, Observed, type_keys, window_keys};
use super::settings::{Link, Settings};
use crate::common::Input;

// Template numbers. Model files depend on them.
const SPELLING: u64 = FIRST_OF_WORDS;
const TAGS: u64 = FIRST_OF_WORDS + 16;

const LONGEST_AFFIX: usize = 4;
/// The entries on either side of a sentence.
const MARGIN: usize = 3;

#[derive(Clone, Copy)]
struct Entry {
    word: u64,
    /// The part-of-speech tag that a chunker is given.
    tag: u64,
    kind: Type,
    /// The shape, then the prefix and the suffix of each length.
    spelling: [u64; 1 + 2 * LONGEST_AFFIX],
}

const BEYOND: Entry = Entry { word: 0, tag: 0, kind: Type::Edge, spelling: [0; 1 + 2 * LONGEST_AFFIX] };

/// A sequence of words.
pub struct Sentence {
    entries: Vec<Entry>,
    types: bool,
    /// Ng and Low's word tagger does not look inside words.
    spelling: bool,
    tags: bool,
}

impl Sentence {
    pub fn new(settings: &Settings) -> Self {
        Self { entries: Vec::new(), types: settings.types, spelling: settings.link != Link::Softmax, tags: false }
    }

    pub fn load(&mut self, Input { words, given }: Input<'_>) {
        self.tags = !given.is_empty();
        self.entries.clear();
        self.entries.checked_extend([BEYOND; MARGIN]);
        for word in 0..words.len() {
            let (tag, kind) = (given.get(word).copied().unwrap_or(0), type_of(words.symbols_of(word)));
            let mut entry = Entry { word: key::word(&words, word), tag, kind, ..BEYOND };
            if self.spelling {
                spell(&words, word, &mut entry);
            }
            self.entries.checked_push(entry);
        }
        self.entries.checked_extend([BEYOND; MARGIN]);
    }
}

/// A number, a date, letters or punctuation if the whole word is one, and otherwise [`Type::Han`].
fn type_of(symbols: &[u16]) -> Type {
    let merged = |&symbol: &u16| match Type::of(symbol) {
        Type::Digits => Type::Numeral,
        other => other,
    };
    let Some((last, rest)) = symbols.split_last() else { return Type::Edge };
    let (last, all) = (merged(last), |wanted: Type| rest.iter().all(|symbol| merged(symbol) == wanted));
    match last {
        Type::Date if !rest.is_empty() && all(Type::Numeral) => Type::Date,
        Type::Date => Type::Han,
        _ if all(last) => last,
        _ => Type::Han,
    }
}

/// Affixes are of letters in a word that has letters, and otherwise of symbols. The shape keeps the
/// case, so the word itself need not.
fn spell(words: &Words<'_>, word: usize, entry: &mut Entry) {
    let (text, symbols) = (words.text_of(word), words.symbols_of(word));
    if symbols.iter().any(|&symbol| Kind::of(symbol) == Kind::Latin) {
        let letters = text.iter().map(|byte| u64::from(byte.to_ascii_lowercase()));
        entry.word = letters.clone().fold(1, extend);
        entry.spelling = spelling(shape(text), letters);
    } else {
        let outline = (symbols.len().min(5) as u64) << 8 | entry.kind as u64;
        entry.spelling = spelling(outline, symbols.iter().map(|&symbol| symbol.into()));
    }
}

fn spelling(shape: u64, letters: impl DoubleEndedIterator<Item = u64> + Clone) -> [u64; 1 + 2 * LONGEST_AFFIX] {
    let (mut spelling, mut affixes) = ([shape; 1 + 2 * LONGEST_AFFIX], [1; 2]);
    let mut ends = letters.clone().zip(letters.rev());
    for pair in spelling[1..].as_chunks_mut().0 {
        let (first, last) = ends.next().unwrap_or_default();
        affixes = [extend(affixes[0], first), extend(affixes[1], last)];
        *pair = affixes;
    }
    spelling
}

/// The runs of capitals, small letters and digits, with the marks between them.
fn shape(text: &[u8]) -> u64 {
    let class = |byte: &u8| match byte {
        b'A'..=b'Z' => b'A',
        b'a'..=b'z' | 0x80.. => b'a',
        b'0'..=b'9' => b'0',
        mark => *mark,
    };
    text.chunk_by(|a, b| class(a) == class(b)).fold(1, |shape, run| extend(shape, class(&run[0]).into()))
}

impl Observed for Sentence {
    fn item(&self, at: usize) -> u64 {
        self.entries[at + MARGIN].word
    }

    fn keys(&self, at: usize, keys: &mut Vec<u64>) {
        let window = &self.entries[at..=at + 2 * MARGIN];
        let words: [u64; 5] = std::array::from_fn(|offset| window[offset + 1].word);
        keys.extend(window_keys(words));
        type_keys(self.types.then(|| std::array::from_fn(|offset| window[offset + 1].kind)), keys);
        if self.spelling {
            keys.extend((SPELLING..).zip(window[MARGIN].spelling).map(|(template, value)| feature(template, [value])));
        }
        if self.tags {
            let tags: [u64; 2 * MARGIN + 1] = std::array::from_fn(|offset| window[offset].tag);
            let ([w2, w1, w0, v1, _], [_, p2, p1, p0, q1, q2, _]) = (words, tags);
            let singles = [p2, p1, p0, q1, q2].map(|tag| [tag, 0, 0]);
            let pairs = [[p2, p1], [p1, p0], [p0, q1], [q1, q2], [p1, q1], [w1, p0], [w2, p1], [w0, q1], [v1, q2]];
            let more = [[w0, p0], [p1, w0], [p0, v1]];
            let triples = tags.windows(3).map(|three| [three[0], three[1], three[2]]);
            let values =
                singles.into_iter().chain(pairs.into_iter().chain(more).map(|[a, b]| [a, b, 0])).chain(triples);
            keys.extend((TAGS..).zip(values).map(|(template, values)| feature(template, values)));
        }
    }
}
