//! Turns a lowered method into steps.

use super::input::FlowInput;
use super::steps::*;
use crate::analysis::calls::{self, ResolutionId, Resolved};
use crate::analysis::mod_ref::{Exit, FieldSet};
use crate::java::Targets;
use crate::lowered::{self, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use std::sync::OnceLock;

/// Each method's steps, made when they are first asked for.
pub struct Bodies(IndexVec<MethodId, OnceLock<Box<Body>>>);

impl Bodies {
    pub fn new(program: &Program) -> Bodies {
        Bodies(program.methods.iter().map(|_| OnceLock::new()).collect())
    }

    pub fn of(&self, input: FlowInput, id: MethodId) -> &Body {
        self.0[id].get_or_init(|| Box::new(Lowering::new(input, id).finish()))
    }
}

struct Lowering<'a> {
    input: FlowInput<'a>,
    body: calls::Body<'a>,
    method: &'a Method,
    returned: Var,
    unused: Var,
    /// A phi takes the operand that was assigned last, so each has a hidden variable that its
    /// operands are copied to.
    of_phi: HashMap<Insn, Var>,
    /// The hidden variables that each operand is copied to, and whether it replaces their value.
    feeds: HashMap<Var, Vec<(Var, bool)>>,
    /// The steps of initialisation that have certainly begun.
    begun: Bits,
    steps: Vec<Step>,
}

impl<'a> Lowering<'a> {
    fn new(input: FlowInput<'a>, id: MethodId) -> Self {
        let body = input.planner.calls.body(id);
        let (method, returned) = (body.method, body.method.variables.len_idx());
        let (of_phi, feeds, begun, steps) = Default::default();
        let mut lowering =
            Lowering { input, body, method, returned, unused: returned + 1, of_phi, feeds, begun, steps };
        for (at, operation) in input.planner.calls.body(id).all() {
            if let Operation::Phi { to, operands } | Operation::Merge { to, operands } = operation
                && operands.iter().chain([&to]).all(|&it| method.is_reference(it))
            {
                let (hidden, replaces) =
                    (lowering.hidden(), matches!(operation, Operation::Phi { .. }) && input.program.known.phi_versions);
                lowering.of_phi.insert(at, hidden);
                operands.iter().for_each(|&it| lowering.feeds.entry(it).or_default().push((hidden, replaces)));
            }
        }
        lowering
    }

    fn hidden(&mut self) -> Var {
        self.unused += 1;
        self.unused - 1
    }

    fn finish(mut self) -> Body {
        let graph = Blocks::of(self.method);
        let mut blocks: IndexVec<BlockId, StepBlock> = graph.list.indices().map(|id| self.block(&graph, id)).collect();
        let locks = self.body.locks();
        let formals = self.prologue();
        self.steps.extend(locks.then_some(Step::Outside(FieldSet::ALL_MUTABLE)));
        let steps = self.steps.drain(..).map(|step| (Insn::new(0), step)).collect();
        let entry = blocks.push(StepBlock { steps, successors: vec![(None, Blocks::ENTRY)], ..StepBlock::default() });
        Body { blocks, entry, formals, returned: self.returned, unused: self.unused, locks }
    }

    /// Gives their values to the variables that have one from the start. Returns the formals.
    fn prologue(&mut self) -> Vec<Option<Var>> {
        let (method, definitions) = (self.method, self.method.definitions());
        let mut formals: Vec<Option<Var>> = method.formals().map(|it| self.body.reference(it)).collect();
        for to in method.variables.indices().filter(|&it| method.is_reference(it)) {
            match (formals.iter_mut().find(|it| **it == Some(to)), definitions.of(to)) {
                (Some(_), []) => {}
                (Some(formal), _) => {
                    let from = *formal.insert(self.hidden());
                    self.steps.push(Step::Copy { to, from });
                }
                (None, []) => self.steps.push(Step::Unknown { to }),
                (None, _) => continue,
            }
            let fed = self.feeds.get(&to).into_iter().flatten();
            self.steps.extend(fed.map(|&(hidden, _)| Step::Add { to: hidden, from: to }));
        }
        formals
    }

    fn block(&mut self, graph: &Blocks, id: BlockId) -> StepBlock {
        let (method, range) = (self.method, &graph.list[id]);
        self.begun = self.body.linkage.begun.clone();
        let (mut block, mut assigned) = (StepBlock::default(), Vec::new());
        for at in range.instructions() {
            let op = &method.instructions[at].op;
            self.body.at(at).iter().for_each(|operation| self.operation(at, operation));
            assigned.extend(op.defined());
            // All the phis of a block read before any of them writes.
            if !(op.is_phi() && at < range.last() && method.instructions[at + 1].op.is_phi()) {
                assigned.drain(..).for_each(|from| self.feed_phis(from));
            }
            self.steps.push(Step::Done);
            block.steps.extend(self.steps.drain(..).map(|step| (at, step)));
        }
        for &(at, returned) in method.returns.iter().filter(|&&(at, _)| at == range.last()) {
            let (to, is_first) = (self.returned, !std::mem::replace(&mut block.returns, true));
            let step = |from| if is_first { Step::Copy { to, from } } else { Step::Add { to, from } };
            block.steps.extend(self.body.reference(returned).map(|from| (at, step(from))));
        }
        for &Edge { block: next, is_exceptional } in graph.successors.of(id) {
            match is_exceptional {
                true => block.handlers.push(next),
                false => block.successors.push((self.body.test(range.last(), graph.list[next].first()), next)),
            }
        }
        block
    }

    fn feed_phis(&mut self, from: Var) {
        for &(to, replaces) in self.feeds.get(&from).into_iter().flatten() {
            self.steps.push(if replaces { Step::Copy { to, from } } else { Step::Add { to, from } });
        }
    }

    fn operation(&mut self, at: Insn, operation: &Resolved) {
        let is_tracked = |cell| match cell {
            lowered::Cell::Field(field) => self.input.is_tracked(field),
            other => matches!(other, lowered::Cell::Element(_)),
        };
        let to = self.body.reference(operation.defined());
        let is_reference = |variable| self.method.is_reference(variable);
        let step = match (*operation, to) {
            (Operation::Initialize(used), _) => {
                if !self.input.world.initializers.started_by(used).without(&self.begun).is_empty() {
                    self.steps.push(Step::Outside(self.written_by(operation)));
                }
                return self.begun.add(self.input.world.initializers.begun_by(used));
            }
            (Operation::Synchronize(_), _) => Step::Outside(FieldSet::ALL_MUTABLE),
            (Operation::MayThrow, _) => Step::MayThrow,
            (Operation::Call { call, target, .. }, _) => Step::Call(Box::new(self.call(operation, call, target, to))),
            (Operation::Store { base, cell, from }, _) if is_tracked(cell) => {
                Step::Store { base, cell: cell.into(), from: self.body.reference(from) }
            }
            (Operation::Store { base, cell, .. }, _)
                if !matches!(cell, lowered::Cell::Internal | lowered::Cell::Held) =>
            {
                self.escape(operation.escaping());
                Step::Store { base, cell: cell.into(), from: None }
            }
            // One step loads one object, so copying many is left to the outside.
            (Operation::CopyElements { to: Some(array), from }, _) => {
                self.escape([from, array]);
                self.steps.push(Step::Outside(FieldSet::default()));
                Step::Store { base: Some(array), cell: Cell::Element(None), from: None }
            }
            (Operation::CopyElements { to: None, from }, _) => Step::Escape(from),
            (Operation::Clone { from, .. }, Some(to)) => {
                self.escape([from]);
                Step::Unknown { to }
            }
            (Operation::Copy { from, .. }, Some(to)) if is_reference(from) => Step::Copy { to, from },
            (Operation::Cast { from, class, .. }, Some(to)) if is_reference(from) => Step::Cast { to, from, class },
            (_, Some(to)) if let Some(&from) = self.of_phi.get(&at) => Step::Copy { to, from },
            (Operation::Constant { value, .. }, Some(to)) => Step::Constant { to, value },
            (Operation::New { class, is_found_unasked, .. }, Some(to)) => {
                self.steps.push(Step::New { to, class });
                return self.escape(is_found_unasked.then_some(to));
            }
            (Operation::Load { base, cell, .. }, Some(to)) if is_tracked(cell) => {
                Step::Load { to, base, cell: cell.into() }
            }
            _ => {
                self.escape(operation.escaping());
                return self.steps.extend(to.map(|to| Step::Unknown { to }));
            }
        };
        self.steps.push(step);
    }

    fn escape(&mut self, variables: impl IntoIterator<Item = Var>) {
        self.steps.extend(variables.into_iter().filter(|&it| self.method.is_reference(it)).map(Step::Escape));
    }

    fn written_by(&self, operation: &Resolved) -> FieldSet {
        self.input.planner.mod_ref.written_by(&self.body, operation, Exit::Any, &self.begun).all()
    }

    fn call(&self, operation: &Resolved, call: &Call, id: ResolutionId, result: Option<Var>) -> CallStep {
        let resolution = &self.input.planner.calls.resolutions[id];
        let actuals: Vec<Option<Var>> = call.actuals().map(|it| self.body.reference(it)).collect();
        let mut unfollowed: Vec<Step> = actuals.iter().flatten().copied().map(Step::Escape).collect();
        unfollowed.extend([Step::Outside(self.written_by(operation)), Step::MayThrow]);
        unfollowed.extend(result.map(|to| Step::Unknown { to }));
        let targets = Targets { methods: resolution.methods.clone(), is_open: !resolution.is_closed() };
        let lookup = match call.callee {
            Callee::Virtual { selector, declared, .. } => Some((selector, declared)),
            _ => None,
        };
        CallStep { targets: self.input.followable(targets, &actuals), actuals, result, lookup, unfollowed }
    }
}
