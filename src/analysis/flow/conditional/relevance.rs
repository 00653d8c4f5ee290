//! Which variables and calls of a method can matter, judging by that method alone. Most values in
//! real programs come straight from the outside, and pairs among them would be most of the work.

use super::certain::Certain;
use crate::analysis::flow::steps::{Body, CallStep, Cell, Step};
use crate::program::{FieldId, Insn, Var};
use crate::support::{Adjacency, Bits, marked};
use itertools::Itertools;

pub struct Relevance<'a> {
    pub body: &'a Body,
    pub certain: &'a Certain,
}

impl Relevance<'_> {
    /// Each variable with one that its value comes from or through. `Body::unused` stands for the static fields.
    fn sources(&self) -> impl Iterator<Item = (Var, Var)> {
        self.body.steps().flat_map(|(at, step)| {
            let repeated = self.certain.repeats.get(at).copied();
            match *step {
                Step::Copy { to, from } | Step::Add { to, from } | Step::Cast { to, from, .. } => vec![(to, from)],
                Step::Load { to, base, .. } => vec![(to, repeated.or(base).unwrap_or(self.body.unused))],
                Step::Call(ref call) => Vec::from_iter(call.result.zip(repeated)),
                _ => Vec::new(),
            }
        })
    }

    fn closure(&self, start: Vec<Var>, edges: impl Iterator<Item = (Var, Var)>) -> Bits {
        let edges = Adjacency::new(self.body.unused.index() + 1, edges.map(|(from, to)| (from.index(), to)).collect());
        let is_reached = marked(self.body.unused.index() + 1, start, |variable| edges.of(variable).iter().copied());
        (0..).zip(is_reached).filter_map(|(variable, is_reached)| is_reached.then_some(variable)).collect()
    }

    /// The variables that may hold an object which the outside does not have, starting from `given`.
    pub fn own(&self, mut given: Vec<Var>, statics: &[FieldId], is_followed: impl Fn(&CallStep) -> bool) -> Bits {
        given.extend(self.body.steps().filter_map(|(_, step)| match *step {
            Step::New { to, .. } => Some(to),
            Step::Load { to, base: None, cell: Cell::Field(field) } if statics.contains(&field) => Some(to),
            Step::Call(ref call) if is_followed(call) => call.result,
            _ => None,
        }));
        self.closure(given, self.sources().map(|(to, from)| (from, to)))
    }

    /// The calls of a root that can bear on what the asked variables hold.
    pub fn calls(&self, asked: Vec<Var>) -> Vec<Insn> {
        let own = self.own(Vec::new(), &[], |call| call.targets.is_some());
        let is_own = |variable: &Var| own.contains(variable.raw());
        let involved =
            |call: &CallStep| call.actuals.iter().flatten().copied().chain(call.result).filter(is_own).collect_vec();
        let mut edges: Vec<(Var, Var)> = self.sources().collect();
        edges.extend(self.sources().filter(|(_, from)| is_own(from)).map(|(to, from)| (from, to)));
        for (_, step) in self.body.steps() {
            let together: Vec<Var> = match *step {
                Step::Store { base, from, .. } => base.into_iter().chain(from).filter(is_own).collect(),
                Step::Call(ref call) => involved(call),
                _ => continue,
            };
            edges.extend(together.into_iter().tuple_windows().flat_map(|(a, b)| [(a, b), (b, a)]));
        }
        let relevant = self.closure(asked, edges.into_iter());
        let bears = |call| involved(call).iter().chain([&self.body.unused]).any(|it| relevant.contains(it.raw()));
        let calls = self.body.steps().filter(|(_, step)| matches!(step, Step::Call(call) if bears(call)));
        calls.map(|&(at, _)| at).collect()
    }
}
