//! Fact files or class files to `Program`.

mod cells;
mod directory;
mod doop;
mod interner;
mod jvm;
mod lines;
mod model;
mod numbering;
mod reading;
mod schema;
mod sources;
mod stubs;
mod table;
mod variables;

pub use jvm::{Cache, MAX_BYTES as MAX_CACHE_BYTES, Progress, is_archive};
pub use reading::{Detail, Layout};
pub use sources::Sources;

use crate::options::LoadOptions;
use crate::program::Program;
use anyhow::{Result, bail, ensure};
use directory::Directory;
use std::path::PathBuf;

/// Reads one fact directory in either layout, or class files.
pub fn load(
    inputs: &[PathBuf],
    options: &LoadOptions,
    detail: Detail,
    on_progress: &(dyn Fn(Progress) + Sync),
) -> Result<Program> {
    ensure!(!inputs.is_empty(), "there is no input");
    let classes = || jvm::load(inputs, options, on_progress);
    let facts = inputs.iter().find_map(|input| Directory::find(input).transpose()).transpose()?;
    match facts {
        None => classes(),
        // A folder of classes may have a resource with the name of a relation.
        Some(directory)
            if !directory.has_methods()
                && let Ok(program) = classes() =>
        {
            Ok(program)
        }
        Some(directory) if inputs.len() > 1 => {
            bail!("{} holds facts, which cannot go with other inputs", directory.path.display())
        }
        Some(directory) if directory.layout == Layout::Model => model::load(&directory),
        Some(directory) => doop::load(&directory, detail),
    }
}
