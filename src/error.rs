//! The one error type.

use std::path::Path;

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
}

/// An error, with a message that names the file and the cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    pub(crate) fn damaged(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Damaged, message)
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Unsupported, message)
    }

    pub(crate) fn too_large(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    pub(crate) fn syntax(line: usize, cause: impl std::fmt::Display) -> Self {
        Self::new(ErrorKind::Syntax, format!("line {line}: {cause}"))
    }

    pub(crate) fn io(path: &Path, error: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string()).in_file(path)
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self::new(self.kind, format!("{}: {}", path.display(), self.message))
    }
}
