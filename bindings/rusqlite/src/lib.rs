//! duanci's SQLite extension for [rusqlite], linked statically. `examples/notes.rs` is a whole program.
//!
//! It has the full edition by default, and the small one with `default-features = false, features = ["small-edition"]`.

use std::ffi::{CStr, c_char, c_int};
use std::ptr::{null, null_mut};

// The extension calls this crate's C API, which no Rust here names.
use duanci as _;
use rusqlite::{Connection, Error, Result, ffi};

#[cfg(not(any(feature = "builtin", feature = "small-edition")))]
compile_error!("search needs a built-in model: enable the feature `builtin` or `small-edition`");

unsafe extern "C" {
    fn sqlite3_duancisqlite_init(
        db: *mut ffi::sqlite3,
        message: *mut *mut c_char,
        routines: *const ffi::sqlite3_api_routines,
    ) -> c_int;
}

/// Gives a connection the tokenizers and the functions. Call it on each one, before that uses a table of duanci's.
pub fn register(connection: &Connection) -> Result<()> {
    let mut message = null_mut();
    // SAFETY: the handle is open while `connection` is borrowed, and a static build reads no routines.
    let code = unsafe { sqlite3_duancisqlite_init(connection.handle(), &mut message, null()) };
    // SAFETY: a message is a C string from SQLite's allocator, and nothing else holds it.
    let cause = unsafe {
        let cause = (!message.is_null()).then(|| CStr::from_ptr(message).to_string_lossy().into_owned());
        ffi::sqlite3_free(message.cast());
        cause
    };
    if code == ffi::SQLITE_OK { Ok(()) } else { Err(Error::SqliteFailure(ffi::Error::new(code), cause)) }
}
