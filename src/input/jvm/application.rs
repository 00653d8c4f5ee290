//! Sorts what the inputs hold into the application's classes and the libraries that come with them.

use super::class::Class;
use super::container::*;
use super::libraries::Libraries;
use super::limit::{MAX_CLASS_BYTES, PastLimit, unless_damaged};
use super::versions;
use anyhow::{Context, Result, bail};
use rayon::prelude::*;
use std::path::PathBuf;

/// Where a war and a Spring Boot jar keep their libraries.
const LIBRARY_FOLDERS: [&str; 2] = ["WEB-INF/lib/", "BOOT-INF/lib/"];
/// The release of Java whose class files were last checked to need nothing new.
const NEWEST_RELEASE: u16 = 27;

/// A folder or an archive, with what its entries are to the application.
struct Part {
    container: Container,
    classes: Vec<usize>,
    libraries: Vec<usize>,
}

#[derive(Default)]
pub struct Application {
    parts: Vec<Part>,
    /// What could not be read, with the cause.
    damaged: Vec<String>,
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

    /// Returns what could not be read.
    pub fn close(self) -> Vec<String> {
        self.damaged
    }

    pub fn class_count(&self) -> usize {
        self.parts.iter().map(|part| part.classes.len()).sum()
    }

    /// The classes sorted by name, each with whether it is from a part of a JDK.
    pub fn read(&mut self, notices: &mut Vec<String>, on_class: &(dyn Fn() + Sync)) -> Result<Vec<(Class, bool)>> {
        let parts = self.parts.iter().enumerate();
        let mut entries: Vec<_> = parts
            .flat_map(|(part, Part { container, classes, .. })| {
                classes.iter().map(move |&entry| (part, container, entry))
            })
            .collect();
        // The order within an archive must not decide anything.
        entries.sort_by_key(|&(part, container, entry)| (part, &container.paths[entry]));
        let read = |&(_, container, entry): &(usize, &Container, usize)| {
            on_class();
            let class = container
                .read(entry, MAX_CLASS_BYTES)
                .and_then(|it| Class::read(&it).with_context(|| container.place(entry)));
            // Returning this as the outer error keeps the threads from going on.
            match class {
                Err(error) if error.is::<PastLimit>() => Err(error),
                class => Ok(class),
            }
        };
        let read: Vec<Result<Class>> = entries.par_iter().with_max_len(8).map(read).collect::<Result<_>>()?;

        notices.extend(self.parts.iter().filter_map(|part| part.container.flaws()));
        let mut classes = Vec::with_capacity(read.len());
        for (class, &(part, container, entry)) in read.into_iter().zip(&entries) {
            if let Some(class) = unless_damaged(class, &mut self.damaged)?.filter(|class| !class.header.is_module()) {
                let is_misplaced = !container.paths[entry].ends_with(&(class.header.name.replace('.', "/") + ".class"));
                classes.push(((part, is_misplaced, container.paths[entry].len()), class, container, entry));
            }
        }
        classes.sort_by(|a, b| (&a.1.header.name, a.0).cmp(&(&b.1.header.name, b.0)));
        let mut duplicates = classes.windows(2).filter(|pair| pair[0].1.header.name == pair[1].1.header.name);
        if let Some([(_, class, first, at), (_, _, second, other)]) = duplicates.next() {
            let (count, name, first, second) =
                (duplicates.count() + 1, &class.header.name, first.place(*at), second.place(*other));
            notices.push(format!(
                "of duplicate classes the first is read ({count} left out): {name} is {first}, not {second}"
            ));
        }
        classes.dedup_by(|a, b| a.1.header.name == b.1.header.name);
        if let Some((_, class, container, entry)) = classes.iter().find(|it| it.1.header.release > NEWEST_RELEASE) {
            let (place, release) = (container.place(*entry), class.header.release);
            notices.push(format!(
                "some classes have a newer version than Java {NEWEST_RELEASE}'s and are read as that, such as {place} (version {}, for Java {release})",
                release + 44
            ));
        }
        Ok(classes.into_iter().map(|(_, class, container, _)| (class, container.is_of_jdk)).collect())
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
