//! Reads a program, with the summaries of the library methods that it can reach if they are asked for.

use super::summaries::{self, Cache, Needed, Shelf};
use crate::input::jvm::{self, Source, Unlinked};
use crate::input::{self, Detail, Input};
use crate::java::models::given as given_models;
use crate::options::{Library, LoadOptions};
use crate::program::Program;
use anyhow::Result;
use std::path::PathBuf;

/// One more thing is done.
#[derive(Clone, Copy)]
pub enum Progress {
    /// A class is read, out of so many.
    Class(usize),
    /// A library method that the cache does not have is summarised.
    Summary,
}

pub fn load(
    inputs: &[PathBuf],
    options: &LoadOptions,
    detail: Detail,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Program> {
    let models = given_models::read(&options.models)?;
    let program = match input::read(inputs, options, detail, &|count| on_progress(Progress::Class(count)))? {
        Input::Facts(program) => *program,
        Input::Classes(unlinked) => link(*unlinked, options, on_progress)?,
    };
    given_models::added(program, models)
}

/// Each of `files` is a class file or an archive.
pub fn load_from_memory(files: Vec<Vec<u8>>, options: &LoadOptions) -> Result<Program> {
    anyhow::ensure!(!files.is_empty(), "there is no input");
    let program = link(jvm::read(Source::Memory(files), options, &|_| {})?, options, &|_| {})?;
    given_models::added(program, given_models::read(&options.models)?)
}

fn link(mut unlinked: Unlinked, options: &LoadOptions, on_progress: &(dyn Fn(Progress) + Sync)) -> Result<Program> {
    let classes = || unlinked.classes.iter().map(|(class, _)| class);
    let application = classes().map(|class| &*class.header.name).collect();
    let shelf = Shelf::new(&unlinked.jdk, &unlinked.class_path, &application);
    let mut needed = Needed::default();
    if options.library == Library::Code {
        let cache = Cache::of_user().filter(|_| !options.no_cache);
        needed = summaries::find(classes(), &shelf, cache, &|| on_progress(Progress::Summary), &mut unlinked.notices);
    }
    let confining = summaries::confining_constructors(classes(), &shelf);
    drop(application);
    let mut program = unlinked.link(&needed.types().collect())?;
    needed.link(&mut program);
    program.summaries.confining = confining.iter().filter_map(|name| program.find_method(name)).collect();
    Ok(program)
}
