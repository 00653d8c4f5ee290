//! Whatever holds class files: a folder, an archive, a JDK's image, or one such file itself.

use super::folder::{self, Listing, Skipped};
use super::header;
use super::image::{self, Image};
use super::limit::{MAX_CLASS_BYTES, PastLimit, check_size};
use super::manifest::{self, Manifest};
use super::zip::{Bytes, Entry, Zip};
use anyhow::{Context, Result, bail};
use std::fs::{self, File};
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

/// A larger archive stays on disk.
const MAX_BYTES_IN_MEMORY: u64 = 256 << 20;
const MAX_NESTED_BYTES: u64 = 1 << 30;
/// Archives within archives. An ear holds a war, which holds jars.
const MAX_NESTING: usize = 3;
/// Where a war and a Spring Boot jar keep the application.
pub const OWN_FOLDERS: [&str; 2] = ["WEB-INF/classes/", "BOOT-INF/classes/"];
const ARCHIVES: [&str; 6] = [".jar", ".zip", ".war", ".ear", ".jmod", ".aar"];
const SOURCES: [&str; 11] =
    [".java", ".kt", ".kts", ".scala", ".sc", ".groovy", ".gvy", ".clj", ".cljc", ".aj", ".xtend"];

#[derive(Clone, Copy)]
pub enum Reading {
    /// All of it, from several threads.
    Whole,
    /// A few entries.
    Sparse,
}

enum Store {
    Folder(Vec<PathBuf>),
    ClassFile(PathBuf),
    ClassInMemory(Vec<u8>),
    Zip(Zip),
    Image(Image),
}

pub struct Container {
    /// For messages.
    pub name: String,
    /// With `/` between their parts. An entry is known by its position here.
    pub paths: Vec<String>,
    pub is_of_jdk: bool,
    /// Unless it is a folder, or lies in an archive.
    pub file: Option<PathBuf>,
    nesting: usize,
    store: Store,
}

pub fn has_extension(path: &str, extension: &str) -> bool {
    path.as_bytes()[path.len().saturating_sub(extension.len())..].eq_ignore_ascii_case(extension.as_bytes())
}

/// An entry's folders, with their last slash, and its own name.
pub fn split_name(path: &str) -> (&str, &str) {
    path.split_at(path.rfind('/').map_or(0, |slash| slash + 1))
}

pub fn is_archive(path: &str) -> bool {
    ARCHIVES.iter().any(|extension| has_extension(path, extension))
}

/// In a language of the JVM.
pub fn is_source_file(path: &str) -> bool {
    SOURCES.iter().any(|extension| has_extension(path, extension))
}

impl Container {
    pub fn open(path: &Path, reading: Reading) -> Result<Container> {
        let name = path.display().to_string();
        let unreadable = || format!("cannot read {name}");
        let metadata = path.metadata().with_context(unreadable)?;
        if metadata.is_dir() {
            return Container::folder(path);
        }
        // Opening a pipe would wait for ever.
        anyhow::ensure!(metadata.is_file(), "{name} is not a regular file");
        let mut file = File::open(path).with_context(unreadable)?;
        let mut magic = Vec::new();
        file.by_ref().take(4).read_to_end(&mut magic).and_then(|_| file.rewind()).with_context(unreadable)?;
        let (paths, store) = if magic == header::MAGIC || has_extension(&name, ".class") {
            (vec![".class".to_owned()], Store::ClassFile(path.to_owned()))
        } else if magic == image::MAGIC {
            let (image, paths) = Image::open(file).with_context(|| format!("{name} is a damaged image of a JDK"))?;
            (paths, Store::Image(image))
        } else {
            let bytes = match reading {
                Reading::Whole if metadata.len() <= MAX_BYTES_IN_MEMORY => {
                    Bytes::Memory(fs::read(path).with_context(unreadable)?)
                }
                _ => Bytes::File(path.to_owned()),
            };
            listed(bytes).map_err(|error| not_an_archive(&name, &magic, error))?
        };
        let is_of_jdk = magic == image::MAGIC || has_extension(&name, ".jmod");
        Ok(Container { name, paths, is_of_jdk, file: Some(path.to_owned()), nesting: 0, store })
    }

    /// `bytes` are a class file or an archive.
    pub fn in_memory(name: String, bytes: Vec<u8>) -> Result<Container> {
        let (paths, store) = match bytes.starts_with(&header::MAGIC) {
            true => (vec![".class".to_owned()], Store::ClassInMemory(bytes)),
            false => listed(Bytes::Memory(bytes)).with_context(|| format!("{name} is no class file and no archive"))?,
        };
        Ok(Container { name, paths, is_of_jdk: false, file: None, nesting: 0, store })
    }

    fn folder(root: &Path) -> Result<Container> {
        let Listing { files, skipped } = folder::list(root, |_| true)?;
        // A link in a loop hides no class, but a folder that cannot be read may.
        if let Some((path, cause)) = skipped.iter().find(|(_, cause)| matches!(cause, Skipped::Unreadable(_))) {
            bail!("cannot read the directory {}: {cause}", path.display());
        }
        Ok(Container::of_files(root, files))
    }

    /// `files` are as `folder::list` gives them.
    pub fn of_files(root: &Path, files: Vec<(String, PathBuf)>) -> Container {
        let (name, (paths, files)) = (root.display().to_string(), files.into_iter().unzip());
        Container { name, paths, is_of_jdk: false, file: None, nesting: 0, store: Store::Folder(files) }
    }

    /// Opens an entry that is an archive.
    pub fn nested(&self, entry: usize, reading: Reading) -> Result<Container> {
        if let Store::Folder(files) = &self.store {
            return Container::open(&files[entry], reading);
        }
        let name = self.place(entry);
        if self.nesting == MAX_NESTING {
            bail!(PastLimit(format!("{name}: archives are nested deeper than the limit of {MAX_NESTING}")));
        }
        let bytes = self.read(entry, MAX_NESTED_BYTES)?;
        let (paths, store) = listed(Bytes::Memory(bytes)).with_context(|| format!("{name} is a damaged archive"))?;
        let (is_of_jdk, nesting) = (has_extension(&name, ".jmod"), self.nesting + 1);
        Ok(Container { name, paths, is_of_jdk, file: None, nesting, store })
    }

    /// An entry, for messages.
    pub fn place(&self, entry: usize) -> String {
        match &self.store {
            Store::Folder(files) => files[entry].display().to_string(),
            Store::ClassFile(_) | Store::ClassInMemory(_) => self.name.clone(),
            _ => format!("{}!/{}", self.name, self.paths[entry]),
        }
    }

    /// An error names the entry.
    pub fn read(&self, entry: usize, limit: u64) -> Result<Vec<u8>> {
        let read = match &self.store {
            Store::Folder(files) => read_file(&files[entry], limit),
            Store::ClassFile(file) => read_file(file, limit),
            Store::ClassInMemory(bytes) => check_size(bytes.len() as u64, limit).map(|()| bytes.clone()),
            Store::Zip(zip) => zip.read(entry, limit),
            Store::Image(image) => {
                image.read(entry, limit).and_then(|bytes| check_size(bytes.len() as u64, limit).map(|()| bytes))
            }
        };
        read.with_context(|| self.place(entry))
    }

    /// What is wrong with the archive, or with the entries read so far, though a JVM does not mind.
    pub fn flaws(&self) -> Option<String> {
        let Store::Zip(zip) = &self.store else { return None };
        let flaws = zip.flaws();
        let more = if flaws.len() > 1 { format!(" (one of {} flaws)", flaws.len()) } else { String::new() };
        Some(format!("{}: {}{more}. It is read as a JVM reads it", self.name, flaws.first()?))
    }

    /// The entries with a name that passes `is_wanted`, without what archivers leave behind.
    pub fn entries(&self, is_wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = (usize, &str)> {
        let is_litter = |path: &str| path.split('/').any(|part| part.starts_with("._"));
        self.paths.iter().map(String::as_str).enumerate().filter(move |(_, path)| is_wanted(path) && !is_litter(path))
    }

    /// A JVM reads none in a folder, and takes one that cannot be read for an empty one.
    pub fn manifest(&self) -> Manifest {
        let entry = self.paths.iter().rposition(|path| path.eq_ignore_ascii_case(manifest::PATH));
        let bytes = entry.filter(|_| !self.is_folder()).and_then(|entry| self.read(entry, MAX_CLASS_BYTES).ok());
        bytes.map(|bytes| Manifest::parse(&bytes)).unwrap_or_default()
    }

    /// A JVM does not take a backslash for a slash.
    pub fn is_spelled_as_listed(&self, entry: usize) -> bool {
        !matches!(&self.store, Store::Zip(zip) if zip.entries()[entry].name.contains('\\'))
    }

    pub fn zip_entry(&self, entry: usize) -> Option<&Entry> {
        if let Store::Zip(zip) = &self.store { zip.entries().get(entry) } else { None }
    }

    pub fn file_in_folder(&self, entry: usize) -> Option<&Path> {
        if let Store::Folder(files) = &self.store { Some(&files[entry]) } else { None }
    }

    /// Where its packages start.
    pub fn top_folder(&self) -> &'static str {
        if has_extension(&self.name, ".jmod") { "classes/" } else { "" }
    }

    pub fn is_class_file(&self) -> bool {
        matches!(self.store, Store::ClassFile(_) | Store::ClassInMemory(_))
    }

    pub fn is_folder(&self) -> bool {
        matches!(self.store, Store::Folder(_))
    }
}

fn listed(bytes: Bytes) -> Result<(Vec<String>, Store)> {
    let zip = Zip::open(bytes)?;
    // Some archivers on Windows write backslashes.
    Ok((zip.entries().iter().map(|entry| entry.name.replace('\\', "/")).collect(), Store::Zip(zip)))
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

pub fn read_file(path: &Path, limit: u64) -> Result<Vec<u8>> {
    check_size(path.metadata()?.len(), limit)?;
    Ok(fs::read(path)?)
}

pub const ANDROID_ADVICE: &str = "give the class files that it was made from (under build/intermediates, or the classes.jar \
    of an aar), or convert it to a jar with a tool such as dex2jar";
pub const SOURCE_ADVICE: &str = "compile first, and give the jar or the folder of class files (such as target/classes)";

fn not_an_archive(name: &str, magic: &[u8], error: anyhow::Error) -> anyhow::Error {
    match magic {
        b"dex\n" => anyhow::anyhow!("{name} is Android's dex code, which is not read: {ANDROID_ADVICE}"),
        _ if is_source_file(name) => anyhow::anyhow!("{name} is source code: {SOURCE_ADVICE}"),
        _ if magic.starts_with(b"PK") || is_archive(name) => error.context(format!("{name} is a damaged archive")),
        _ => anyhow::anyhow!(
            "{name} is a file, but no archive or class file: give a jar, a folder of classes, or the directory that holds the facts"
        ),
    }
}
