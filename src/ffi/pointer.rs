//! Turning a caller's pointers into references. NULL, misalignment and absurd lengths are errors.
//!
//! Each function is unsafe for one reason: a pointer that passes those checks must be what the
//! header says it is, for as long as the header says.

use std::ffi::{CStr, c_char};
use std::path::Path;

use bytemuck::Zeroable;
use duanci_core::error::{Error, Result};

#[cold]
fn bad(name: &str) -> Error {
    Error::argument(format!("`{name}` is NULL, misaligned or too long"))
}

#[inline]
pub unsafe fn shared<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: by the module's rule.
    if pointer.is_aligned() { unsafe { pointer.as_ref() }.ok_or_else(|| bad(name)) } else { Err(bad(name)) }
}

#[inline]
pub unsafe fn exclusive<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    // SAFETY: by the module's rule.
    if pointer.is_aligned() { unsafe { pointer.as_mut() }.ok_or_else(|| bad(name)) } else { Err(bad(name)) }
}

/// Like [`cleared`], for one that the caller may leave out. That allocates no message.
#[inline]
pub unsafe fn optional<'a, T: Zeroable>(pointer: *mut T) -> Option<&'a mut T> {
    // SAFETY: by the module's rule.
    if pointer.is_null() { None } else { unsafe { cleared(pointer, "") }.ok() }
}

/// An out-parameter, set to NULL or 0 until the call succeeds.
#[inline]
pub unsafe fn cleared<'a, T: Zeroable>(pointer: *mut T, name: &str) -> Result<&'a mut T> {
    if pointer.is_null() || !pointer.is_aligned() {
        return Err(bad(name));
    }
    // SAFETY: by the module's rule. The write comes first because the caller need not initialise it.
    unsafe {
        pointer.write(T::zeroed());
        Ok(&mut *pointer)
    }
}

#[inline]
fn check_array<T>(pointer: *const T, length: usize, name: &str) -> Result<()> {
    let fits = length <= isize::MAX as usize / size_of::<T>();
    if pointer.is_null() || !pointer.is_aligned() || !fits { Err(bad(name)) } else { Ok(()) }
}

#[inline]
pub unsafe fn slice<'a, T>(pointer: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    check_array(pointer, length, name)?;
    // SAFETY: by the module's rule.
    Ok(unsafe { std::slice::from_raw_parts(pointer, length) })
}

pub unsafe fn slice_mut<'a, T>(pointer: *mut T, length: usize, name: &str) -> Result<&'a mut [T]> {
    if length == 0 {
        return Ok(&mut []);
    }
    check_array(pointer, length, name)?;
    // SAFETY: by the module's rule.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, length) })
}

/// A text to segment. Its length is checked first, so that an absurd one is refused as too large.
#[inline]
pub unsafe fn text<'a>(pointer: *const c_char, length: usize) -> Result<&'a [u8]> {
    duanci_core::segment::output::check_length(length)?;
    // SAFETY: by the module's rule.
    unsafe { slice(pointer.cast(), length, "text") }
}

/// Copies `items` to a buffer of `capacity` items, if they fit.
#[inline]
pub unsafe fn copy_out<T: Copy>(items: &[T], buffer: *mut T, capacity: usize) -> Result<bool> {
    if capacity > 0 {
        check_array(buffer.cast_const(), capacity, "buffer")?;
    }
    if (1..=capacity).contains(&items.len()) {
        // SAFETY: by the module's rule, and the buffer is the caller's, so it does not overlap `items`.
        unsafe { buffer.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    }
    Ok(items.len() <= capacity)
}

pub unsafe fn c_string<'a>(pointer: *const c_char, name: &str) -> Result<&'a CStr> {
    // SAFETY: by the module's rule.
    if pointer.is_null() { Err(bad(name)) } else { Ok(unsafe { CStr::from_ptr(pointer) }) }
}

pub unsafe fn optional_str<'a>(pointer: *const c_char, name: &str) -> Result<Option<&'a str>> {
    // SAFETY: by the module's rule.
    (!pointer.is_null()).then(|| utf8(unsafe { CStr::from_ptr(pointer) }.to_bytes(), name)).transpose()
}

pub fn utf8<'a>(bytes: &'a [u8], name: &str) -> Result<&'a str> {
    std::str::from_utf8(bytes).map_err(|_| Error::argument(format!("`{name}` is not UTF-8")))
}

pub unsafe fn path<'a>(pointer: *const c_char) -> Result<&'a Path> {
    // SAFETY: by the module's rule.
    let bytes = unsafe { c_string(pointer, "path") }?.to_bytes();
    #[cfg(unix)]
    return Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)));
    #[cfg(not(unix))]
    utf8(bytes, "path").map(Path::new)
}

/// A struct that starts with its `uint32_t` size, which a host built with a newer header makes
/// larger. If the pointer is NULL, every field is zero.
pub unsafe fn growable<T: Zeroable + Copy>(pointer: *const T, name: &str) -> Result<T> {
    const LARGEST: usize = 4096;
    if pointer.is_null() {
        return Ok(T::zeroed());
    }
    // SAFETY: by the module's rule.
    let size = *unsafe { shared(pointer.cast::<u32>(), name) }? as usize;
    if !(size_of::<T>()..=LARGEST).contains(&size) {
        return Err(Error::argument(format!("`{name}->size` is {size}; set it to the struct's sizeof")));
    }
    // SAFETY: the struct has `size` bytes, and the host zeroed it before filling it in.
    let (known, newer) =
        unsafe { (*shared(pointer, name)?, slice(pointer.add(1).cast::<u8>(), size - size_of::<T>(), name)?) };
    if newer.iter().any(|&byte| byte != 0) {
        return Err(Error::unsupported(format!(
            "`{name}` sets a field that this version of the library does not have"
        )));
    }
    Ok(known)
}

/// Frees a handle that [`Box::into_raw`] made.
pub unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // SAFETY: by the module's rule.
        let handle = unsafe { Box::from_raw(handle) };
        let _ = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| drop(handle)));
    }
}
