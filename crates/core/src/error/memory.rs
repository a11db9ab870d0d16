//! Allocation that fails with an error, where the standard library's would abort the host.
//!
//! Code that returns a [`Result`] calls [`reserve`]. An inner loop that returns none uses [`Grow`] and the functions
//! that make vectors. Those unwind in silence to the [`guarded`] that every public call has around it, so they cost the
//! loop no more than a `Vec` does.
//!
//! A `Box`, an `Arc` or a message cannot be made fallibly. So each growth here leaves [`HEADROOM`] free for them.

use std::collections::{BinaryHeap, HashMap, HashSet, TryReserveError};
use std::hash::{BuildHasher, Hash};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::{Error, Result};

/// More than the small allocations of fixed size between two growths add up to.
const HEADROOM: usize = 8 << 10;

/// What a failed growth unwinds with.
pub struct Exhausted;

/// A collection whose capacity can grow fallibly.
pub trait Collection {
    fn room(&self) -> usize;
    fn try_grow(&mut self, more: usize) -> std::result::Result<(), TryReserveError>;
}

macro_rules! collections {
    ($([$($parameters:tt)*] $type:ty),*) => {$(
        impl<$($parameters)*> Collection for $type {
            #[inline(always)]
            fn room(&self) -> usize {
                self.capacity() - self.len()
            }

            fn try_grow(&mut self, more: usize) -> std::result::Result<(), TryReserveError> {
                self.try_reserve(more)
            }
        }
    )*};
}

collections!(
    [T] Vec<T>,
    [] String,
    [T: Ord] BinaryHeap<T>,
    [K: Eq + Hash, S: BuildHasher] HashSet<K, S>,
    [K: Eq + Hash, V, S: BuildHasher] HashMap<K, V, S>
);

/// Makes room for `more` items.
#[inline(always)]
pub fn reserve(collection: &mut impl Collection, more: usize) -> Result<()> {
    if collection.room() < more { grow(collection, more) } else { Ok(()) }
}

/// Like [`reserve`], but unwinds to [`guarded`].
#[inline(always)]
pub fn make_room(collection: &mut impl Collection, more: usize) {
    if collection.room() < more {
        grow_or_unwind(collection, more);
    }
}

#[cold]
fn grow(collection: &mut impl Collection, more: usize) -> Result<()> {
    let _held = headroom()?;
    collection.try_grow(more).map_err(|_| Error::no_memory())
}

#[cold]
#[inline(never)]
fn grow_or_unwind(collection: &mut impl Collection, more: usize) {
    if grow(collection, more).is_err() {
        resume_unwind(Box::new(Exhausted));
    }
}

/// A block to hold while taking memory by other means, such as a map. Dropping it frees the headroom.
pub fn headroom() -> Result<Vec<u8>> {
    block(HEADROOM)
}

/// Fails unless a call can start: it may make its small allocations, and still unwind from its first growth.
pub fn check() -> Result<()> {
    block(2 * HEADROOM).map(drop)
}

/// Like [`check`], for work of a bounded size that takes up to `bytes` in many small allocations.
pub fn check_for(bytes: usize) -> Result<()> {
    block(2 * HEADROOM + bytes).map(drop)
}

/// Like [`check_for`], but unwinds to [`guarded`].
pub fn require(bytes: usize) {
    if check_for(bytes).is_err() {
        resume_unwind(Box::new(Exhausted));
    }
}

fn block(bytes: usize) -> Result<Vec<u8>> {
    let mut block = Vec::new();
    block.try_reserve_exact(bytes).map_err(|_| Error::no_memory())?;
    // The optimiser would remove a block that nothing uses.
    Ok(std::hint::black_box(block))
}

/// Runs `work`, and turns a failed growth inside it into an error. What `work` was changing may be half done.
#[inline(always)]
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|cause| if cause.is::<Exhausted>() { Err(Error::no_memory()) } else { resume_unwind(cause) })
}

/// The methods of `Vec` that grow it, unwinding to [`guarded`] where those would abort.
pub trait Grow<T> {
    fn checked_push(&mut self, item: T);
    fn checked_extend(&mut self, items: impl IntoIterator<Item = T>);
    fn checked_extend_from_slice(&mut self, items: &[T])
    where
        T: Clone;
    fn checked_resize(&mut self, length: usize, item: T)
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline(always)]
    fn checked_push(&mut self, item: T) {
        make_room(self, 1);
        self.push(item);
    }

    #[inline]
    fn checked_extend(&mut self, items: impl IntoIterator<Item = T>) {
        let items = items.into_iter();
        let (least, most) = items.size_hint();
        make_room(self, least);
        if most.is_some_and(|most| most <= self.room()) {
            self.extend(items);
        } else {
            items.for_each(|item| self.checked_push(item));
        }
    }

    #[inline(always)]
    fn checked_extend_from_slice(&mut self, items: &[T])
    where
        T: Clone,
    {
        make_room(self, items.len());
        self.extend_from_slice(items);
    }

    #[inline(always)]
    fn checked_resize(&mut self, length: usize, item: T)
    where
        T: Clone,
    {
        make_room(self, length.saturating_sub(self.len()));
        self.resize(length, item);
    }
}

/// `vec![item; length]`.
pub fn filled<T: Clone>(item: T, length: usize) -> Vec<T> {
    let mut vector = Vec::new();
    vector.checked_resize(length, item);
    vector
}

/// `items.collect()`.
pub fn collected<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut vector = Vec::new();
    vector.checked_extend(items);
    vector
}

/// `items.to_vec()`.
pub fn copied<T: Clone>(items: &[T]) -> Vec<T> {
    let mut vector = Vec::new();
    vector.checked_extend_from_slice(items);
    vector
}

/// `text.to_owned()`.
pub fn owned(text: &str) -> String {
    let mut string = String::new();
    make_room(&mut string, text.len());
    string.push_str(text);
    string
}

/// Decides when a handle lets go of the buffers that a large call left it.
#[derive(Debug, Default)]
pub struct ScratchPolicy {
    /// A call of a smaller size than this needs no decision.
    routine_below: usize,
    largest: usize,
    small_calls: u32,
    has_failed: bool,
}

impl ScratchPolicy {
    /// The buffers of calls up to this size are kept for good.
    pub const ALWAYS_KEPT: usize = 1 << 18;
    /// This many calls in a row, each under a quarter of the largest, end a run of large ones.
    const PATIENCE: u32 = 16;

    /// Whether a call of this size, in bytes of text or the like, can skip [`Self::should_release`].
    #[inline(always)]
    pub fn is_routine(&self, size: usize) -> bool {
        size < self.routine_below
    }

    /// After memory has run out, the buffers are dropped before the next call.
    #[cold]
    pub fn note(&mut self, error: &Error) {
        if error.kind() == super::ErrorKind::Memory {
            (self.has_failed, self.routine_below) = (true, 0);
        }
    }

    /// Notes a call, and says whether to drop the buffers before it. A call that may grow them is [checked](check).
    #[cold]
    pub fn should_release(&mut self, size: usize) -> Result<bool> {
        if self.has_failed {
            check()?;
            *self = Self::default();
            return Ok(true);
        }
        let is_small = self.largest > Self::ALWAYS_KEPT && size < self.largest / 4;
        self.small_calls = if is_small { self.small_calls + 1 } else { 0 };
        let release = self.small_calls >= Self::PATIENCE;
        if release {
            (self.largest, self.small_calls) = (size, 0);
        } else if size > self.largest {
            check()?;
            self.largest = size;
        }
        self.routine_below = if self.largest > Self::ALWAYS_KEPT { 0 } else { self.largest + 1 };
        Ok(release)
    }
}
