//! Finds a library's class by its name, and reads only its header.
//!
//! As for a JVM, `a.B` is the first `a/B.class` at the top of an element, and no copy that lies deeper.

use super::container::{Container, read_file};
use super::header::{self, Header};
use super::limit::MAX_CLASS_BYTES;
use super::versions;
use anyhow::{Context, Result, ensure};
use foldhash::HashMap;
use std::path::PathBuf;

pub enum Element {
    /// It is never listed, as it may be a whole home directory.
    Folder(PathBuf),
    Listed(Container),
}

#[derive(Default)]
pub struct ClassPath {
    /// Each with its position among all elements.
    folders: Vec<(usize, PathBuf)>,
    containers: Vec<(usize, Container)>,
    /// The first container that has each path, with its entry.
    entries: HashMap<Box<str>, (u32, u32)>,
}

impl ClassPath {
    /// `release` picks among the versions in a multi-release jar.
    pub fn new(elements: Vec<Element>, release: u16) -> ClassPath {
        let mut class_path = ClassPath::default();
        for (position, element) in elements.into_iter().enumerate() {
            match element {
                Element::Folder(folder) => class_path.folders.push((position, folder)),
                Element::Listed(container) => {
                    class_path.index(&container, release);
                    class_path.containers.push((position, container));
                }
            }
        }
        class_path
    }

    fn index(&mut self, container: &Container, release: u16) {
        let (number, files) = (self.containers.len() as u32, versions::class_files(container, release));
        self.entries.reserve(files.len());
        for file in files.iter().filter(|file| container.is_spelled_as_listed(file.entry)) {
            let path = match file.path.strip_prefix(container.top_folder()) {
                // A class file that is given alone has no path but its name.
                Some(".class") if let Ok((header, _)) = read(container, file.entry) => path_of(&header.name).into(),
                Some(path) => path.into(),
                None => continue,
            };
            self.entries.entry(path).or_insert((number, file.entry as u32));
        }
    }

    pub fn find(&self, class: &str) -> Result<Option<Header>> {
        Ok(self.find_with_bytes(class)?.map(|(header, _)| header))
    }

    pub fn find_with_bytes(&self, class: &str) -> Result<Option<(Header, Vec<u8>)>> {
        let path = path_of(class);
        let listed =
            self.entries.get(&*path).map(|&(number, entry)| (&self.containers[number as usize], entry as usize));
        let first_listed = listed.map_or(usize::MAX, |((position, _), _)| *position);
        // Joining a path that starts with a slash would leave the folder.
        let folders =
            self.folders.iter().take_while(|(position, _)| *position < first_listed && !path.starts_with('/'));
        let file = folders.map(|(_, folder)| folder.join(&path)).find(|file| file.is_file());
        let (found, place) = match (file, listed) {
            (Some(file), _) => {
                let place = file.display().to_string();
                (read_file(&file, MAX_CLASS_BYTES).and_then(with_header).context(place.clone())?, place)
            }
            (None, Some(((_, container), entry))) => (read(container, entry)?, container.place(entry)),
            (None, None) => return Ok(None),
        };
        ensure!(found.0.name == class, "{place}: it holds the class {}", found.0.name);
        Ok(Some(found))
    }

    pub fn flaws(&self) -> impl Iterator<Item = String> {
        self.containers.iter().filter_map(|(_, container)| container.flaws())
    }

    /// Of its folders, and of all files in its archives as those list them.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let files = self.containers.iter().flat_map(|(_, container)| &container.paths).map(String::as_str);
        self.folders.iter().filter_map(|(_, folder)| folder.to_str()).chain(files)
    }
}

pub fn path_of(class: &str) -> String {
    class.replace('.', "/") + ".class"
}

fn read(container: &Container, entry: usize) -> Result<(Header, Vec<u8>)> {
    with_header(container.read(entry, MAX_CLASS_BYTES)?).with_context(|| container.place(entry))
}

fn with_header(bytes: Vec<u8>) -> Result<(Header, Vec<u8>)> {
    let header = Header::of(&header::parse(&bytes)?)?;
    Ok((header, bytes))
}
