//! The questions that the commands and the library both ask.

use super::instructions::Instructions;
use super::lines::{Line, Lines};
use super::may_aliases::MayAliases;
use super::place::{End, Place, Question, States};
use super::why::{Assuming, Explanation, explain};
use crate::analysis::flow::{Flow, FlowView};
use crate::analysis::must::{AccessPath, Engine, PreAnalysis, Shape};
use crate::options::Options;
use crate::program::{Insn, MethodId};
use anyhow::Result;

/// Whether two paths refer to the same object.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Answer {
    /// They are certain to be equal.
    Must,
    /// They are proved neither equal nor apart.
    May,
    /// They are never the same object, though both may be null.
    No,
}

pub struct Queries<'p> {
    pub pre_analysis: PreAnalysis<'p>,
    pub engine: Engine<'p>,
    flow: Option<Flow>,
    instructions: Instructions<'p>,
    lines: Lines<'p>,
}

impl<'p> Queries<'p> {
    pub fn new(pre_analysis: PreAnalysis<'p>, options: &Options) -> Self {
        let program = pre_analysis.world.program;
        let engine = Engine::new(&pre_analysis, options);
        Queries {
            pre_analysis,
            engine,
            flow: Flow::new(program, options.may),
            instructions: Instructions::new(program),
            lines: Lines::new(program),
        }
    }

    /// An instruction, or the ends of a source line.
    pub fn place(&self, states: &mut States, text: &str) -> Result<Place> {
        let program = self.engine.program;
        let (ends, lambdas) =
            self.find(text, |line| (line.ends(program), line.lambdas(program)), |one| (vec![one], Vec::new()))?;
        let spelled = |id: MethodId| Some(format!("{text}:{}", program.signature(id)?.name));
        Ok(Place { lambdas: lambdas.into_iter().filter_map(spelled).collect(), ..Queries::place_at(states, ends)? })
    }

    pub fn place_at(states: &mut States, ends: Vec<(MethodId, Insn)>) -> Result<Place> {
        let end = |(method, at)| Ok(End { method, at, shape: Shape::clone(&*states.after(method, at)?) });
        Ok(Place { ends: ends.into_iter().map(end).collect::<Result<_>>()?, lambdas: Vec::new() })
    }

    /// An instruction, or all those of a source line.
    pub fn instructions(&self, text: &str) -> Result<Vec<(MethodId, Insn)>> {
        self.find(text, |line| line.instructions(self.engine.program), |one| vec![one])
    }

    fn find<T>(&self, text: &str, of_line: impl Fn(Line) -> T, of_one: impl Fn((MethodId, Insn)) -> T) -> Result<T> {
        match self.lines.find(text) {
            Some(Ok(line)) => Ok(of_line(line)),
            // A method may be called `java`.
            Some(Err(error)) => self.instructions.find(text).map(of_one).map_err(|_| error),
            None => self.instructions.find(text).map(of_one),
        }
    }

    /// `None` if the answer is `must`.
    pub fn why(
        &self,
        states: &mut States,
        assuming: &Assuming<'p>,
        question: &Question<2>,
    ) -> Result<Option<Explanation>> {
        (!question.is_must()).then(|| explain(&self.pre_analysis, states, assuming, question)).transpose()
    }

    pub fn may(&self) -> MayAliases<'_> {
        MayAliases { pre_analysis: &self.pre_analysis }
    }

    /// `None` unless the may analysis is flow-sensitive.
    pub fn flow(&self) -> Option<FlowView<'_>> {
        Some(FlowView { flow: self.flow.as_ref()?, pre_analysis: &self.pre_analysis, engine: &self.engine })
    }

    /// Counts the methods in which a flow-sensitive analysis has met its budget, if there are any.
    pub fn fallbacks(&self) -> Option<String> {
        self.flow.as_ref()?.fallbacks()
    }

    /// `Must` and `No` hold at every end.
    pub fn answer(&self, question: &Question<2>) -> Answer {
        let may_alias = |(end, [a, b]): &(&End, [AccessPath; 2])| {
            let here = |flow: FlowView| flow.may_alias(end.method, end.at, &end.shape, [a, b]);
            end.shape.must_alias(a, b) || self.may().may_alias(end.method, a, b) && self.flow().is_none_or(here)
        };
        if question.is_must() {
            Answer::Must
        } else if question.is_partial || question.ends.iter().any(may_alias) {
            Answer::May
        } else {
            Answer::No
        }
    }
}
