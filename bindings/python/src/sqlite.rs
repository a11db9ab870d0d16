//! The entry point that makes this module's file a SQLite extension too.

use std::ffi::{c_char, c_int, c_void};

const SQLITE_ERROR: c_int = 1;

unsafe extern "C" {
    fn sqlite3_duancisqlite_init(db: *mut c_void, message: *mut *mut c_char, routines: *const c_void) -> c_int;
}

/// SQLite tries this name whatever the file is called. Only names defined in Rust are exported.
///
/// # Safety
/// The arguments are those that SQLite gives an extension's entry point.
#[unsafe(no_mangle)]
unsafe extern "C" fn sqlite3_extension_init(
    db: *mut c_void,
    message: *mut *mut c_char,
    routines: *const c_void,
) -> c_int {
    // A SQLite that was built without extensions passes no routines to an automatic one.
    if routines.is_null() {
        return SQLITE_ERROR;
    }
    // SAFETY: the arguments are passed on as they came.
    unsafe { sqlite3_duancisqlite_init(db, message, routines) }
}
