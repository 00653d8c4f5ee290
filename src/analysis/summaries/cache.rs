//! Keeps summaries between runs: one file for each library. It never changes a result.

use super::draft::NamedSummary;
use super::shelf::{Shelf, fingerprint};
use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// Past this, the files that were used longest ago go.
pub const MAX_BYTES: u64 = 128 << 20;
const EXTENSION: &str = ".summaries";

/// Two builds of one version may summarise differently. `build.rs` makes this from all their sources.
const BUILD: &str = env!("MUSTALIAS_SOURCES");

#[derive(Default, Serialize, Deserialize)]
pub struct Contents {
    /// Every class that a summary depends on, with its fingerprint.
    consulted: BTreeMap<String, u64>,
    /// `None` for a method that may run unknown code.
    pub summaries: BTreeMap<String, Option<NamedSummary>>,
}

pub struct Cache {
    pub folder: PathBuf,
}

pub struct CacheFile {
    pub path: PathBuf,
    pub bytes: u64,
    used: SystemTime,
}

impl Cache {
    /// `None` if the user has no home.
    pub fn of_user() -> Option<Cache> {
        let named = std::env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
        Some(Cache { folder: named.or_else(dirs::cache_dir)?.join("mustalias") })
    }

    pub(super) fn path(&self, shelf: &Shelf) -> PathBuf {
        self.folder.join(format!("{:016x}{EXTENSION}", fingerprint((BUILD, shelf.listing()))))
    }

    /// Its own files, those that a killed run left included. The one used last comes first.
    pub fn files(&self) -> Vec<CacheFile> {
        let describe = |entry: fs::DirEntry| {
            let is_own = entry.file_name().to_string_lossy().ends_with(EXTENSION);
            let metadata = entry.metadata().ok().filter(|it| it.is_file() && is_own)?;
            Some(CacheFile { path: entry.path(), bytes: metadata.len(), used: metadata.modified().ok()? })
        };
        let files = self.folder.read_dir().into_iter().flatten().flatten().filter_map(describe);
        files.sorted_by_key(|file| std::cmp::Reverse(file.used)).collect()
    }

    pub(super) fn read(path: &Path, shelf: &Shelf) -> Result<Contents> {
        let bytes = match fs::metadata(path) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(Contents::default());
            }
            found => {
                ensure!(found.is_ok_and(|it| it.is_file() && it.len() <= MAX_BYTES), "it is damaged");
                fs::read(path)?
            }
        };
        let (checksum, text) = bytes.split_first_chunk().context("it is damaged")?;
        ensure!(u64::from_le_bytes(*checksum) == fingerprint((path.file_name(), text)), "it is damaged");
        let contents: Contents = serde_json::from_slice(text).context("it is damaged")?;
        ensure!(shelf.is_as(&contents.consulted), "the library has changed");
        _ = fs::File::options().write(true).open(path).and_then(|file| file.set_modified(SystemTime::now()));
        Ok(contents)
    }

    /// The file is replaced in one step, so a reader finds the old one or the new.
    pub(super) fn write(&self, path: &Path, shelf: &Shelf, contents: &mut Contents) -> Result<()> {
        contents.consulted.extend(shelf.consulted());
        let text = serde_json::to_vec(contents)?;
        fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::Builder::new().suffix(EXTENSION).tempfile_in(&self.folder)?;
        file.write_all(&fingerprint((path.file_name(), &text[..])).to_le_bytes())?;
        file.write_all(&text)?;
        file.persist(path)?;
        let mut total = 0;
        for file in self.files() {
            total += file.bytes;
            if total > MAX_BYTES {
                _ = fs::remove_file(file.path);
            }
        }
        Ok(())
    }
}
