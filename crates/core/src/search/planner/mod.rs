//! From what a user typed to a plan: the text is cut into words, and each word becomes a choice of phrases.

mod items;
mod pinyin;
mod spellings;
mod words;

use std::ops::Range;

use self::items::{Item, Sign, Slot};
use super::pairs::SHORTEST_CODE;
use super::pieces::Gap;
use super::plan::{Form, LONGEST_QUERY, Phrase, Plan, QueryOptions, QueryTerm, Tier};
use super::tables::Class;
use super::word_lists::WordLists;
use crate::error::{Error, Result};
use crate::segment::Segmenter;

/// The most items of one stretch of a phrase. An engine reads each term's rows once for each repeat.
const LONGEST_PHRASE: usize = 32;
const MOST_SPACED_SYLLABLES: usize = 8;

/// Some adjacent items.
type Word = Range<usize>;

struct Clause {
    phrases: Vec<Phrase>,
    tiers: Vec<Tier>,
    place: Range<u32>,
}

impl Clause {
    fn at(place: Range<u32>) -> Self {
        Self { phrases: Vec::new(), tiers: Vec::new(), place }
    }

    /// A phrase keeps the tier that it first came with.
    fn add(&mut self, phrase: Option<Phrase>, tier: Tier) {
        if let Some(phrase) = phrase.filter(|phrase| !phrase.is_empty() && !self.phrases.contains(phrase)) {
            self.phrases.push(phrase);
            self.tiers.push(tier);
        }
    }
}

struct Query<'a> {
    text: &'a [u8],
    items: Vec<Item>,
    signs: Vec<Sign>,
    lists: &'a WordLists,
    options: QueryOptions,
}

pub fn plan(segmenter: &mut Segmenter, lists: &WordLists, text: &[u8], options: QueryOptions) -> Result<Plan> {
    let too_long = || Error::too_large(format!("a query has at most {LONGEST_QUERY} characters"));
    if text.len() > 4 * LONGEST_QUERY || text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count() > LONGEST_QUERY {
        return Err(too_long());
    }
    let (items, signs) = items::read(text, options.indexing.pairs);
    let (count, query) = (items.len(), Query { text, items, signs, lists, options });
    if count > LONGEST_QUERY {
        return Err(too_long());
    }
    let words = if options.form == Form::Phrase { query.stretches() } else { query.words(segmenter)? };
    let mut plan = Plan { needs_all: options.form != Form::Any, indexing: options.indexing, ..Plan::default() };
    for clause in query.clauses(&words) {
        // What is repeated counts once.
        if !plan.clauses.contains(&clause.phrases) {
            plan.clauses.push(clause.phrases);
            plan.tiers.push(clause.tiers);
            plan.places.push(clause.place);
        }
    }
    if options.form == Form::Any {
        plan.hints = query.hints(&words);
    }
    if (1..=LONGEST_PHRASE).contains(&count) {
        let covered: usize = plan.places.iter().map(Range::len).sum();
        plan.has_holes = covered != query.place_of(&(0..count)).len();
        plan.typed = query.typed(&(0..count)).filter(|_| plan.has_holes || plan.clauses.len() > 1);
    }
    Ok(plan)
}

impl Query<'_> {
    fn is_han(&self, item: usize) -> bool {
        self.items.get(item).is_some_and(|item| item.class == Class::Character)
    }

    fn is_chain(&self, item: usize) -> bool {
        self.items.get(item).is_some_and(|item| matches!(item.class, Class::Letter | Class::Digit))
    }

    fn follows_directly(&self, item: usize) -> bool {
        item > 0 && self.items.get(item).is_some_and(|item| item.gap == Gap::None)
    }

    fn is_open(&self, word: &Word) -> bool {
        self.options.form == Form::Prefix && word.end == self.items.len()
    }

    fn written(&self, word: &Word) -> &[u8] {
        let start = self.items[word.start].bytes.start;
        &self.text[start..self.items[word.end - 1].bytes.end.max(start)]
    }

    fn place_of(&self, word: &Word) -> Range<u32> {
        self.items[word.start].position..self.items[word.end - 1].position + 1
    }

    /// The words of the form `phrase`. Long stretches overlap by half, which no text matches by accident.
    fn stretches(&self) -> Vec<Word> {
        let count = self.items.len();
        let starts = (0..count).step_by(LONGEST_PHRASE / 2);
        let starts = starts.filter(|&start| start == 0 || start + LONGEST_PHRASE / 2 < count);
        starts.map(|start| start..count.min(start + LONGEST_PHRASE)).collect()
    }

    fn clauses(&self, words: &[Word]) -> Vec<Clause> {
        let mut clauses = Vec::from_iter(words.iter().map(|word| self.clause(word)));
        let is_phrase = self.options.form == Form::Phrase;
        if !is_phrase {
            self.add_unspaced(words, &mut clauses);
        }
        let mut first = 0;
        while first < words.len() {
            let syllables = self.spaced_syllables(&words[first..]);
            let (count, word) = (syllables.len().max(1), &words[first]);
            let ways = if count > 1 {
                pinyin::in_syllables(&syllables, self.is_open(&words[first + count - 1]), self.options.fuzzy)
            } else {
                self.in_pinyin(word)
            };
            for (slots, tier) in &ways {
                clauses[first..first + count].iter_mut().for_each(|clause| clause.add(self.phrase(slots), *tier));
            }
            // In revision 2 a lone character before pinyin is sought by its sound, so the row must have it too.
            if self.options.indexing.pairs && self.options.form != Form::Any && !ways.is_empty() {
                let is_lone = |&item: &usize| {
                    let is_before_letters = item + 1 < word.end && self.items[item + 1].class == Class::Letter;
                    self.is_han(item) && is_before_letters && (item == word.start || !self.is_han(item - 1))
                };
                if self.lists.synonyms_of(self.written(word)).is_empty() {
                    clauses.extend(word.clone().filter(is_lone).map(|item| {
                        let mut clause = Clause::at(self.place_of(&(item..item + 1)));
                        clause.add(self.phrase(&[Slot::of(&self.items[item])]), Tier::Typed);
                        clause
                    }));
                }
            }
            first += count;
        }
        // A sign is a word if it is all that was typed, or is no ASCII and stands alone.
        let touches = |bytes: &Range<usize>| {
            self.items.iter().any(|item| item.bytes.end == bytes.start || item.bytes.start == bytes.end)
        };
        for (sign, bytes) in &self.signs {
            if self.items.is_empty() || (!sign.is_ascii() && !is_phrase && !touches(bytes)) {
                let before = self.items.iter().rfind(|item| item.bytes.end <= bytes.start);
                let position = before.map_or(0, |item| item.position + 1);
                let mut clause = Clause::at(position..position + 1);
                clause.add(Some(vec![QueryTerm::exact(*sign)]), Tier::Typed);
                clauses.push(clause);
            }
        }
        sort_few(&mut clauses, |clause| clause.place.start);
        clauses
    }

    /// The item of a word that has only one, if that is of this class.
    fn only(&self, word: &Word, class: Class) -> Option<&Item> {
        Some(&self.items[word.start]).filter(|item| word.len() == 1 && item.class == class)
    }

    fn are_spaced(&self, first: &Word, second: &Word) -> bool {
        first.end == second.start && self.items[second.start].gap == Gap::Space
    }

    /// `pro max` as `promax`, and `400 800 1234` as one number. That phrase meets the clause of each of its words.
    fn add_unspaced(&self, words: &[Word], clauses: &mut [Clause]) {
        for (class, most) in [(Class::Letter, 2), (Class::Digit, usize::MAX)] {
            let go_together = |a: &Word, b: &Word| {
                self.are_spaced(a, b) && self.only(a, class).is_some() && self.only(b, class).is_some()
            };
            let mut first = 0;
            for run in words.chunk_by(go_together) {
                for (at, some) in run.windows(run.len().clamp(2, most)).enumerate() {
                    let text = String::from_iter(some.iter().map(|word| &self.items[word.start].text[..]));
                    if class == Class::Letter || text.len() >= SHORTEST_CODE {
                        let phrase = vec![QueryTerm { text, is_prefix: self.is_open(&some[some.len() - 1]) }];
                        let own = &mut clauses[first + at..][..some.len()];
                        own.iter_mut().for_each(|clause| clause.add(Some(phrase.clone()), Tier::Variant));
                    }
                }
                first += run.len();
            }
        }
    }

    /// The letters of the first words, for as long as each is one syllable. The query's last may be unfinished.
    fn spaced_syllables(&self, words: &[Word]) -> Vec<String> {
        let syllable = |(at, word): (usize, &Word)| {
            let follows = self.options.indexing.pinyin && (at == 0 || self.are_spaced(&words[at - 1], word));
            let [letters] = self.syllables_of(self.only(word, Class::Letter).filter(|_| follows)?).try_into().ok()?;
            let letters: String = letters;
            pinyin::is_syllable(&letters, word.end == self.items.len()).then_some(letters)
        };
        words.iter().enumerate().map_while(syllable).take(MOST_SPACED_SYLLABLES).collect()
    }

    /// What is left of a question that a row words otherwise: the pairs across two words, and the characters of longer
    /// words. Revision 2 has the pairs within words too, and the characters, which cost it many terms, only if asked.
    fn hints(&self, words: &[Word]) -> Vec<Phrase> {
        let pairs = self.options.indexing.pairs;
        let sizes = 1 + usize::from(pairs && !self.options.character_hints)..=1 + usize::from(pairs);
        let within = sizes.flat_map(|size| {
            let longer = words.iter().filter(move |word| word.len() > size);
            longer.flat_map(move |word| (word.start..=word.end - size).map(move |item| item..item + size))
        });
        let within = within.filter(|some| some.clone().all(|item| self.is_han(item)));
        let edges = words.iter().flat_map(|word| [word.start, word.end]).filter(|&gap| self.follows_directly(gap));
        let mut hints = Clause::at(0..0);
        within.chain(edges.map(|gap| gap - 1..gap + 1)).for_each(|some| hints.add(self.typed(&some), Tier::Typed));
        hints.phrases
    }
}

/// A stable sort for a short or nearly sorted list. The standard one adds 8 kB of code for each use.
fn sort_few<T, K: Ord>(items: &mut Vec<T>, key: impl Fn(&T) -> K) {
    for at in 1..items.len() {
        let place = items[..at].partition_point(|earlier| key(earlier) <= key(&items[at]));
        if place < at {
            let item = items.remove(at);
            items.insert(place, item);
        }
    }
}
