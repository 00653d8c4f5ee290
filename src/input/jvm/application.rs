//! Sorts what the inputs hold into the application's classes and the libraries that come with them.

use super::advice::advice;
use super::container::{Container, OWN_FOLDERS, Reading, is_archive, is_source_file};
use super::copies::{ClassCopy, File};
use super::libraries::Libraries;
use super::limit::MAX_CLASS_BYTES;
use super::project::{self, Project};
use super::versions;
use anyhow::{Result, bail};
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

/// Where a war and a Spring Boot jar keep their libraries.
const LIBRARY_FOLDERS: [&str; 2] = ["WEB-INF/lib/", "BOOT-INF/lib/"];

/// A folder or an archive, with what its entries are to the application.
struct Part {
    container: Container,
    classes: Vec<usize>,
    libraries: Vec<usize>,
    /// It is a folder, or was found in one, so the user has not named what is read.
    is_found: bool,
}

#[derive(Default)]
pub struct Application {
    parts: Vec<Part>,
}

impl Application {
    pub fn open(inputs: &[PathBuf], release: u16, notices: &mut Vec<String>) -> Result<Application> {
        let mut application = Application::default();
        for input in inputs {
            let (container, before) = (Container::open(input, Reading::Whole)?, application.class_count());
            let position = application.parts.len();
            application.add(container, input.is_dir(), release, notices)?;
            if application.class_count() > before {
                continue;
            }
            match advice(&application.parts[position].container) {
                Some(advice) => bail!("{} {advice}", input.display()),
                None if input.is_dir() => bail!(
                    "{} holds no fact files and no class files: expected a jar, a folder of classes, or a directory with \
                     Doop's Method.facts or the model layout's InMethod.facts, here or in facts/ or database/",
                    input.display()
                ),
                None => notices.push(format!("{} holds no class files", input.display())),
            }
        }
        Ok(application)
    }

    pub fn in_memory(files: Vec<Vec<u8>>, release: u16, notices: &mut Vec<String>) -> Result<Application> {
        let mut application = Application::default();
        for (position, bytes) in files.into_iter().enumerate() {
            application.add(Container::in_memory(format!("input {position}"), bytes)?, false, release, notices)?;
        }
        Ok(application)
    }

    fn add(&mut self, container: Container, is_found: bool, release: u16, notices: &mut Vec<String>) -> Result<()> {
        notices.extend(versions::notice(&container, release));
        let project = Project::of(if container.is_folder() { &container.paths } else { &[] });
        let launchers = launcher_folders(&container);
        let is_applications =
            |path: &str| !project.is_build_logic(path) && !launchers.iter().any(|folder| path.starts_with(folder));
        let files = versions::class_files(&container, release);
        let classes: Vec<usize> = files.iter().filter(|it| is_applications(&it.path)).map(|it| it.entry).collect();
        let mut archives: Vec<(usize, &str)> =
            container.entries(|path| is_archive(path) && is_applications(path) && !container.is_of_jdk).collect();
        let index = spring_boot_index(&container);
        archives.sort_by_cached_key(|&(_, path)| (index.find(&format!("\"{path}\"")).unwrap_or(usize::MAX), path));

        let paths = || archives.iter().map(|&(_, path)| path);
        let is_module = |path| project.module_packed_in(path).is_some();
        let is_unbuilt = || container.entries(is_source_file).next().is_some() && !paths().any(project::is_built);
        // Without classes of its own, it is only a wrapping around the application's archives. But those
        // that a project has before it is built are what it depends on.
        let is_wrapping = classes.is_empty() && !(project.has_build_file() && (paths().any(is_module) || is_unbuilt()));
        let (own, libraries): (Vec<_>, Vec<_>) = archives.iter().partition(|(_, path)| is_wrapping || is_module(path));
        if !is_wrapping {
            notices.extend(unbuilt_notice(&container, &project.unbuilt_modules(paths())));
        }

        let entries = |archives: Vec<(usize, &str)>| archives.into_iter().map(|(entry, _)| entry).collect::<Vec<_>>();
        let (own, libraries, position) = (entries(own), entries(libraries), self.parts.len());
        self.parts.push(Part { container, classes, libraries, is_found });
        for entry in own {
            self.add(self.parts[position].container.nested(entry, Reading::Whole)?, is_found, release, notices)?;
        }
        Ok(())
    }

    /// The application's own libraries and those that are `named`, in the order in which they are tried.
    pub fn libraries(&self, named: &[PathBuf]) -> Result<Libraries> {
        let mut libraries = Libraries::without(self.parts.iter().map(|part| &part.container));
        let mut unnamed = Vec::new();
        for Part { container, libraries: entries, .. } in &self.parts {
            for &entry in entries {
                match LIBRARY_FOLDERS.iter().any(|folder| container.paths[entry].starts_with(folder)) {
                    true => libraries.add_nested(container, entry)?,
                    false => unnamed.push((container, entry)),
                }
            }
            libraries.add_named_by(container)?;
        }
        named.iter().try_for_each(|element| libraries.add_named(element))?;
        // No launcher would find these by itself, so they only fill in.
        unnamed.into_iter().try_for_each(|(container, entry)| libraries.add_nested(container, entry))?;
        Ok(libraries)
    }

    fn class_count(&self) -> usize {
        self.parts.iter().map(|part| part.classes.len()).sum()
    }

    pub fn files(&self) -> Vec<File<'_>> {
        let parts = self.parts.iter().enumerate();
        parts
            .flat_map(|(part, Part { container, classes, .. })| {
                classes.iter().map(move |&entry| File { part, container, entry })
            })
            .collect()
    }

    /// Says where in the given folders the classes lie, unless that is at their top.
    pub fn places_taken(&self, copies: &[ClassCopy]) -> Option<String> {
        const SHOWN: usize = 100;
        let mut counts: BTreeMap<(usize, &str), usize> = BTreeMap::new();
        for copy in copies.iter().filter(|copy| self.parts[copy.file.part].is_found) {
            let folder = copy.folder.filter(|_| copy.file.container.is_folder()).unwrap_or_default();
            *counts.entry((copy.file.part, folder)).or_default() += 1;
        }
        counts.keys().find(|&&(part, folder)| !folder.is_empty() || !self.parts[part].container.is_folder())?;
        let line = |(&(part, folder), count): (&(usize, &str), &usize)| {
            let place: PathBuf = Path::new(&self.parts[part].container.name).join(folder).components().collect();
            format!("\n  {} ({count})", place.display())
        };
        let mut lines: String = counts.iter().take(SHOWN).map(line).collect();
        lines.extend((counts.len() > SHOWN).then(|| format!("\n  and {} more places", counts.len() - SHOWN)));
        Some(format!("the application's classes are read from{lines}"))
    }

    /// Those of the entries that have been read.
    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.parts.iter().filter_map(|part| part.container.flaws())
    }
}

fn unbuilt_notice(folder: &Container, modules: &[&str]) -> Option<String> {
    let folders = modules.iter().map(|it| Path::new(&folder.name).join(it).display().to_string()).join(", ");
    let advice = "Compile them: a pair may be false without them";
    (!modules.is_empty()).then(|| format!("there are sources but no class files in {folders}. {advice}"))
}

/// It lists the libraries in quotes, in the order of the class path.
fn spring_boot_index(container: &Container) -> String {
    let entry = container.entries(|path| ["BOOT-INF/classpath.idx", "WEB-INF/classpath.idx"].contains(&path)).next();
    let bytes = entry.and_then(|(entry, _)| container.read(entry, MAX_CLASS_BYTES).ok());
    String::from_utf8_lossy(&bytes.unwrap_or_default()).into_owned()
}

/// Spring Boot's launcher lies beside the application's folder, in a loader that cannot see the application.
fn launcher_folders(container: &Container) -> BTreeSet<String> {
    let tops = container.paths.iter().filter_map(|path| OWN_FOLDERS.iter().find_map(|own| path.split_once(own)));
    let tops: BTreeSet<&str> = tops.map(|(top, _)| top).collect();
    tops.into_iter().map(|top| format!("{top}org/springframework/")).collect()
}
