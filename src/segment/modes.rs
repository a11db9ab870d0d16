//! The fine and search modes: the words inside words.

use std::ops::Range;

use super::blocks::Blocks;
use super::dictionary::{Dictionary, look_up};
use super::output::Output;
use super::{Mode, Token};
use crate::error::Result;
use crate::model::key;
use crate::model::vocabulary::Vocabulary;
use crate::text::character::{class_of, decode};
use crate::text::class::Class;
use crate::text::{Gaps, Kind, Units};

/// The longest word that is looked for inside another, in units.
const LONGEST_PART: usize = 6;
/// A token's positions must fit its position length. Longer tokens are left whole.
const MOST_PARTS: usize = u8::MAX as usize;
/// In the vocabulary's half bits: rarer words are not trusted to be the parts of another.
const RAREST_PART: u32 = 42;
/// What a user word costs as a part.
const USER_PART: u32 = 24;

/// Rarer words get a term for each character, since a query may well be cut otherwise.
const RAREST_SETTLED: u8 = 38;

/// Scratch for both modes.
#[derive(Debug, Default)]
pub struct Refiner {
    /// The tokens of the block, by their units, and whether each is a term and nothing more.
    words: Vec<(u32, u32, bool)>,
    /// The number and the key of each token of two Han characters.
    pairs: Vec<(usize, u64)>,
    /// The cuts of the fine words.
    fine: Gaps,
    /// The words inside the current token, by start and then longest first, with their costs.
    inner: Vec<(Range<usize>, u32)>,
    /// For splitting: the least cost of the rest from each unit, and where its first piece ends.
    best: Vec<(u32, usize)>,
    /// The byte ranges of the current token's fine parts, and of its other terms.
    parts: Vec<(u32, u32, Kind)>,
    terms: Vec<Token>,
}

struct Context<'a> {
    text: &'a [u8],
    units: &'a Units,
    vocabulary: &'a Vocabulary,
    dictionaries: &'a [Dictionary],
}

impl Context<'_> {
    /// Whether some units are a word, and if so its cost.
    #[inline(always)]
    fn word_cost(&self, word: Range<usize>) -> (bool, u32) {
        if let Some((_, rule)) = look_up(self.dictionaries, self.text, self.units, word.clone()) {
            return (!rule.forbid && rule.split == 0, USER_PART);
        }
        let (found, entry) = self.vocabulary.probe(key::symbols(&self.units.symbols()[word]));
        (found, entry.cost.into())
    }

    #[inline(always)]
    fn bytes_and_kind(&self, word: Range<usize>) -> (u32, u32, Kind) {
        let (symbols, offsets) = (self.units.symbols(), self.units.offsets());
        (offsets[word.start], offsets[word.end], Kind::of_token(&symbols[word]))
    }
}

impl Refiner {
    /// Appends the block's tokens in the fine or the search mode.
    pub fn emit(
        &mut self,
        mode: Mode,
        blocks: &Blocks,
        dictionaries: &[Dictionary],
        text: &[u8],
        output: &mut Output,
    ) -> Result<()> {
        let context = Context { text, units: &blocks.units, vocabulary: &blocks.vocabulary, dictionaries };
        self.fine.reset(blocks.units.len());
        self.find_simple_words(mode, blocks);
        for index in 0..self.words.len() {
            let (first, last, is_simple) = self.words[index];
            let word = first as usize..last as usize;
            let (start, end, kind) = context.bytes_and_kind(word.clone());
            let position = output.next_position;
            if is_simple {
                output.push(Token::new(start, end, position, kind))?;
                output.next_position += 1;
            } else if word.len() == 2
                && blocks.units.symbols()[word.clone()].iter().all(|&symbol| Kind::of(symbol) == Kind::Word)
            {
                let middle = blocks.units.offsets()[word.start + 1];
                for (start, end) in [(start, end), (start, middle), (middle, end)] {
                    output.push(Token::new(start, end, position, kind))?;
                }
                output.next_position += 1;
            } else {
                self.emit_parts(mode, &context, word, output)?;
            }
        }
        Ok(())
    }

    /// Most tokens have no parts. The lookups that tell have a loop of their own with no branch, so that they overlap.
    fn find_simple_words(&mut self, mode: Mode, blocks: &Blocks) {
        let (symbols, mut pairs) = (blocks.units.padded_symbols(), 0);
        self.words.clear();
        self.pairs.resize(self.pairs.len().max(blocks.units.len() + 1), (0, 0));
        for word in blocks.cuts.spans() {
            let (first, last) = (symbols[word.start], symbols[word.end - 1]);
            let is_pair = (word.len() == 2) & (Kind::of(first) == Kind::Word) & (Kind::of(last) == Kind::Word);
            let kind = Kind::of_token(&symbols[word.clone()]);
            let is_indivisible =
                ((word.len() == 1) & (kind != Kind::Latin) & (kind != Kind::Url)) | (kind == Kind::Punctuation);
            self.pairs[pairs] = (self.words.len(), key::symbols(&[first, last]));
            pairs += usize::from(is_pair);
            self.words.push((word.start as u32, word.end as u32, is_indivisible | is_pair));
        }
        if mode == Mode::Search {
            // A query for a common word comes out as that word, so its characters need no terms.
            for &(word, key) in &self.pairs[..pairs] {
                let (found, entry) = blocks.vocabulary.probe(key);
                self.words[word].2 = found & entry.whole_alone & (entry.cost <= RAREST_SETTLED);
            }
        }
    }

    fn emit_parts(&mut self, mode: Mode, context: &Context<'_>, word: Range<usize>, output: &mut Output) -> Result<()> {
        let whole = context.bytes_and_kind(word.clone());
        self.parts.clear();
        self.inner.clear();
        if word.len() <= MOST_PARTS {
            self.find_inner_words(context, word.clone());
            self.split(context, word.clone());
            self.collect_parts(context, word.clone());
        }
        if !(1..=MOST_PARTS).contains(&self.parts.len()) {
            self.parts.clear();
            self.parts.push(whole);
            self.inner.clear();
        }
        let first = output.next_position;
        output.next_position += self.parts.len() as u32;
        self.terms.clear();
        if mode == Mode::Fine {
            self.terms.extend(
                (first..)
                    .zip(&self.parts)
                    .map(|(position, &(start, end, kind))| Token::new(start, end, position, kind)),
            );
        } else {
            let parts = &self.parts;
            // A term takes the positions of the fine parts that it touches.
            let term = |(start, end, kind): (u32, u32, Kind)| {
                let (from, to) =
                    (parts.partition_point(|part| part.1 <= start), parts.partition_point(|part| part.0 < end));
                let from = from.min(parts.len() - 1);
                Token {
                    position_length: to.saturating_sub(from).max(1) as u8,
                    ..Token::new(start, end, first + from as u32, kind)
                }
            };
            let symbols = context.units.symbols();
            let is_han = |unit: usize| unit < word.end && Kind::of(symbols[unit]) == Kind::Word;
            let is_divided = word.len() > 1 && word.len() <= MOST_PARTS;
            // An unknown word is often a name, and a query for half of it is cut anywhere.
            let wants_pairs =
                is_divided && !context.vocabulary.get(&symbols[word.clone()]).is_some_and(|entry| entry.trained);
            let mut inner = self.inner.iter().map(|(inner, _)| inner.clone()).peekable();
            self.terms.push(term(whole));
            for unit in word.clone().filter(|_| is_divided) {
                while let Some(inner) = inner.next_if(|inner| inner.start == unit) {
                    self.terms.push(term(context.bytes_and_kind(inner)));
                }
                if wants_pairs && is_han(unit) && is_han(unit + 1) {
                    self.terms.push(term(context.bytes_and_kind(unit..unit + 2)));
                }
                if !matches!(Kind::of(symbols[unit]), Kind::Space | Kind::Punctuation) {
                    self.terms.push(term(context.bytes_and_kind(unit..unit + 1)));
                }
            }
            // The terms are in order so far, and nearly every fine part is among them already.
            self.terms.dedup_by_key(|term| (term.start, term.end));
            let order = |term: &Token| u64::from(term.start) << 32 | u64::from(!term.end);
            for part in parts.iter().map(|&part| term(part)) {
                if let Err(place) = self.terms.binary_search_by_key(&order(&part), order) {
                    self.terms.insert(place, part);
                }
            }
        }
        self.terms.iter().try_for_each(|&term| output.push(term))
    }

    fn find_inner_words(&mut self, context: &Context<'_>, word: Range<usize>) {
        for start in word.clone() {
            for end in (start + 2..=word.end.min(start + LONGEST_PART)).rev().filter(|&end| end - start < word.len()) {
                // Pushed and then perhaps taken back, because a branch would wait for the lookup.
                let (found, cost) = context.word_cost(start..end);
                self.inner.push((start..end, cost));
                self.inner.truncate(self.inner.len() - usize::from(!found));
            }
        }
    }

    /// Cuts `word` where Han characters meet anything else, and then each run of them.
    fn split(&mut self, context: &Context<'_>, word: Range<usize>) {
        let is_han = |symbol: &u16| Kind::of(*symbol) == Kind::Word;
        let mut start = word.start;
        for run in context.units.symbols()[word].chunk_by(|a, b| is_han(a) && is_han(b)) {
            self.split_han(context, start..start + run.len());
            start += run.len();
        }
    }

    /// Cuts a run into its likeliest shorter words, if no two characters in a row are left over, and those again.
    fn split_han(&mut self, context: &Context<'_>, run: Range<usize>) {
        self.fine.insert(run.end);
        if run.len() <= 2 {
            return;
        }
        const IMPOSSIBLE: u32 = u32::MAX / 4;
        self.best.clear();
        self.best.resize(run.len() + 1, (IMPOSSIBLE, run.end));
        self.best[run.len()].0 = 0;
        let usable = |(inner, cost): &&(Range<usize>, u32)| {
            inner.start >= run.start && inner.end <= run.end && inner.len() < run.len() && *cost <= RAREST_PART
        };
        let mut words = self.inner.iter().rev().filter(usable).peekable();
        for start in run.clone().rev() {
            let (rest, after) = self.best[start + 1 - run.start];
            let mut best = (IMPOSSIBLE, run.end);
            if start + 1 == run.end || after > start + 2 {
                best = best.min((rest + context.vocabulary.cost(&context.units.symbols()[start..=start]), start + 1));
            }
            while let Some((inner, cost)) = words.next_if(|(inner, _)| inner.start == start) {
                best = best.min((cost + self.best[inner.end - run.start].0, inner.end));
            }
            self.best[start - run.start] = best;
        }
        if self.best[0].0 < IMPOSSIBLE {
            let mut start = run.start;
            while start < run.end {
                start = self.best[start - run.start].1;
                self.fine.insert(start);
            }
            let mut start = run.start;
            while let Some(end) = self.fine.after(start).filter(|_| start < run.end) {
                self.split_han(context, start..end);
                start = end;
            }
        }
    }

    /// The fine parts of `word`. White space and punctuation inside it are no parts.
    fn collect_parts(&mut self, context: &Context<'_>, word: Range<usize>) {
        let mut start = word.start;
        while let Some(end) = self.fine.after(start).filter(|_| start < word.end) {
            let part = context.bytes_and_kind(start..end);
            match part.2 {
                Kind::Latin | Kind::Url => runs_of_a_class(context.text, part.0, part.1, &mut self.parts),
                Kind::Space | Kind::Punctuation => {}
                _ => self.parts.push(part),
            }
            start = end;
        }
    }
}

/// The runs of letters and the runs of digits in a Latin word or an address.
fn runs_of_a_class(text: &[u8], start: u32, end: u32, parts: &mut Vec<(u32, u32, Kind)>) {
    let (mut at, mut open) = (start, None);
    while let Some((c, length)) = decode(&text[..end as usize], at as usize).filter(|_| parts.len() <= MOST_PARTS) {
        let next = at + length as u32;
        let next_is =
            |class: Class| decode(&text[..end as usize], next as usize).is_some_and(|(c, _)| class_of(c) == class);
        let kind = match (class_of(c), c) {
            (Class::Letter | Class::Prefix, _) => Some(Kind::Latin),
            (Class::Digit, _) => Some(Kind::Number),
            (Class::Mark | Class::Linker, _) | (_, '\'' | '’') => open,
            (_, '.' | '．' | ',') if open == Some(Kind::Number) && next_is(Class::Digit) => open,
            _ => None,
        };
        match (kind, parts.last_mut()) {
            (Some(_), Some(last)) if kind == open => last.1 = next,
            (Some(kind), _) => parts.push((at, next, kind)),
            (None, _) => {}
        }
        (at, open) = (next, kind);
    }
}
