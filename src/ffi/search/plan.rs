//! A plan as a handle: its terms, and the marks of its hits in a row.

use std::ffi::c_char;

use bytemuck::{Pod, Zeroable};
use duanci_core::error::memory::{self, Grow};
use duanci_core::error::{Error, Result};

use super::{
    DUANCI_INDEX_PAIRS, DUANCI_INDEX_PINYIN, FlatPlan, duanci_query_term, duanci_searcher, form_of, indexing_of,
};
use crate::ffi::pointer;
use crate::ffi::results::{ArrayOut, Handle, call};
use crate::ffi::status::{check_flags, duanci_status};
use crate::search::{Excerpt, Markup, Occurrence, Plan, QueryOptions, Tier};

/// Plan flag: pinyin also finds what sounds alike: z, c and s with or without h, n and l, -n and -ng.
pub const DUANCI_PLAN_FUZZY: u32 = 256;
/// Plan flag: the hints for revision 2 include single characters. They rank the answers to questions a
/// little better, but each is a prefix of many terms.
pub const DUANCI_PLAN_CHARACTER_HINTS: u32 = 512;

/// Tier: the word itself. A row that needs a later tier ranks below one that does not.
pub const DUANCI_TIER_TYPED: u32 = 0;
/// Tier: a synonym, the word with other spaces or signs, or the end of a long number.
pub const DUANCI_TIER_VARIANT: u32 = 1;
/// Tier: pinyin in full syllables.
pub const DUANCI_TIER_PINYIN: u32 = 2;
/// Tier: pinyin with initials.
pub const DUANCI_TIER_INITIALS: u32 = 3;
/// Tier: pinyin that sounds alike.
pub const DUANCI_TIER_FUZZY: u32 = 4;

/// Mark flag: count in UTF-16 units, and not in bytes.
pub const DUANCI_MARK_UTF16: u32 = 1;
/// Mark flag: count in characters.
pub const DUANCI_MARK_CHARS: u32 = 2;
/// Mark flag, for duanci_plan_render: escape the text for HTML, but not the three strings.
pub const DUANCI_MARK_HTML: u32 = 4;

/// One place where an engine found one of a plan's phrases.
#[repr(C)]
pub struct duanci_occurrence {
    /// As in duanci_query_term.
    pub phrase: u32,
    /// The row's field, counted from 0, and the position there of the phrase's first term.
    pub column: u32,
    pub position: u32,
}

const _: () = assert!(size_of::<duanci_occurrence>() == size_of::<Occurrence>());

/// A stretch of a text.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_range {
    pub start: u32,
    pub end: u32,
}

/// What to show of a text.
#[derive(Clone, Copy, Zeroable)]
#[repr(C)]
pub struct duanci_excerpt {
    /// The marks, in order and counted from the start of the whole text. They belong to the plan, and
    /// last until it next marks a text.
    pub marks: *const duanci_range,
    pub mark_count: usize,
    pub range: duanci_range,
    /// How many of the query's words it shows, for choosing among a row's fields.
    pub words: usize,
}

/// A query in the terms of an index. It needs its searcher no longer.
pub struct duanci_plan(pub(super) Handle<Planned>);

pub(super) struct Planned {
    pub plan: Plan,
    flat: FlatPlan,
    /// In bytes.
    last_excerpt: Excerpt,
    marks: Vec<duanci_range>,
    rendered: Vec<u8>,
}

unsafe fn handle<'a>(plan: *mut duanci_plan) -> Result<&'a mut Handle<Planned>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::exclusive(plan, "plan") }.map(|plan| &mut plan.0)
}

pub(super) unsafe fn occurrences<'a>(hits: *const duanci_occurrence, count: usize) -> Result<&'a [Occurrence]> {
    // SAFETY: passed on from the caller. The two kinds have the same fields in C's layout.
    unsafe { pointer::slice(hits.cast(), count, "hits") }
}

/// Plans a query of at most 512 characters, none of which is syntax, in a DUANCI_FORM_. `flags` are the
/// index's DUANCI_INDEX_ values, and any DUANCI_PLAN_ values. Without DUANCI_INDEX_PINYIN, letters are
/// only letters. A failure's message is the searcher's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_new(
    searcher: *mut duanci_searcher,
    text: *const c_char,
    length: usize,
    form: u32,
    flags: u32,
    out: *mut *mut duanci_plan,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = pointer::cleared(out, "out");
        call(super::handle(searcher), |handle| {
            let out = out?;
            check_flags(
                flags,
                DUANCI_INDEX_PINYIN | DUANCI_INDEX_PAIRS | DUANCI_PLAN_FUZZY | DUANCI_PLAN_CHARACTER_HINTS,
            )?;
            let options = QueryOptions::new(form_of(form)?, indexing_of(flags));
            let options = options.with_fuzzy(flags & DUANCI_PLAN_FUZZY != 0);
            let options = options.with_character_hints(flags & DUANCI_PLAN_CHARACTER_HINTS != 0);
            let plan = handle.inner.searcher.plan_with(pointer::text(text, length)?, options)?;
            let mut flat = FlatPlan::default();
            flat.fill(&plan, true)?;
            let own = Planned { plan, flat, last_excerpt: Excerpt::default(), marks: Vec::new(), rendered: Vec::new() };
            *out = Box::into_raw(Box::new(duanci_plan(Handle::new(own))));
            Ok(())
        })
    }
}

/// The plan's terms, which last as long as it does. With none, it matches nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_terms(
    plan: *mut duanci_plan,
    terms: *mut *const duanci_query_term,
    count: *mut usize,
    bytes: *mut *const c_char,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let (out, bytes) = (ArrayOut::new(terms, count), pointer::cleared(bytes, "bytes"));
        call(handle(plan), |handle| {
            handle.inner.flat.hand_out(out?, bytes?);
            Ok(())
        })
    }
}

/// What a hit of a DUANCI_TIER_ counts for beside one of the word itself, or 0 for no tier. It is a
/// boost for an engine that scores by its own formula.
#[unsafe(no_mangle)]
pub extern "C" fn duanci_tier_share(tier: u32) -> f32 {
    let tiers = [Tier::Typed, Tier::Variant, Tier::Pinyin, Tier::Initials, Tier::Fuzzy];
    tiers.get(tier as usize).map_or(0.0, |tier| tier.share())
}

/// For an engine whose own syntax can put phrases beside a plan's. Adds those of `other` but for its
/// typed text, or if that is NULL one phrase of so many unknown `terms`. They take the numbers after the
/// last hint's. Their occurrences add to a score and are marked, but change no row's level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_extend(
    plan: *mut duanci_plan,
    other: *const duanci_plan,
    terms: u32,
) -> duanci_status {
    let is_same = std::ptr::eq(plan, other);
    // SAFETY: passed on from the caller, and the two differ.
    unsafe {
        call(handle(plan), |Handle { inner, .. }| {
            if is_same {
                return Err(Error::argument("`other` is the plan itself").into());
            }
            if other.is_null() {
                return Ok(inner.plan.add_unknown(terms as usize)?);
            }
            Ok(inner.plan.add_phrases_of(&pointer::shared(other, "other")?.0.inner.plan)?)
        })
    }
}

/// Finds what to mark in `text`: exactly what was typed, with marks that touch joined. With a `size` of
/// 0 the excerpt is the whole text, and otherwise the best stretch of about so many positions. `hits` may
/// be NULL; otherwise only those are marked, whatever their column. `flags` may name a unit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_mark(
    plan: *mut duanci_plan,
    text: *const c_char,
    length: usize,
    hits: *const duanci_occurrence,
    count: usize,
    size: u32,
    flags: u32,
    out: *mut duanci_excerpt,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = pointer::cleared(out, "out");
        call(handle(plan), |Handle { inner, .. }| {
            let (out, text) = (out?, pointer::text(text, length)?);
            check_flags(flags, if flags & DUANCI_MARK_UTF16 == 0 { DUANCI_MARK_CHARS } else { DUANCI_MARK_UTF16 })?;
            let hits = (!hits.is_null()).then(|| occurrences(hits, count)).transpose()?;
            inner.last_excerpt = inner.plan.excerpt_at(text, (size > 0).then_some(size), hits)?;
            memory::check_for(size_of_val(&inner.last_excerpt.marks[..]))?;
            let counted = match (flags, inner.last_excerpt.clone()) {
                (DUANCI_MARK_UTF16, excerpt) => excerpt.in_utf16(text),
                (DUANCI_MARK_CHARS, excerpt) => excerpt.in_chars(text),
                (_, excerpt) => excerpt,
            };
            let narrow =
                |range: &std::ops::Range<usize>| duanci_range { start: range.start as u32, end: range.end as u32 };
            inner.marks.clear();
            inner.marks.checked_extend(counted.marks.iter().map(narrow));
            let marks = if inner.marks.is_empty() { std::ptr::null() } else { inner.marks.as_ptr() };
            *out = duanci_excerpt {
                marks,
                mark_count: inner.marks.len(),
                range: narrow(&counted.range),
                words: counted.words,
            };
            Ok(())
        })
    }
}

/// Writes the excerpt that duanci_plan_mark last found, given the same `text`. The three strings are
/// NUL-terminated UTF-8, or NULL for none. `flags` may have DUANCI_MARK_HTML. The result has no closing
/// NUL, and lasts until the plan next renders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_render(
    plan: *mut duanci_plan,
    text: *const c_char,
    length: usize,
    open: *const c_char,
    close: *const c_char,
    ellipsis: *const c_char,
    flags: u32,
    out: *mut *const c_char,
    out_length: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = ArrayOut::new(out, out_length);
        call(handle(plan), |Handle { inner, .. }| {
            let out = out?;
            check_flags(flags, DUANCI_MARK_HTML)?;
            let string = |string, name| pointer::optional_str(string, name).map(Option::unwrap_or_default);
            let markup = Markup::new(string(open, "open")?, string(close, "close")?, string(ellipsis, "ellipsis")?);
            inner.rendered = inner.last_excerpt.render(pointer::text(text, length)?, &markup.with_html(flags != 0))?;
            out.set(&inner.rendered);
            Ok(())
        })
    }
}

/// The message of the plan's last failed call, or "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_message(plan: *const duanci_plan) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { pointer::shared(plan, "plan") }.map(|plan| &plan.0))
}

/// Frees a plan.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_plan_free(plan: *mut duanci_plan) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(plan) }
}
