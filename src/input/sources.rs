//! Source files, for showing them. No analysis reads them.

use super::jvm::{Container, Reading, is_archive};
use anyhow::{Result, bail};
use foldhash::HashMap;
use std::path::PathBuf;

const MAX_SOURCE_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub struct Sources {
    containers: Vec<Container>,
    /// Each file's container and entry, by its name without folders.
    entries: HashMap<String, Vec<(usize, usize)>>,
}

impl Sources {
    /// Each path is a folder or an archive.
    pub fn open(paths: &[PathBuf]) -> Result<Sources> {
        let mut sources = Sources::default();
        for (number, path) in paths.iter().enumerate() {
            if path.is_file() && !is_archive(&path.to_string_lossy()) {
                bail!("--source {}: give the folder or the archive that holds the source files", path.display());
            }
            let container = Container::open(path, Reading::Whole)?;
            for (entry, path) in container.entries(|_| true) {
                sources.entries.entry(file_name(path).to_owned()).or_default().push((number, entry));
            }
            sources.containers.push(container);
        }
        Ok(sources)
    }

    pub fn is_empty(&self) -> bool {
        self.containers.is_empty()
    }

    /// The text of `a/b/C.java`. A folder may lie above its package's folders, or among them.
    pub fn text(&self, file: &str) -> Result<Option<String>> {
        let ends_with =
            |path: &str, end: &str| path.strip_suffix(end).is_some_and(|rest| rest.is_empty() || rest.ends_with('/'));
        let fit = |&(container, entry): &(usize, usize)| {
            let Container { name, paths, .. } = &self.containers[container];
            let whole = std::path::absolute(name).ok()?.join(&paths[entry]).to_string_lossy().replace('\\', "/");
            ends_with(&whole, file).then_some((container, paths[entry].len(), &paths[entry], entry))
        };
        let candidates = self.entries.get(file_name(file)).into_iter().flatten();
        let Some((container, .., entry)) = candidates.filter_map(fit).min() else { return Ok(None) };
        Ok(Some(decoded(&self.containers[container].read(entry, MAX_SOURCE_BYTES)?)))
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// By its byte order mark, else as UTF-8, else as Windows-1252, in which any bytes keep their lines.
fn decoded(bytes: &[u8]) -> String {
    let fallback = if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    fallback.decode(bytes).0.into_owned()
}
