//! The library's errors as Python's own exceptions.

use duanci::ErrorKind;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T> OrRaise<T> for duanci::Result<T> {
    #[inline]
    fn or_raise(self) -> PyResult<T> {
        self.map_err(exception)
    }
}

#[cold]
fn exception(error: duanci::Error) -> PyErr {
    if error.kind() == ErrorKind::Memory {
        // With no argument, making it allocates nothing.
        return PyMemoryError::new_err(());
    }
    let message = error.to_string();
    match (error.kind(), error.raw_os_error()) {
        // Given the number, Python picks the subclass, such as `FileNotFoundError`.
        (ErrorKind::Io, Some(number)) => PyOSError::new_err((number, message)),
        (ErrorKind::Io, None) => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Runs work that grows vectors by [`Grow`](duanci_core::error::memory::Grow).
#[inline]
pub fn growing<T>(work: impl FnOnce() -> T) -> PyResult<T> {
    duanci_core::error::memory::guarded(|| Ok(work())).or_raise()
}

/// The one of `choices` that the argument `what` names.
pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|choice| choice.0).collect();
        PyValueError::new_err(format!("there is no {what} '{name}'; there are {}", names.join(", ")))
    })
}
