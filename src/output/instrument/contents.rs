//! Finds the analysed classes in the inputs again, and what else a copy has to change.

use crate::input::jvm::{Container, Header, MAX_CLASS_BYTES, Reading, base_folder, is_archive, split_name};
use crate::program::ClassSource;
use anyhow::Result;
use indexmap::IndexSet;
use std::collections::BTreeMap;
use std::path::PathBuf;

/// An input, or an archive in one that holds classes of the application.
pub struct Part {
    pub container: Container,
    /// For each entry that is such an archive, its position among the parts.
    pub nested: BTreeMap<usize, usize>,
}

/// A class file that the copy changes.
pub struct ClassEntry {
    pub part: usize,
    pub entry: usize,
    /// Its position among the roots.
    pub root: usize,
    pub role: Role,
    pub header: Header,
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Analyzed,
    /// In a multi-release jar, the version for another release of Java.
    Unanalyzed,
    Module,
}

#[derive(Default)]
pub struct Contents {
    pub parts: Vec<Part>,
    /// The position of each input among the parts.
    pub inputs: Vec<usize>,
    /// The folders in which packages start, each with its part.
    pub roots: IndexSet<(usize, String)>,
    pub classes: Vec<ClassEntry>,
}

impl Contents {
    pub fn open(inputs: &[PathBuf], sources: &[ClassSource]) -> Result<Contents> {
        let (mut contents, roots) = (Contents::default(), sources.iter().map(|it| (&*it.place, &*it.root)).collect());
        for input in inputs {
            let part = contents.add(Container::open(input, Reading::Whole)?, &roots)?;
            contents.inputs.push(part);
        }
        Ok(contents)
    }

    pub fn path(&self, class: &ClassEntry) -> &str {
        &self.parts[class.part].container.paths[class.entry]
    }

    /// `roots` has that of each analysed class, by its place. Returns the part's position.
    fn add(&mut self, container: Container, roots: &BTreeMap<&str, &str>) -> Result<usize> {
        let mut nested = BTreeMap::new();
        for (entry, _) in container.entries(is_archive) {
            let within = container.place(entry) + "!/";
            if roots.range(&*within..).next().is_some_and(|(place, _)| place.starts_with(&within)) {
                nested.insert(entry, self.add(container.nested(entry, Reading::Whole)?, roots)?);
            }
        }
        let (part, mut others) = (self.parts.len(), Vec::new());
        for (entry, path) in container.entries(|path| path.ends_with(".class")) {
            let Some(&root) = roots.get(&*container.place(entry)) else {
                others.push((entry, path));
                continue;
            };
            let (root, bytes) =
                (self.roots.insert_full((part, root.to_owned())).0, container.read(entry, MAX_CLASS_BYTES)?);
            self.classes.push(ClassEntry {
                part,
                entry,
                root,
                role: Role::Analyzed,
                header: Header::read(&bytes)?,
                bytes,
            });
        }
        let is_multi_release = container.manifest().is_multi_release;
        for (entry, path) in
            others.into_iter().filter(|(_, path)| is_multi_release || split_name(path).1 == "module-info.class")
        {
            // What cannot be read is copied as it is.
            let Ok(bytes) = container.read(entry, MAX_CLASS_BYTES) else { continue };
            let Ok(header) = Header::read(&bytes) else { continue };
            let folder = path.strip_suffix(&(header.name.replace('.', "/") + ".class"));
            let root = folder.and_then(|folder| self.roots.get_index_of(&(part, base_folder(folder).to_owned())));
            let role = if header.is_module() { Role::Module } else { Role::Unanalyzed };
            self.classes.extend(root.map(|root| ClassEntry { part, entry, root, role, header, bytes }));
        }
        self.parts.push(Part { container, nested });
        Ok(part)
    }
}
