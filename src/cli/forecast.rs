//! Says that results will be large before they are written, and refuses them if the disk has no room.

use super::console;
use crate::output::Destination;
use anyhow::{Result, ensure};
use itertools::Itertools;
use std::path::Path;

pub const LARGE: u64 = 1_000_000_000;

/// `sizes` are those of some files in bytes, before any packing. Returns whether it has said something.
pub fn announce(destination: &Destination, sizes: &[(&str, u64)], advice: &str) -> Result<bool> {
    let total = sizes.iter().map(|&(_, size)| size).fold(0, u64::saturating_add);
    if total < LARGE {
        return Ok(false);
    }
    let each = sizes
        .iter()
        .filter(|it| it.1 > 0)
        .map(|&(file, size)| format!("{file} will take about {}", in_words(size)))
        .join(", and ");
    let is_stored_plainly = !destination.is_standard_output() && !destination.is_gzipped;
    if let Some(room) = room(&destination.path).filter(|_| is_stored_plainly) {
        ensure!(total <= room, "{each}, but the disk of {destination} has {} left. {advice}", in_words(room));
    }
    console::warn(&format!("{each}{}. {advice}", if destination.is_gzipped { ", before packing" } else { "" }));
    Ok(true)
}

fn in_words(bytes: u64) -> String {
    if bytes < LARGE { format!("{} MB", bytes.div_ceil(1_000_000)) } else { format!("{:.1} GB", bytes as f64 / 1e9) }
}

#[cfg(unix)]
fn room(directory: &Path) -> Option<u64> {
    let disk = std::path::absolute(directory).ok()?.ancestors().find_map(|it| rustix::fs::statvfs(it).ok())?;
    Some(disk.f_bavail.saturating_mul(disk.f_frsize))
}

#[cfg(not(unix))]
fn room(_: &Path) -> Option<u64> {
    None
}
