//! Reads the record of one run, which the runtime's `Recorder.java` writes.

use super::manifest::Manifest;
use super::target::Target;
use anyhow::{Context, Result, bail, ensure};
use serde::Deserialize;
use std::path::{Path, PathBuf};

const MAGIC: &str = "mustalias-record ";
const VERSION: &str = "1";
/// The length that a run states when it has failed to write.
const INCOMPLETE: u64 = 999_999_999_999;

/// The numbers are positions in the manifest.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Event {
    Held(usize),
    /// With the classes of both sides, unless they were null.
    Refuted(usize, Option<String>, Option<String>),
    Reached(usize, Target),
    Unanalyzed(usize),
}

/// Sorted.
pub fn records_in(directory: &Path) -> Result<Vec<PathBuf>> {
    let entries = directory.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.with_context(|| format!("cannot read the directory {}", directory.display()))?;
    let mut paths = Vec::from_iter(entries.iter().map(|entry| entry.path()));
    paths.retain(|path| path.extension().is_some_and(|it| it == "record"));
    paths.sort();
    Ok(paths)
}

/// The events before any damage are still taken, since a refutation among them counts.
pub fn read(path: &Path, manifest: &Manifest, mut take: impl FnMut(Event)) -> Result<()> {
    // Opening a pipe would wait for ever.
    ensure!(path.is_file(), "it is not a regular file");
    let bytes = std::fs::read(path)?;
    // A JVM that is killed, or still runs, may leave half a line past the length that it has stated.
    let mut lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| line.ends_with(b"\n"));
    let stated = match lines.next() {
        Some(header) => stated_length(&String::from_utf8_lossy(header), manifest)?,
        None if MAGIC.bytes().zip(&bytes).all(|(a, &b)| a == b) => bail!("it is cut off in its first line"),
        None => bail!("it is no record of a run"),
    };
    for (number, line) in (2..).zip(lines).filter(|(_, line)| !line.trim_ascii().is_empty()) {
        take(event(line, manifest).with_context(|| format!("it is damaged in line {number}"))?);
    }
    let whole = bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1) as u64;
    ensure!(stated != INCOMPLETE, "it is cut off, since its run could not write any more");
    ensure!(whole >= stated, "it is cut off: it has {whole} of its {stated} bytes in whole lines");
    Ok(())
}

fn stated_length(header: &str, manifest: &Manifest) -> Result<u64> {
    let words = header
        .strip_prefix(MAGIC)
        .with_context(|| format!("it is no record of a run: it does not start with `{MAGIC}`"))?;
    match words.split_ascii_whitespace().collect::<Vec<_>>()[..] {
        [version, ..] if version != VERSION => {
            bail!("it is a record of version {version}, and this mustalias reads version {VERSION}")
        }
        [_, copy, _] if copy != manifest.copy => bail!(
            "it is the record of another copy ({copy}) than that of {} ({}). Remove it, or give each copy its own directory",
            Manifest::FILE,
            manifest.copy
        ),
        [_, _, length] if let Ok(length) = length.parse() => Ok(length),
        _ => bail!("it is damaged in line 1"),
    }
}

fn event(line: &[u8], manifest: &Manifest) -> Result<Event> {
    let event = serde_json::from_slice(line).ok().context("that is no event")?;
    let (what, number, count) = match event {
        Event::Held(claim) | Event::Refuted(claim, ..) => ("claim", claim, manifest.claims.len()),
        Event::Reached(call, _) => ("call", call, manifest.calls.len()),
        Event::Unanalyzed(class) => ("class", class, manifest.unanalyzed.len()),
    };
    ensure!(number < count, "the copy has no {what} {number}");
    Ok(event)
}
