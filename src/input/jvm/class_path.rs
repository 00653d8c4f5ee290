//! Finds a library's class by its name, and reads only its header.

use super::container::{Container, Reading, has_extension};
use super::header::{self, Header};
use super::limit::MAX_CLASS_BYTES;
use super::versions;
use anyhow::{Context, Result};
use foldhash::HashMap;
use smallvec::SmallVec;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct ClassPath {
    containers: Vec<Container>,
    /// Containers and their entries in the order in which they are tried, by a hash of the file's name.
    candidates: HashMap<u64, SmallVec<[(u32, u32); 1]>>,
}

impl ClassPath {
    /// `release` picks among the versions in a multi-release jar.
    pub fn new(containers: Vec<Container>, release: u16) -> ClassPath {
        let mut class_path = ClassPath::default();
        for (number, container) in containers.iter().enumerate() {
            let mut files = versions::class_files(container, release);
            files.sort_by_key(|file| file.path.len());
            for versions::ClassFile { entry, path } in files {
                let key = class_path.key(without_extension(&path));
                class_path.candidates.entry(key).or_default().push((number as u32, entry as u32));
            }
        }
        ClassPath { containers, ..class_path }
    }

    fn key(&self, path: &str) -> u64 {
        std::hash::BuildHasher::hash_one(self.candidates.hasher(), path.rsplit('/').next())
    }

    /// The entries whose paths fit a class. An archive may have any folder around its classes.
    fn entries(&self, class: &str) -> impl Iterator<Item = (&Container, usize)> {
        let path = class.replace('.', "/");
        // A class file that is given alone has no path.
        let keys = [self.key(&path), self.key("")];
        let candidates = keys.into_iter().flat_map(|key| self.candidates.get(&key)).flatten();
        let candidates = candidates.map(|&(container, entry)| (&self.containers[container as usize], entry as usize));
        candidates.filter(move |(container, entry)| {
            let own = without_extension(&container.paths[*entry]);
            own.is_empty() || own.strip_suffix(&path).is_some_and(|folder| folder.is_empty() || folder.ends_with('/'))
        })
    }

    pub fn find(&self, class: &str) -> Result<Option<Header>> {
        Ok(self.find_with_bytes(class)?.map(|(header, _)| header))
    }

    pub fn find_with_bytes(&self, class: &str) -> Result<Option<(Header, Vec<u8>)>> {
        for (container, entry) in self.entries(class) {
            let bytes = container.read(entry, MAX_CLASS_BYTES)?;
            let header =
                header::parse(&bytes).and_then(|file| Header::of(&file)).with_context(|| container.place(entry))?;
            if header.name == class {
                return Ok(Some((header, bytes)));
            }
        }
        Ok(None)
    }

    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.containers.iter().filter_map(Container::flaws)
    }

    /// Of all its files, as their containers list them.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.containers.iter().flat_map(|container| &container.paths).map(String::as_str)
    }
}

fn without_extension(path: &str) -> &str {
    &path[..path.len() - ".class".len()]
}

/// Opens one element of a class path. Like the JVM, it goes on without one that does not exist.
pub fn open(element: &Path, notices: &mut Vec<String>) -> Result<Vec<Container>> {
    let is_wildcard = element.file_name().is_some_and(|name| name == "*");
    let path = if is_wildcard { element.with_file_name(".") } else { element.to_owned() };
    if !path.exists() {
        notices.push(format!("{} is on the class path but does not exist", element.display()));
        return Ok(Vec::new());
    }
    let paths = if is_wildcard { files_in(&path, ".jar")? } else { vec![path] };
    paths.iter().map(|path| Container::open(path, Reading::Sparse)).collect()
}

/// Sorted.
pub fn files_in(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let entries = entries.with_context(|| format!("cannot read the directory {}", folder.display()))?;
    let mut paths: Vec<PathBuf> = entries.iter().map(|entry| entry.path()).collect();
    paths.retain(|path| has_extension(&path.to_string_lossy(), extension) && path.exists());
    paths.sort();
    Ok(paths)
}
