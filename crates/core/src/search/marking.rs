//! Showing a hit: the ranges to mark, and the best stretch of a long text.

use std::ops::{ControlFlow, Range};

use super::matching::{Found, Matcher, Occurrence, span_of};
use super::plan::{Plan, Role, Tier, copied};
use super::terms::{Indexing, try_for_each_term};
use crate::error::Result;
use crate::error::memory::{self, Grow};
use crate::segment::output::check_length;
use crate::text::character::decode;

/// A stretch of a text, with the marks in it. All are bytes of the whole text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The stretch, which never starts or ends inside one of its matches.
    pub range: Range<usize>,
    /// In order, with those that touch joined.
    pub marks: Vec<Range<usize>>,
    /// How many of the query's words it shows, for choosing among a row's fields.
    pub words: usize,
}

/// How to write an [`Excerpt`].
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Markup<'a> {
    /// What goes before a mark.
    pub open: &'a str,
    /// What goes after it.
    pub close: &'a str,
    /// What stands for text that is left out.
    pub ellipsis: &'a str,
    /// Whether to escape the text for HTML. The three strings above are written as they are.
    pub html: bool,
}

impl<'a> Markup<'a> {
    /// For plain text.
    pub const fn new(open: &'a str, close: &'a str, ellipsis: &'a str) -> Self {
        Self { open, close, ellipsis, html: false }
    }

    /// With the text escaped for HTML, or not.
    #[must_use]
    pub const fn with_html(self, html: bool) -> Self {
        Self { html, ..self }
    }
}

/// A match to show, of the word with this number.
struct Shown {
    word: usize,
    positions: Range<u32>,
    bytes: Range<usize>,
}

impl Plan {
    /// The bytes of `text` that hold what was typed, in order, with those that touch joined. Pinyin's reading of a
    /// word is marked only in a text that lacks the word itself.
    pub fn marks(&self, text: impl AsRef<[u8]>) -> Result<Vec<Range<usize>>> {
        Ok(self.excerpt_at(text.as_ref(), None, None)?.marks)
    }

    /// The stretch of about `size` positions that shows most of the query, or else the start. A Han character, a
    /// Latin word and a punctuation mark are one position each. With no size, it is the whole text.
    pub fn excerpt(&self, text: impl AsRef<[u8]>, size: Option<u32>) -> Result<Excerpt> {
        self.excerpt_at(text.as_ref(), size, None)
    }

    /// [`Self::excerpt`], of only those matches that an engine has found in this text, if it gives them.
    #[doc(hidden)]
    pub fn excerpt_at(&self, text: &[u8], size: Option<u32>, hits: Option<&[Occurrence]>) -> Result<Excerpt> {
        check_length(text.len())?;
        memory::guarded(|| {
            let mut shown = self.matches_to_show(text, hits)?;
            let mut range = 0..text.len();
            if let Some(size) = size {
                range = stretch(text, self.indexing, &shown, size.max(1));
                shown.retain(|own| range.start <= own.bytes.start && own.bytes.end <= range.end);
            }
            let mut is_shown = memory::filled(false, shown.iter().map(|own| own.word + 1).max().unwrap_or(0));
            shown.iter().for_each(|own| is_shown[own.word] = true);
            let marks = joined(memory::collected(shown.into_iter().map(|own| own.bytes)));
            Ok(Excerpt { range, marks, words: is_shown.into_iter().filter(|&is_shown| is_shown).count() })
        })
    }

    /// The bytes of the whole terms that the clauses' phrases match in `text`, in order, with those that touch joined.
    /// [`Self::marks`] is more exact.
    pub fn highlights(&self, text: impl AsRef<[u8]>, indexing: Indexing) -> Result<Vec<Range<usize>>> {
        let text = text.as_ref();
        check_length(text.len())?;
        memory::guarded(|| {
            let (mut matcher, mut ends) = (Matcher::default(), Vec::new());
            let phrases = copied(self.clauses.iter().flatten())?;
            matcher.find_all(text, indexing, &phrases);
            let _ = try_for_each_term(text, Indexing { pinyin: false, ..indexing }, |term| {
                ends.checked_extend((!term.is_alternative).then_some(term.range.end));
                ControlFlow::Continue(())
            });
            let whole = |found: &Found| {
                let last = found.position as usize + phrases[found.phrase as usize].len() - 1;
                found.bytes.start..found.bytes.end.max(ends[last])
            };
            Ok(joined(memory::collected(matcher.found.iter().map(whole))))
        })
    }

    /// In the order of their positions.
    fn matches_to_show(&self, text: &[u8], hits: Option<&[Occurrence]>) -> Result<Vec<Shown>> {
        let (phrases, roles) = (copied(self.phrases())?, memory::collected(self.roles()));
        let mut matcher = Matcher::default();
        if let Some(hits) = hits {
            matcher.starts.checked_extend(hits.iter().map(|hit| (hit.position, hit.phrase)));
            matcher.find_at_starts(text, self.indexing, &phrases);
        } else {
            matcher.find_all(text, self.indexing, &phrases);
        }
        let mut best = memory::filled(Tier::Fuzzy, self.clauses.len());
        for found in &matcher.found {
            if let Role::Clause(clause, tier) = roles[found.phrase as usize] {
                best[clause] = best[clause].min(tier.max(Tier::Variant));
            }
        }
        let spans = memory::collected(phrases.iter().map(|phrase| span_of(phrase, self.indexing)));
        let show = |found: &Found, word: usize, span: u32| Shown {
            word,
            positions: found.position..found.position + span,
            bytes: visible(text, found.bytes.clone()),
        };
        let mut shown = memory::collected(matcher.found.iter().filter_map(|found| {
            let number = found.phrase as usize;
            match roles[number] {
                Role::Clause(clause, tier) => (tier <= best[clause]).then(|| show(found, clause, spans[number])),
                Role::Hint => None,
                Role::Extra => Some(show(found, number + self.clauses.len(), spans[number])),
            }
        }));
        // The text as typed is one mark, with its stop words and spaces.
        if let Some(typed) = self.typed.as_ref().filter(|_| !shown.is_empty()) {
            matcher.find_all(text, self.indexing, std::slice::from_ref(typed));
            let (word, span) = (phrases.len() + self.clauses.len(), span_of(typed, self.indexing));
            shown.checked_extend(matcher.found.iter().map(|found| show(found, word, span)));
        }
        shown.sort_unstable_by_key(|own| (own.positions.start, own.positions.end, own.word));
        Ok(shown)
    }
}

/// The later parts of a character such as ㍻ have no bytes of their own, so the whole of it shows for them.
fn visible(text: &[u8], bytes: Range<usize>) -> Range<usize> {
    let before = || text[..bytes.start].iter().rposition(|byte| byte & 0xC0 != 0x80);
    if bytes.is_empty() { before().unwrap_or(bytes.start)..bytes.end } else { bytes }
}

fn joined(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.retain(|bytes| !bytes.is_empty());
    ranges.sort_unstable_by_key(|bytes| bytes.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        last.end = if touches { last.end.max(next.end) } else { last.end };
        touches
    });
    ranges
}

/// The positions of the first group of matches that fits in `size` and has the most words, and then the most matches.
fn best_group(shown: &[Shown], size: u32) -> Range<u32> {
    let mut counts = memory::filled(0_u32, shown.iter().map(|own| own.word + 1).max().unwrap_or(0));
    let (mut best, mut best_group, mut words, mut end) = ((0, 0), 0..0, 0, 0);
    for (start, first) in shown.iter().enumerate() {
        let fits = |next: &&Shown| next.positions.end - first.positions.start <= size;
        while let Some(next) = shown.get(end).filter(|next| end == start || fits(next)) {
            counts[next.word] += 1;
            (words, end) = (words + usize::from(counts[next.word] == 1), end + 1);
        }
        if (words, end - start) > best {
            (best, best_group) = ((words, end - start), start..end);
        }
        counts[first.word] -= 1;
        words -= usize::from(counts[first.word] == 0);
    }
    let group = &shown[best_group];
    group.first().map_or(0, |first| first.positions.start)..group.iter().map(|own| own.positions.end).max().unwrap_or(0)
}

/// The bytes of `size` positions around the best matches.
fn stretch(text: &[u8], indexing: Indexing, shown: &[Shown], size: u32) -> Range<usize> {
    let group = best_group(shown, size);
    let spare = size.saturating_sub(group.end - group.start);
    let wanted_end = group.end.saturating_add(spare - group.start.min(spare / 2));
    // Each position's first byte, and whether it is punctuation. Two more tell whether the text goes on.
    let mut starts = Vec::new();
    let _ = try_for_each_term(text, Indexing { pinyin: false, ..indexing }, |term| {
        starts.checked_extend((!term.is_alternative).then_some((term.range.start, term.text == ",")));
        if term.position > wanted_end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    let end = (wanted_end as usize).min(starts.len());
    let mut first = end.saturating_sub(size as usize).min(group.start as usize);
    first += usize::from(first > 0 && first < group.start as usize && starts[first].1);
    let byte_at = |position: usize| starts.get(position).map_or(text.len(), |&(byte, _)| byte);
    let inner = if first == 0 { 0 } else { byte_at(first) }..byte_at(end);
    let inner_end = if inner.end < text.len() { text[..inner.end].trim_ascii_end().len() } else { inner.end };
    let inner = inner.start..inner_end.max(inner.start);
    let overlaps = |own: &Shown| own.bytes.start < inner.end && own.bytes.end > inner.start;
    let wanted = shown.iter().filter(|own| overlaps(own) || own.positions.start == group.start);
    wanted.fold(inner.clone(), |all, own| all.start.min(own.bytes.start)..all.end.max(own.bytes.end))
}

impl Excerpt {
    /// Its stretch of the `text` that it was made from, with the marks written in. That is UTF-8 if the text is.
    pub fn render(&self, text: impl AsRef<[u8]>, markup: &Markup<'_>) -> Result<Vec<u8>> {
        let text = text.as_ref();
        memory::guarded(|| {
            let mut out = Vec::new();
            let mut write = |bytes: Range<usize>, then: &str| {
                for byte in text.get(bytes).unwrap_or_default() {
                    out.checked_extend_from_slice(match byte {
                        b'&' if markup.html => b"&amp;",
                        b'<' if markup.html => b"&lt;",
                        b'>' if markup.html => b"&gt;",
                        b'"' if markup.html => b"&quot;",
                        b'\'' if markup.html => b"&#39;",
                        _ => std::slice::from_ref(byte),
                    });
                }
                out.checked_extend_from_slice(then.as_bytes());
            };
            write(0..0, if self.range.start > 0 { markup.ellipsis } else { "" });
            let mut at = self.range.start;
            for mark in &self.marks {
                write(at..mark.start, markup.open);
                write(mark.clone(), markup.close);
                at = mark.end;
            }
            write(at..self.range.end, if self.range.end < text.len() { markup.ellipsis } else { "" });
            Ok(out)
        })
    }

    /// The same, counted in the UTF-16 units of the `text` that it was made from. An invalid byte is one unit.
    #[must_use]
    pub fn in_utf16(self, text: impl AsRef<[u8]>) -> Self {
        self.recounted(text.as_ref(), char::len_utf16)
    }

    /// The same, counted in characters.
    #[must_use]
    pub fn in_chars(self, text: impl AsRef<[u8]>) -> Self {
        self.recounted(text.as_ref(), |_| 1)
    }

    fn recounted(mut self, text: &[u8], units_of: fn(char) -> usize) -> Self {
        let (mut byte, mut units) = (0, 0);
        let marks = self.marks.iter_mut().flat_map(|mark| [&mut mark.start, &mut mark.end]);
        for offset in [&mut self.range.start].into_iter().chain(marks).chain([&mut self.range.end]) {
            while byte < text.len().min(*offset) {
                let (c, length) = decode(text, byte).unwrap_or((char::REPLACEMENT_CHARACTER, 1));
                (byte, units) = (byte + length, units + units_of(c));
            }
            *offset = units;
        }
        self
    }
}
