//! How likely a phrase is to be a keyword, in points. [`BIT`] points double the odds.
//!
//! The tables are a log-linear fit to authors' keywords, rounded, and then held back where news,
//! reviews and fiction read worse for it.

use super::roles::ROLES;
use super::terms::{PASSAGE, Term};

const BIT: i32 = 100;
/// A role that cannot stand there.
const NEVER: i32 = i32::MIN;

// By role: outside, noun, name, foreign, nominal, verb, modifier, and the short noun, verb and modifier.
const ALONE: [i32; ROLES] = [NEVER, 0, 60, -10, -20, -80, NEVER, NEVER, NEVER, NEVER];
const FIRST: [i32; ROLES] = [0, -20, -40, 0, -20, -110, -50, -50, -90, 0];
const INNER: [i32; ROLES] = [0, -60, -70, -40, -70, -130, -100, -10, -110, -50];
const LAST: [i32; ROLES] = [NEVER, 0, -80, -100, 20, -50, NEVER, 0, NEVER, NEVER];
const VAGUE_FIRST: i32 = -130;
const VAGUE_LATER: i32 = -80;
/// By the length in characters.
const LENGTH: [i32; 10] = [0, -300, -120, -40, 0, -60, -90, -180, -200, -250];
/// A noun before or after it suggests that it is a piece of a longer phrase.
const AFTER_NOUN: i32 = -50;
const BEFORE_NOUN: i32 = -60;
/// For a phrase that mostly overlaps better ones.
pub const OVERLAP: i32 = -50;

// For each doubling.
const COUNT: i32 = 50;
const VARIETY: i32 = 90;
const SURPRISE: i32 = 100;
const LATENESS: i32 = -50;

#[inline(always)]
pub fn of_alone(word: &Term) -> Option<i32> {
    Some(ALONE[word.role as usize]).filter(|&points| points != NEVER)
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
pub fn of_last(word: &Term) -> Option<i32> {
    let points = LAST[word.role as usize];
    (points != NEVER).then(|| points + VAGUE_LATER * i32::from(word.is_vague))
}

/// The odds that some points stand for.
pub fn odds(points: i32) -> f64 {
    (f64::from(points) / f64::from(BIT)).exp2()
}

/// What the points of one text's phrases depend on.
pub struct Scale {
    pub terms: usize,
    /// The number of terms after which a phrase starts to count as late.
    opening: f32,
    /// With the model's rarities, the logarithm of the number of passages in the text.
    passages: Option<f32>,
}

impl Scale {
    pub fn new(terms: usize, has_model_rarities: bool) -> Self {
        let passages = has_model_rarities.then(|| ln(terms as f32) - PASSAGE);
        Self { terms, opening: (terms as f32 / 16.0).max(8.0), passages }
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
    length: u8,
}

/// The different things on one side of a phrase.
#[derive(Clone, Copy, Debug, Default)]
struct Neighbours {
    /// A bit for each content word, by its hash.
    words: u32,
    /// Each time that anything else is there counts as different.
    breaks: u32,
}

impl Neighbours {
    #[inline(always)]
    fn add(&mut self, term: Option<&Term>) {
        let key = term.map_or(0, |term| term.spelling.key);
        self.words |= u32::from(key != 0) << (key.wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 59);
        self.breaks += u32::from(key == 0);
    }

    #[inline(always)]
    fn variety(self) -> u32 {
        self.words.count_ones() + self.breaks
    }
}

impl Evidence {
    #[inline(always)]
    pub fn new(first_term: usize, length: u8, rarity: f32) -> Self {
        Self { neighbours: Default::default(), shapes: 0.0, rarity, first_term: first_term as u32, length }
    }

    #[inline(always)]
    pub fn add(&mut self, shape: i32, before: Option<&Term>, after: Option<&Term>) {
        let is_nominal = |term: Option<&Term>| i32::from(term.is_some_and(|term| term.role.is_nominal()));
        self.shapes += (shape + AFTER_NOUN * is_nominal(before) + BEFORE_NOUN * is_nominal(after)) as f32;
        self.neighbours[0].add(before);
        self.neighbours[1].add(after);
    }

    #[inline(always)]
    pub fn points(&self, count: u32, scale: &Scale) -> i32 {
        let count = count as f32;
        let variety = self.neighbours[0].variety().min(self.neighbours[1].variety());
        // The logarithm of how much commoner it is here than elsewhere. In a book, this is what keeps everyday nouns down.
        let surprise = self.rarity + scale.passages.map_or(0.0, |passages| ln(count) - passages);
        let points = self.shapes / count
            + COUNT as f32 * log2(count)
            + VARIETY as f32 * log2(variety as f32)
            + SURPRISE as f32 * log2(surprise.max(0.1))
            + LATENESS as f32 * log2(1.0 + self.first_term as f32 / scale.opening);
        points as i32 + LENGTH[usize::from(self.length).min(LENGTH.len() - 1)]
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
