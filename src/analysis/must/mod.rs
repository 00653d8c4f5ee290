//! The must-alias analysis of Prokopaki-Kostopoulou's thesis (2016), with finer kills.
//!
//! `plan` decides what each step kills and adds. Either backend then solves one root at a time, and
//! shows its results as a `Solution`. It is sound because a root starts from no pairs, a pair is added
//! only where an operation makes it true, a join keeps only what all ways agree on, and every write
//! that mod/ref finds is a kill. It knows nothing of a root's callers, nor of the values of numbers.

mod agreement;
mod datalog;
mod delta;
mod engine;
mod graph;
mod must_point_to;
mod paths;
pub mod plan;
mod ranges;
mod repeats;
mod roots;
mod shape;
mod state;

pub use agreement::find_disagreement;
pub use datalog::TooManyPairs;
#[cfg(test)]
pub use datalog::fast_and_plain_pairs;
pub use delta::Delta;
pub use engine::{Engine, PreAnalysis};
pub use must_point_to::must_point_to;
pub use paths::{AccessPath, Root};
pub use ranges::{Range, ranges};
pub use repeats::{Repeat, repeats};
pub use roots::{closest, closest_methods, in_parallel, names_class, select_roots};
pub use shape::Shape;
pub use state::{Moment, State};

use crate::program::{Insn, Var};
use plan::Scope;
use std::rc::Rc;

/// One method's results in one context.
pub trait Solution {
    fn scope(&self) -> Scope;

    /// The pairs of program variables, summed over the method's instructions.
    fn pair_count(&self) -> u64;

    /// What is aliased right after an instruction. It is quickest to ask in order, and an
    /// instruction that changes nothing then gives the same `Rc` as the one before.
    fn aliases_after(&mut self, at: Insn) -> Rc<Shape> {
        self.aliases(Moment::After(at))
    }

    fn aliases(&mut self, moment: Moment) -> Rc<Shape>;

    /// Adds what has changed between the ends of two instructions, or from the empty state. It is quickest to ask in order.
    fn delta(&mut self, from: Option<Insn>, to: Insn, delta: &mut Delta) {
        let (old, new) = (from.map(|it| self.aliases_after(it)).unwrap_or_default(), self.aliases_after(to));
        if old != new {
            delta.replace(&old, &new);
        }
    }

    /// About how many entries of a state there are to read, if its `delta` costs less than that.
    fn size_after(&mut self, _: Insn) -> Option<usize> {
        None
    }

    /// The other variables that equal one right after an instruction.
    fn equal_after(&mut self, at: Insn, variable: Var) -> Vec<Var> {
        let shape = self.aliases_after(at);
        let equal = shape.node_of(Root::Variable(variable)).into_iter().flat_map(|node| shape.variables_in(node));
        equal.filter(|&other| other != variable).collect()
    }

    /// The results of the method that the call at `at` is followed into, if it is.
    fn callee(&mut self, at: Insn) -> Option<Box<dyn Solution + '_>>;
}
