//! Tokens in which Han characters meet digits or letters. A model knows those by their class alone,
//! so it cannot tell `T恤` from `学C`, and its vocabulary has the last word.

use std::ops::Range;

use super::dictionary::spelling_key;
use crate::model::key;
use crate::model::vocabulary::Vocabulary;
use crate::text::groups::is_date_or_numeral;
use crate::text::{Gaps, Kind, Limits, Units, bits};

/// Cuts each number and Latin word out of its token, unless that is a date, a numeral or a known word.
#[inline(always)]
pub fn part_unknown_mixtures(text: &[u8], units: &Units, limits: &Limits, vocabulary: &Vocabulary, cuts: &mut Gaps) {
    for (word, (classes, grouped)) in units.classes().iter().zip(limits.join.words()).enumerate() {
        // The last unit of the 64 is taken as doubtful, which spares a look at the next.
        let cut = cuts.words()[word];
        let (settled, dates) = (cut | grouped, classes.dated & cut & cut >> 2);
        for bit in bits(classes.alphanumeric & !(settled & settled >> 1 | dates)) {
            part_if_unknown(text, units, limits, vocabulary, 64 * word + bit, cuts);
        }
    }
}

#[inline(never)]
fn part_if_unknown(text: &[u8], units: &Units, limits: &Limits, vocabulary: &Vocabulary, unit: usize, cuts: &mut Gaps) {
    if (cuts.window(unit) | limits.join.window(unit)) & 3 != 3 {
        let word = cuts.at_or_before(unit).unwrap_or(0)..cuts.after(unit).unwrap_or(unit + 1);
        if !is_date_or_numeral(&units.symbols()[word.clone()]) && !vocabulary.probe(key_of(text, units, word)).0 {
            cuts.insert(unit);
            cuts.insert(unit + 1);
        }
    }
}

/// A word's key in the vocabulary: one number is as good as another, but letters must be the same.
pub fn key_of(text: &[u8], units: &Units, word: Range<usize>) -> u64 {
    let symbols = &units.symbols()[word.clone()];
    if symbols.iter().any(|&symbol| Kind::of(symbol) == Kind::Latin) {
        spelling_key(text, units, word)
    } else {
        key::symbols(symbols)
    }
}
