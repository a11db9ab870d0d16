//! Making Python objects so that running out of memory raises `MemoryError`. PyO3's own conversions panic then, and a
//! panic needs memory too.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};

pub type Object<'py> = Bound<'py, PyAny>;

#[inline(always)]
pub fn integer(py: Python<'_>, value: usize) -> PyResult<Object<'_>> {
    // SAFETY: `py` shows that this thread is attached, and the call gives a new reference or NULL with an error set.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromSize_t(value)) }
}

pub fn float(py: Python<'_>, value: f64) -> PyResult<Object<'_>> {
    // SAFETY: as in `integer`.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyFloat_FromDouble(value)) }
}

/// `None` stays `None`.
pub fn string<'py>(py: Python<'py>, text: Option<&str>) -> PyResult<Object<'py>> {
    text.map_or(Ok(py.None().into_bound(py)), |text| PyString::from_bytes(py, text.as_bytes()).map(Bound::into_any))
}

#[inline(always)]
pub fn tuple<'py, const N: usize>(py: Python<'py>, items: [Object<'py>; N]) -> PyResult<Object<'py>> {
    // SAFETY: as in `integer`. The tuple is new and has a place for each item, whose reference it takes over.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(N as ffi::Py_ssize_t))?;
        for (place, item) in (0..).zip(items) {
            ffi::PyTuple_SetItem(tuple.as_ptr(), place, item.into_ptr());
        }
        Ok(tuple)
    }
}

/// A list of `length` items, which are made in order.
#[inline(always)]
pub fn list<'py>(
    py: Python<'py>,
    length: usize,
    mut item: impl FnMut(usize) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    // SAFETY: as in `tuple`. A list that is left with empty places is dropped unseen, which Python allows.
    unsafe {
        let list = Bound::from_owned_ptr_or_err(py, ffi::PyList_New(length as ffi::Py_ssize_t))?;
        for place in 0..length {
            ffi::PyList_SetItem(list.as_ptr(), place as ffi::Py_ssize_t, item(place)?.into_ptr());
        }
        Ok(list.cast_into_unchecked())
    }
}

/// A list of one object for each of `items`.
#[inline(always)]
pub fn list_of<'py, T>(
    py: Python<'py>,
    items: &[T],
    mut describe: impl FnMut(&T) -> PyResult<Object<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    list(py, items.len(), |place| describe(&items[place]))
}
