//! Loading a program.

use super::analysis::Analysis;
use super::code::Method;
use super::error::{Error, ErrorKind};

use crate::analysis::{self, Progress};
use crate::input::Detail;
use crate::options::{LoadOptions, Options};
use crate::program;
use std::path::{Path, PathBuf};

/// A program, read from class files or facts.
pub struct Program(pub(crate) program::Program);

impl Program {
    /// Reads a jar, a folder of classes or anything else that the commands take, or a fact
    /// directory in Doop's layout or the model layout.
    pub fn load(input: impl AsRef<Path>) -> Result<Program, Error> {
        Program::load_with([input], &LoadOptions::default())
    }

    /// Reads several inputs as one application. Of duplicate classes the first is read.
    pub fn load_with(
        inputs: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &LoadOptions,
    ) -> Result<Program, Error> {
        let inputs: Vec<_> = inputs.into_iter().map(|input| input.as_ref().to_owned()).collect();
        Program::read(&inputs, options, Detail::Display, &|_| {}).map_err(|it| ErrorKind::Input.of(it))
    }

    /// Reads class files or archives that are in memory, as one application.
    pub fn from_bytes(
        files: impl IntoIterator<Item = impl Into<Vec<u8>>>,
        options: &LoadOptions,
    ) -> Result<Program, Error> {
        let program = analysis::load_from_memory(files.into_iter().map(Into::into).collect(), options);
        program.map(Program).map_err(|it| ErrorKind::Input.of(it))
    }

    pub(crate) fn read(
        inputs: &[PathBuf],
        options: &LoadOptions,
        detail: Detail,
        on_progress: &(dyn Fn(Progress) + Sync),
    ) -> anyhow::Result<Program> {
        analysis::load(inputs, options, detail, on_progress).map(Program)
    }

    /// What was amiss in the input but could be handled soundly.
    pub fn warnings(&self) -> &[String] {
        &self.0.notices
    }

    /// The application's methods that have code, in the order of their names.
    pub fn methods(&self) -> impl Iterator<Item = Method<'_>> {
        let methods = self.0.methods.iter_enumerated().filter(|(_, it)| it.is_application && it.has_body());
        methods.map(|(id, _)| Method::new(&self.0, id))
    }

    /// The full names of all instructions.
    pub fn instructions(&self) -> impl Iterator<Item = String> + '_ {
        self.0.methods.iter().flat_map(|method| method.named_instructions()).map(|(_, name)| self.0.names.text(name))
    }

    /// Runs the may analysis. Each method is then solved when it is asked about.
    pub fn analyze(&self, options: &Options) -> Result<Analysis<'_>, Error> {
        Analysis::of(&self.0, options).map_err(|it| ErrorKind::Options.of(it))
    }
}
