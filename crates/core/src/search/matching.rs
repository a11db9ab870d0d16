//! Finding a plan's phrases in a row's text, as an index would.

use std::ops::{ControlFlow, Range};

use super::cursor::Cursor;
use super::pairs::JOINED;
use super::plan::{Phrase, QueryTerm};
use super::tables::Class;
use super::terms::{INITIAL, Indexing, READING, Term, try_for_each_term};
use crate::error::memory::Grow;

/// One place where an engine found one of a plan's phrases.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub struct Occurrence {
    /// Its number among [`super::Plan::phrases`].
    pub phrase: u32,
    /// The row's field, counted from 0.
    pub column: u32,
    /// The position of its first term there.
    pub position: u32,
}

#[derive(Clone, Debug)]
pub struct Found {
    pub phrase: u32,
    pub position: u32,
    pub bytes: Range<usize>,
}

/// A match under way.
#[derive(Clone, Debug)]
struct Open {
    phrase: u32,
    position: u32,
    matched: u32,
    start: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Matcher {
    /// The positions and phrases to try, for [`Self::find_at_starts`].
    pub starts: Vec<(u32, u32)>,
    pub found: Vec<Found>,
    open: Vec<Open>,
}

impl Matcher {
    /// Finds the phrases anywhere, and gives the text's number of positions.
    pub fn find_all(&mut self, text: &[u8], indexing: Indexing, phrases: &[Phrase]) -> u32 {
        let pinyin = indexing.pinyin && phrases.iter().any(|phrase| has_pinyin(phrase));
        let mut positions = 0;
        self.walk(text, Indexing { pinyin, ..indexing }, phrases, |term, open| {
            positions = term.position + 1;
            for (phrase, terms) in (0..).zip(phrases) {
                let is_open = |open: &Open| open.phrase == phrase && open.position == term.position;
                if terms.first().is_some_and(|first| !first.text.is_empty() && fits(first, term))
                    && !open.iter().rev().take_while(|open| open.position == term.position).any(is_open)
                {
                    open.checked_push(Open { phrase, position: term.position, matched: 0, start: 0 });
                }
            }
            true
        });
        positions
    }

    /// Finds the bytes of the phrases at [`Self::starts`], and reads no further.
    pub fn find_at_starts(&mut self, text: &[u8], indexing: Indexing, phrases: &[Phrase]) {
        let mut starts = std::mem::take(&mut self.starts);
        starts.retain(|&(_, phrase)| phrases.get(phrase as usize).is_some_and(|terms| !terms.is_empty()));
        starts.sort_unstable();
        starts.dedup();
        let pinyin = indexing.pinyin && starts.iter().any(|&(_, phrase)| has_pinyin(&phrases[phrase as usize]));
        let mut left = &starts[..];
        self.walk(text, Indexing { pinyin, ..indexing }, phrases, |term, open| {
            while let [(position, phrase), rest @ ..] = left
                && *position == term.position
            {
                open.checked_push(Open { phrase: *phrase, position: *position, matched: 0, start: 0 });
                left = rest;
            }
            !(left.is_empty() && open.is_empty())
        });
        self.starts = starts;
    }

    /// `begin` opens the matches that start at a term, and says whether to go on.
    fn walk(
        &mut self,
        text: &[u8],
        indexing: Indexing,
        phrases: &[Phrase],
        mut begin: impl FnMut(&Term<'_>, &mut Vec<Open>) -> bool,
    ) {
        let Self { open, found, .. } = self;
        open.clear();
        found.clear();
        let _ = try_for_each_term(text, indexing, |term| {
            if !term.is_alternative && !open.is_empty() {
                open.retain(|own| {
                    own.position + own.matched == term.position
                        && (own.matched as usize) < phrases[own.phrase as usize].len()
                });
            }
            if !begin(term, open) {
                return ControlFlow::Break(());
            }
            for own in open.iter_mut().filter(|own| own.position + own.matched == term.position) {
                let terms = &phrases[own.phrase as usize];
                let wanted = &terms[own.matched as usize];
                if fits(wanted, term) {
                    own.start = if own.matched == 0 { term.range.start } else { own.start };
                    own.matched += 1;
                    if own.matched as usize == terms.len() {
                        let bytes = own.start..end_of(wanted, term, text).max(own.start);
                        found.checked_push(Found { phrase: own.phrase, position: own.position, bytes });
                    }
                }
            }
            ControlFlow::Continue(())
        });
    }
}

fn fits(wanted: &QueryTerm, term: &Term<'_>) -> bool {
    if wanted.is_prefix { term.text.starts_with(&wanted.text) } else { term.text == wanted.text }
}

fn is_sound(term: &QueryTerm) -> bool {
    matches!(term.text.as_bytes().first(), Some(&(READING | INITIAL)))
}

fn has_pinyin(phrase: &[QueryTerm]) -> bool {
    phrase.iter().any(is_sound)
}

/// Where the text that `wanted` stands for ends, which for a prefix is within the term's.
fn end_of(wanted: &QueryTerm, term: &Term<'_>, text: &[u8]) -> usize {
    if wanted.text.is_empty() || wanted.text.len() == term.text.len() {
        return term.reach;
    }
    let is_spelled = |class: Class| matches!(class, Class::Letter | Class::Digit);
    let count = Cursor::new(wanted.text.as_bytes()).filter(|next| is_spelled(next.class)).count();
    let written = Cursor::new(&text[term.range.clone()]);
    match written.filter(|next| is_spelled(next.class)).nth(count.max(1) - 1).filter(|_| !is_sound(wanted)) {
        Some(last) => {
            let after = Cursor::new(&text[term.range.start + last.end..term.range.end]);
            let accents = after.take_while(|next| matches!(next.class, Class::Mark | Class::Ignored)).last();
            term.range.start + last.end + accents.map_or(0, |accent| accent.end)
        }
        None => term.range.end,
    }
}

/// The positions that a phrase covers, at the least. A last pair covers two.
pub fn span_of(phrase: &[QueryTerm], indexing: Indexing) -> u32 {
    let covers_two = |last: &QueryTerm| {
        let characters = Cursor::new(last.text.as_bytes()).filter(|next| next.class == Class::Character).count();
        characters == 2 || (last.text.len() > JOINED.len() && last.text.starts_with(JOINED))
    };
    phrase.len() as u32 + u32::from(indexing.pairs && phrase.last().is_some_and(covers_two))
}
