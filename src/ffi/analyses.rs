//! N-best lists.

use duanci_core::error::Result;

use super::pointer;
use super::results::{ArrayOut, Handle, call};
use super::status::{DUANCI_ERROR_ARGUMENT, DUANCI_OK, duanci_status};
use super::types::duanci_token;
use crate::Analysis;

/// An N-best list, best first. It does not depend on the handle that made it.
pub struct duanci_analyses(Vec<Analysis>);

/// Runs a call that makes a list.
pub(super) unsafe fn listing<T>(
    handle: Result<&mut Handle<T>>,
    out: *mut *mut duanci_analyses,
    make: impl FnOnce(&mut T) -> Result<Vec<Analysis>>,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    let out = unsafe { pointer::cleared(out, "out") };
    call(handle, |handle| {
        let out = out?;
        *out = Box::into_raw(Box::new(duanci_analyses(make(&mut handle.inner)?)));
        Ok(())
    })
}

/// The number of entries, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_analyses_count(analyses: *const duanci_analyses) -> usize {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(analyses, "analyses") }.map_or(0, |analyses| analyses.0.len())
}

/// The entry at `rank`, counted from 0. Its tokens last as long as the list. Higher scores are
/// better, and compare within one list only. `score` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_analyses_get(
    analyses: *const duanci_analyses,
    rank: usize,
    tokens: *mut *const duanci_token,
    count: *mut usize,
    score: *mut i64,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    let (analyses, out, score) =
        unsafe { (pointer::shared(analyses, "analyses"), ArrayOut::new(tokens, count), pointer::optional(score)) };
    let (Some(analysis), Ok(out)) = (analyses.ok().and_then(|analyses| analyses.0.get(rank)), out) else {
        return DUANCI_ERROR_ARGUMENT;
    };
    out.set(&analysis.tokens);
    score.into_iter().for_each(|score| *score = analysis.score);
    DUANCI_OK
}

/// Frees a list.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_analyses_free(analyses: *mut duanci_analyses) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(analyses) }
}
