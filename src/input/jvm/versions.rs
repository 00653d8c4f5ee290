//! Picks among the versions of a class in a multi-release jar.

use super::container::{Container, OWN_FOLDERS, has_extension};
use foldhash::HashMap;
use std::borrow::Cow;

const VERSIONS: &str = "META-INF/versions/";

pub struct ClassFile<'c> {
    pub entry: usize,
    /// The path that it is looked up by, which has no version in it.
    pub path: Cow<'c, str>,
}

/// The class files that a JVM of this release sees. Without a JDK the release is zero.
pub fn class_files(container: &Container, release: u16) -> Vec<ClassFile<'_>> {
    let (versioned, base): (Vec<_>, Vec<_>) =
        container.entries(|path| has_extension(path, ".class")).partition(|(_, path)| path.contains(VERSIONS));
    let mut newest: HashMap<String, (u16, usize)> = HashMap::default();
    if release >= 9 && !versioned.is_empty() && container.manifest().is_multi_release {
        for (entry, path) in versioned {
            if let Some((version, path)) = split_version(path).filter(|(version, _)| (8..=release).contains(version)) {
                let known = newest.entry(path).or_default();
                *known = (version, entry).max(*known);
            }
        }
    }
    let base = base.into_iter().filter(|&(_, path)| !newest.contains_key(path));
    let mut files: Vec<_> = base.map(|(entry, path)| ClassFile { entry, path: path.into() }).collect();
    files.extend(newest.into_iter().map(|(path, (_, entry))| ClassFile { entry, path: path.into() }));
    files
}

/// Says so where versions are left out that may well run.
pub fn notice(container: &Container, release: u16) -> Option<String> {
    container
        .entries(|path| path.contains(VERSIONS) && path.ends_with(".class") && !path.ends_with("-info.class"))
        .next()?;
    let cause = match container.is_folder() {
        true => "a JVM takes them only from a jar",
        false if release == 0 && container.manifest().is_multi_release => "there is no JDK to choose by",
        false => return None,
    };
    Some(format!("the classes under {VERSIONS} in {} are not read, as {cause}", container.name))
}

/// The folder that holds the versions, if this is the folder of one.
pub fn base_folder(folder: &str) -> &str {
    folder.split_once(VERSIONS).map_or(folder, |(base, _)| base)
}

fn split_version(path: &str) -> Option<(u16, String)> {
    let (folder, rest) = path.split_once(VERSIONS).filter(|(it, _)| it.is_empty() || OWN_FOLDERS.contains(it))?;
    let (version, rest) = rest.split_once('/').filter(|(version, _)| !version.starts_with(['0', '+']))?;
    Some((version.parse().ok()?, [folder, rest].concat()))
}
