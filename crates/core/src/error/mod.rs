//! The one error type, warnings, and allocation that fails with an error.

pub mod memory;
mod warnings;

use std::borrow::Cow;
use std::path::Path;

pub use warnings::{Faults, Warnings, quoted};

/// What went wrong, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is out of range.
    Argument,
    /// A file could not be read or written.
    Io,
    /// A model or compiled dictionary is damaged, or is not one.
    Damaged,
    /// The model, the build or the processor lacks what was asked for.
    Unsupported,
    /// The input is beyond a stated limit.
    TooLarge,
    /// A line of a dictionary or corpus cannot be read.
    Syntax,
    /// A file's encoding cannot be told.
    Encoding,
    /// No segmentation meets a request.
    Impossible,
    /// The solver ran out of time.
    TimeLimit,
    /// Memory ran out. The handle is still usable.
    Memory,
}

/// An error, with a message that names the file and the cause.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    os_error: Option<i32>,
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The system's number for the cause, where a file could not be read or written.
    pub fn raw_os_error(&self) -> Option<i32> {
        self.os_error
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: Cow::Owned(message.into()), os_error: None }
    }

    /// Making it allocates nothing.
    #[doc(hidden)]
    pub fn no_memory() -> Self {
        Self { kind: ErrorKind::Memory, message: Cow::Borrowed("out of memory"), os_error: None }
    }

    #[doc(hidden)]
    pub fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    #[doc(hidden)]
    pub fn damaged(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Damaged, message)
    }

    #[doc(hidden)]
    pub fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    #[doc(hidden)]
    pub fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    #[doc(hidden)]
    pub fn syntax(line: usize, cause: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Syntax, format!("line {line}: {cause}"))
    }

    #[doc(hidden)]
    pub fn io(path: &Path, error: &std::io::Error) -> Self {
        if error.kind() == std::io::ErrorKind::OutOfMemory {
            return Self::no_memory();
        }
        Self { os_error: error.raw_os_error(), ..Self::new(ErrorKind::Io, error.to_string()) }.in_file(path)
    }

    #[doc(hidden)]
    pub fn in_file(self, path: &Path) -> Self {
        if self.kind == ErrorKind::Memory {
            return self;
        }
        Self { message: format!("{}: {}", path.display(), self.message).into(), ..self }
    }
}
