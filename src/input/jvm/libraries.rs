//! Opens the elements of a class path, in the order in which `java` tries them.
//!
//! Like `java`, it goes on without one that it cannot use, but it says so. Those classes are absent.

use super::class_path::Element;
use super::container::{Container, OWN_FOLDERS, Reading, files_in, has_extension};
use super::limit::unless_damaged;
use super::manifest::{self, Target};
use anyhow::Result;
use foldhash::HashSet;
use itertools::Itertools;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Libraries {
    pub elements: Vec<Element>,
    pub notices: Vec<String>,
    /// The jars that have had their turn. Manifests may name each other.
    opened: HashSet<PathBuf>,
}

impl Libraries {
    /// These jars are the application, so no manifest makes a library of them.
    pub fn without<'c>(application: impl Iterator<Item = &'c Container>) -> Libraries {
        let opened = application.filter_map(|container| container.file.as_ref()?.canonicalize().ok()).collect();
        Libraries { opened, ..Libraries::default() }
    }

    /// One element of `--classpath`.
    pub fn add_named(&mut self, element: &Path) -> Result<()> {
        let is_wildcard = element.file_name().is_some_and(|name| name == "*");
        let path = if is_wildcard { element.parent() } else { Some(element) };
        let path = path.filter(|path| !path.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned();
        if !path.exists() {
            self.notices.push(format!("{} is on the class path but does not exist", element.display()));
            return Ok(());
        }
        let paths = if is_wildcard { self.usable(files_in(&path, ".jar"))?.unwrap_or_default() } else { vec![path] };
        for path in paths {
            if path.is_dir() {
                self.elements.push(Element::Folder(path));
            } else if let Some(jar) = self.open_once(&path)? {
                let named = self.named_by(&jar, path.canonicalize()?);
                self.notices.extend(misplaced_classes(&jar));
                self.add_archive(jar)?;
                self.follow(named)?;
            }
        }
        Ok(())
    }

    /// What the manifest of one of the application's jars names.
    pub fn add_named_by(&mut self, jar: &Container) -> Result<()> {
        let Some(file) = &jar.file else { return Ok(()) };
        let named = self.named_by(jar, file.canonicalize()?);
        self.follow(named)
    }

    /// An archive that an input holds.
    pub fn add_nested(&mut self, container: &Container, entry: usize) -> Result<()> {
        self.usable(container.nested(entry, Reading::Sparse))?.map_or(Ok(()), |archive| self.add_archive(archive))
    }

    /// An aar stands for the jars in it.
    fn add_archive(&mut self, archive: Container) -> Result<()> {
        if !has_extension(&archive.name, ".aar") {
            self.elements.push(Element::Listed(archive));
            return Ok(());
        }
        let is_code = |path: &str| path == "classes.jar" || path.starts_with("libs/") && has_extension(path, ".jar");
        let mut jars = archive.entries(is_code).sorted_by_key(|&(_, path)| path);
        jars.try_for_each(|(entry, _)| self.add_nested(&archive, entry))
    }

    /// What a jar names comes right after that jar.
    fn follow(&mut self, mut pending: Vec<Target>) -> Result<()> {
        pending.reverse();
        while let Some(target) = pending.pop() {
            match target {
                Target::Folder(folder) => self.elements.push(Element::Folder(folder)),
                Target::Jar(path) => {
                    let Some(jar) = self.open_once(&path)? else { continue };
                    pending.extend(self.named_by(&jar, path).into_iter().rev());
                    self.add_archive(jar)?;
                }
            }
        }
        Ok(())
    }

    /// The entries of a manifest that exist. They are relative to `location`.
    fn named_by(&mut self, jar: &Container, location: PathBuf) -> Vec<Target> {
        let (mut found, mut missing) = (Vec::new(), Vec::new());
        for url in jar.manifest().class_path {
            match manifest::resolve(&url, &location) {
                Some(Target::Jar(path)) if path.is_file() => found.push(Target::Jar(path)),
                Some(Target::Folder(path)) if path.is_dir() => found.push(Target::Folder(path)),
                Some(Target::Jar(path)) if path.is_dir() => missing.push(url + " (a folder needs a / at its end)"),
                _ => missing.push(url),
            }
        }
        if !missing.is_empty() {
            self.notices.push(format!("the manifest of {} names what is missing: {}", jar.name, missing.join(", ")));
        }
        found
    }

    fn open_once(&mut self, path: &Path) -> Result<Option<Container>> {
        if !self.opened.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned())) {
            return Ok(None);
        }
        self.usable(Container::open(path, Reading::Sparse))
    }

    fn usable<T>(&mut self, opened: Result<T>) -> Result<Option<T>> {
        let mut causes = Vec::new();
        let opened = unless_damaged(opened, &mut causes)?;
        self.notices.extend(causes.iter().map(|cause| format!("the class path goes on without an element: {cause}")));
        Ok(opened)
    }
}

fn misplaced_classes(jar: &Container) -> Option<String> {
    let folder = OWN_FOLDERS.iter().find(|&folder| jar.paths.iter().any(|path| path.starts_with(folder)))?;
    Some(format!("{} has its classes in {folder}, where a class path does not look. Give it as an input", jar.name))
}
