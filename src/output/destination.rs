//! Where a command's files go: into a directory or to standard output, plain or gzipped.

use super::format::Format;
use super::inputs::Inputs;
use super::staging::{Staged, commit};
use anyhow::Result;
use std::fmt;
use std::path::{Path, PathBuf};

/// A file of rows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Table {
    pub name: &'static str,
    pub columns: &'static [&'static str],
}

pub struct Destination {
    /// A directory for tables, a file for a page, or `-`.
    pub path: PathBuf,
    pub is_gzipped: bool,
    pub inputs: Inputs,
}

impl Destination {
    pub fn is_standard_output(&self) -> bool {
        self.path == Path::new("-")
    }

    /// The one file that the path names.
    pub fn file(&self) -> Result<Staged> {
        self.stage(&self.path)
    }

    /// A file in the directory that stays plain under `--gzip`.
    pub fn plain(&self, name: &str) -> Result<Staged> {
        self.inputs.ensure_writable(&self.path.join(name))?;
        Staged::create(&self.path.join(name))
    }

    /// A file in the directory, with its header row.
    pub fn table(&self, table: Table, format: Format, with_context: bool) -> Result<Staged> {
        let mut file = self.stage(&self.path.join(table.name))?;
        let context = if with_context { &["context"][..] } else { &[] };
        file.write(&format.header(&[table.columns, context].concat()))?;
        Ok(file)
    }

    /// Puts the files in place, and removes those of a command's tables that were not `written`.
    /// Without `--gzip` no `.gz` goes, since it may be the user's own copy. Returns the files' size.
    pub fn commit(&self, files: Vec<Staged>, written: &[Table], all: impl Iterator<Item = Table>) -> Result<u64> {
        let mut stale = Vec::new();
        for table in all.filter(|_| !self.is_standard_output()) {
            let plain = self.path.join(table.name);
            stale.extend((!written.contains(&table)).then(|| self.packed(&plain)));
            stale.extend(self.is_gzipped.then_some(plain));
        }
        stale.retain(|path| !self.inputs.may_include(path));
        let size = files.iter().map(Staged::size).sum();
        commit(files, &stale).map(|()| size)
    }

    fn stage(&self, path: &Path) -> Result<Staged> {
        let file = if self.is_standard_output() {
            Staged::standard_output()
        } else {
            self.inputs.ensure_writable(&self.packed(path))?;
            Staged::create(&self.packed(path))?
        };
        Ok(if self.is_gzipped { file.gzipped() } else { file })
    }

    fn packed(&self, path: &Path) -> PathBuf {
        let needs_extension = self.is_gzipped && path.extension().is_none_or(|it| it != "gz");
        if needs_extension { path.with_added_extension("gz") } else { path.to_owned() }
    }

    /// The name of `file`, for messages.
    pub fn file_name(&self) -> String {
        if self.is_standard_output() { self.to_string() } else { self.packed(&self.path).display().to_string() }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if self.is_standard_output() { "standard output".fmt(formatter) } else { self.path.display().fmt(formatter) }
    }
}
