//! Output files appear whole or not at all: they are written under a temporary name, and renamed
//! one after the other once all are complete.

use super::terminal::printable;
use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::fs::{self, File};
use std::io::{ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::{NamedTempFile, TempDir};

const PREFIX: &str = ".mustalias-";
const SUFFIX: &str = ".tmp";

/// The temporary files so far. Holding the lock keeps an interrupt from coming between two steps.
fn staged_paths() -> MutexGuard<'static, Vec<PathBuf>> {
    static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the process without leaving a temporary file behind, or half of a set of results.
pub fn exit_cleanly(status: i32) -> ! {
    let paths = staged_paths();
    paths.iter().for_each(|path| _ = fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)));
    std::process::exit(status)
}

/// Whoever was reading standard output has seen enough.
#[derive(Debug)]
pub struct ClosedPipe;

impl std::fmt::Display for ClosedPipe {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("standard output is closed")
    }
}

pub fn write_to_standard_output(bytes: &[u8]) -> Result<()> {
    let mut output = std::io::stdout().lock();
    // A pipe gets the same bytes as a file.
    let shown = output.is_terminal().then(|| printable(&String::from_utf8_lossy(bytes), &['\n', '\t']));
    let bytes = shown.as_ref().map_or(bytes, String::as_bytes);
    match output.write_all(bytes).and_then(|()| output.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Err(anyhow::Error::msg(ClosedPipe)),
        written => written.context("cannot write to standard output"),
    }
}

/// A file on its way to its destination. Dropping it removes it.
pub struct Staged {
    /// With its destination. `None` for standard output, which gets its bytes at once.
    file: Option<(NamedTempFile, PathBuf)>,
    gzip: Option<GzEncoder<Vec<u8>>>,
    size: u64,
}

impl Staged {
    pub fn create(destination: &Path) -> Result<Staged> {
        let directory = directory_of(destination);
        let failed = || format!("cannot write {}", destination.display());
        fs::create_dir_all(directory)
            .with_context(|| format!("cannot create the directory {}", directory.display()))?;
        // Renaming over a device such as /dev/stdout would replace the device.
        ensure!(destination.metadata().map_or(true, |found| found.is_file()), "{}: it is not a regular file", failed());
        let mut paths = staged_paths();
        let file =
            tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).make_in(directory, |path| File::create_new(path));
        let file = file.with_context(failed)?;
        // The lock tells other runs that this file is not abandoned. Not every file system has locks.
        _ = file.as_file().try_lock();
        paths.push(file.path().to_owned());
        Ok(Staged { file: Some((file, destination.to_owned())), ..Staged::standard_output() })
    }

    pub fn standard_output() -> Staged {
        Staged { file: None, gzip: None, size: 0 }
    }

    pub fn gzipped(self) -> Staged {
        // Rows repeat so much that a low level loses little.
        Staged { gzip: Some(GzEncoder::new(Vec::new(), Compression::new(2))), ..self }
    }

    /// The bytes that have gone out so far.
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let Some(gzip) = &mut self.gzip else { return self.send(bytes) };
        gzip.write_all(bytes)?;
        let packed = std::mem::take(gzip.get_mut());
        self.send(&packed)
    }

    fn send(&mut self, bytes: &[u8]) -> Result<()> {
        self.size += bytes.len() as u64;
        let Some((file, destination)) = &mut self.file else { return write_to_standard_output(bytes) };
        file.as_file_mut().write_all(bytes).with_context(|| format!("cannot write {}", destination.display()))
    }

    fn finish(mut self) -> Result<Option<(NamedTempFile, PathBuf)>> {
        if let Some(gzip) = self.gzip.take() {
            self.send(&gzip.finish()?)?;
        }
        Ok(self.file)
    }
}

/// A folder on its way to its destination. Dropping it removes it.
pub struct StagedFolder {
    /// It holds the new folder, and in the end the one that is replaced.
    holder: TempDir,
    destination: PathBuf,
}

impl StagedFolder {
    pub fn create(destination: &Path) -> Result<StagedFolder> {
        let (directory, mut paths) = (directory_of(destination), staged_paths());
        let holder = fs::create_dir_all(directory)
            .and_then(|()| tempfile::Builder::new().prefix(PREFIX).suffix(SUFFIX).tempdir_in(directory))
            .with_context(|| format!("cannot write {}", destination.display()))?;
        paths.push(holder.path().to_owned());
        Ok(StagedFolder { holder, destination: destination.to_owned() })
    }

    /// It does not exist until something is written into it.
    pub fn path(&self) -> PathBuf {
        self.holder.path().join("new")
    }

    /// Whatever is at the destination is removed.
    pub fn commit(self) -> Result<()> {
        let (_uninterrupted, old) = (staged_paths(), self.holder.path().join("old"));
        let failed = || format!("cannot write {}", self.destination.display());
        if self.destination.exists() {
            fs::rename(&self.destination, &old).with_context(failed)?;
        }
        let restore = |_: &_| _ = fs::rename(&old, &self.destination);
        fs::rename(self.path(), &self.destination).inspect_err(restore).with_context(failed)
    }
}

/// Puts the files in place, and removes the `stale` results of an earlier run.
pub fn commit(files: Vec<Staged>, stale: &[PathBuf]) -> Result<()> {
    let files = files.into_iter().filter_map(|file| file.finish().transpose()).collect::<Result<Vec<_>>>()?;
    let _uninterrupted = staged_paths();
    let directory = files.first().map(|(_, destination)| directory_of(destination).to_owned());
    // Windows cannot replace a file that a program has open, so find that out before any is replaced.
    for (_, destination) in files.iter().filter(|(_, destination)| cfg!(windows) && destination.exists()) {
        File::options()
            .append(true)
            .open(destination)
            .with_context(|| format!("cannot write {}", destination.display()))?;
    }
    for (done, (file, destination)) in files.into_iter().enumerate() {
        let mixed = if done == 0 { "" } else { ", so the directory now has results of two runs" };
        file.persist(&destination)
            .map_err(|failed| failed.error)
            .with_context(|| format!("cannot write {}{mixed}", destination.display()))?;
    }
    for path in stale.iter().filter(|path| !path.is_dir()) {
        match fs::remove_file(path) {
            Err(error) if error.kind() != ErrorKind::NotFound => {
                return Err(error).with_context(|| format!("cannot remove the earlier result {}", path.display()));
            }
            _ => {}
        }
    }
    directory.iter().for_each(|directory| remove_abandoned(directory));
    Ok(())
}

/// A run that was killed outright could not remove its temporary files.
fn remove_abandoned(directory: &Path) {
    for entry in directory.read_dir().into_iter().flatten().flatten() {
        let is_temporary =
            entry.file_name().to_str().is_some_and(|name| name.starts_with(PREFIX) && name.ends_with(SUFFIX));
        if is_temporary
            && entry.metadata().is_ok_and(|it| it.is_file() && it.len() > 0)
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            _ = fs::remove_file(entry.path());
        }
    }
}

fn directory_of(file: &Path) -> &Path {
    file.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
