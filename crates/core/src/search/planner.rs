//! From what a user typed to a plan: the text is cut into words, and each word becomes a choice of phrases.

use std::ops::Range;

use super::pieces::{Gap, LONGEST, Piece, Pieces, unhyphenated};
use super::pinyin;
use super::plan::{Form, LONGEST_QUERY, Phrase, Plan, QueryTerm};
use super::tables::Class;
use super::word_lists::WordLists;
use crate::error::{Error, Result};
use crate::segment::Segmenter;

/// The most terms of a word, and of one stretch of a phrase. An engine reads each term's rows once for each repeat.
const LONGEST_WORD: usize = 8;
const LONGEST_PHRASE: usize = 32;
/// So many single characters in a row are taken for one word that the model does not know.
const MOST_GLUED: usize = 4;
const MOST_WITH_PINYIN: usize = 8;

type Word = Range<usize>;

pub fn plan(segmenter: &mut Segmenter, lists: &WordLists, text: &[u8], form: Form) -> Result<Plan> {
    let too_long = || Error::too_large(format!("a query has at most {LONGEST_QUERY} characters"));
    if text.len() > 4 * LONGEST_QUERY || text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() > LONGEST_QUERY {
        return Err(too_long());
    }
    let (mut reader, mut pieces) = (Pieces::new(text), Vec::new());
    while let Some(piece) = reader.advance() {
        pieces.push(piece.clone());
        if pieces.len() > LONGEST_QUERY {
            return Err(too_long());
        }
    }
    let query = Query { pieces, lists, form };
    let mut plan = Plan { needs_all: form != Form::Any, ..Plan::default() };
    if form == Form::Phrase {
        // Long stretches overlap by half, which no text matches by accident.
        let starts = (0..query.pieces.len())
            .step_by(LONGEST_PHRASE / 2)
            .filter(|&start| start == 0 || start + LONGEST_PHRASE / 2 < query.pieces.len());
        starts.for_each(|start| {
            add_new(&mut plan.clauses, query.phrases(start..query.pieces.len().min(start + LONGEST_PHRASE)))
        });
        return Ok(plan);
    }
    let cuts = Vec::from_iter(segmenter.segment(text)?.iter().map(|token| token.range().start));
    let words = query.meaningful(query.with_synonyms_whole(query.words(&cuts)));
    let words = if form == Form::Any { words } else { query.glued(words) };
    for word in &words {
        let mut phrases = query.phrases(word.clone());
        for synonym in lists.synonyms_of(&query.spelled(word)) {
            add_new(&mut phrases, synonym.split(' ').map(QueryTerm::exact).collect());
        }
        add_new(&mut plan.clauses, phrases);
    }
    if form == Form::Any {
        plan.hints = query.hints(&words);
    }
    Ok(plan)
}

/// What is repeated counts once.
fn add_new<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

struct Query<'a> {
    pieces: Vec<Piece>,
    lists: &'a WordLists,
    form: Form,
}

impl Query<'_> {
    fn is_han(&self, piece: usize) -> bool {
        self.pieces.get(piece).is_some_and(|piece| piece.class == Class::Character)
    }

    fn follows_directly(&self, piece: usize) -> bool {
        piece > 0 && self.pieces.get(piece).is_some_and(|piece| piece.gap == Gap::None)
    }

    /// The model's words, given the bytes at which they start. Letters and digits that were typed together stay
    /// together, and so do two characters that were typed alone.
    fn words(&self, cuts: &[usize]) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        for (number, piece) in self.pieces.iter().enumerate() {
            let goes_on = match piece.gap {
                Gap::None if number > 0 => {
                    let is_pair = !self.follows_directly(number - 1) && !self.follows_directly(number + 1);
                    let is_spelled = |piece: &Piece| matches!(piece.class, Class::Letter | Class::Digit);
                    let is_model_word = cuts.binary_search(&piece.bytes.start).is_err();
                    is_model_word
                        || (is_pair && self.is_han(number) && self.is_han(number - 1))
                        || (is_spelled(piece) && is_spelled(&self.pieces[number - 1]))
                }
                gap => gap == Gap::Point,
            };
            match words.last_mut().filter(|word| goes_on && word.len() < LONGEST_WORD) {
                Some(word) => word.end += 1,
                None => words.push(number..number + 1),
            }
        }
        words
    }

    fn spelled(&self, word: &Word) -> String {
        Vec::from_iter(self.literal(word.clone(), Gap::term).into_iter().map(|term| term.text)).join(" ")
    }

    /// Joins the words that together have synonyms, leftmost and longest first.
    fn with_synonyms_whole(&self, mut words: Vec<Word>) -> Vec<Word> {
        let mut first = 0;
        while first < words.len() && self.lists.has_synonyms() {
            let joined = |last: usize| words[first].start..words[last].end;
            let has_synonyms = |&last: &usize| !self.lists.synonyms_of(&self.spelled(&joined(last))).is_empty();
            if let Some(last) = (first + 1..words.len().min(first + LONGEST_WORD)).rev().find(has_synonyms) {
                words[first] = joined(last);
                words.drain(first + 1..=last);
            }
            first += 1;
        }
        words
    }

    /// The words but for stop words, unless there are no others. An unfinished word is no stop word yet.
    fn meaningful(&self, words: Vec<Word>) -> Vec<Word> {
        let kept = |word: &&Word| !self.lists.is_stop_word(&self.spelled(word)) || self.is_open(word);
        Some(Vec::from_iter(words.iter().filter(kept).cloned())).filter(|kept| !kept.is_empty()).unwrap_or(words)
    }

    fn is_open(&self, word: &Word) -> bool {
        self.form == Form::Prefix && word.end == self.pieces.len()
    }

    /// Joins single characters that were typed together, since apart they would match by accident. A number, a letter
    /// or two, and spelled-out pinyin count as such.
    fn glued(&self, words: Vec<Word>) -> Vec<Word> {
        let is_single = |word: &Word| {
            let piece = &self.pieces[word.start];
            let is_short =
                piece.class != Class::Letter || piece.text().len() <= 2 || pinyin::is_spelled_out(&parts_of(piece));
            word.len() == 1 && is_short && self.lists.synonyms_of(piece.text()).is_empty()
        };
        let (mut glued, mut is_gluing) = (Vec::<Word>::new(), false);
        for word in words {
            let (own, follows) = (is_single(&word), self.follows_directly(word.start));
            match glued
                .last_mut()
                .filter(|last| is_gluing && own && follows && last.end == word.start && last.len() < MOST_GLUED)
            {
                Some(last) => last.end = word.end,
                None => glued.push(word),
            }
            is_gluing = own;
        }
        glued
    }

    /// The terms of some pieces as they were typed, with those that `between` gives their gaps.
    fn literal(&self, word: Word, between: fn(Gap) -> Option<&'static str>) -> Phrase {
        self.phrase(word, between, |piece| vec![QueryTerm::exact(piece.text())])
    }

    fn phrase(
        &self,
        word: Word,
        between: fn(Gap) -> Option<&'static str>,
        mut terms_of: impl FnMut(&Piece) -> Phrase,
    ) -> Phrase {
        let mut phrase = Phrase::new();
        for piece in &self.pieces[word] {
            if let Some(term) = between(piece.gap).filter(|_| !phrase.is_empty()) {
                phrase.push(QueryTerm::exact(term));
            }
            phrase.extend(terms_of(piece));
        }
        phrase
    }

    /// The ways in which a document may have written a word.
    fn phrases(&self, word: Word) -> Vec<Phrase> {
        let never = |gap: Gap| gap.term().filter(|_| gap == Gap::Point);
        let always = |gap: Gap| gap.term().or(Gap::Punctuation.term().filter(|_| gap == Gap::Space));
        let parted = |piece: &Piece| match piece.class {
            Class::Letter if !piece.text().ends_with(['+', '#']) => {
                parts_of(piece).into_iter().map(QueryTerm::exact).collect()
            }
            _ => vec![QueryTerm::exact(unhyphenated(piece.text(), &mut [0; LONGEST]).unwrap_or(piece.text()))],
        };
        let mut phrases = Vec::new();
        for between in [Gap::term, never, always] {
            add_new(&mut phrases, self.literal(word.clone(), between));
        }
        add_new(&mut phrases, self.phrase(word.clone(), Gap::term, parted));
        add_new(&mut phrases, self.with_letters_joined(word.clone()));
        if self.is_open(&word) && matches!(self.pieces[word.end - 1].class, Class::Letter | Class::Digit) {
            phrases.iter_mut().filter_map(|phrase| phrase.last_mut()).for_each(|last| last.is_prefix = true);
        }
        self.in_pinyin(word).into_iter().for_each(|phrase| add_new(&mut phrases, phrase));
        phrases
    }

    /// `wi fi` as `wifi`.
    fn with_letters_joined(&self, word: Word) -> Phrase {
        let mut phrase = self.literal(word.start..word.start + 1, Gap::term);
        for pair in self.pieces[word].windows(2) {
            let is_joined = pair[1].gap <= Gap::Space && pair.iter().all(|piece| piece.class == Class::Letter);
            match phrase.last_mut().filter(|_| is_joined) {
                Some(last) => last.text += pair[1].text(),
                None => phrase.extend(pair[1].gap.term().into_iter().chain([pair[1].text()]).map(QueryTerm::exact)),
            }
        }
        phrase
    }

    /// The word with all its letters read as pinyin. An index without pinyin has none of these terms.
    fn in_pinyin(&self, word: Word) -> Vec<Phrase> {
        let pieces = &self.pieces[word.clone()];
        let is_one_letter = matches!(pieces, [only] if only.text().len() == 1) && !self.is_open(&word);
        if is_one_letter || pieces.iter().all(|piece| piece.class != Class::Letter) {
            return Vec::new();
        }
        let mut phrases = vec![Phrase::new()];
        for (number, piece) in word.clone().zip(pieces) {
            let is_last = number + 1 == word.end;
            let mut ways = match piece.class {
                Class::Letter => pinyin::phrases(&parts_of(piece), is_last && self.is_open(&word)),
                _ => vec![vec![QueryTerm::exact(piece.text())]],
            };
            ways.retain(|way| is_last || way.iter().all(|term| !term.is_prefix));
            let gap = Vec::from_iter(piece.gap.term().filter(|_| number > word.start).map(QueryTerm::exact));
            let longer = phrases.iter().flat_map(|start| ways.iter().map(|way| [&start[..], &gap, way].concat()));
            phrases = longer.take(MOST_WITH_PINYIN).collect();
        }
        phrases
    }

    /// The characters of longer words, and the pairs across two words: what is left of a question that a row words otherwise.
    fn hints(&self, words: &[Word]) -> Vec<Phrase> {
        let mut hints = Vec::new();
        for piece in
            words.iter().filter(|word| word.len() > 1).flat_map(Word::clone).filter(|&piece| self.is_han(piece))
        {
            add_new(&mut hints, self.literal(piece..piece + 1, Gap::term));
        }
        for gap in words.iter().flat_map(|word| [word.start, word.end]).filter(|&gap| self.follows_directly(gap)) {
            add_new(&mut hints, self.literal(gap - 1..gap + 1, Gap::term));
        }
        hints
    }
}

fn parts_of(piece: &Piece) -> Vec<&str> {
    (0..piece.parts()).map(|part| piece.run(part..part + 1)).collect()
}
