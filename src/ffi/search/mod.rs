//! The search layer: terms for an index, plans for queries, and weights for ranking.
#![allow(dead_code, reason = "the forms are for the header, and the host tests pin them")]

mod plan;
mod ranker;

use std::ffi::{c_char, c_void};
use std::ops::ControlFlow;

use bytemuck::{Pod, Zeroable};
use duanci_core::error::memory::{self, Grow};
use duanci_core::error::{Error, Result};

use super::model::duanci_model;
use super::pointer;
use super::results::{ArrayOut, Handle, call};
use super::status::{DUANCI_OK, check_flags, creating, duanci_error, duanci_status, guard};
use super::types::{self, choice, duanci_options};
use crate::fields::with;
use crate::search::{Form, Hit, Indexing, Phrase, Plan, Searcher, Statistics, TERMS_REVISION, Tier, try_for_each_term};

/// Index flag: add the common readings of each Han character, so that pinyin finds it.
pub const DUANCI_INDEX_PINYIN: u32 = 1;
/// Index flag: the terms of revision 2, with a pair at each Han character. Choose it for a new index.
pub const DUANCI_INDEX_PAIRS: u32 = 2;

/// Form: a row must have every word.
pub const DUANCI_FORM_ALL: u32 = 0;
/// Form: a row must have any word. With a ranking, this suits questions.
pub const DUANCI_FORM_ANY: u32 = 1;
/// Form: a row must have the text as it is.
pub const DUANCI_FORM_PHRASE: u32 = 2;
/// Form: a row must have every word, of which the last may be unfinished.
pub const DUANCI_FORM_PREFIX: u32 = 3;

/// Query term flag: any term that starts with it will do. Only the last of a phrase has this.
pub const DUANCI_QUERY_PREFIX: u32 = 1;
/// Query term flag: its phrase matches no row by itself, but raises the rank of one that has it.
/// Such terms come last, as one clause.
pub const DUANCI_QUERY_HINT: u32 = 2;
/// Query term flag, from duanci_plan_terms: its phrase is the whole text as typed. It matches no row
/// by itself, but one that has it ranks first. It comes after the hints, as a clause of its own.
pub const DUANCI_QUERY_TYPED: u32 = 4;
/// From duanci_plan_terms, a term's flags shifted right by this are its phrase's DUANCI_TIER_.
pub const DUANCI_QUERY_TIER_SHIFT: u32 = 16;

/// One term of a text, for an index.
#[repr(C)]
pub struct duanci_term {
    /// UTF-8 of at most 240 bytes, with no closing NUL. It lasts until the callback returns.
    pub text: *const c_char,
    pub length: u32,
    /// Its bytes in the text. Those of two positions' first terms never overlap, so a pair has its
    /// first character's.
    pub start: u32,
    pub end: u32,
    /// Counted from 0, with no holes.
    pub position: u32,
    /// 1 if an earlier term has the same position, and otherwise 0.
    pub is_alternative: u32,
}

/// Takes a term, and returns 0 to be given the next. It must not unwind.
pub type duanci_term_callback = Option<unsafe extern "C" fn(context: *mut c_void, term: *const duanci_term) -> i32>;

/// One term of a query's plan. A phrase is its terms at consecutive positions. A row meets a clause
/// if it has any of the clause's phrases, and must meet all clauses, or in DUANCI_FORM_ANY one.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_query_term {
    /// Where the term lies in the plan's `bytes`. It must not be analysed again.
    pub offset: u32,
    pub length: u32,
    /// The numbers of its clause and of its phrase in the plan. Neither ever decreases.
    pub clause: u32,
    pub phrase: u32,
    /// DUANCI_QUERY_ values, ORed.
    pub flags: u32,
}

/// One place where a phrase matched a row's text.
#[repr(C)]
pub struct duanci_hit {
    /// The position of its first term, and the number of its terms.
    pub position: u32,
    pub length: u32,
    /// Set by duanci_searcher_weigh: 1 for a word, and down towards 0 for an accident.
    pub weight: f32,
}

const _: () = assert!(size_of::<duanci_hit>() == size_of::<Hit>());

/// One thread's scratch for planning queries and ranking rows. No index depends on its settings.
pub struct duanci_searcher(Handle<Planning>);

struct Planning {
    searcher: Searcher,
    last_plan: FlatPlan,
}

/// A plan as C reads it.
#[derive(Default)]
struct FlatPlan {
    terms: Vec<duanci_query_term>,
    bytes: Vec<u8>,
}

impl FlatPlan {
    /// Only `with_ranking` does it have tiers and the typed text, which older hosts do not expect.
    fn fill(&mut self, plan: &Plan, with_ranking: bool) -> Result<()> {
        self.terms.clear();
        self.bytes.clear();
        let typed = if with_ranking { plan.typed.as_slice() } else { &[] };
        let clauses = plan.clauses.iter().map(|clause| (&clause[..], 0));
        let clauses = clauses.chain([(&plan.hints[..], DUANCI_QUERY_HINT), (typed, DUANCI_QUERY_TYPED)]);
        let phrases = (0..).zip(clauses).flat_map(|(clause, (phrases, flags)): (u32, (&[Phrase], u32))| {
            phrases.iter().enumerate().map(move |(number, terms)| {
                let tier = if with_ranking { plan.tier(clause as usize, number) } else { Tier::Typed };
                (clause, terms, flags | (tier as u32) << DUANCI_QUERY_TIER_SHIFT)
            })
        });
        for (phrase, (clause, terms, flags)) in (0..).zip(phrases) {
            for term in terms {
                let (offset, length) = (self.bytes.len() as u32, term.text.len() as u32);
                let flags = flags | if term.is_prefix { DUANCI_QUERY_PREFIX } else { 0 };
                self.terms.checked_push(duanci_query_term { offset, length, clause, phrase, flags });
                memory::reserve(&mut self.bytes, term.text.len())?;
                self.bytes.extend(term.text.as_bytes());
            }
        }
        Ok(())
    }

    fn hand_out(&self, terms: ArrayOut<'_, duanci_query_term>, bytes: &mut *const c_char) {
        terms.set(&self.terms);
        *bytes = if self.bytes.is_empty() { std::ptr::null() } else { self.bytes.as_ptr().cast() };
    }
}

fn form_of(form: u32) -> Result<Form> {
    choice("form", form, &[Form::All, Form::Any, Form::Phrase, Form::Prefix])
}

fn indexing_of(flags: u32) -> Indexing {
    with!(Indexing::default(), { pinyin: flags & DUANCI_INDEX_PINYIN != 0, pairs: flags & DUANCI_INDEX_PAIRS != 0 })
}

unsafe fn handle<'a>(searcher: *mut duanci_searcher) -> Result<&'a mut Handle<Planning>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::exclusive(searcher, "searcher") }.map(|searcher| &mut searcher.0)
}

/// The revision of the terms without DUANCI_INDEX_PAIRS. An index needs no rebuild while this stays
/// the same.
#[unsafe(no_mangle)]
pub extern "C" fn duanci_terms_revision() -> u32 {
    TERMS_REVISION
}

/// Hands each term of `text` to `callback`, in order. The terms depend on no model and no
/// dictionary. `flags` are DUANCI_INDEX_ values. It allocates nothing, and any thread may call it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_terms(
    text: *const c_char,
    length: usize,
    flags: u32,
    callback: duanci_term_callback,
    context: *mut c_void,
) -> duanci_status {
    let body = || {
        check_flags(flags, DUANCI_INDEX_PINYIN | DUANCI_INDEX_PAIRS)?;
        let callback = callback.ok_or_else(|| Error::argument("`callback` is NULL"))?;
        // SAFETY: passed on from the caller.
        let text = unsafe { pointer::text(text, length) }?;
        let _ = try_for_each_term(text, indexing_of(flags), |term| {
            let term = duanci_term {
                text: term.text.as_ptr().cast(),
                length: term.text.len() as u32,
                start: term.range.start as u32,
                end: term.range.end as u32,
                position: term.position,
                is_alternative: term.is_alternative.into(),
            };
            // SAFETY: the caller's callback takes its context, and a term that lasts until it returns.
            if unsafe { callback(context, &term) } == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        Ok(())
    };
    guard(body).map_or_else(|failure| failure.status, |()| DUANCI_OK)
}

/// Makes a searcher. `options` may be NULL, and only its dictionaries and back end count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_new(
    model: *const duanci_model,
    options: *const duanci_options,
    out: *mut *mut duanci_searcher,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let searcher = Searcher::new(&pointer::shared(model, "model")?.0, &types::options(options)?)?;
            Ok(duanci_searcher(Handle::new(Planning { searcher, last_plan: FlatPlan::default() })))
        })
    }
}

/// Replaces the stop words by those of a file's bytes: a word a line, or none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_set_stop_words(
    searcher: *mut duanci_searcher,
    list: *const c_char,
    length: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { call(handle(searcher), |handle| Ok(handle.inner.searcher.set_stop_words(pointer::text(list, length)?)?)) }
}

/// Replaces the synonyms by those of a file's bytes. On a line, `a, b, c` each find the others, and
/// with `a => b, c` the first finds them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_set_synonyms(
    searcher: *mut duanci_searcher,
    list: *const c_char,
    length: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { call(handle(searcher), |handle| Ok(handle.inner.searcher.set_synonyms(pointer::text(list, length)?)?)) }
}

/// Gives `searcher` the stop words and synonyms of `other`, without a copy. No thread may be using either.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_share_lists(
    searcher: *mut duanci_searcher,
    other: *const duanci_searcher,
) -> duanci_status {
    let is_same = std::ptr::eq(searcher, other);
    // SAFETY: passed on from the caller, and the two differ.
    unsafe {
        call(handle(searcher), |handle| {
            if !is_same {
                handle.inner.searcher.share_lists_of(&pointer::shared(other, "other")?.0.inner.searcher);
            }
            Ok(())
        })
    }
}

/// Plans a query of at most 512 characters, none of which is syntax, in a DUANCI_FORM_. A plan with
/// no terms matches nothing. It serves an index of revision 1, with or without pinyin, and lasts
/// until the next. duanci_plan_new serves either revision, and ranking and marks too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_plan(
    searcher: *mut duanci_searcher,
    text: *const c_char,
    length: usize,
    form: u32,
    terms: *mut *const duanci_query_term,
    count: *mut usize,
    bytes: *mut *const c_char,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let (out, bytes) = (ArrayOut::new(terms, count), pointer::cleared(bytes, "bytes"));
        call(handle(searcher), |Handle { inner, .. }| {
            let (out, bytes) = (out?, bytes?);
            let plan = inner.searcher.plan(pointer::text(text, length)?, form_of(form)?)?;
            inner.last_plan.fill(&plan, false)?;
            inner.last_plan.hand_out(out, bytes);
            Ok(())
        })
    }
}

/// Cuts a row's `text`, and sets the weight of each hit in it, at the positions of revision 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_weigh(
    searcher: *mut duanci_searcher,
    text: *const c_char,
    length: usize,
    hits: *mut duanci_hit,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller. The two kinds of hit have the same fields in C's layout.
    unsafe {
        call(handle(searcher), |handle| {
            Ok(handle
                .inner
                .searcher
                .weigh(pointer::text(text, length)?, pointer::slice_mut(hits.cast::<Hit>(), count, "hits")?)?)
        })
    }
}

/// What one phrase adds to a row's score, by BM25: higher is better. `matching` of the index's `rows`
/// have the phrase, lengths are in positions, and `weight` is the sum of its hits' weights in this row.
#[unsafe(no_mangle)]
pub extern "C" fn duanci_search_score(rows: u64, mean_length: f64, matching: u64, length: u64, weight: f64) -> f64 {
    Statistics { rows, mean_length }.score(matching, length, weight)
}

/// The message of the searcher's last failed call, or "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_message(searcher: *const duanci_searcher) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { pointer::shared(searcher, "searcher") }.map(|searcher| &searcher.0))
}

/// Frees a searcher.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_searcher_free(searcher: *mut duanci_searcher) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(searcher) }
}
