//! Builds the chart of a root and of the callees that are followed from it.

use super::certain::Certain;
use super::chart::*;
use crate::analysis::flow::steps::{Body, CallStep, Cell, Step};
use crate::lowered::Test;
use crate::program::{FieldId, Insn, MethodId, NULL, Var};
use crate::support::Bits;

/// The part of the program that is looked at.
pub struct Region {
    /// By `Callee`.
    pub callees: Vec<MethodId>,
    /// These are fields of one hidden variable, which every call passes on. The outside has the others.
    pub statics: Vec<FieldId>,
}

impl Region {
    /// `None` if the call is not followed.
    pub fn callees_of(&self, call: &CallStep) -> Option<Vec<Callee>> {
        let position = |target| self.callees.iter().position(|it| it == target).map(Callee::new);
        call.targets.as_ref()?.iter().map(position).collect()
    }
}

/// Adds one method to a chart.
pub struct Builder<'a, 'c> {
    pub chart: &'c mut Chart<'a>,
    pub region: &'c Region,
    pub method: MethodId,
    pub body: &'a Body,
    pub certain: &'a Certain,
    /// The variables that may hold an object which the outside does not have.
    pub own: Bits,
    /// The points right after each completed instruction.
    pub done: Vec<(Insn, Point)>,
}

impl Builder<'_, '_> {
    pub fn statics(&self) -> Var {
        self.body.unused
    }

    fn point(&mut self, action: Action) -> Point {
        self.chart.points.push(Node { action, method: self.method, certain: self.certain, live: Bits::EMPTY })
    }

    fn then(&mut self, last: Point, action: Action) -> Point {
        let next = self.point(action);
        self.chart.edges.push((last, next));
        next
    }

    /// A root gets its formals and static fields from the outside.
    pub fn build(&mut self, is_root: bool) -> Procedure {
        let body = self.body;
        let (entry, exit) = (self.point(Action::Nothing), self.point(Action::Nothing));
        let starts: Vec<Point> = body.blocks.iter().map(|_| self.point(Action::Nothing)).collect();
        let mut last = entry;
        if is_root {
            last = body.formals.iter().flatten().fold(last, |last, &to| self.then(last, Action::Unknown { to }));
            last = self.share_statics(last);
        }
        self.chart.edges.push((last, starts[body.entry.index()]));

        for (block, &start) in body.blocks.iter().zip(&starts) {
            let handlers: Vec<Point> = block.handlers.iter().map(|it| starts[it.index()]).collect();
            let last = block.steps.iter().fold(start, |last, (at, step)| self.step(last, *at, step, &handlers));
            self.chart.edges.extend(block.returns.then_some((last, exit)));
            for &(test, next) in &block.successors {
                let tested = test.zip(block.steps.last()).and_then(|(test, &(at, _))| self.test(at, test));
                let last = tested.map_or(last, |action| self.then(last, action));
                self.chart.edges.push((last, starts[next.index()]));
            }
        }
        let formals = [Some(self.statics())].into_iter().chain(body.formals.iter().copied()).collect();
        Procedure { entry, exit, formals, returned: body.returned }
    }

    fn test(&self, at: Insn, Test { left, right, is_equal }: Test) -> Option<Action> {
        let copies = |variable: Var| {
            let others = self.certain.equal(at, variable).filter(|(_, fields)| fields.is_empty());
            others.map(|(other, _)| other).chain([variable]).collect()
        };
        match (right, is_equal) {
            (None, true) => Some(Action::AreNull(copies(left))),
            (Some(right), false) => Some(Action::Differ([copies(left), copies(right)])),
            _ => None,
        }
    }

    /// The outside reads and writes the static fields.
    fn share_statics(&mut self, mut last: Point) -> Point {
        let (base, passing) = (self.statics(), self.statics() + 1);
        let cells = || self.region.statics.iter().map(|&field| Cell::Field(field));
        let reads = cells().flat_map(|cell| [Action::Load { to: passing, base, cell }, Action::Escape(passing)]);
        let writes = cells().flat_map(|cell| {
            [Action::Unknown { to: passing }, Action::Store { base, cell, from: passing, overwritten: Vec::new() }]
        });
        for action in Vec::from_iter(reads.chain(writes)) {
            last = self.then(last, action);
        }
        last
    }

    /// The variable that has a cell, unless the outside does.
    fn base(&self, base: Option<Var>, cell: Cell) -> Option<Var> {
        match base {
            Some(base) => self.own.contains(base.raw()).then_some(base),
            None => matches!(cell, Cell::Field(field) if self.region.statics.contains(&field)).then(|| self.statics()),
        }
    }

    /// The paths that equal a variable after an instruction, each followed by `cell`.
    fn equal(&self, at: Insn, variable: Var, cell: Option<Cell>) -> impl Iterator<Item = super::names::Name> {
        self.certain.equal(at, variable).chain([(variable, &[][..])]).map(move |(root, fields)| {
            let cells: Vec<Cell> = fields.iter().map(|&field| Cell::Field(field)).chain(cell).collect();
            self.chart.names.exact(root, &cells)
        })
    }

    fn step(&mut self, last: Point, at: Insn, step: &Step, handlers: &[Point]) -> Point {
        let any_index = |cell| if let Cell::Element(_) = cell { Cell::Element(None) } else { cell };
        let repeated = self.certain.repeats.get(&at).copied();
        let action = match *step {
            Step::Copy { to, from } | Step::Cast { to, from, .. } if to == from => return last,
            Step::Copy { to, from } | Step::Cast { to, from, .. } => Action::Copy { to, from },
            Step::Add { to, from } => {
                let copied = self.then(last, Action::Copy { to, from });
                let joined = self.then(copied, Action::Nothing);
                self.chart.edges.push((last, joined));
                return joined;
            }
            Step::Constant { to, value: NULL } | Step::New { to, .. } => Action::Fresh { to },
            Step::Load { to, .. } if let Some(from) = repeated => Action::Copy { to, from },
            Step::Load { to, base, cell } if let Some(base) = self.base(base, cell) => {
                Action::Load { to, base, cell: any_index(cell) }
            }
            Step::Constant { to, .. } | Step::Unknown { to } | Step::Load { to, .. } => Action::Unknown { to },
            Step::Store { base, cell, from: Some(from) } if let Some(base) = self.base(base, cell) => {
                // Only the base's must-aliases certainly lose the old value, and all elements share one cell.
                let overwritten = self.equal(at, base, Some(cell)).filter(|_| matches!(cell, Cell::Field(_))).collect();
                Action::Store { base, cell: any_index(cell), from, overwritten }
            }
            Step::Store { from: Some(from), .. } | Step::Escape(from) if self.own.contains(from.raw()) => {
                Action::Escape(from)
            }
            Step::Store { .. } | Step::Escape(_) => return last,
            Step::Outside(_) => return self.share_statics(last),
            Step::Call(ref call) => {
                let last = self.call(last, at, call, handlers);
                let Some((to, from)) = call.result.zip(repeated) else { return last };
                return self.then(last, Action::Copy { to, from });
            }
            Step::MayThrow => {
                self.chart.edges.extend(handlers.iter().map(|&handler| (last, handler)));
                return last;
            }
            Step::Done => {
                self.done.push((at, last));
                return last;
            }
        };
        self.then(last, action)
    }

    fn call(&mut self, last: Point, at: Insn, call: &CallStep, handlers: &[Point]) -> Point {
        let callees = self.region.callees_of(call);
        // A handler sees even a followed call as one that is not.
        let steps = if callees.is_none() || !handlers.is_empty() { &call.unfollowed[..] } else { &[] };
        let unfollowed = steps.iter().fold(last, |last, step| self.step(last, at, step, handlers));
        let Some(callees) = callees else { return unfollowed };

        let actuals: Vec<Option<Var>> =
            [Some(self.statics())].into_iter().chain(call.actuals.iter().copied()).collect();
        let passed = || actuals.iter().enumerate().filter_map(|(position, actual)| Some((position, (*actual)?)));
        let equal = passed()
            .flat_map(|(position, actual)| self.equal(at, actual, None).map(move |it| (it, position)))
            .collect();
        let passing = self.then(last, Action::Pass(passed().map(|(_, actual)| actual).collect()));
        self.then(passing, Action::Call(Box::new(Call { callees, actuals, equal, result: call.result })))
    }
}
