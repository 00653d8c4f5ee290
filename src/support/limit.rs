//! The error of a stated limit.

use std::fmt;

/// The input or the work is past a stated limit. That stops the run, unlike damage to one entry.
#[derive(Debug)]
pub struct PastLimit(pub String);

impl fmt::Display for PastLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for PastLimit {}
