//! Models.

use std::ffi::{c_char, c_int, c_void};
use std::fs::File;
use std::mem::ManuallyDrop;

use duanci_core::error::{Error, Result};
use duanci_core::model::IS_SMALL_EDITION;

use super::pointer;
use super::status::check_flags;
use super::status::{creating, duanci_error, duanci_status, reporting};
use crate::Model;

/// Open flag: read the file into memory, so that later changes to it do not matter.
pub const DUANCI_OPEN_COPY: u32 = 1;
/// Open flag: read the whole file and compare it with its checksum.
pub const DUANCI_OPEN_VERIFY: u32 = 2;
/// Open flag: use the caller's bytes in place. They must be aligned to 8, best to 64, and stay
/// unchanged until the model and every handle made from it are freed.
pub const DUANCI_OPEN_BORROW: u32 = 4;
/// Open flag: bring the whole file into memory now, so that no later call waits for the disk.
pub const DUANCI_OPEN_POPULATE: u32 = 8;

/// An immutable model.
pub struct duanci_model(pub(super) Model);

fn verified(model: Model, flags: u32) -> Result<duanci_model> {
    crate::methods::keep_linked();
    if flags & DUANCI_OPEN_VERIFY != 0 {
        model.verify()?;
    }
    if flags & DUANCI_OPEN_POPULATE != 0 {
        model.populate();
    }
    Ok(duanci_model(model))
}

/// Succeeds in the full edition. The small one, which has no tagger and no method but `ngram`, gives
/// DUANCI_ERROR_UNSUPPORTED and a message that names the edition and `need`, such as "tagging".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_require_full_edition(
    need: *const c_char,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            let need = pointer::c_string(need, "need")?.to_string_lossy();
            if IS_SMALL_EDITION { Err(crate::methods::left_out(need)) } else { Ok(()) }
        })
    }
}

/// The model that is embedded in the library, which in the small edition is the small one. A build
/// without one gives DUANCI_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_builtin(
    out: *mut *mut duanci_model,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { creating(out, error, || verified(Model::builtin()?, 0)) }
}

/// Maps a model file. `flags` may have DUANCI_OPEN_COPY, DUANCI_OPEN_VERIFY and DUANCI_OPEN_POPULATE.
///
/// Replace a mapped file by a rename only: truncating or rewriting it can kill the process.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_open(
    path: *const c_char,
    flags: u32,
    out: *mut *mut duanci_model,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            check_flags(flags, DUANCI_OPEN_COPY | DUANCI_OPEN_VERIFY | DUANCI_OPEN_POPULATE)?;
            let path = pointer::path(path)?;
            let model = if flags & DUANCI_OPEN_COPY != 0 { Model::read(path) } else { Model::open(path) };
            verified(model?, flags).map_err(|error| error.in_file(path))
        })
    }
}

/// Maps a model that lies inside an open file, as an asset does in an app's package. `flags` are those
/// of duanci_model_open. The descriptor stays the caller's: it is not moved, and may be closed at once.
///
/// `offset` should be a multiple of 8, or of 4 for a model that is only an `ngram` segmenter, as the
/// small one is. Otherwise the model is copied. Windows gives DUANCI_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_open_descriptor(
    descriptor: c_int,
    offset: u64,
    length: u64,
    flags: u32,
    out: *mut *mut duanci_model,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller, who also keeps the descriptor open during the call.
    unsafe {
        creating(out, error, || {
            check_flags(flags, DUANCI_OPEN_COPY | DUANCI_OPEN_VERIFY | DUANCI_OPEN_POPULATE)?;
            let file = borrowed_file(descriptor)?;
            let model = Model::open_at(&file, offset, length)?;
            verified(if flags & DUANCI_OPEN_COPY != 0 { Model::from_bytes(model.as_bytes())? } else { model }, flags)
        })
    }
}

/// The descriptor must stay open while the file is used.
#[cfg(unix)]
unsafe fn borrowed_file(descriptor: c_int) -> Result<ManuallyDrop<File>> {
    if descriptor < 0 {
        return Err(Error::argument(format!("`descriptor` is {descriptor}, which is no open file")));
    }
    // SAFETY: passed on from the caller. The file is never dropped, so it closes nothing.
    Ok(ManuallyDrop::new(unsafe { std::os::fd::FromRawFd::from_raw_fd(descriptor) }))
}

#[cfg(not(unix))]
unsafe fn borrowed_file(_: c_int) -> Result<ManuallyDrop<File>> {
    Err(Error::unsupported("this system has no file descriptors; use duanci_model_from_bytes"))
}

/// Copies a model from memory. `flags` may have DUANCI_OPEN_BORROW, DUANCI_OPEN_VERIFY and
/// DUANCI_OPEN_POPULATE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_from_bytes(
    bytes: *const c_void,
    length: usize,
    flags: u32,
    out: *mut *mut duanci_model,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller, who also promises that borrowed bytes outlive their users.
    unsafe {
        creating(out, error, || {
            let borrow = flags & DUANCI_OPEN_BORROW != 0;
            let source = if borrow { DUANCI_OPEN_BORROW } else { DUANCI_OPEN_COPY };
            check_flags(flags, source | DUANCI_OPEN_VERIFY | DUANCI_OPEN_POPULATE)?;
            let bytes = pointer::slice(bytes.cast::<u8>(), length, "bytes")?;
            verified(if borrow { Model::from_static(bytes) } else { Model::from_bytes(bytes) }?, flags)
        })
    }
}

/// Does for an open model, such as the built-in one, what DUANCI_OPEN_POPULATE does. It accepts NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_populate(model: *const duanci_model) {
    // SAFETY: passed on from the caller.
    if let Ok(model) = unsafe { pointer::shared(model, "model") } {
        model.0.populate();
    }
}

/// A hash of the model's content, or 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_fingerprint(model: *const duanci_model) -> u64 {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(model, "model") }.map_or(0, |model| model.0.fingerprint())
}

/// Frees a model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_model_free(model: *mut duanci_model) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(model) }
}
