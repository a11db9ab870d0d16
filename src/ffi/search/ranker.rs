//! Scoring the rows of one query, and skipping those that cannot be among the best.

use std::ffi::{c_char, c_void};

use duanci_core::error::Result;
use duanci_core::error::memory::Grow;

use super::duanci_searcher;
use super::plan::{duanci_occurrence, duanci_plan, occurrences};
use crate::ffi::pointer;
use crate::ffi::results::{Handle, call};
use crate::ffi::status::{creating, duanci_error, duanci_status};
use crate::search::{Best, Ranker, Statistics};

/// Gives the number of the index's rows that have a plan's phrase. It must not unwind or use the plan.
pub type duanci_count_callback = Option<unsafe extern "C" fn(context: *mut c_void, phrase: u32) -> u64>;

/// The text of one of a row's fields.
#[repr(C)]
pub struct duanci_column {
    pub text: *const c_char,
    pub length: usize,
}

/// Scores the rows of one query: higher is better. A score's whole part is the row's level, by the tier
/// that it needs and then by whether its words stand as typed. Its fraction grows with BM25.
pub struct duanci_ranker(Handle<Ranking>);

struct Ranking {
    ranker: Ranker,
    best: Best,
}

unsafe fn handle<'a>(ranker: *mut duanci_ranker) -> Result<&'a mut Handle<Ranking>> {
    // SAFETY: passed on from the caller.
    unsafe { pointer::exclusive(ranker, "ranker") }.map(|ranker| &mut ranker.0)
}

/// Makes a ranker for an index of so many `rows`, whose `mean_length` is in positions. It needs the plan
/// no longer. `count` is called only before this returns, and never for a plan of one word. If it is
/// NULL, all words are equally rare. `k` is for duanci_ranker_threshold, and may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_new(
    plan: *const duanci_plan,
    rows: u64,
    mean_length: f64,
    count: duanci_count_callback,
    context: *mut c_void,
    k: usize,
    out: *mut *mut duanci_ranker,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller, whose callback takes its context.
    unsafe {
        creating(out, error, || {
            let matching = |phrase: usize, _: &_| count.map_or(0, |count| count(context, phrase as u32));
            let plan = &pointer::shared(plan, "plan")?.0.inner.plan;
            let ranker = Ranker::new(plan, Statistics { rows, mean_length }, matching)?;
            Ok(duanci_ranker(Handle::new(Ranking { ranker, best: Best::new(k) })))
        })
    }
}

/// What a hit counts for in each column. The others have 1, and a column with 0 or less does not count.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_set_weights(
    ranker: *mut duanci_ranker,
    weights: *const f64,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        call(handle(ranker), |handle| {
            Ok(handle.inner.ranker.set_weights(pointer::slice(weights, count, "weights")?)?)
        })
    }
}

/// Scores a row, cutting its text by `searcher`. If `hits` is NULL, it finds them and the row's `length`
/// in the text. Otherwise they may be in any order, only the columns with hits are read, and where a text
/// is empty each hit counts in full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_score(
    ranker: *mut duanci_ranker,
    searcher: *mut duanci_searcher,
    columns: *const duanci_column,
    column_count: usize,
    hits: *const duanci_occurrence,
    hit_count: usize,
    length: u64,
    score: *mut f64,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let score = pointer::cleared(score, "score");
        call(handle(ranker), |Handle { inner, .. }| {
            let (score, searcher, mut texts) = (score?, &mut super::handle(searcher)?.inner.searcher, Vec::new());
            for column in pointer::slice(columns, column_count, "columns")? {
                texts.checked_push(pointer::text(column.text, column.length)?);
            }
            let own = if hits.is_null() {
                inner.ranker.score(searcher, &texts)?
            } else {
                inner.ranker.score_hits(searcher, &texts, occurrences(hits, hit_count)?, length)?
            };
            inner.best.add(own)?;
            *score = own;
            Ok(())
        })
    }
}

/// The most that a row with these hits can score. It needs no text. A `length` of 0 stands for one that
/// is not known yet, and gives a higher bound.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_bound(
    ranker: *mut duanci_ranker,
    hits: *const duanci_occurrence,
    hit_count: usize,
    length: u64,
    bound: *mut f64,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let bound = pointer::cleared(bound, "bound");
        call(handle(ranker), |handle| {
            *bound? = handle.inner.ranker.bound(occurrences(hits, hit_count)?, length)?;
            Ok(())
        })
    }
}

/// The least of the best `k` scores so far, or 0 until there are so many. A row whose bound is less is
/// not among the first `k`, provided that no row was scored twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_threshold(ranker: *const duanci_ranker) -> f64 {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(ranker, "ranker") }.map_or(0.0, |ranker| ranker.0.inner.best.threshold())
}

/// The message of the ranker's last failed call, or "".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_message(ranker: *const duanci_ranker) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { pointer::shared(ranker, "ranker") }.map(|ranker| &ranker.0))
}

/// Frees a ranker.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_ranker_free(ranker: *mut duanci_ranker) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(ranker) }
}
