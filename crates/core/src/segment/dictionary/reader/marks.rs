//! A mark that most words hold is likely to part the columns of a shape that no reader knows.

use crate::error::{Faults, quoted};

const MARKS: [char; 24] = [
    ' ', '\u{3000}', ',', ';', ':', '|', '/', '\\', '=', '@', '_', '(', '[', '<', '\'', '"', '，', '；', '：', '、',
    '（', '【', '｜', '→',
];

#[derive(Default)]
pub struct Marks {
    words: usize,
    tallies: [Tally; MARKS.len()],
}

#[derive(Default)]
struct Tally {
    words: usize,
    uses: usize,
    /// The first such word, quoted, and its line.
    example: Option<(usize, String)>,
}

impl Marks {
    pub fn count(&mut self, line: usize, word: &str) {
        self.words += 1;
        // Spaces and signs are at home in Latin words.
        if word.is_ascii() {
            return;
        }
        let mut seen = 0_u32;
        for mark in word.chars().filter_map(|c| MARKS.iter().position(|&mark| mark == c)) {
            let tally = &mut self.tallies[mark];
            tally.words += usize::from(seen >> mark & 1 == 0);
            tally.uses += 1;
            tally.example.get_or_insert_with(|| (line, quoted(word)));
            seen |= 1 << mark;
        }
    }

    pub fn report(&self, faults: &mut Faults) {
        let is_telling = |(_, tally): &(&char, &Tally)| tally.uses >= 2 && 5 * tally.words >= 4 * self.words;
        let commonest = MARKS.iter().zip(&self.tallies).filter(is_telling).max_by_key(|(_, tally)| tally.words);
        if let Some((mark, Tally { words, example: Some((line, word)), .. })) = commonest {
            faults.note(format_args!(
                "{words} of {} words hold {mark:?}, as {word} on line {line} does, and match only text that has it too; \
                 if it is no part of them, put a word on each line, with tabs before its count and tag",
                self.words
            ));
        }
    }
}
