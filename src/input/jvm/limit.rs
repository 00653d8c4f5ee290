//! Bounds on what an entry may unpack to.

use anyhow::{Result, ensure};
use std::fmt;

pub const MAX_CLASS_BYTES: u64 = 16 << 20;

/// An input is past a stated limit. Unlike damage to one entry, that stops the run.
#[derive(Debug)]
pub struct PastLimit(pub String);

impl fmt::Display for PastLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for PastLimit {}

pub fn check_size(size: u64, limit: u64) -> Result<()> {
    ensure!(size <= limit, PastLimit(format!("it unpacks to more than the limit of {} MiB", limit >> 20)));
    Ok(())
}

/// A damaged entry is only noted, but one past a limit stops the run.
pub fn unless_damaged<T>(read: Result<T>, damaged: &mut Vec<String>) -> Result<Option<T>> {
    match read {
        Err(error) if !error.is::<PastLimit>() => {
            damaged.push(format!("{error:#}"));
            Ok(None)
        }
        read => read.map(Some),
    }
}
