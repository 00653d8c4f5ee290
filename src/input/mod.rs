//! Fact files or class files to `Program`.

mod cells;
mod directory;
mod doop;
mod interner;
pub mod jvm;
mod lines;
mod model;
mod numbering;
mod reading;
pub mod reflection;
mod schema;
mod sources;
mod stubs;
mod table;
mod variables;

pub use directory::{fact_folders, is_fact_file};
pub use jvm::{is_archive, is_source_file};
pub use lines::{decoded, read_text};
pub use reading::{Detail, Layout};
pub use sources::Sources;

use crate::options::LoadOptions;
use crate::program::Program;
use anyhow::{Result, bail, ensure};
use directory::Directory;
use std::path::PathBuf;

pub enum Input {
    Facts(Box<Program>),
    /// The library's code can still be read before they are linked.
    Classes(Box<jvm::Unlinked>),
}

/// Reads one fact directory in either layout, or class files. `on_class` is told how many of those there are.
pub fn read(
    inputs: &[PathBuf],
    options: &LoadOptions,
    detail: Detail,
    on_class: &(dyn Fn(usize) + Sync),
) -> Result<Input> {
    ensure!(!inputs.is_empty(), "there is no input");
    let classes = || jvm::read(jvm::Source::Paths(inputs), options, on_class).map(Box::new);
    let facts = inputs.iter().find_map(|input| Directory::find(input).transpose()).transpose()?;
    let program = match facts {
        None => return classes().map(Input::Classes),
        // A folder of classes may have a resource with the name of a relation.
        Some(directory)
            if !directory.has_methods()
                && let Ok(unlinked) = classes()
                && !unlinked.classes.is_empty() =>
        {
            return Ok(Input::Classes(unlinked));
        }
        Some(directory) if inputs.len() > 1 => {
            bail!("{} holds facts, which cannot go with other inputs", directory.path.display())
        }
        Some(directory) if directory.layout == Layout::Model => model::load(&directory)?,
        Some(directory) => doop::load(&directory, detail)?,
    };
    Ok(Input::Facts(Box::new(program)))
}
