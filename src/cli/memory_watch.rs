//! Holds every stage of a run to `--memory-limit`, by looking at the process from another thread.

use super::console;
use crate::options::{May, Options};
use crate::output::exit_cleanly;
use crate::support::memory::{self, Stage};
use anyhow::{Result, anyhow};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(10);

#[derive(Clone)]
pub struct MemoryWatch {
    may: May,
    limit_mib: usize,
    /// The system's own limit is below the one that was asked for.
    is_lowered: bool,
    stage: Arc<Mutex<Stage>>,
}

impl MemoryWatch {
    pub fn start(options: &Options) -> MemoryWatch {
        let limit_mib = system_limits().into_iter().flatten().fold(options.memory_limit, |a, b| a.min(b >> 20));
        let stage = Arc::new(Mutex::new(Stage::Loading));
        let watch = MemoryWatch { may: options.may, limit_mib, is_lowered: limit_mib < options.memory_limit, stage };
        let watcher = watch.clone();
        std::thread::spawn(move || {
            loop {
                std::thread::sleep(INTERVAL);
                if let Err(error) = watcher.check() {
                    console::error(&error);
                    exit_cleanly(console::failure().into());
                }
            }
        });
        watch
    }

    pub fn enter(&self, stage: Stage) -> Result<()> {
        self.check()?;
        *self.stage.lock().unwrap_or_else(PoisonError::into_inner) = stage;
        Ok(())
    }

    fn check(&self) -> Result<()> {
        if memory::is_within(self.limit_mib) {
            return Ok(());
        }
        let stage = *self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        let system = if self.is_lowered { " and the system's own limit (ulimit -v, or the container's)" } else { "" };
        Err(anyhow!("{}{system}", memory::outgrown(self.may, self.limit_mib, stage)))
    }
}

/// The resident sizes at which the system would soon end the process without a word.
fn system_limits() -> [Option<usize>; 2] {
    // Address space is reserved in large pieces, well ahead of its use.
    #[cfg(unix)]
    let address_space =
        rustix::process::getrlimit(rustix::process::Resource::As).current.map(|bytes| bytes as usize / 2);
    #[cfg(not(unix))]
    let address_space = None;
    let container =
        std::fs::read_to_string("/sys/fs/cgroup/memory.max").ok().and_then(|it| it.trim().parse::<usize>().ok());
    [address_space, container.map(|bytes| bytes / 10 * 9)]
}
