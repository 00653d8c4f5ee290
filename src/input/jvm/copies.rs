//! Reads the application's class files, and picks the one that runs where several hold the same class.

use super::class::Class;
use super::class_path::path_of;
use super::container::{Container, OWN_FOLDERS};
use super::limit::{MAX_CLASS_BYTES, PastLimit};
use super::{project, versions};
use crate::program::ClassSource;
use anyhow::{Context, Result};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

/// A class file of the application.
#[derive(Clone, Copy)]
pub struct File<'c> {
    /// The position of its container among the application's.
    pub part: usize,
    pub container: &'c Container,
    pub entry: usize,
}

pub struct ClassCopy<'c> {
    pub class: Class,
    pub file: File<'c>,
    /// Where its package's folders start. `None` if its path does not fit its name.
    pub folder: Option<&'c str>,
    /// No class path leads a JVM to it, though a loader of the application's own may.
    pub is_stray: bool,
}

pub struct Chosen<'c> {
    /// One for each name, sorted by that.
    pub copies: Vec<ClassCopy<'c>>,
    /// The files that may hold any class, each with why it cannot be read.
    pub unread: Vec<String>,
}

impl<'c> File<'c> {
    fn path(&self) -> &'c str {
        &self.container.paths[self.entry]
    }

    pub fn place(&self) -> String {
        self.container.place(self.entry)
    }

    fn bytes(&self) -> Result<Vec<u8>> {
        self.container.read(self.entry, MAX_CLASS_BYTES)
    }

    fn folder_of(&self, class: &str) -> Option<&'c str> {
        if self.container.is_class_file() {
            return Some("");
        }
        let folder = self.path().strip_suffix(&path_of(class)).filter(|it| it.is_empty() || it.ends_with('/'))?;
        self.container.is_spelled_as_listed(self.entry).then(|| versions::base_folder(folder))
    }
}

impl ClassCopy<'_> {
    pub fn source(&self) -> Option<ClassSource> {
        let root = self.folder.filter(|_| !self.is_stray)?;
        Some(ClassSource { place: self.file.place(), root: root.to_owned() })
    }
}

pub fn choose<'c>(
    mut files: Vec<File<'c>>,
    notices: &mut Vec<String>,
    on_class: &(dyn Fn() + Sync),
) -> Result<Chosen<'c>> {
    // The order within an archive must not decide anything.
    files.sort_by_key(|file| (file.part, file.path()));
    let read = |file: &File| {
        on_class();
        // Returning this as the outer error keeps the threads from going on.
        match file.bytes().and_then(|bytes| Class::read(&bytes).with_context(|| file.place())) {
            Err(error) if error.is::<PastLimit>() => Err(error),
            class => Ok(class),
        }
    };
    let classes: Vec<Result<Class>> = files.par_iter().with_max_len(8).map(read).collect::<Result<_>>()?;

    let (mut copies, mut damaged) = (Vec::with_capacity(files.len()), Vec::new());
    for (class, file) in classes.into_iter().zip(files) {
        match class {
            Ok(class) if class.header.is_module() => {}
            Ok(class) => {
                copies.push(ClassCopy { folder: file.folder_of(&class.header.name), class, file, is_stray: false })
            }
            Err(_) if file.path().rsplit('/').next() == Some("module-info.class") => {}
            Err(cause) => damaged.push((file, cause)),
        }
    }
    mark_strays(&mut copies);
    let unread = settle_damage(damaged, &mut copies, notices);
    let rank =
        |it: &ClassCopy| (it.is_stray, it.file.part, it.folder.map_or(u8::MAX, project::rank), it.file.path().len());
    copies.sort_by(|a, b| a.class.header.name.cmp(&b.class.header.name).then_with(|| rank(a).cmp(&rank(b))));
    notices.extend(duplicates(&copies));
    copies.dedup_by(|a, b| a.class.header.name == b.class.header.name);
    Ok(Chosen { copies, unread })
}

/// Where packages start at the top of a container, a class that lies elsewhere is only a resource.
fn mark_strays(copies: &mut [ClassCopy]) {
    let flat: HashSet<usize> = copies.iter().filter(|copy| copy.folder == Some("")).map(|it| it.file.part).collect();
    for copy in copies {
        let is_in_place =
            |folder: &str| folder.is_empty() || OWN_FOLDERS.contains(&folder) || project::is_output(folder);
        copy.is_stray = flat.contains(&copy.file.part) && !copy.folder.is_some_and(is_in_place);
    }
}

/// A JVM never gets past the first file of a path, whether or not we can read that. Returns the damage that counts.
fn settle_damage(
    damaged: Vec<(File, anyhow::Error)>,
    copies: &mut Vec<ClassCopy>,
    notices: &mut Vec<String>,
) -> Vec<String> {
    if damaged.is_empty() {
        return Vec::new();
    }
    let is_at_top = |copy: &ClassCopy| copy.folder == Some("") && !copy.file.container.is_class_file();
    // Of several with one key the last stays, so these go backwards.
    let first_readable: HashMap<&str, usize> =
        copies.iter().rev().filter(|it| is_at_top(it)).map(|it| (it.file.path(), it.file.part)).collect();
    let first_damaged: HashMap<&str, usize> = damaged.iter().rev().map(|(it, _)| (it.path(), it.part)).collect();
    let comes_after =
        |file: &File, firsts: &HashMap<&str, usize>| firsts.get(file.path()).is_some_and(|&part| part < file.part);
    copies.retain(|copy| !(is_at_top(copy) && comes_after(&copy.file, &first_damaged)));
    let (hidden, unread): (Vec<_>, Vec<_>) = damaged.iter().partition(|(file, _)| comes_after(file, &first_readable));
    notices.extend(hidden.first().map(|(_, cause)| format!("{cause:#}; an earlier input has that class")));
    unread.iter().map(|(_, cause)| format!("{cause:#}")).collect()
}

/// `copies` are sorted. A build leaves the same bytes in several folders, which is worth no word.
fn duplicates(copies: &[ClassCopy]) -> Option<String> {
    let is_same = |a: &File, b: &File| a.part == b.part && matches!((a.bytes(), b.bytes()), (Ok(a), Ok(b)) if a == b);
    let groups = copies.chunk_by(|a, b| a.class.header.name == b.class.header.name);
    let pairs = groups.flat_map(|group| group[1..].iter().map(|other| (&group[0], other)));
    let mut differing = pairs.filter(|(first, other)| !is_same(&first.file, &other.file));
    let (first, other) = differing.next()?;
    Some(format!(
        "of duplicate classes the first is read ({} left out): {} is {}, not {}",
        differing.count() + 1,
        first.class.header.name,
        first.file.place(),
        other.file.place()
    ))
}
