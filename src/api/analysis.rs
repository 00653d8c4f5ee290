//! Questions about a whole program. The public ones give names. The commands ask the same ones for ids.

use super::code::{Instruction, Method};
use super::error::Error;
use crate::analysis::flow::{Flow, FlowView};
use crate::analysis::must::{self, Engine, PreAnalysis, select_roots};
use crate::options::Options;
use crate::program::{MethodId, Var};
use crate::query::{self, MayAliases, Places};
use anyhow::anyhow;

/// A program under some [`Options`]. Threads can share it.
pub struct Analysis<'p> {
    pub(crate) pre_analysis: PreAnalysis<'p>,
    pub(crate) engine: Engine<'p>,
    pub(crate) places: Places<'p>,
    flow: Option<Flow>,
}

impl<'p> Analysis<'p> {
    pub(crate) fn new(pre_analysis: PreAnalysis<'p>, options: &Options) -> Self {
        let (program, engine) = (pre_analysis.world.program, Engine::new(&pre_analysis, options));
        Analysis { pre_analysis, engine, places: Places::new(program), flow: Flow::new(program, options.may) }
    }

    /// Where the answers so far have lost pairs to a limit on work. They are still sound.
    pub fn warnings(&self) -> Vec<String> {
        let notices = [self.pre_analysis.notice(&self.engine.options), self.engine.lost_paths(), self.fallbacks()];
        notices.into_iter().flatten().collect()
    }

    /// The loads and calls of a method whose result another variable already holds.
    pub fn repeats<'m>(&self, method: Method<'m>) -> Result<Vec<Repeat<'m>>, Error> {
        let (engine, labels) = (&self.engine, method.0);
        if !std::ptr::eq(labels.program, engine.program) {
            return Err(Error(anyhow!("{} is a method of another program", method.name())));
        }
        let mut solution = engine.solve(labels.method, engine.options.backend, false).map_err(Error)?;
        let name =
            |variable: Var| labels.program.names.text(labels.program.methods[labels.method].variables[variable].name);
        let describe = |it: must::Repeat| Repeat {
            instruction: Instruction { method, at: it.at },
            variable: name(it.variable),
            earlier: name(it.earlier),
            expression: labels.computed_at(it.at),
        };
        Ok(must::repeats(engine.program, &mut *solution).into_iter().map(describe).collect())
    }

    /// What may point to the objects that are made at a place. It needs points-to sets, so
    /// [`Options::may`](crate::Options::may) must not be `Cha`.
    pub fn holders(&self, place: &str) -> Result<Holders, Error> {
        let program = self.engine.program;
        let holders =
            select_roots(program, false, &[]).and_then(|roots| self.holders_in(&roots, place)).map_err(Error)?;
        let names = |(id, variables): (MethodId, Vec<_>)| {
            variables.into_iter().map(move |it: Var| program.names.text(program.methods[id].variables[it].name))
        };
        Ok(Holders {
            variables: holders.variables.into_iter().flat_map(names).collect(),
            fields: holders.fields.iter().map(|it| it.map_or("[]".into(), |it| program.field_name(it))).collect(),
            have_escaped: holders.have_escaped,
        })
    }

    pub(crate) fn holders_in(&self, methods: &[MethodId], place: &str) -> anyhow::Result<query::Holders> {
        self.may().holders(&self.places.instructions(place)?, methods)
    }

    pub(crate) fn may(&self) -> MayAliases<'_> {
        MayAliases { pre_analysis: &self.pre_analysis }
    }

    /// `None` unless the may analysis is flow-sensitive.
    pub(crate) fn flow(&self) -> Option<FlowView<'_>> {
        Some(FlowView { flow: self.flow.as_ref()?, pre_analysis: &self.pre_analysis, engine: &self.engine })
    }

    /// Counts the methods in which a flow-sensitive analysis has met its budget, if there are any.
    pub(crate) fn fallbacks(&self) -> Option<String> {
        self.flow.as_ref()?.fallbacks()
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
