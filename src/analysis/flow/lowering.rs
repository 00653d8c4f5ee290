//! Turns a method into steps.

use super::input::FlowInput;
use super::steps::*;
use crate::analysis::mod_ref::{Exit, FieldSet};
use crate::java::Targets;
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
        self.0[id].get_or_init(|| Box::new(Lowering::new(input, id).body()))
    }
}

struct Lowering<'a> {
    input: FlowInput<'a>,
    id: MethodId,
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
        let method = &input.program.methods[id];
        let returned = method.variables.len_idx();
        let (of_phi, feeds, begun, steps) = Default::default();
        let mut lowering = Lowering { input, id, method, returned, unused: returned + 1, of_phi, feeds, begun, steps };
        for (at, op) in method.ops() {
            if let Op::Phi { to, operands } | Op::Merge { to, operands } = op
                && operands.iter().chain([to]).all(|&it| method.is_reference(it))
            {
                let (hidden, replaces) = (lowering.hidden(), op.is_phi() && input.program.known.phi_versions);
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

    fn reference(&self, variable: Option<Var>) -> Option<Var> {
        variable.filter(|&variable| self.method.is_reference(variable))
    }

    fn body(mut self) -> Body {
        let graph = Blocks::of(self.method);
        let mut blocks: IndexVec<BlockId, StepBlock> = graph.list.indices().map(|id| self.block(&graph, id)).collect();
        let locks = self.input.planner.mod_ref.heap.fields.locks(self.method);
        let formals = self.prologue();
        self.steps.extend(locks.then_some(Step::Outside(FieldSet::ALL_MUTABLE)));
        let steps = self.steps.drain(..).map(|step| (Insn::new(0), step)).collect();
        let entry = blocks.push(StepBlock { steps, successors: vec![(None, Blocks::ENTRY)], ..StepBlock::default() });
        Body { blocks, entry, formals, returned: self.returned, unused: self.unused, locks }
    }

    /// Gives their values to the variables that have one from the start. Returns the formals.
    fn prologue(&mut self) -> Vec<Option<Var>> {
        let (method, definitions) = (self.method, self.method.definitions());
        let mut formals: Vec<Option<Var>> = method.formals().map(|it| self.reference(it)).collect();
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
        self.begun = self.input.planner.mod_ref.initializers.begun_in(self.input.program, method);
        let (mut block, mut assigned) = (StepBlock::default(), Vec::new());
        for at in range.instructions() {
            let op = &method.instructions[at].op;
            self.instruction(at, op);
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
            block.steps.extend(self.reference(returned).map(|from| (at, step(from))));
        }
        for edge in graph.successors.of(id) {
            match edge.is_exceptional {
                true => block.handlers.push(edge.block),
                false => block.successors.push((self.test(range.last(), graph.list[edge.block].first()), edge.block)),
            }
        }
        block
    }

    fn feed_phis(&mut self, from: Var) {
        for &(to, replaces) in self.feeds.get(&from).into_iter().flatten() {
            self.steps.push(if replaces { Step::Copy { to, from } } else { Step::Add { to, from } });
        }
    }

    fn test(&self, last: Insn, next: Insn) -> Option<Test> {
        let Op::Compare { left, right, on_equal } = self.method.instructions[last].op else { return None };
        let is_of_references = right.into_iter().chain([left]).all(|it| self.method.is_reference(it));
        (is_of_references && self.method.successors.of(last).len() == 2).then_some(Test {
            left,
            right,
            is_equal: next == on_equal,
        })
    }

    fn instruction(&mut self, at: Insn, op: &Op) {
        let (input, mod_ref) = (self.input, &self.input.planner.mod_ref);
        let starting = mod_ref.initializers.triggered_by(input.program, op).without(&self.begun);
        if !starting.is_empty() {
            self.steps.push(Step::Outside(mod_ref.of_initializing(&starting, &self.begun)));
        }
        mod_ref.initializers.begun_by(input.program, op).into_iter().for_each(|steps| self.begun.add(steps));
        match *op {
            Op::Throw(thrown) => self.steps.extend(self.reference(thrown).map(Step::Release)),
            Op::Store { field, from, .. } if !input.is_tracked(field) => {
                self.steps.extend(self.reference(Some(from)).map(Step::Release))
            }
            _ => {}
        }
        if mod_ref.heap.fields.synchronizes(self.method, op) {
            self.steps.push(Step::Outside(FieldSet::ALL_MUTABLE));
        }
        self.steps.extend(op.may_throw().then_some(Step::MayThrow));
        self.steps.extend(self.step(at, op));
        if let Op::New { to, class, .. } = *op
            && input.hierarchy.is_found_unasked(class)
        {
            self.steps.push(Step::Release(to));
        }
    }

    fn step(&self, at: Insn, op: &Op) -> Option<Step> {
        let element = |index| Cell::Element(if let Index::Constant(index) = index { Some(index) } else { None });
        let is_reference = |variable| self.method.is_reference(variable);
        Some(match (op, self.reference(op.defined())) {
            (Op::Call(call), result) => Step::Call(Box::new(self.call(at, call, result))),
            (&Op::Store { base, field, from }, _) => {
                let from = self.reference(Some(from)).filter(|_| self.input.is_tracked(field));
                Step::Store { base, cell: Cell::Field(field), from }
            }
            (&Op::StoreElement { array, index, from }, _) => {
                Step::Store { base: Some(array), cell: element(index), from: self.reference(Some(from)) }
            }
            (&Op::StoreNumber { array }, _) => Step::Store { base: Some(array), cell: Cell::Element(None), from: None },
            (_, None) => return None,
            (&Op::Move { from, .. }, Some(to)) if is_reference(from) => Step::Copy { to, from },
            (&Op::Cast { from, class, .. }, Some(to)) if is_reference(from) => Step::Cast { to, from, class },
            (_, Some(to)) if let Some(&from) = self.of_phi.get(&at) => Step::Copy { to, from },
            (&Op::Constant { value: NULL, .. }, Some(to)) => Step::Null { to },
            (&Op::Constant { value, .. }, Some(to)) => Step::Constant { to, value },
            (&Op::New { class, .. }, Some(to)) => Step::New { to, class },
            (&Op::Load { base, field, .. }, Some(to)) if self.input.is_tracked(field) => {
                Step::Load { to, base, cell: Cell::Field(field) }
            }
            (&Op::LoadElement { array, index, .. }, Some(to)) => {
                Step::Load { to, base: Some(array), cell: element(index) }
            }
            (_, Some(to)) => Step::Unknown { to },
        })
    }

    fn call(&self, at: Insn, call: &Call, result: Option<Var>) -> CallStep {
        let (calls, mod_ref) = (&self.input.planner.calls, &self.input.planner.mod_ref);
        let (id, resolution) = (calls.at(self.id, at), &calls.resolutions[calls.at(self.id, at)]);
        let actuals: Vec<Option<Var>> = call.actuals().map(|it| self.reference(it)).collect();
        let returned = resolution.returns.and_then(|position| *actuals.get(position)?);
        let mut written = FieldSet::default();
        for writes in [mod_ref.of_call(id, Exit::Any), mod_ref.to_receiver(id)] {
            written.add(&writes.fields);
            written.add(&mod_ref.of_initializing(&writes.initializes, &self.begun));
        }

        let harmless = resolution.only_harmless().filter(|_| !written.all_mutable);
        let first_released = match harmless {
            Some(it) if it.stores_receiver || it.writes_array.is_some() || result.is_some() && returned.is_none() => 0,
            Some(it) if it.writes_library_fields => 1,
            Some(_) => actuals.len(),
            None => 0,
        };
        let mut unfollowed: Vec<Step> =
            actuals[first_released..].iter().flatten().copied().map(Step::Release).collect();
        unfollowed.extend(harmless.is_none().then_some(Step::Outside(written)));
        unfollowed.push(Step::MayThrow);
        unfollowed.extend(result.map(|to| returned.map_or(Step::Unknown { to }, |from| Step::Copy { to, from })));

        let targets = Targets { methods: resolution.methods.clone(), is_open: !resolution.is_closed() };
        let lookup = match call.callee {
            Callee::Virtual { selector, declared, .. } => Some((selector, declared)),
            _ => None,
        };
        let filled = resolution.harmless.and_then(|it| *actuals.get(it.writes_array.or(it.fills)?)?);
        CallStep { targets: self.input.followable(targets, &actuals), actuals, result, lookup, unfollowed, filled }
    }
}
