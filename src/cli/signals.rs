//! Ends the process cleanly when it is told to. A signal that was ignored at the start, as under
//! `nohup` or in a background job, stays ignored.

use crate::output::exit_cleanly;
use anyhow::Result;
use signal_hook::{consts, flag};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

const INTERRUPTED: i32 = 130;
/// A flag is looked at, since Windows has no way to wait for a signal.
const INTERVAL: Duration = Duration::from_millis(10);

pub fn handle() -> Result<()> {
    // A file-size limit then shows as a failed write, like a full disk, instead of killing the process.
    #[cfg(unix)]
    flag::register(consts::SIGXFSZ, Arc::default())?;
    let is_told = Arc::new(AtomicBool::new(false));
    for signal in heeded_signals() {
        flag::register(signal, is_told.clone())?;
    }
    std::thread::spawn(move || {
        while !is_told.load(Ordering::Relaxed) {
            std::thread::sleep(INTERVAL);
        }
        exit_cleanly(INTERRUPTED)
    });
    Ok(())
}

/// Only Linux tells which are ignored without `unsafe`. Elsewhere all but Ctrl-C are left as they are.
fn heeded_signals() -> Vec<i32> {
    #[cfg(target_os = "linux")]
    if let Ok(status) = std::fs::read_to_string("/proc/self/status")
        && let Some(mask) = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))
        && let Ok(ignored) = u64::from_str_radix(mask.trim(), 16)
    {
        let signals = [consts::SIGINT, consts::SIGHUP, consts::SIGTERM];
        return signals.into_iter().filter(|signal| ignored >> (signal - 1) & 1 == 0).collect();
    }
    vec![consts::SIGINT]
}
