//! Bounds on what an entry may unpack to.

pub use crate::support::PastLimit;
use anyhow::{Result, ensure};

pub const MAX_CLASS_BYTES: u64 = 16 << 20;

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
