//! Some jobs allocate in ways that cannot fail softly. With this allocator, they end like any other failed job.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, Ordering};

static IS_FATAL: AtomicBool = AtomicBool::new(false);

/// From now on, a failed allocation ends the process, if it has the [`Allocator`].
pub(super) fn exit_when_exhausted() {
    IS_FATAL.store(true, Ordering::Relaxed);
}

/// The system's allocator, for the command's own process.
pub struct Allocator;

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: passed on from the caller.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: passed on from the caller.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline(always)]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && IS_FATAL.load(Ordering::Relaxed) {
        exit();
    }
    block
}

#[cold]
fn exit() -> ! {
    const MESSAGE: &[u8] = b"duanci: out of memory; this job holds all that it learns from its input\n";
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // Other threads run out at the same moment, and one message is enough.
    while IS_ENDING.swap(true, Ordering::Relaxed) {
        std::thread::yield_now();
    }
    // SAFETY: the message has this length. Neither call allocates, or takes a lock that this thread may hold.
    unsafe {
        libc::write(2, MESSAGE.as_ptr().cast(), MESSAGE.len() as _);
        libc::_exit(1)
    }
}
