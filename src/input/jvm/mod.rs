//! Class files, in archives or folders.
//!
//! `application` finds the class files, `class` translates each on its own, and `copies` picks those
//! that run. The headers of the library classes that they name are then read, and `link` joins them all.

mod advice;
mod application;
mod body;
mod bytecode;
mod class;
mod class_path;
mod code;
mod container;
mod copies;
mod flow;
pub mod folder;
mod header;
mod image;
mod jdk;
mod launcher;
mod libraries;
mod limit;
mod link;
mod locals;
mod manifest;
mod pool;
mod project;
mod renumber;
mod resolution;
mod smap;
mod stack;
mod symbols;
mod text;
mod variables;
mod versions;
mod zip;

pub use class::Class;
pub use class_path::ClassPath;
pub use container::{Container, Reading, is_archive, is_source_file, split_name};
pub use header::{Header, Member, Reader};
#[cfg(test)]
pub use jdk::find as find_jdk;
pub use limit::MAX_CLASS_BYTES;
pub use resolution::Resolver;
pub use symbols::{FieldSymbol, Reference, Symbols};
pub use versions::base_folder;

use super::reading::first_few;
use crate::options::LoadOptions;
use crate::program::jdk::OBJECT;
use crate::program::{ClassSource, Program};
use crate::support::strongly_connected;
use anyhow::{Result, bail};
use application::Application;
use copies::{Chosen, ClassCopy};
use foldhash::{HashMap, HashSet};
use limit::unless_damaged;
use link::Origin;
use rayon::prelude::*;
use std::path::PathBuf;

/// The release of Java whose class files were last checked to need nothing new.
const NEWEST_RELEASE: u16 = 27;
/// Of the notices of one kind.
const SHOWN: usize = 20;

/// The application's classes, each translated on its own, and where to find the library's.
pub struct Unlinked {
    pub classes: Vec<(Class, Origin)>,
    pub jdk: ClassPath,
    pub class_path: ClassPath,
    pub notices: Vec<String>,
    notes: Vec<String>,
    class_sources: Vec<ClassSource>,
    /// The application's files that could not be read, each with the cause.
    unread: Vec<String>,
}

pub enum Source<'a> {
    Paths(&'a [PathBuf]),
    /// Each is a class file or an archive.
    Memory(Vec<Vec<u8>>),
}

/// `on_class` is called for each class that is read, with the number of all.
pub fn read(source: Source, options: &LoadOptions, on_class: &(dyn Fn(usize) + Sync)) -> Result<Unlinked> {
    let mut notices = Vec::new();
    let (jdk, release) =
        jdk::find(&options.jdk, &mut notices)?.map_or_else(Default::default, |it| (it.classes, it.release));
    let application = match source {
        Source::Paths(inputs) => Application::open(inputs, release, &mut notices)?,
        Source::Memory(files) => Application::in_memory(files, release, &mut notices)?,
    };
    let mut libraries = application.libraries(&options.classpath)?;
    notices.append(&mut libraries.notices);
    let files = application.files();
    let count = files.len();
    let (chosen, class_path) = rayon::join(
        || copies::choose(files, &mut notices, &|| on_class(count)),
        || ClassPath::new(libraries.elements, release),
    );
    let Chosen { mut copies, unread } = chosen?;
    notices.extend(application.flaws());
    notices.extend(yield_to_libraries(&mut copies, &class_path));
    notices.extend(shadowed_by_manifest(&copies, &class_path));
    notices.extend(newer_release(&copies));
    let of_methods =
        copies.iter().flat_map(|it| it.class.notices.iter().map(|notice| format!("{}: {notice}", it.file.place())));
    notices.extend(first_few(of_methods, SHOWN, "methods are treated as unknown code"));
    let notes = Vec::from_iter(application.places_taken(&copies));
    let class_sources = copies.iter().filter_map(ClassCopy::source).collect();
    let classes = with_origins(copies, &jdk, &mut notices);
    Ok(Unlinked { classes, jdk, class_path, notices, notes, class_sources, unread })
}

impl Unlinked {
    /// The program also gets the `further` types.
    pub fn link(self, further: &HashSet<&str>) -> Result<Program> {
        let Unlinked { mut classes, jdk, class_path, mut notices, notes, class_sources, unread } = self;
        let mut damaged = Vec::new();
        let sources = [(&jdk, Origin::Jdk), (&class_path, Origin::ClassPath)];
        let mut library = named_headers(&classes, further, sources, &mut damaged)?;
        let cyclic = inheriting_from_themselves(
            classes.iter().map(|it| &it.0.header).chain(library.iter().map(|it| &it.0)).collect(),
        );
        classes.retain(|(class, _)| !cyclic.contains(&class.header.name));
        library.retain(|(header, _)| !cyclic.contains(&header.name));
        damaged.extend(cyclic.iter().map(|class| format!("{class}: it inherits from itself")));
        if let (true, Some(first)) = (classes.is_empty(), unread.iter().chain(&damaged).next()) {
            bail!("no class can be read: {first}");
        }

        notices.extend(class_path.flaws());
        let absent = damaged.iter().map(|cause| format!("{cause}; it is damaged, and counts as absent"));
        notices.extend(first_few(absent, SHOWN, "classes are damaged"));
        let unknown = unread.iter().map(|cause| {
            format!("{cause}; it cannot be read, so any class may stand in its place, and far fewer pairs are proved")
        });
        notices.extend(first_few(unknown, SHOWN, "class files cannot be read"));
        // A class that we cannot read may still run, and extend any other.
        let hierarchy_has_gaps = !unread.is_empty();
        Ok(Program { hierarchy_has_gaps, notices, notes, class_sources, ..link::link(classes, &library, further) })
    }
}

/// A JVM passes over a stray copy, and runs the library's class of that name.
fn yield_to_libraries(copies: &mut Vec<ClassCopy>, class_path: &ClassPath) -> Option<String> {
    let is_passed_over =
        |copy: &mut ClassCopy| copy.is_stray && matches!(class_path.find(&copy.class.header.name), Ok(Some(_)));
    let left_out: Vec<ClassCopy> = copies.extract_if(.., is_passed_over).collect();
    let (count, first) = (left_out.len(), left_out.first()?.file.place());
    Some(format!(
        "a library's class is read in place of a copy that lies where no JVM looks ({count} left out): {first}"
    ))
}

/// A JVM looks in what a jar's manifest names before it goes on to the next jar.
fn shadowed_by_manifest(copies: &[ClassCopy], class_path: &ClassPath) -> Option<String> {
    let parts = std::collections::BTreeMap::from_iter(copies.iter().map(|it| (it.file.part, it.file.container)));
    let (&part, naming) = parts.iter().find(|(_, it)| parts.len() > 1 && !it.manifest().class_path.is_empty())?;
    let copy = copies
        .iter()
        .find(|it| it.file.part > part && matches!(class_path.find(&it.class.header.name), Ok(Some(_))))?;
    let (place, jar) = (copy.file.place(), &naming.name);
    Some(format!(
        "{place} is read, but a library has that class too. If the manifest of {jar} names it, a JVM runs the library's, and a pair may be false"
    ))
}

fn newer_release(copies: &[ClassCopy]) -> Option<String> {
    let copy = copies.iter().find(|copy| copy.class.header.release > NEWEST_RELEASE)?;
    let (place, release) = (copy.file.place(), copy.class.header.release);
    Some(format!(
        "some classes have a newer version than Java {NEWEST_RELEASE}'s and are read as that, such as {place} \
         (version {}, for Java {release})",
        release + 44
    ))
}

/// A JVM prefers its own class to the application's of that name, and its other classes extend it.
fn with_origins(copies: Vec<ClassCopy>, jdk: &ClassPath, notices: &mut Vec<String>) -> Vec<(Class, Origin)> {
    let is_whole_jdk = copies.iter().any(|copy| copy.class.header.name == OBJECT);
    let origin = |copy: &ClassCopy| match is_whole_jdk || !matches!(jdk.find(&copy.class.header.name), Ok(Some(_))) {
        true => Origin::Application,
        false => Origin::Shared,
    };
    let origins: Vec<Origin> = copies.par_iter().map(origin).collect();
    let is_shared = |&(copy, &origin): &(&ClassCopy, _)| origin == Origin::Shared && !copy.file.container.is_of_jdk;
    let mut shared = copies.iter().zip(&origins).filter(is_shared);
    if let Some((first, _)) = shared.next() {
        let (count, first) = (shared.count() + 1, &first.class.header.name);
        notices.push(format!(
            "the JDK also has {count} of the application's classes, such as {first}. The application's code is read, \
             though a JVM would run its own"
        ));
    }
    copies.into_iter().map(|copy| copy.class).zip(origins).collect()
}

/// The library classes that the application names, and the `further` ones, with all their supertypes.
fn named_headers(
    classes: &[(Class, Origin)],
    further: &HashSet<&str>,
    sources: [(&ClassPath, Origin); 2],
    damaged: &mut Vec<String>,
) -> Result<Vec<(Header, Origin)>> {
    let mut seen: HashSet<String> = classes.iter().map(|(class, _)| class.header.name.clone()).collect();
    let mut unseen = |name: &str| (!seen.contains(name) && seen.insert(name.to_owned())).then(|| name.to_owned());
    let named = classes.iter().flat_map(|(class, _)| {
        class.symbols.types.iter().map(|it| it.trim_end_matches("[]")).chain(class.header.supertypes())
    });
    let further = further.iter().map(|it| it.trim_end_matches("[]"));
    let mut wanted: Vec<String> = named.chain(further).chain([OBJECT]).filter_map(&mut unseen).collect();
    let mut headers = Vec::new();
    while !wanted.is_empty() {
        let find = |name: &String| {
            sources.iter().find_map(|&(source, origin)| Some(source.find(name).transpose()?.map(|it| (it, origin))))
        };
        let (found, known): (Vec<_>, _) = (wanted.par_iter().filter_map(find).collect(), headers.len());
        for header in found {
            headers.extend(unless_damaged(header, damaged)?);
        }
        wanted = headers[known..].iter().flat_map(|(header, _)| header.supertypes()).filter_map(&mut unseen).collect();
    }
    Ok(headers)
}

fn inheriting_from_themselves(headers: Vec<&Header>) -> std::collections::BTreeSet<String> {
    let positions: HashMap<&str, usize> = headers.iter().enumerate().map(|(at, header)| (&*header.name, at)).collect();
    let supertypes = |at: usize| headers[at].supertypes().filter_map(|name| positions.get(name).copied());
    let mut cyclic = std::collections::BTreeSet::new();
    strongly_connected(headers.len(), supertypes, |members| {
        if supertypes(members[0]).any(|supertype| members.contains(&supertype)) {
            cyclic.extend(members.iter().map(|&at| headers[at].name.clone()));
        }
    });
    cyclic
}
