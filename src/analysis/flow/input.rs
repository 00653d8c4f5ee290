//! What the flow-sensitive analyses stand on: Andersen's sets, and the calls and effects under them.

use crate::analysis::mod_ref::Stability;
use crate::analysis::must::plan::Planner;
use crate::analysis::must::{Engine, PreAnalysis};
use crate::analysis::points_to::PointsTo;
use crate::java::{Targets, World};
use crate::program::*;

/// A call with more targets is not followed.
const MAX_TARGETS: usize = 4;

#[derive(Clone, Copy)]
pub struct FlowInput<'a> {
    pub program: &'a Program,
    pub world: &'a World<'a>,
    pub pre_analysis: &'a PreAnalysis<'a>,
    pub points_to: &'a PointsTo,
    pub engine: &'a Engine<'a>,
    pub planner: &'a Planner<'a>,
}

impl<'a> FlowInput<'a> {
    /// `None` if no points-to sets cover the method.
    pub fn under(pre_analysis: &'a PreAnalysis<'a>, engine: &'a Engine<'a>, root: MethodId) -> Option<Self> {
        let (world, program) = (&*pre_analysis.world, engine.program);
        let points_to = pre_analysis.points_to.as_deref().filter(|sets| sets.covers(program, root))?;
        let input = FlowInput { program, world, pre_analysis, points_to, engine, planner: engine.planner(root) };
        program.methods[root].has_body().then_some(input)
    }

    /// Whether a field changes only by the stores that name it, or where the outside runs.
    pub fn is_tracked(&self, id: FieldId) -> bool {
        let field = &self.program.fields[id];
        let is_own = field.class.is_some_and(|class| self.program.types[class].is_application) && field.is_declared();
        (is_own || !self.program.known.declarations)
            && self.planner.mod_ref.heap.stability[id] != Stability::Volatile
            && self.world.fields.has_one_name(id)
    }

    pub fn is_final(&self, field: FieldId) -> bool {
        self.planner.mod_ref.heap.stability[field] == Stability::Final
    }

    /// The targets of a call with these actuals, if all of them can be followed.
    pub fn followable(&self, targets: Targets, actuals: &[Option<Var>]) -> Option<Vec<MethodId>> {
        let can_follow = |&id: &MethodId| {
            let method = &self.program.methods[id];
            let is_bound = |(position, formal): (usize, Option<Var>)| {
                formal.is_none_or(|it| !method.is_reference(it) || actuals.get(position).is_some_and(Option::is_some))
            };
            // A method without a return may still lead on, by an edge that stands for an exception.
            let ends = self.program.known.exceptions || !method.returns.is_empty();
            method.has_body()
                && ends
                && self.points_to.covers(self.program, id)
                && method.formals().enumerate().all(is_bound)
        };
        let Targets { methods, is_open } = targets;
        (!is_open && (1..=MAX_TARGETS).contains(&methods.len()) && methods.iter().all(can_follow)).then_some(methods)
    }
}
