//! Sorts what the inputs hold into the application's classes and the libraries that come with them.

use super::container::*;
use super::copies::File;
use super::libraries::Libraries;
use super::versions;
use anyhow::{Result, bail};
use std::path::PathBuf;

/// Where a war and a Spring Boot jar keep their libraries.
const LIBRARY_FOLDERS: [&str; 2] = ["WEB-INF/lib/", "BOOT-INF/lib/"];

/// A folder or an archive, with what its entries are to the application.
struct Part {
    container: Container,
    classes: Vec<usize>,
    libraries: Vec<usize>,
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
            let advice = advice(&container);
            notices.extend(versions::notice(&container, release));
            application.add(container, release)?;
            match advice {
                _ if application.class_count() > before => {}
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

    fn add(&mut self, container: Container, release: u16) -> Result<()> {
        let mut classes = versions::class_files(&container, release).iter().map(|file| file.entry).collect::<Vec<_>>();
        let is_own = |&entry: &usize| OWN_FOLDERS.iter().any(|it| container.paths[entry].contains(it));
        if classes.iter().any(is_own) {
            classes.retain(is_own);
        }
        let mut archives: Vec<(usize, &str)> =
            container.entries(|path| is_archive(path) && !container.is_of_jdk).collect();
        archives.sort_by_key(|&(_, path)| path);
        let mut libraries: Vec<usize> = archives.into_iter().map(|(entry, _)| entry).collect();
        // Without classes of its own, it is only a wrapping around the application's archives.
        if classes.is_empty() {
            libraries.drain(..).try_for_each(|entry| self.add(container.nested(entry, Reading::Whole)?, release))?;
        }
        self.parts.push(Part { container, classes, libraries });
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

    /// Those of the entries that have been read.
    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.parts.iter().filter_map(|part| part.container.flaws())
    }
}

/// What to say if a container turns out to hold no class.
fn advice(container: &Container) -> Option<String> {
    let has = |extension| container.entries(|path| has_extension(path, extension)).next();
    if has(".dex").is_some() {
        Some(format!("holds Android's dex code, which is not read: {ANDROID_ADVICE}"))
    } else if let Some((_, source)) = [".java", ".kt", ".scala", ".groovy"].into_iter().find_map(has) {
        Some(format!("holds source files, such as {source}, but no class files: {SOURCE_ADVICE}"))
    } else {
        let (_, path) = has("/Method.facts").or(has("InMethod.facts"))?;
        let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
        Some(match std::path::Path::new(&container.name) {
            root if root.is_dir() => {
                format!("holds no fact files itself: did you mean {}?", root.join(folder).display())
            }
            _ => "holds fact files: unpack it, and give their directory".into(),
        })
    }
}
