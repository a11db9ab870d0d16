//! The terms of revision 2, which is frozen: a pair at each Han character.

mod blob;
pub mod reader;

use std::ops::{ControlFlow, Range};

use self::reader::{Letters, Reader, Unit};
use super::pieces::{Gap, LONGEST, unhyphenated};
use super::tables::{Class, pair_readings, readings};
use super::terms::{Term, for_each_sound};

/// Starts the term of some words without their spaces. Alone, it is a term of each word that follows another.
pub const JOINED: &str = "_";
/// Starts the term of a long number's last digits.
pub const TAIL: &str = "~";
pub const TAIL_LENGTHS: Range<usize> = 4..9;
/// A number with so many digits is a code, which people group as they like.
pub const SHORTEST_CODE: usize = 7;
const LONGEST_CODE: usize = 20;
const MOST_JOINED_WORDS: usize = 4;
const MOST_JOINED_GROUPS: usize = 5;
/// These join only within a name, which keeps English prose from doubling in the index.
const FUNCTION_WORDS: [&str; 20] = [
    "a", "an", "and", "are", "as", "at", "be", "by", "for", "from", "in", "is", "it", "not", "of", "that", "the", "to",
    "was", "with",
];
/// Readings of everyday speech that revision 1's table lacks.
const SPOKEN: [(char, &str); 8] = [
    ('谁', "shei"),
    ('这', "zhei"),
    ('血', "xie"),
    ('熟', "shou"),
    ('剥', "bao"),
    ('嚼', "jiao"),
    ('爪', "zhua"),
    ('壳', "qiao"),
];
const WINDOW: usize = 8;

type Visitor<'a> = dyn FnMut(&Term<'_>) -> ControlFlow<()> + 'a;

/// The unit in hand, the one before it, and those that have been read ahead.
struct Window<'a> {
    reader: Reader<'a>,
    units: [Unit; WINDOW],
    at: usize,
    count: usize,
}

impl Window<'_> {
    #[inline(always)]
    fn read_ahead(&mut self, by: usize) {
        while self.count <= self.at + by {
            let is_after_end = self.count > 0 && self.units[(self.count - 1) % WINDOW].class == Class::Other;
            if is_after_end || !self.reader.read(&mut self.units[self.count % WINDOW]) {
                return;
            }
            self.count += 1;
        }
    }

    /// The quick way through Chinese text: hands on the pairs of the characters from the one in hand that are as they
    /// are written. Says whether there were any.
    #[inline(always)]
    fn pass_plain(&mut self, out: &mut Emitter<'_, '_>) -> ControlFlow<(), bool> {
        let unit = &self.units[self.at % WINDOW];
        if self.count > self.at + 1 || self.before().is_some_and(is_chain) {
            return ControlFlow::Continue(false);
        }
        let Some(plain) = self.reader.skip_plain(unit) else { return ControlFlow::Continue(false) };
        self.gap(unit, out)?;
        for at in (0..plain.len() - 3).step_by(3) {
            let start = unit.bytes.start + at;
            out.first(&plain[at..at + 6], start..start + 3, start + 6)?;
        }
        self.at += 1;
        ControlFlow::Continue(true)
    }

    /// The position of the punctuation before the unit in hand, if it has any.
    #[inline(always)]
    fn gap(&self, unit: &Unit, out: &mut Emitter<'_, '_>) -> ControlFlow<()> {
        if unit.gap == Gap::Punctuation {
            out.first(",", self.before().map_or(0, |before| before.bytes.end)..unit.bytes.start, unit.bytes.start)?;
            for (sign, bytes) in unit.signs() {
                out.also(sign.encode_utf8(&mut [0; 4]), bytes.clone())?;
            }
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn ahead(&self, by: usize) -> Option<&Unit> {
        (self.at + by < self.count).then(|| &self.units[(self.at + by) % WINDOW])
    }

    #[inline(always)]
    fn before(&self) -> Option<&Unit> {
        self.at.checked_sub(1).map(|at| &self.units[at % WINDOW])
    }
}

/// Hands on the terms of one position after another.
struct Emitter<'a, 'b> {
    visit: &'a mut Visitor<'b>,
    positions: u32,
}

impl Emitter<'_, '_> {
    #[inline(always)]
    fn first(&mut self, text: &str, range: Range<usize>, reach: usize) -> ControlFlow<()> {
        self.positions += 1;
        (self.visit)(&Term { reach, ..Term::first(text, range, self.positions - 1) })
    }

    fn also(&mut self, text: &str, range: Range<usize>) -> ControlFlow<()> {
        (self.visit)(&Term { is_alternative: true, ..Term::first(text, range, self.positions - 1) })
    }
}

pub fn for_each_term(text: &[u8], pinyin: bool, visit: &mut Visitor<'_>) -> ControlFlow<()> {
    let mut window = Window { reader: Reader::new(text), units: Default::default(), at: 0, count: 0 };
    let (mut out, mut term, mut carried) = (Emitter { visit, positions: 0 }, Letters::<LONGEST>::default(), "");
    loop {
        window.read_ahead(0);
        let Some(class) = window.ahead(0).map(|unit| unit.class) else { return ControlFlow::Continue(()) };
        if class == Class::Character && !pinyin && window.pass_plain(&mut out)? {
            continue;
        }
        window.read_ahead(if class == Class::Character { 1 } else { MOST_JOINED_GROUPS });
        let unit = &window.units[window.at % WINDOW];
        window.gap(unit, &mut out)?;
        match unit.class {
            Class::Other => {}
            Class::Character => {
                let next = window.ahead(1).filter(|next| next.class == Class::Character && next.gap <= Gap::Space);
                let pair = term.clear().append(&unit.text);
                let pair = if let Some(next) = next { pair.append(&next.text) } else { pair }.as_str();
                out.first(pair, unit.bytes.clone(), next.unwrap_or(unit).bytes.end)?;
                // So `500元` and `T恤` are phrases of whole terms.
                if next.is_some() && unit.gap <= Gap::Space && window.before().is_some_and(is_chain) {
                    out.also(unit.text.as_str(), unit.bytes.clone())?;
                }
                if pinyin {
                    let [own, next] = pair_readings(pair);
                    sounds(unit, [std::mem::replace(&mut carried, next), own], &mut out)?;
                }
            }
            _ => {
                out.first(unit.text.as_str(), unit.bytes.clone(), unit.bytes.end)?;
                if is_chain(unit) {
                    runs(&window, unit, &mut out)?;
                    joins(&window, unit, &mut out)?;
                }
            }
        }
        window.at += 1;
    }
}

fn is_chain(unit: &Unit) -> bool {
    matches!(unit.class, Class::Letter | Class::Digit)
}

fn sounds(unit: &Unit, in_words: [&'static str; 2], out: &mut Emitter<'_, '_>) -> ControlFlow<()> {
    let folded = unit.text.as_str().chars().next().unwrap_or(' ');
    let as_written = readings(if unit.source == folded { ' ' } else { unit.source });
    let spoken = SPOKEN.iter().filter(|(c, _)| *c == folded).map(|(_, reading)| *reading);
    let (mut distinct, mut count) = ([""; 12], 0);
    for reading in readings(folded).chain(as_written).chain(spoken).chain(in_words) {
        if !reading.is_empty() && count < distinct.len() && !distinct[..count].contains(&reading) {
            distinct[count] = reading;
            count += 1;
        }
    }
    for_each_sound(distinct[..count].iter().copied(), &mut |text| out.also(text, unit.bytes.clone()))
}

/// Each distinct run of a chain's adjacent parts, and the other ways to ask for a number.
fn runs(window: &Window<'_>, unit: &Unit, out: &mut Emitter<'_, '_>) -> ControlFlow<()> {
    let runs = (0..unit.parts()).flat_map(|first| (first + 1..=unit.parts()).rev().map(move |end| first..end));
    for (number, (run, bytes)) in runs.clone().map(|parts| unit.run(parts)).enumerate() {
        if run.is_empty()
            || run.starts_with(['+', '#'])
            || runs.clone().take(number).any(|parts| unit.run(parts).0 == run)
        {
            continue;
        }
        if number > 0 {
            out.also(run, bytes.clone())?;
        }
        if unit.class == Class::Digit {
            if let Some(digits) = unhyphenated(run, &mut [0; LONGEST]) {
                out.also(digits, bytes.clone())?;
            }
            if let Some(digits) = run.strip_prefix('.').filter(|digits| is_number_itself(window, digits)) {
                out.also(digits, bytes)?;
            }
        }
    }
    let (digits, bytes) = unit.run(unit.parts() - 1..unit.parts());
    let is_plain = !unit.has_thousands && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_plain && digits.len() >= SHORTEST_CODE {
        // Full-width digits have three bytes each.
        let width = (bytes.len() / digits.len()).max(1);
        for length in TAIL_LENGTHS.filter(|&length| length < digits.len()) {
            let start = if bytes.len() == width * digits.len() { bytes.end - width * length } else { bytes.start };
            let mut tail = Letters::<16>::default();
            out.also(tail.add(TAIL).add(&digits[digits.len() - length..]).as_str(), start..bytes.end)?;
        }
    }
    ControlFlow::Continue(())
}

/// Whether the digits after a point may be no fraction: those of a date, a version, an address or a numbered line.
fn is_number_itself(window: &Window<'_>, digits: &str) -> bool {
    let is_dotted = |unit: &Unit| unit.gap == Gap::Point;
    let is_numbering = |unit: &Unit| unit.starts_line && unit.text.len() <= 2 && digits.len() >= 2;
    digits.len() >= 4
        || window.ahead(1).is_some_and(is_dotted)
        || window.before().is_some_and(|before| is_dotted(before) || is_numbering(before))
}

/// A name or a number that is written with spaces, without them.
fn joins(window: &Window<'_>, unit: &Unit, out: &mut Emitter<'_, '_>) -> ControlFlow<()> {
    let is_word = unit.class == Class::Letter;
    let is_group = |unit: &Unit| unit.text.len() >= 2 && unit.text.as_str().bytes().all(|byte| byte.is_ascii_digit());
    let can_join = |other: &Unit| other.class == unit.class && (is_word || is_group(other));
    if !can_join(unit) {
        return ControlFlow::Continue(());
    }
    if unit.gap == Gap::Space && window.before().is_some_and(can_join) {
        out.also(JOINED, unit.bytes.clone())?;
    }
    let is_function_word = |unit: &Unit| !unit.has_capital && FUNCTION_WORDS.contains(&unit.text.as_str());
    let mut joined = Letters::<LONGEST>::default();
    joined.add(JOINED).append(&unit.text);
    for by in 1..if is_word { MOST_JOINED_WORDS } else { MOST_JOINED_GROUPS } {
        let fits = |next: &&Unit| next.gap == Gap::Space && can_join(next) && joined.len() + next.text.len() <= LONGEST;
        let Some(next) = window.ahead(by).filter(fits) else { break };
        joined.append(&next.text);
        let is_wanted = if is_word {
            (unit.has_capital && next.has_capital) || (by == 1 && !is_function_word(unit) && !is_function_word(next))
        } else {
            (SHORTEST_CODE..=LONGEST_CODE).contains(&(joined.len() - JOINED.len()))
        };
        if is_wanted {
            out.also(joined.as_str(), unit.bytes.start..next.bytes.end)?;
        }
    }
    ControlFlow::Continue(())
}
