//! Looks at many states of a root while it is solved, without copying any.

use super::plan::{Plan, PointId};
use super::{Root, Shape};
use crate::program::{FieldId, Insn, Var};

/// Right before an instruction, or right after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Moment {
    /// Nothing is known there of a phi, whose operands belong to different edges.
    Before(Insn),
    After(Insn),
}

impl Moment {
    pub fn point(self, plan: &Plan) -> PointId {
        match self {
            Moment::Before(at) => plan.before[at],
            Moment::After(at) => plan.after[at],
        }
    }
}

/// An alias graph, whose node `Shape::STATICS` has the static fields and `null` as its edges.
pub trait State {
    fn node(&self, variable: Var) -> Option<u32>;
    fn follow(&self, node: u32, field: FieldId) -> Option<u32>;
    /// In order.
    fn variables(&self, node: u32, visit: &mut dyn FnMut(Var));
    /// Each as its field and its source, without literals and hidden fields.
    fn edges_into(&mut self, node: u32) -> Vec<(FieldId, u32)>;
}

impl State for &Shape {
    fn node(&self, variable: Var) -> Option<u32> {
        self.node_of(Root::Variable(variable))
    }

    fn follow(&self, node: u32, field: FieldId) -> Option<u32> {
        Shape::follow(self, node, field)
    }

    fn variables(&self, node: u32, visit: &mut dyn FnMut(Var)) {
        self.variables.iter().filter(|&&(_, it)| it == node).for_each(|(slot, _)| visit(slot.variable()));
    }

    fn edges_into(&mut self, node: u32) -> Vec<(FieldId, u32)> {
        let mut edges =
            Vec::from_iter(self.edges.iter().filter(|&&(.., to)| to == node).map(|&(from, field, _)| (field, from)));
        edges.sort_unstable();
        edges
    }
}
