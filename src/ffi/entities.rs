//! Entities.
// The constants are for the header.
#![allow(dead_code)]

use std::ffi::{CStr, c_char};

use bytemuck::{Pod, Zeroable};
use duanci_core::error::Result;

use super::dictionary::duanci_dictionary;
use super::model::duanci_model;
use super::pointer;
use super::results::{self, ArrayOut, Handle};
use super::status::{DUANCI_ERROR_ARGUMENT, DUANCI_OK, creating, duanci_error, duanci_status};
use super::types::{self, duanci_options, duanci_span};
use crate::extract::Recognizer;

/// The types of entity that every recognizer has. Those that a model has learned besides come after them.
pub const DUANCI_ENTITY_PER: u16 = 0;
pub const DUANCI_ENTITY_LOC: u16 = 1;
pub const DUANCI_ENTITY_ORG: u16 = 2;
pub const DUANCI_ENTITY_DATE: u16 = 3;
pub const DUANCI_ENTITY_TIME: u16 = 4;
pub const DUANCI_ENTITY_MONEY: u16 = 5;
pub const DUANCI_ENTITY_PERCENT: u16 = 6;
pub const DUANCI_ENTITY_QUANTITY: u16 = 7;

/// Scratch for finding entities, which serves one thread at a time.
pub struct duanci_recognizer(Handle<Recognizer>);

/// A name, a date or an amount: one or more whole tokens of the caller's text.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct duanci_entity {
    /// Its bytes.
    pub start: u32,
    pub end: u32,
    /// A DUANCI_ENTITY_ value, or another that duanci_recognizer_type_name names.
    pub type_id: u16,
    pub reserved: u16,
}

/// Runs `body` on a recognizer, and leaves any message in it.
unsafe fn call(recognizer: *mut duanci_recognizer, body: impl FnOnce(&mut Recognizer) -> Result<()>) -> duanci_status {
    // SAFETY: passed on from the caller.
    let handle = unsafe { pointer::exclusive(recognizer, "recognizer") };
    results::call(handle.map(|handle| &mut handle.0), |handle| Ok(body(&mut handle.inner)?))
}

/// Makes a recognizer. `options` may be NULL; it gives the user dictionaries and the units of offsets.
/// A model or a build that has no entities gives DUANCI_ERROR_UNSUPPORTED.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_new(
    model: *const duanci_model,
    options: *const duanci_options,
    out: *mut *mut duanci_recognizer,
    error: *mut *mut duanci_error,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        creating(out, error, || {
            let inner = Recognizer::new(&pointer::shared(model, "model")?.0, &types::options(options)?)?;
            Ok(duanci_recognizer(Handle::new(inner)))
        })
    }
}

/// The entities of `text`, in order. None overlaps another. They last until the recognizer's next
/// duanci_entities. A warm call allocates nothing. With none, `*entities` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_entities(
    recognizer: *mut duanci_recognizer,
    text: *const c_char,
    length: usize,
    entities: *mut *const duanci_entity,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe {
        let out = ArrayOut::new(entities, count);
        call(recognizer, |recognizer| {
            out?.set(recognizer.recognize(pointer::text(text, length)?)?);
            Ok(())
        })
    }
}

/// A span for each entity of the last call: in bytes, or in the units that the options' `offsets` names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_spans(
    recognizer: *const duanci_recognizer,
    spans: *mut *const duanci_span,
    count: *mut usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    match unsafe { (ArrayOut::new(spans, count), pointer::shared(recognizer, "recognizer")) } {
        (Ok(out), Ok(handle)) => out.set(handle.0.inner.spans()),
        _ => return DUANCI_ERROR_ARGUMENT,
    }
    DUANCI_OK
}

/// The name of a type, such as "PER", or NULL past the last. It lasts as long as the recognizer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_type_name(
    recognizer: *const duanci_recognizer,
    type_id: u16,
) -> *const c_char {
    // SAFETY: passed on from the caller.
    let handle = unsafe { pointer::shared(recognizer, "recognizer") };
    handle.ok().and_then(|handle| handle.0.inner.c_type_name(type_id)).map_or(std::ptr::null(), CStr::as_ptr)
}

/// Swaps the user dictionaries. On failure the old ones stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_set_dictionaries(
    recognizer: *mut duanci_recognizer,
    dictionaries: *const *const duanci_dictionary,
    count: usize,
) -> duanci_status {
    // SAFETY: passed on from the caller.
    unsafe { call(recognizer, |recognizer| recognizer.set_dictionaries(&types::dictionaries(dictionaries, count)?)) }
}

/// The message of the handle's last failed call, or "". It lasts until another call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_message(recognizer: *const duanci_recognizer) -> *const c_char {
    // SAFETY: passed on from the caller.
    Handle::message(unsafe { pointer::shared(recognizer, "recognizer") }.map(|handle| &handle.0))
}

/// Frees a recognizer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn duanci_recognizer_free(recognizer: *mut duanci_recognizer) {
    // SAFETY: passed on from the caller.
    unsafe { pointer::free(recognizer) }
}
