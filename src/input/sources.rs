//! Source files, for showing them. No analysis reads them.
//!
//! A class file can name any file as its source, and the page that shows it gets sent around. So only
//! files of a JVM language are listed, and only those that really lie in the given folders.

use super::jvm::folder::{self, Listing};
use super::jvm::{Container, Reading, is_archive, is_source_file, split_name};
use anyhow::{Result, bail};
use foldhash::HashMap;
use itertools::Itertools;
use std::cmp::Reverse;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

const MAX_SOURCE_BYTES: u64 = 16 << 20;

#[derive(Default)]
pub struct Sources {
    containers: Vec<Container>,
    /// Each file's container and entry, by its name without folders.
    entries: HashMap<String, Vec<(usize, usize)>>,
    /// What was skipped.
    pub notices: Vec<String>,
}

pub struct SourceFile {
    /// From the working directory, or within its archive.
    pub path: String,
    pub text: String,
}

impl SourceFile {
    /// From 1. A line ends in LF, CRLF or CR, as for a compiler.
    pub fn line(&self, number: u32) -> Option<&str> {
        self.text.lines().flat_map(|line| line.split('\r')).nth(number.checked_sub(1)? as usize)
    }
}

impl Sources {
    /// Each path is a folder or an archive.
    pub fn open(paths: &[PathBuf]) -> Result<Sources> {
        let mut sources = Sources::default();
        let roots: Vec<PathBuf> = paths.iter().filter_map(|path| path.canonicalize().ok()).collect();
        for (number, path) in paths.iter().enumerate() {
            if path.is_file() && !is_archive(&path.to_string_lossy()) {
                bail!("--source {}: give the folder or the archive that holds the source files", path.display());
            }
            let container =
                if path.is_dir() { sources.folder(path, &roots)? } else { Container::open(path, Reading::Whole)? };
            for (entry, path) in container.entries(is_source_file) {
                sources.entries.entry(split_name(path).1.to_owned()).or_default().push((number, entry));
            }
            sources.containers.push(container);
        }
        Ok(sources)
    }

    fn folder(&mut self, path: &Path, roots: &[PathBuf]) -> Result<Container> {
        let is_inside = |real: &Path| roots.iter().any(|root| real.starts_with(root));
        let is_wanted = |real: &Path| is_inside(real) && (real.is_dir() || is_source_file(&real.to_string_lossy()));
        let Listing { files, mut skipped } = folder::list(path, is_wanted)?;
        skipped.retain(|(path, _)| !path.is_file() || is_source_file(&path.to_string_lossy()));
        if let Some((first, cause)) = skipped.first() {
            let more =
                if skipped.len() > 1 { format!(" (one of {} that are skipped)", skipped.len()) } else { String::new() };
            self.notices.push(format!("--source skips {}: {cause}{more}", first.display()));
        }
        Ok(Container::of_files(path, files))
    }

    pub fn is_empty(&self) -> bool {
        self.containers.is_empty()
    }

    pub fn text(&self, file: &str) -> Result<Option<String>> {
        Ok(self.find(file)?.map(|found| found.text))
    }

    /// For `a/b/C.kt`: a file of that name that declares the package, wherever it lies, as Kotlin
    /// and Scala allow. Failing that, one in the package's folders.
    pub fn find(&self, file: &str) -> Result<Option<SourceFile>> {
        let (folders, name) = split_name(file);
        let package: Vec<&str> = folders.split_terminator('/').collect();
        let ranked = |&(container, entry): &(usize, usize)| {
            let Container { name, paths, .. } = &self.containers[container];
            // A given folder may itself be among the package's.
            let whole = std::path::absolute(name).unwrap_or_default().join(&paths[entry]);
            let shared = whole.iter().rev().skip(1).zip(package.iter().rev()).take_while(|(a, b)| a == *b).count();
            (Reverse(shared), container, paths[entry].len(), &paths[entry], entry)
        };
        let candidates = self.entries.get(name).into_iter().flatten().map(ranked).sorted();
        let mut in_its_folders = None;
        for (Reverse(shared), container, .., entry) in candidates {
            let text = match self.containers[container].read(entry, MAX_SOURCE_BYTES) {
                // Nothing says that this is the file.
                Err(_) if shared < package.len() => continue,
                bytes => decoded(&bytes?),
            };
            let (is_declared, found) =
                (declared_package(&text) == package, SourceFile { path: self.path(container, entry), text });
            if is_declared {
                return Ok(Some(found));
            }
            in_its_folders = in_its_folders.or((shared == package.len() && shared > 0).then_some(found));
        }
        Ok(in_its_folders)
    }

    fn path(&self, container: usize, entry: usize) -> String {
        let container @ Container { name, paths, .. } = &self.containers[container];
        let (whole, here) = (Path::new(name).join(&paths[entry]), std::env::current_dir().unwrap_or_default());
        let parts = whole.strip_prefix(here).unwrap_or(&whole).components().filter(|it| *it != Component::CurDir);
        if container.is_folder() {
            PathBuf::from_iter(parts).to_string_lossy().replace(MAIN_SEPARATOR, "/")
        } else {
            paths[entry].clone()
        }
    }
}

/// Its parts. In Scala several declarations add up.
fn declared_package(text: &str) -> Vec<&str> {
    let statements = outside_comments(text).flat_map(|code| code.split(['\n', '\r', ';'])).map(str::trim);
    let heading = statements.take_while(|it| !it.starts_with("import ") && !it.contains('{'));
    let names = heading.filter_map(|it| it.strip_prefix("package")).filter(|it| it.starts_with([' ', '\t']));
    names.flat_map(|name| name.split('.')).map(|part| part.trim().trim_matches('`')).collect()
}

/// Strings are not told apart, as hardly any precedes a package's name.
fn outside_comments(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest.take()?;
        let mut slashes = text.match_indices('/').map(|(at, _)| at);
        let Some(start) = slashes.find(|&at| text[at + 1..].starts_with(['/', '*'])) else { return Some(text) };
        let (end, comment) = (if text[start..].starts_with("//") { "\n" } else { "*/" }, &text[start + 2..]);
        rest = comment.split_once(end).map(|(_, after)| after);
        Some(&text[..start])
    })
}

/// By its byte order mark, else as UTF-8, else as Windows-1252, in which any bytes keep their lines.
fn decoded(bytes: &[u8]) -> String {
    let fallback = if str::from_utf8(bytes).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
    fallback.decode(bytes).0.into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_is_found_behind_comments_and_annotations() {
        for (text, expected) in [
            ("/* The\npackage x.y */ // package z\npackage a.b; class C {}", "a b"),
            ("@file:JvmName(\"C\")\r\npackage a.`in` // why\r\nimport x.y", "a in"),
            ("package a.b\npackage c\nobject D {\n package e", "a b c"),
            ("class C {}", ""),
        ] {
            assert_eq!(declared_package(text).join(" "), expected, "{text}");
        }
    }
}
