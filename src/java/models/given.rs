//! The files of `--models`.

use super::table::Models;
use crate::input::read_text;
use crate::program::{ModelFile, Program};
use anyhow::Result;
use std::path::PathBuf;

pub fn read(paths: &[PathBuf]) -> Result<Vec<ModelFile>> {
    let read = |path: &PathBuf| Ok(ModelFile { name: path.display().to_string(), text: read_text(path)? });
    let files = paths.iter().map(read).collect::<Result<Vec<_>>>()?;
    Models::with(&files).map(|_| files)
}

/// Also notes the rows that cannot apply.
pub fn added(mut program: Program, files: Vec<ModelFile>) -> Result<Program> {
    let (mut with_code, mut unknown) = (Vec::new(), Vec::new());
    for &(class, member, place) in &Models::with(&files)?.given {
        let method = program.find_method(&format!("<{class}: {member}>"));
        let is_called = || program.methods.indices().any(|id| program.member(id) == Some(member));
        match method.map(|id| (id, &program.methods[id])) {
            Some((_, method)) if method.has_body() => with_code.push(place),
            Some((id, method)) if method.is_application => program.described.push(id),
            None if !is_called() => unknown.push(place),
            _ => {}
        }
    }
    for (places, fault) in
        [(with_code, "a method with code, which is read instead"), (unknown, "no method that the program names")]
    {
        let more = if places.len() > 1 { format!(", as do {} more rows", places.len() - 1) } else { String::new() };
        program.notices.extend(places.first().map(|first| format!("{first} describes {fault}{more}")));
    }
    program.described.sort_unstable();
    Ok(Program { model_files: files, ..program })
}
