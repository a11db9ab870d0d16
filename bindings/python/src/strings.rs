//! Between `str` and bytes. Making a `str` costs more than finding its word, so recent ones are kept and shared.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Mutex, MutexGuard};

use duanci::Token;
use duanci_core::error::memory;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::error::growing;

/// Lone surrogates pass through the library as bytes that are not UTF-8.
const CODEC: (&str, &str) = ("utf-8", "surrogatepass");

#[inline]
pub fn encode<'a>(text: &'a Bound<'_, PyString>) -> PyResult<Cow<'a, [u8]>> {
    match text.to_str() {
        Ok(text) => Ok(Cow::Borrowed(text.as_bytes())),
        Err(_) => {
            let bytes = text.py().get_type::<PyString>().call_method1("encode", (text, CODEC.0, CODEC.1))?;
            let bytes = bytes.cast::<PyBytes>()?.as_bytes();
            growing(|| Cow::Owned(memory::copied(bytes)))
        }
    }
}

pub fn decode<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    // SAFETY: the bytes and the name are valid throughout the call, which gives a new `str` or NULL with an error set.
    unsafe {
        let string =
            ffi::PyUnicode_DecodeUTF8(bytes.as_ptr().cast(), bytes.len() as ffi::Py_ssize_t, c"surrogatepass".as_ptr());
        Ok(Bound::from_owned_ptr_or_err(py, string)?.cast_into_unchecked())
    }
}

/// Whether a byte of encoded text is the first of a Python character.
#[inline]
pub fn starts_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

const SLOT_BITS: u32 = 16;
/// The last byte of a key is the word's length.
const LONGEST_KEPT: usize = 15;
const FETCHED: usize = 128;

#[derive(Default)]
struct Slot {
    key: [u64; 2],
    string: Option<Py<PyString>>,
}

static SLOTS: Mutex<Vec<Slot>> = Mutex::new(Vec::new());

/// The shared strings, or none if they are in use. Nobody waits for them, so neither a finalizer that
/// cuts text nor a `fork` can hang.
pub struct Strings<'py> {
    pub py: Python<'py>,
    slots: Option<MutexGuard<'static, Vec<Slot>>>,
}

impl<'py> Strings<'py> {
    #[inline]
    pub fn borrow(py: Python<'py>) -> Self {
        let mut slots = SLOTS.try_lock().ok();
        if let Some(empty) = slots.as_mut().filter(|slots| slots.is_empty()) {
            match memory::reserve(&mut **empty, 1 << SLOT_BITS) {
                Ok(()) => empty.resize_with(1 << SLOT_BITS, Slot::default),
                Err(_) => slots = None,
            }
        }
        Self { py, slots }
    }

    /// [`Self::get`] for one of `tokens`, which are taken in order. Most of its time is spent waiting
    /// for a slot and then for its string, so a run of both is fetched ahead.
    #[inline(always)]
    pub fn of_token(&mut self, text: &[u8], tokens: &[Token], index: usize) -> PyResult<Bound<'py, PyString>> {
        if index.is_multiple_of(FETCHED) {
            self.fetch(text, &tokens[index..tokens.len().min(index + FETCHED)]);
        }
        self.get(text, tokens[index].range())
    }

    #[inline(never)]
    fn fetch(&self, text: &[u8], tokens: &[Token]) {
        let (Some(slots), mut places) = (&self.slots, [0; FETCHED]) else { return };
        for (place, token) in places.iter_mut().zip(tokens) {
            *place = place_of(key(text, token.range())) as u32;
            prefetch(&slots[*place as usize]);
        }
        for &place in &places[..tokens.len()] {
            prefetch(slots[place as usize].string.as_ref().map_or(std::ptr::null(), |string| string.as_ptr()));
        }
    }

    #[inline(always)]
    pub fn get(&mut self, text: &[u8], word: Range<usize>) -> PyResult<Bound<'py, PyString>> {
        let Some(slots) = self.slots.as_mut().filter(|_| word.len() <= LONGEST_KEPT) else {
            return decode(self.py, &text[word]);
        };
        let key = key(text, word.clone());
        let slot = &mut slots[place_of(key)];
        match &slot.string {
            Some(string) if (slot.key[0] ^ key[0]) | (slot.key[1] ^ key[1]) == 0 => Ok(string.bind(self.py).clone()),
            _ => slot.replace(self.py, key, &text[word]),
        }
    }
}

impl Slot {
    #[inline(never)]
    fn replace<'py>(&mut self, py: Python<'py>, key: [u64; 2], word: &[u8]) -> PyResult<Bound<'py, PyString>> {
        let string = decode(py, word)?;
        self.key = key;
        if let Some(old) = self.string.replace(string.clone().unbind()) {
            old.drop_ref(py);
        }
        Ok(string)
    }
}

#[inline(always)]
fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it never faults, whatever the address.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    }
}

#[inline(always)]
fn place_of(key: [u64; 2]) -> usize {
    ((key[0] ^ key[1].rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - SLOT_BITS)) as usize
}

#[inline(always)]
fn key(text: &[u8], word: Range<usize>) -> [u64; 2] {
    const MASKS: [u128; 16] = {
        let (mut masks, mut length) = ([0; 16], 0);
        while length < 16 {
            masks[length] = (1 << (8 * length)) - 1;
            length += 1;
        }
        masks
    };
    let bytes = match text[word.start..].first_chunk() {
        Some(&bytes) => u128::from_le_bytes(bytes),
        None => last_bytes(text, word.start),
    };
    let key = bytes & MASKS[word.len() & 15];
    [key as u64, (key >> 64) as u64 | (word.len() as u64) << 56]
}

/// The bytes from `start`, of which there are 1 to 15.
#[inline(always)]
fn last_bytes(text: &[u8], start: usize) -> u128 {
    match text.last_chunk() {
        Some(&bytes) => u128::from_le_bytes(bytes).unbounded_shr(8 * (start + 16 - text.len()) as u32),
        None => text[start..].iter().rev().fold(0, |bytes, &byte| bytes << 8 | u128::from(byte)),
    }
}
