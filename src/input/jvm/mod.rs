//! Class files, in archives or folders.
//!
//! `application` finds the classes and `class` translates each on its own. The headers of the
//! library classes that they name are then read, and `link` joins them all.

mod application;
mod body;
mod bytecode;
mod class;
mod class_path;
mod code;
mod container;
mod flow;
pub mod folder;
mod header;
mod image;
mod jdk;
mod libraries;
mod limit;
mod link;
mod locals;
mod manifest;
mod pool;
mod renumber;
mod resolution;
mod stack;
mod symbols;
mod text;
mod variables;
mod versions;
mod zip;

pub use class::Class;
pub use class_path::ClassPath;
pub use container::{Container, Reading, is_archive};
pub use header::Header;
#[cfg(test)]
pub use jdk::find as find_jdk;
pub use resolution::Resolver;
pub use symbols::{FieldSymbol, Reference, Symbols};

use crate::options::LoadOptions;
use crate::program::Program;
use crate::program::jdk::OBJECT;
use crate::support::strongly_connected;
use anyhow::{Result, bail};
use application::Application;
use foldhash::{HashMap, HashSet};
use limit::unless_damaged;
use link::Origin;
use rayon::prelude::*;
use std::path::PathBuf;

/// The application's classes, each translated on its own, and where to find the library's.
pub struct Unlinked {
    pub classes: Vec<(Class, Origin)>,
    pub jdk: ClassPath,
    pub class_path: ClassPath,
    pub notices: Vec<String>,
    /// What could not be read, with the cause.
    damaged: Vec<String>,
}

/// `on_class` is called for each class that is read, with the number of all.
pub fn read(inputs: &[PathBuf], options: &LoadOptions, on_class: &(dyn Fn(usize) + Sync)) -> Result<Unlinked> {
    let mut notices = Vec::new();
    let (jdk, release) = jdk::find(&options.jdk)?.map_or_else(Default::default, |it| (it.classes, it.release));
    let mut application = Application::open(inputs, release, &mut notices)?;
    let mut libraries = application.libraries(&options.classpath)?;
    notices.append(&mut libraries.notices);
    let count = application.class_count();
    let (classes, class_path) = rayon::join(
        || application.read(&mut notices, &|| on_class(count)),
        || ClassPath::new(libraries.elements, release),
    );
    let classes = with_origins(classes?, &jdk, &mut notices);
    Ok(Unlinked { classes, jdk, class_path, notices, damaged: application.close() })
}

impl Unlinked {
    /// The program also gets the `further` types.
    pub fn link(self, further: &HashSet<&str>) -> Result<Program> {
        let Unlinked { mut classes, jdk, class_path, mut notices, mut damaged } = self;
        let sources = [(&jdk, Origin::Jdk), (&class_path, Origin::ClassPath)];
        let mut library = named_headers(&classes, further, sources, &mut damaged)?;
        let cyclic = inheriting_from_themselves(
            classes.iter().map(|it| &it.0.header).chain(library.iter().map(|it| &it.0)).collect(),
        );
        classes.retain(|(class, _)| !cyclic.contains(&class.header.name));
        library.retain(|(header, _)| !cyclic.contains(&header.name));
        damaged.extend(cyclic.iter().map(|class| format!("{class}: it inherits from itself")));
        if let ([], [first, ..]) = (&classes[..], &damaged[..]) {
            bail!("no class can be read: {first}");
        }

        notices.extend(class_path.flaws());
        const SHOWN: usize = 20;
        notices.extend(damaged.iter().take(SHOWN).map(|cause| format!("{cause}; it is damaged, and counts as absent")));
        notices.extend((damaged.len() > SHOWN).then(|| format!("{} more entries are damaged", damaged.len() - SHOWN)));
        notices.extend(classes.iter_mut().flat_map(|(class, _)| class.notices.drain(..)));
        Ok(link::link(classes, &library, further, notices))
    }
}

/// A JVM prefers its own class to the application's of that name, and its other classes extend it.
fn with_origins(classes: Vec<(Class, bool)>, jdk: &ClassPath, notices: &mut Vec<String>) -> Vec<(Class, Origin)> {
    let is_whole_jdk = classes.iter().any(|(class, _)| class.header.name == OBJECT);
    let origin = |(class, _): &(Class, bool)| match is_whole_jdk || !matches!(jdk.find(&class.header.name), Ok(Some(_)))
    {
        true => Origin::Application,
        false => Origin::Shared,
    };
    let origins: Vec<Origin> = classes.par_iter().map(origin).collect();
    let mut copies =
        classes.iter().zip(&origins).filter(|&((_, is_of_jdk), &origin)| origin == Origin::Shared && !is_of_jdk);
    if let Some(((first, _), _)) = copies.next() {
        let (count, first) = (copies.count() + 1, &first.header.name);
        notices.push(format!(
            "the JDK also has {count} of the application's classes, such as {first}. The application's code is read, \
             though a JVM would run its own"
        ));
    }
    classes.into_iter().map(|(class, _)| class).zip(origins).collect()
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
    let mut wanted: Vec<String> = named
        .chain(further.iter().map(|it| it.trim_end_matches("[]")))
        .chain([OBJECT])
        .filter_map(&mut unseen)
        .collect();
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
