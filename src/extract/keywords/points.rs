//! How likely a phrase is to be a keyword, in points. [`BIT`] points double the odds.
//!
//! The tables are a log-linear fit to authors' keywords, rounded, and then held back where news,
//! reviews and fiction read worse for it.

use super::roles::{ROLES, Role};
use super::terms::{PASSAGE, Term};

const BIT: i32 = 130;
/// For a role that cannot stand there. No sum with it is [possible](is_possible).
const NO: i32 = -1 << 16;

// By role: break, link, binder; noun, name, foreign, nominal, verb, modifier; and the short noun, verb and modifier.
const ALONE: [i32; ROLES] = [NO, NO, NO, 0, 60, -10, -20, -80, NO, NO, NO, NO];
const FIRST: [i32; ROLES] = [NO, NO, NO, -20, -40, 0, -20, -110, -50, -50, -90, 0];
const INNER: [i32; ROLES] = [NO, NO, NO, -60, -70, -40, -70, -130, -100, -10, -110, -50];
const LAST: [i32; ROLES] = [NO, NO, NO, 0, -80, -100, 20, -50, NO, 0, NO, NO];
// The words on either side tell whether it is a piece of a longer phrase.
const BEFORE: [i32; ROLES] = [0, 60, -120, -60, -40, -100, -80, 0, -40, -90, -70, -140];
const AFTER: [i32; ROLES] = [0, 0, -50, -100, -60, -90, -130, -50, -20, -140, -110, -20];
const VAGUE_FIRST: i32 = -130;
const VAGUE_LATER: i32 = -80;
/// By the length in characters.
const LENGTH: [i32; 10] = [0, -300, -120, -40, 0, -60, -90, -180, -200, -250];
/// For a phrase of the first sentence, which is often a title, that comes again later.
const THEME: i32 = 80;
/// For a phrase that overlaps a better one.
pub const OVERLAP: i32 = -60;

// For each doubling.
const COUNT: i32 = 50;
const VARIETY: i32 = 90;
const SURPRISE: i32 = 100;
const LATENESS: i32 = -50;

#[inline(always)]
pub fn is_possible(points: i32) -> bool {
    points > NO / 2
}

#[inline(always)]
pub fn of_alone(word: &Term) -> i32 {
    ALONE[word.role as usize]
}

#[inline(always)]
pub fn of_first(word: &Term) -> i32 {
    FIRST[word.role as usize] + VAGUE_FIRST * i32::from(word.is_vague)
}

#[inline(always)]
pub fn of_inner(word: &Term) -> i32 {
    INNER[word.role as usize] + VAGUE_LATER * i32::from(word.is_vague)
}

#[inline(always)]
pub fn of_last(word: &Term) -> i32 {
    LAST[word.role as usize] + VAGUE_LATER * i32::from(word.is_vague)
}

/// The odds that some points stand for.
pub fn odds(points: i32) -> f64 {
    (f64::from(points) / f64::from(BIT)).exp2()
}

/// What the points of one text's phrases depend on.
pub struct Scale {
    /// The number of terms in the first sentence.
    first_sentence: u32,
    /// One over the number of terms after which a phrase starts to count as late.
    haste: f32,
    /// With the model's rarities, the logarithm of the number of passages in the text.
    passages: Option<f32>,
}

impl Scale {
    pub fn new(text: &[u8], terms: &[Term], has_model_rarities: bool) -> Self {
        let ends_sentence = |term: &Term| {
            let mark = &text[term.start as usize..term.end as usize];
            mark.contains(&b'\n') || ["。", "！", "？", "!", "?"].iter().any(|end| mark.starts_with(end.as_bytes()))
        };
        let mut begun = terms.iter().enumerate().skip_while(|(_, term)| term.role == Role::Break);
        let end = begun.find(|(_, term)| term.role == Role::Break && ends_sentence(term));
        Self {
            first_sentence: end.map_or(terms.len(), |(number, _)| number) as u32,
            haste: 1.0 / (terms.len() as f32 / 16.0).max(8.0),
            passages: has_model_rarities.then(|| ln(terms.len() as f32) - PASSAGE),
        }
    }
}

/// What the occurrences of one phrase have shown.
#[derive(Clone, Copy, Debug)]
pub struct Evidence {
    neighbours: [Neighbours; 2],
    /// The sum over its occurrences of the points for their tags and for the tags beside them.
    shapes: f32,
    rarity: f32,
    first_term: u32,
    last_term: u32,
    length: u8,
}

/// The different things on one side of a phrase.
#[derive(Clone, Copy, Debug, Default)]
struct Neighbours {
    /// A bit for each content word, by its hash.
    words: u32,
    /// Each time that anything else is there counts as different.
    variety: u32,
}

impl Neighbours {
    #[inline(always)]
    fn add(&mut self, term: &Term) {
        let key = term.spelling.key;
        let own = u32::from(key != 0) << (key.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 59);
        self.variety += u32::from(self.words & own == 0);
        self.words |= own;
    }
}

impl Evidence {
    #[inline(always)]
    pub fn new(first_term: u32, length: u8, rarity: f32) -> Self {
        Self { neighbours: Default::default(), shapes: 0.0, rarity, first_term, last_term: first_term, length }
    }

    #[inline(always)]
    pub fn add(&mut self, first_term: u32, shape: i32, before: &Term, after: &Term) {
        self.shapes += (shape + BEFORE[before.role as usize] + AFTER[after.role as usize]) as f32;
        self.neighbours[0].add(before);
        self.neighbours[1].add(after);
        self.last_term = first_term;
    }

    #[inline(always)]
    pub fn points(&self, count: u32, scale: &Scale) -> i32 {
        let count = count as f32;
        let variety = self.neighbours[0].variety.min(self.neighbours[1].variety);
        // The logarithm of how much commoner it is here than elsewhere. In a book, this is what keeps everyday nouns down.
        let surprise = self.rarity + scale.passages.map_or(0.0, |passages| ln(count) - passages);
        let points = self.shapes / count
            + COUNT as f32 * log2(count)
            + VARIETY as f32 * log2(variety as f32)
            + SURPRISE as f32 * log2(if surprise > 0.1 { surprise } else { 0.1 })
            + LATENESS as f32 * log2(1.0 + self.first_term as f32 * scale.haste);
        let is_theme = (self.first_term < scale.first_sentence) & (self.last_term > scale.first_sentence);
        points as i32 + LENGTH[usize::from(self.length).min(LENGTH.len() - 1)] + THEME * i32::from(is_theme)
    }
}

/// Exact at powers of two and straight between them. Unlike the library's, it is the same on every system.
#[inline(always)]
fn log2(value: f32) -> f32 {
    (value.to_bits() as i32 - 1.0_f32.to_bits() as i32) as f32 / (1 << 23) as f32
}

#[inline(always)]
fn ln(value: f32) -> f32 {
    log2(value) * std::f32::consts::LN_2
}
