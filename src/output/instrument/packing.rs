//! Writes an input again with some files changed: an archive as an archive, and a folder as a folder.

use super::contents::Part;
use crate::input::jvm::{Container, split_name};
use anyhow::{Context, Result};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{Cursor, Write};
use std::path::Path;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, ZipWriter};

const MAX_RESOURCE_BYTES: u64 = 1 << 31;

#[derive(Default)]
pub struct Changes {
    /// By entry.
    pub replaced: BTreeMap<usize, Vec<u8>>,
    /// By path.
    pub added: BTreeMap<String, Vec<u8>>,
}

pub struct Packer<'a> {
    pub parts: &'a [Part],
    /// One for each part.
    pub changes: &'a [Changes],
}

/// The entries that sign an archive. A JVM would refuse its changed classes.
pub fn signatures(archive: &Container) -> Vec<usize> {
    let is_signature = |path: &str| {
        let path = path.to_ascii_uppercase();
        let (folder, name) = split_name(&path);
        let is_named_so =
            name.starts_with("SIG-") || [".SF", ".RSA", ".DSA", ".EC"].iter().any(|it| name.ends_with(it));
        folder == "META-INF/" && is_named_so && !archive.is_folder()
    };
    archive.entries(is_signature).map(|(entry, _)| entry).collect()
}

impl Packer<'_> {
    /// Entries keep their order and their times, and one that was not compressed stays so, as Spring Boot needs.
    pub fn archive(&self, part: usize) -> Result<Vec<u8>> {
        let (container, mut zip) = (&self.parts[part].container, ZipWriter::new(Cursor::new(Vec::new())));
        let (options, signatures) = (SimpleFileOptions::DEFAULT.compression_level(Some(6)), signatures(container));
        let mut write = |name: &str, options, bytes: &[u8]| {
            zip.start_file(name, options).with_context(|| format!("cannot copy {name} of {}", container.name))?;
            anyhow::Ok(zip.write_all(bytes)?)
        };
        for entry in (0..container.paths.len()).filter(|entry| !signatures.contains(entry)) {
            let original = container.zip_entry(entry).with_context(|| format!("{} is no archive", container.name))?;
            let time = DateTime::try_from_msdos(original.modified.0, original.modified.1).unwrap_or_default();
            let options = match original.is_compressed() {
                true => options,
                false => SimpleFileOptions::DEFAULT.compression_method(CompressionMethod::Stored),
            };
            let bytes = match self.changed(part, entry)? {
                Some(changed) => changed,
                None => container.read(entry, MAX_RESOURCE_BYTES)?.into(),
            };
            write(&original.name, options.last_modified_time(time), &bytes)?;
        }
        self.changes[part].added.iter().try_for_each(|(path, bytes)| write(path, options, bytes))?;
        Ok(zip.finish()?.into_inner())
    }

    /// Files keep their times, by which build tools and some languages decide what is out of date.
    pub fn folder(&self, part: usize, folder: &Path) -> Result<()> {
        let container = &self.parts[part].container;
        for (entry, path) in container.paths.iter().enumerate() {
            let (from, to) = (container.file_in_folder(entry).context("the input is no folder")?, folder.join(path));
            let changed = self.changed(part, entry)?;
            let copy = || {
                let (mut file, original) = (create(&to)?, from.metadata()?);
                match changed {
                    Some(bytes) => file.write_all(&bytes)?,
                    None => _ = std::io::copy(&mut File::open(from)?, &mut file)?,
                }
                file.set_modified(original.modified()?).and_then(|()| file.set_permissions(original.permissions()))
            };
            copy().with_context(|| format!("cannot copy {}", from.display()))?;
        }
        self.changes[part].added.iter().try_for_each(|(path, bytes)| write(&folder.join(path), bytes))
    }

    fn changed(&self, part: usize, entry: usize) -> Result<Option<Cow<'_, [u8]>>> {
        Ok(match self.parts[part].nested.get(&entry) {
            Some(&nested) => Some(self.archive(nested)?.into()),
            None => self.changes[part].replaced.get(&entry).map(Cow::from),
        })
    }
}

pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    create(path).and_then(|mut file| file.write_all(bytes)).with_context(|| format!("cannot write {}", path.display()))
}

fn create(path: &Path) -> std::io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| File::create(path))
}
