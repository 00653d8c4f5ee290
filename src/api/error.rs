//! The one error type.

use crate::support::PastLimit;
use std::fmt;

/// Why something failed. Its text names the file, the line and the cause where there are any.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error(ErrorKind, anyhow::Error);

/// What a caller can do about an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file is missing, or the system cannot read it.
    Io,
    /// The input is damaged, or is no program.
    Input,
    /// An option is out of range, or names what the program does not have.
    Options,
    /// A question names no place or no variable, is ambiguous, or is about another program.
    Question,
    /// The work has outgrown a limit on time or memory.
    Limit,
}

impl Error {
    /// Its kind.
    pub fn kind(&self) -> ErrorKind {
        self.0
    }
}

impl ErrorKind {
    /// An error of this kind, unless its cause tells better.
    pub(super) fn of(self, error: anyhow::Error) -> Error {
        let is_of_system = |cause: &(dyn std::error::Error + 'static)| {
            cause.downcast_ref::<std::io::Error>().is_some_and(|it| it.raw_os_error().is_some())
        };
        match () {
            () if error.downcast_ref::<PastLimit>().is_some() => Error(ErrorKind::Limit, error),
            () if error.chain().any(is_of_system) => Error(ErrorKind::Io, error),
            () => Error(self, error),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:#}", self.1)
    }
}

impl std::error::Error for Error {}
