//! The one error type.

use std::fmt;

/// Why something failed. Its text names the file, the line and the cause where there are any.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error(pub(super) anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}
