//! The library's interface. Whatever is here has to work for ever, so it offers little.

use crate::input::{self, Detail};
use crate::must::{Foundation, Root};
use crate::options::{LoadOptions, Options};
use crate::program;
use crate::query::{Place, Queries, Question, States};
use std::fmt;
use std::path::Path;

/// Why something failed. Its text names the file, the line and the cause where there are any.
#[derive(Debug)]
#[non_exhaustive]
pub struct Error(anyhow::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:#}", self.0)
    }
}

impl std::error::Error for Error {}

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
        input::load(&inputs, options, Detail::Display, &|_| {}).map(Program).map_err(Error)
    }

    /// What was amiss in the input but could be handled soundly.
    pub fn warnings(&self) -> &[String] {
        &self.0.notices
    }

    /// The full names of all instructions.
    pub fn instructions(&self) -> impl Iterator<Item = String> + '_ {
        self.0.methods.iter().flat_map(|method| method.named_instructions()).map(|(_, name)| self.0.names.text(name))
    }

    /// Runs the may analysis. Each method is then solved when it is asked about.
    pub fn analyze(&self, options: &Options) -> Result<Analysis<'_>, Error> {
        let foundation = Foundation::new(&self.0, options).map_err(Error)?;
        Ok(Analysis(Queries::new(foundation, options)))
    }
}

/// A program under some [`Options`]. Threads can share it.
pub struct Analysis<'p>(Queries<'p>);

impl Analysis<'_> {
    /// Where the answers so far have lost pairs to a limit on work. They are still sound.
    pub fn warnings(&self) -> Vec<String> {
        let Queries { foundation, engine, .. } = &self.0;
        foundation.notice(&engine.options).into_iter().chain(engine.lost_paths()).collect()
    }

    /// The aliases right after a place, for every caller of its method.
    ///
    /// `place` is a source line such as `Shop.java:6`, an instruction's full name, or
    /// `Class.method:index` where that is unambiguous.
    pub fn aliases_after(&self, place: &str) -> Result<Aliases<'_>, Error> {
        let place = self.0.place(&mut States::new(&self.0.engine), place).map_err(Error)?;
        Ok(Aliases { queries: &self.0, place })
    }
}

/// The aliases right after an instruction, or after every end of a source line.
pub struct Aliases<'a> {
    queries: &'a Queries<'a>,
    place: Place,
}

impl Aliases<'_> {
    /// Whether two access paths, such as `x` and `this.next.other`, are certain to be equal.
    /// `false` means that it is not proved. Names are full, or short where that is unambiguous.
    pub fn must_alias(&self, a: &str, b: &str) -> Result<bool, Error> {
        Ok(self.ask([a, b])?.is_must())
    }

    fn ask<const N: usize>(&self, paths: [&str; N]) -> Result<Question<'_, N>, Error> {
        self.place.ask(&self.queries.foundation.hierarchy, paths).map_err(Error)
    }

    /// Each unordered pair of distinct variables once, by their full names. On a line that has
    /// several methods, they are the first one's.
    pub fn pairs(&self) -> Vec<(String, String)> {
        let (program, first) = (self.queries.engine.program, &self.place.ends[0]);
        let holds_at_all = |a: Root, b: Root| {
            let mut ends = self.place.ends[1..].iter().filter(|end| end.method == first.method);
            ends.all(|end| end.shape.must_alias(&a.into(), &b.into()))
        };
        let mut members = first.shape.members();
        members.retain(|(_, root)| matches!(root, Root::Variable(_)));
        let mut pairs = Vec::new();
        for (at, &(node, a)) in members.iter().enumerate() {
            let others =
                members[at + 1..].iter().take_while(|other| other.0 == node).filter(|&&(_, b)| holds_at_all(a, b));
            pairs.extend(others.map(|(_, b)| (a.name(program, first.method), b.name(program, first.method))));
        }
        pairs
    }
}
