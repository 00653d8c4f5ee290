//! Loading a program.

use super::analysis::Analysis;
use super::code::Method;
use super::error::Error;
use crate::analysis;
use crate::analysis::must::PreAnalysis;
use crate::input::Detail;
use crate::options::{LoadOptions, Options};
use crate::program;
use crate::query::Queries;
use std::path::Path;

/// A program, read from class files or facts.
pub struct Program(program::Program);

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
        analysis::load(&inputs, options, Detail::Display, &|_| {}).map(Program).map_err(Error)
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
        let pre_analysis = PreAnalysis::new(&self.0, options).map_err(Error)?;
        Ok(Analysis(Queries::new(pre_analysis, options)))
    }
}
