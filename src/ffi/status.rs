//! Statuses and errors, and the guard that keeps a panic from reaching the host.

use std::borrow::Cow;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use duanci_core::error::{Error, ErrorKind, Result, memory};

use super::pointer;

/// The outcome of a call. Later versions may add values.
pub type duanci_status = i32;
pub const DUANCI_OK: duanci_status = 0;
/// An argument is NULL or out of range.
pub const DUANCI_ERROR_ARGUMENT: duanci_status = 1;
/// A file could not be read or written.
pub const DUANCI_ERROR_IO: duanci_status = 2;
/// A model or compiled dictionary is damaged, or is not one.
pub const DUANCI_ERROR_DAMAGED: duanci_status = 3;
/// The model, the build or the processor lacks what was asked for.
pub const DUANCI_ERROR_UNSUPPORTED: duanci_status = 4;
/// The input is beyond a stated limit.
pub const DUANCI_ERROR_TOO_LARGE: duanci_status = 5;
/// A line of a dictionary cannot be read.
pub const DUANCI_ERROR_SYNTAX: duanci_status = 6;
/// A dictionary's encoding cannot be told.
pub const DUANCI_ERROR_ENCODING: duanci_status = 7;
/// No segmentation meets the request.
pub const DUANCI_ERROR_IMPOSSIBLE: duanci_status = 8;
/// The solver ran out of time.
pub const DUANCI_ERROR_TIME_LIMIT: duanci_status = 9;
/// The caller's buffer is too small. The count says what is needed.
pub const DUANCI_ERROR_BUFFER: duanci_status = 10;
/// A bug in the library. The handle is still safe to use.
pub const DUANCI_ERROR_INTERNAL: duanci_status = 11;
/// Memory ran out. The handle is still usable.
pub const DUANCI_ERROR_MEMORY: duanci_status = 12;

/// A status with a message that names the file and the cause.
pub struct duanci_error {
    pub(super) status: duanci_status,
    pub(super) message: Cow<'static, CStr>,
}

const NO_MEMORY: duanci_error = duanci_error { status: DUANCI_ERROR_MEMORY, message: Cow::Borrowed(c"out of memory") };
/// Every caller gets this one, since there may be no memory for another. Nothing writes to it or frees it.
static SHARED_NO_MEMORY: duanci_error = NO_MEMORY;

impl duanci_error {
    #[cold]
    pub(super) fn new(status: duanci_status, message: &str) -> Self {
        Self { status, message: CString::new(message.replace('\0', "\\0")).unwrap_or_default().into() }
    }
}

impl From<Error> for duanci_error {
    #[cold]
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Argument => DUANCI_ERROR_ARGUMENT,
            ErrorKind::Io => DUANCI_ERROR_IO,
            ErrorKind::Damaged => DUANCI_ERROR_DAMAGED,
            ErrorKind::Unsupported => DUANCI_ERROR_UNSUPPORTED,
            ErrorKind::TooLarge => DUANCI_ERROR_TOO_LARGE,
            ErrorKind::Syntax => DUANCI_ERROR_SYNTAX,
            ErrorKind::Encoding => DUANCI_ERROR_ENCODING,
            ErrorKind::Impossible => DUANCI_ERROR_IMPOSSIBLE,
            ErrorKind::TimeLimit => DUANCI_ERROR_TIME_LIMIT,
            ErrorKind::Memory => return NO_MEMORY,
            _ => DUANCI_ERROR_INTERNAL,
        };
        Self::new(status, &error.to_string())
    }
}

pub(super) type Outcome = std::result::Result<(), duanci_error>;

#[inline]
pub(super) fn guard(body: impl FnOnce() -> Outcome) -> Outcome {
    catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        if panic.is::<memory::Exhausted>() {
            return Err(NO_MEMORY);
        }
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(duanci_error::new(DUANCI_ERROR_INTERNAL, &format!("internal error: {}", cause.unwrap_or("no cause given"))))
    })
}

/// Keeps Rust's own hook from printing a panic that [`guard`] is about to report.
///
/// The C library has a standard library to itself, so every panic there is its own. Inside a Rust program the hook is
/// the program's, and only the panics of this crate's source are kept from it.
pub(super) fn silence_panics() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    if std::thread::panicking() {
        return;
    }
    ONCE.call_once(|| {
        if option_env!("CARGO_PRIMARY_PACKAGE").is_some() {
            return std::panic::set_hook(Box::new(|_| {}));
        }
        let (hosts, source) = (std::panic::take_hook(), &file!()[..file!().len() - "ffi/status.rs".len()]);
        std::panic::set_hook(Box::new(move |panic| {
            if !panic.location().is_some_and(|location| location.file().starts_with(source)) {
                hosts(panic);
            }
        }));
    });
}

/// Runs the body of a function that has an `error` parameter.
pub(super) unsafe fn reporting(error: *mut *mut duanci_error, body: impl FnOnce() -> Result<()>) -> duanci_status {
    // SAFETY: passed on from the caller.
    let error = unsafe { pointer::optional(error) };
    let Err(failure) = guard(|| Ok(body()?)) else { return DUANCI_OK };
    let status = failure.status;
    if let Some(error) = error {
        let is_shared = status == DUANCI_ERROR_MEMORY;
        *error = if is_shared { (&raw const SHARED_NO_MEMORY).cast_mut() } else { Box::into_raw(Box::new(failure)) };
    }
    status
}

/// Runs the body of a function that makes a handle.
pub(super) unsafe fn creating<T>(
    out: *mut *mut T,
    error: *mut *mut duanci_error,
    make: impl FnOnce() -> Result<T>,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        reporting(error, || {
            let out = pointer::cleared(out, "out")?;
            memory::check()?;
            // Every other call needs a handle, and so comes after this.
            if !cfg!(test) {
                silence_panics();
            }
            *out = Box::into_raw(Box::new(make()?));
            Ok(())
        })
    }
}

/// The library's version, such as "0.3.0".
#[unsafe(no_mangle)]
pub extern "C" fn duanci_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A short description of a status. It is never NULL, and lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn duanci_status_name(status: duanci_status) -> *const c_char {
    let names = [
        c"ok",
        c"invalid argument",
        c"input or output failed",
        c"damaged file",
        c"unsupported",
        c"too large",
        c"unreadable line",
        c"unknown encoding",
        c"impossible request",
        c"time limit reached",
        c"buffer too small",
        c"internal error",
        c"out of memory",
    ];
    names.get(status as usize).unwrap_or(&c"unknown status").as_ptr()
}

/// The error's status, or DUANCI_OK for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_error_status(error: *const duanci_error) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(error, "error") }.map_or(DUANCI_OK, |error| error.status)
}

/// The error's message, which lasts as long as the error. It is "" for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_error_message(error: *const duanci_error) -> *const c_char {
    // SAFETY: passed on from the caller.
    unsafe { pointer::shared(error, "error") }.map_or(c"".as_ptr(), |error| error.message.as_ptr())
}

/// Frees an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_error_free(error: *mut duanci_error) {
    if !std::ptr::eq(error, &SHARED_NO_MEMORY) {
        // SAFETY: passed on from the caller.
        unsafe { pointer::free(error) }
    }
}

pub(super) fn check_flags(flags: u32, known: u32) -> Result<()> {
    if flags & !known == 0 {
        Ok(())
    } else {
        Err(Error::argument(format!("`flags` has bits that do not apply here: {:#x}", flags & !known)))
    }
}
