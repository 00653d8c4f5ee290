//! `mustalias cache`

use super::{console, summary};
use crate::analysis::summaries::{Cache, MAX_BYTES};
use anyhow::{Context, Result};

/// Show or clear the cache of --library code
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mustalias cache\n  mustalias cache --clear")]
pub struct CacheCommand {
    /// Remove its files. They are made again when they are needed
    #[arg(long)]
    clear: bool,
}

impl CacheCommand {
    pub fn run(self) -> Result<()> {
        let cache = Cache::of_user().context("there is no cache directory: set XDG_CACHE_HOME")?;
        for file in cache.files().into_iter().filter(|_| self.clear) {
            std::fs::remove_file(&file.path).with_context(|| format!("cannot remove {}", file.path.display()))?;
        }
        let files = cache.files();
        let (count, kib) =
            (summary::counted(files.len(), "file"), files.iter().map(|it| it.bytes).sum::<u64>().div_ceil(1024));
        console::print(&format!("{}: {count}, {kib} KiB of at most {} MiB\n", cache.folder.display(), MAX_BYTES >> 20))
    }
}
