//! Walking the rows of a phrase in one segment. Positions are read only when asked for.

use std::io;

use duanci_core::search::QueryTerm;
use tantivy::postings::{Postings, SegmentPostings, TermInfo};
use tantivy::schema::IndexRecordOption::{WithFreqs, WithFreqsAndPositions};
use tantivy::{DocId, DocSet, InvertedIndexReader, TERMINATED};

use super::rarity::for_each_completion;

/// Every hit of the terms that start with a prefix, by row. Its memory grows with the hits, and not with the terms.
struct Completions {
    /// A row and a position. For a prefix alone, a row and a number of hits.
    hits: Vec<(DocId, u32)>,
    at: usize,
}

impl Completions {
    fn counted(index: &InvertedIndexReader, prefix: &str) -> io::Result<Self> {
        let (mut hits, mut kept) = (Vec::new(), None);
        for_each_completion(index, prefix, |term| {
            // Most terms have few rows, and a new decoder would cost more than reading them.
            let blocks = match &mut kept {
                Some(blocks) => index.reset_block_postings_from_terminfo(term, blocks).map(|()| blocks)?,
                none => none.insert(index.read_block_postings_from_terminfo(term, WithFreqs)?),
            };
            while blocks.block_len() > 0 {
                hits.extend((0..blocks.block_len()).map(|at| (blocks.doc(at), blocks.freq(at))));
                blocks.advance();
            }
            Ok(true)
        })?;
        hits.sort_unstable_by_key(|hit| hit.0);
        Ok(Self { hits, at: 0 })
    }

    /// Only in the rows of another term.
    fn placed(index: &InvertedIndexReader, prefix: &str, other: &TermInfo) -> io::Result<Self> {
        let mut blocks = index.read_block_postings_from_terminfo(other, WithFreqs)?;
        let (mut rows, mut hits, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        while blocks.block_len() > 0 {
            rows.extend_from_slice(blocks.docs());
            blocks.advance();
        }
        for_each_completion(index, prefix, |term| {
            let (mut postings, mut left) = (index.read_postings_from_terminfo(term, WithFreqsAndPositions)?, &rows[..]);
            loop {
                left = &left[count_before(left, |&row| row < postings.doc())..];
                let Some(&row) = left.first() else { return Ok(true) };
                if postings.seek(row) == row {
                    postings.positions(&mut positions);
                    hits.extend(positions.iter().map(|&position| (row, position)));
                    postings.advance();
                }
            }
        })?;
        hits.sort_unstable();
        Ok(Self { hits, at: 0 })
    }

    fn seek(&mut self, target: DocId) -> DocId {
        self.at += count_before(&self.hits[self.at..], |hit| hit.0 < target);
        self.hits.get(self.at).map_or(TERMINATED, |hit| hit.0)
    }

    fn of_row(&self) -> impl Iterator<Item = u32> {
        let left = &self.hits[self.at..];
        left.iter().take_while(|hit| hit.0 == left[0].0).map(|hit| hit.1)
    }
}

/// A partition point that is likely to be near the start.
fn count_before<T>(items: &[T], is_before: impl Fn(&T) -> bool) -> usize {
    let mut end = 1;
    while items.get(end - 1).is_some_and(&is_before) {
        end *= 2;
    }
    items[..items.len().min(end - 1)].partition_point(is_before)
}

/// tantivy's `seek` must not be given a row that it has passed.
#[inline]
fn seek_on(term: &mut SegmentPostings, target: DocId) -> DocId {
    if term.doc() < target { term.seek(target) } else { term.doc() }
}

pub struct PhraseCursor {
    /// The whole terms, rarest first, each with the number of positions from it to the phrase's last.
    terms: Vec<(SegmentPostings, u32)>,
    last: Option<Completions>,
    /// The row in hand, which has all the terms, though perhaps apart.
    doc: DocId,
    ends: Vec<u32>,
    positions: Vec<u32>,
}

impl PhraseCursor {
    /// There is none if no row has all the terms.
    pub fn open(index: &InvertedIndexReader, phrase: &[QueryTerm]) -> io::Result<Option<Self>> {
        let prefix = phrase.last().filter(|term| term.is_prefix);
        let mut found = Vec::new();
        for (at, term) in phrase[..phrase.len() - usize::from(prefix.is_some())].iter().enumerate() {
            let Some(info) = index.terms().get(&term.text)? else { return Ok(None) };
            found.push((info, (phrase.len() - 1 - at) as u32));
        }
        found.sort_by_key(|(info, _)| info.doc_freq);
        let last = match (prefix, found.first()) {
            (None, None) => return Ok(None),
            (None, Some(_)) => None,
            (Some(prefix), None) => Some(Completions::counted(index, &prefix.text)?),
            (Some(prefix), Some((rarest, _))) => Some(Completions::placed(index, &prefix.text, rarest)?),
        };
        let option = if phrase.len() > 1 { WithFreqsAndPositions } else { WithFreqs };
        let mut terms = Vec::with_capacity(found.len());
        for (info, to_end) in found {
            terms.push((index.read_postings_from_terminfo(&info, option)?, to_end));
        }
        let mut cursor = Self { terms, last, doc: 0, ends: Vec::new(), positions: Vec::new() };
        cursor.doc = cursor.first_from(0);
        Ok((cursor.doc != TERMINATED).then_some(cursor))
    }

    /// At most so many rows have it.
    pub fn rows(&self) -> u32 {
        let of_prefix = self.last.as_ref().map_or(0, |last| last.hits.len().min(TERMINATED as usize) as u32);
        self.terms.first().map_or(of_prefix, |(rarest, _)| rarest.size_hint())
    }

    pub fn has_one_term(&self) -> bool {
        self.terms.len() + usize::from(self.last.is_some()) == 1
    }

    /// The first row from `target` on that has all the terms.
    #[inline]
    pub fn seek(&mut self, target: DocId) -> DocId {
        if self.doc < target {
            self.doc = match self.lone_term() {
                Some(only) => only.seek(target),
                None => self.first_from(target),
            };
        }
        self.doc
    }

    /// The first row from `target` on that has this phrase and a commoner one, if each is one whole term. Every row of
    /// this one is sought in the other, so that no search waits for the one before.
    #[inline]
    pub fn meet(&mut self, other: &mut Self, target: DocId) -> Option<DocId> {
        let (rarer, commoner) = (self.lone_term()?, other.lone_term()?);
        let mut doc = seek_on(rarer, target);
        while doc != TERMINATED {
            doc = match seek_on(commoner, doc) {
                found if found == doc => break,
                TERMINATED => TERMINATED,
                _ => rarer.advance(),
            };
        }
        (self.doc, other.doc) = (rarer.doc(), commoner.doc());
        Some(doc)
    }

    #[inline]
    fn lone_term(&mut self) -> Option<&mut SegmentPostings> {
        match (&mut self.terms[..], &self.last) {
            ([(only, _)], None) => Some(only),
            _ => None,
        }
    }

    fn first_from(&mut self, mut target: DocId) -> DocId {
        'row: while target != TERMINATED {
            for (number, (term, _)) in self.terms.iter_mut().enumerate() {
                let doc = seek_on(term, target);
                if doc > std::mem::replace(&mut target, doc) && (number > 0 || doc == TERMINATED) {
                    continue 'row;
                }
            }
            match self.last.as_mut().map(|last| last.seek(target)) {
                Some(doc) if doc > target => target = doc,
                _ => break,
            }
        }
        target
    }

    /// The most hits that the row in hand can have.
    #[inline]
    pub fn most_hits(&self) -> u32 {
        let least = self.terms.iter().map(|(term, _)| term.term_freq()).min();
        least.unwrap_or_else(|| self.last.as_ref().map_or(0, |last| last.of_row().sum()))
    }

    /// The hits that it has.
    #[inline]
    pub fn hits(&mut self) -> u32 {
        if self.has_one_term() { self.most_hits() } else { self.hits_in_order() }
    }

    fn hits_in_order(&mut self) -> u32 {
        let Self { terms, last, ends, positions, .. } = self;
        let mut terms = terms.iter_mut();
        if let Some(last) = last {
            ends.clear();
            ends.extend(last.of_row());
            ends.dedup();
        } else if let Some((first, to_end)) = terms.next() {
            first.positions_with_offset(*to_end, ends);
        }
        for (term, to_end) in terms {
            term.positions_with_offset(*to_end, positions);
            let mut left = positions.iter().peekable();
            ends.retain(|end| {
                while left.next_if(|&other| other < end).is_some() {}
                left.peek() == Some(&end)
            });
            if ends.is_empty() {
                break;
            }
        }
        ends.len() as u32
    }
}
