//! Questions about a whole program.

use super::aliases::Aliases;
use super::code::{Instruction, Method};
use super::error::Error;
use crate::analysis::must::{repeats, select_roots};
use crate::program::{MethodId, Var};
use crate::query::{Queries, States};
use anyhow::anyhow;

/// A program under some [`Options`]. Threads can share it.
pub struct Analysis<'p>(pub(super) Queries<'p>);

impl Analysis<'_> {
    /// Where the answers so far have lost pairs to a limit on work. They are still sound.
    pub fn warnings(&self) -> Vec<String> {
        let Queries { pre_analysis, engine, .. } = &self.0;
        pre_analysis.notice(&engine.options).into_iter().chain(engine.lost_paths()).chain(self.0.fallbacks()).collect()
    }

    /// The aliases right after a place, for every caller of its method.
    ///
    /// `place` is a source line such as `Shop.java:6`, an instruction's full name, or
    /// `Class.method:index` where that is unambiguous.
    pub fn aliases_after(&self, place: &str) -> Result<Aliases<'_>, Error> {
        let place = self.0.place(&mut States::new(&self.0.engine), place).map_err(Error)?;
        Ok(Aliases { queries: &self.0, place })
    }

    /// The loads and calls of a method whose result another variable already holds.
    pub fn repeats<'m>(&self, method: Method<'m>) -> Result<Vec<Repeat<'m>>, Error> {
        let (engine, labels) = (&self.0.engine, method.0);
        if !std::ptr::eq(labels.program, engine.program) {
            return Err(Error(anyhow!("{} is a method of another program", method.name())));
        }
        let mut solution = engine.solve(labels.method, engine.options.backend, false).map_err(Error)?;
        let name =
            |variable: Var| labels.program.names.text(labels.program.methods[labels.method].variables[variable].name);
        let describe = |it: crate::analysis::must::Repeat| Repeat {
            instruction: Instruction { method, at: it.at },
            variable: name(it.variable),
            earlier: name(it.earlier),
            expression: labels.computed_at(it.at),
        };
        Ok(repeats(engine.program, &mut *solution).into_iter().map(describe).collect())
    }

    /// What may point to the objects that are made at a place. It needs points-to sets, so
    /// [`Options::may`](crate::Options::may) must not be `Cha`.
    pub fn holders(&self, place: &str) -> Result<Holders, Error> {
        let program = self.0.engine.program;
        let (made, roots) =
            (self.0.instructions(place).map_err(Error)?, select_roots(program, false, &[]).map_err(Error)?);
        let holders = self.0.may().holders(&made, &roots).map_err(Error)?;
        let names = |(id, variables): (MethodId, Vec<_>)| {
            variables.into_iter().map(move |it: Var| program.names.text(program.methods[id].variables[it].name))
        };
        Ok(Holders {
            variables: holders.variables.into_iter().flat_map(names).collect(),
            fields: holders.fields.iter().map(|it| it.map_or("[]".into(), |it| program.field_name(it))).collect(),
            have_escaped: holders.have_escaped,
        })
    }
}

/// A row of `Repeats.csv`.
#[non_exhaustive]
pub struct Repeat<'p> {
    /// The load or call.
    pub instruction: Instruction<'p>,
    /// The full name of the variable that gets its result.
    pub variable: String,
    /// The full name of a variable that holds the same already.
    pub earlier: String,
    /// What is read, for people: `this.door`.
    pub expression: String,
}

/// What may point to some objects, by full names.
#[non_exhaustive]
pub struct Holders {
    /// Of the application.
    pub variables: Vec<String>,
    /// `[]` stands for the elements of arrays.
    pub fields: Vec<String>,
    /// Unknown code can reach the objects, and may put them elsewhere.
    pub have_escaped: bool,
}
