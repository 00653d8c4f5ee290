//! Lowers instructions.

use super::model::lower_model;
use super::operation::{Cell, Operation, Operations};
use crate::java::{Modelled, Use, Verdict};
use crate::program::*;

/// What lowering asks about the rest of the program.
pub trait Linkage {
    type Target: Copy;

    fn link(&self, at: Insn, call: &Call) -> Link<Self::Target>;
    fn may_initialize(&self, used: Use) -> bool;
    fn is_volatile(&self, field: FieldId) -> bool;
    fn is_found_unasked(&self, class: TypeId) -> bool;
    fn has_threads(&self) -> bool;
}

/// What a call is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Link<T> {
    /// With a private lock, no other thread can have seen the object that the model locks.
    Model {
        modelled: Modelled,
        has_private_lock: bool,
    },
    Lambda,
    /// It certainly `returns` the input at that position.
    Call {
        target: T,
        returns: Option<usize>,
    },
}

impl Link<()> {
    pub fn of(verdict: Verdict) -> Link<()> {
        match verdict {
            Verdict::Modelled(modelled) => Link::Model { modelled, has_private_lock: false },
            Verdict::CallsKeys(modelled) => Link::Call { target: (), returns: modelled.model.returns },
            Verdict::Returns(position) => Link::Call { target: (), returns: Some(position) },
            Verdict::Nothing => Link::Call { target: (), returns: None },
        }
    }
}

/// What holds on an edge. No `right` means null.
#[derive(Clone, Copy)]
pub struct Test {
    pub left: Var,
    pub right: Option<Var>,
    pub is_equal: bool,
}

#[derive(Clone, Copy)]
pub struct Body<'p, L> {
    pub method: &'p Method,
    pub linkage: L,
}

impl<'p, L: Linkage> Body<'p, L> {
    /// Whether entering and leaving it synchronises, by an exception too.
    pub fn locks(&self) -> bool {
        self.method.modifiers.is_synchronized && self.linkage.has_threads()
    }

    /// `None` for a primitive.
    pub fn reference(&self, variable: Option<Var>) -> Option<Var> {
        variable.filter(|&variable| self.method.is_reference(variable))
    }

    pub fn all(&self) -> impl Iterator<Item = (Insn, Operation<'p, L::Target>)> {
        self.of_those(|_| true)
    }

    /// The loads and stores of fields and of single elements, without the cost of lowering the rest.
    pub fn accesses(&self) -> impl Iterator<Item = (Insn, Operation<'p, L::Target>)> {
        self.of_those(|op| {
            matches!(op, Op::Load { .. } | Op::Store { .. } | Op::LoadElement { .. } | Op::StoreElement { .. })
        })
    }

    fn of_those(&self, is_wanted: impl Fn(&Op) -> bool) -> impl Iterator<Item = (Insn, Operation<'p, L::Target>)> {
        let wanted = self.method.ops().filter(move |(_, op)| !matches!(op, Op::Skip) && is_wanted(op));
        wanted.flat_map(|(at, _)| self.at(at).into_iter().map(move |operation| (at, operation)))
    }

    /// The one operation of an instruction that assigns a variable.
    pub fn assignment(&self, at: Insn) -> Option<Operation<'p, L::Target>> {
        self.at(at).into_iter().find(|operation| operation.defined().is_some())
    }

    /// What is known of references on the edge from `last` to `next`.
    pub fn test(&self, last: Insn, next: Insn) -> Option<Test> {
        let Op::Compare { left, right, on_equal } = self.method.instructions[last].op else { return None };
        let is_of_references = right.into_iter().chain([left]).all(|it| self.method.is_reference(it));
        (is_of_references && self.method.successors.of(last).len() == 2).then_some(Test {
            left,
            right,
            is_equal: next == on_equal,
        })
    }

    pub fn at(&self, at: Insn) -> Operations<'p, L::Target> {
        let (op, mut lowered) = (&self.method.instructions[at].op, Operations::new());
        self.add_initialization(op, &mut lowered);
        match *op {
            Op::Call(ref call) => {
                self.add_call(at, call, &mut lowered);
                return lowered;
            }
            // An exception may pass through unknown code on its way to a handler.
            Op::Throw(Some(thrown)) => lowered.push(Operation::Escape(thrown)),
            _ => {}
        }
        if op.may_throw() {
            lowered.push(Operation::MayThrow);
        }
        let synchronizes = match *op {
            Op::Load { field, .. } | Op::Store { field, .. } => self.linkage.is_volatile(field),
            // Letting go counts too, since the JVM and modelled methods take locks that no instruction shows.
            Op::EnterMonitor(_) | Op::ExitMonitor(_) => self.linkage.has_threads(),
            Op::Return(_) => self.locks(),
            _ => false,
        };
        // A volatile store publishes its value to the threads that it synchronises with.
        let before_store = usize::from(matches!(op, Op::Store { .. }));
        let position = lowered.len() + before_store;
        if let Some(operation) = self.itself(op) {
            lowered.push(operation);
        }
        if synchronizes {
            lowered.insert(position, Operation::Synchronize(None));
        }
        lowered
    }

    fn add_initialization(&self, op: &Op, lowered: &mut Operations<'p, L::Target>) {
        let mut add = |used| {
            if self.linkage.may_initialize(used) {
                lowered.push(Operation::Initialize(used));
            }
        };
        match *op {
            Op::New { class, .. } => add(Use::New(class)),
            Op::Load { base: None, field, .. } | Op::Store { base: None, field, .. } => add(Use::StaticField(field)),
            Op::Call(ref call) => match call.callee {
                Callee::Direct(method) if call.receiver.is_none() => add(Use::StaticMethod(method)),
                Callee::Lambda(ref lambda) => lambda.interfaces.iter().for_each(|&it| add(Use::Lambda(it))),
                _ => {}
            },
            _ => {}
        }
    }

    fn itself(&self, op: &'p Op) -> Option<Operation<'p, L::Target>> {
        Some(match *op {
            Op::Skip
            | Op::Check(_)
            | Op::Compare { .. }
            | Op::EnterMonitor(_)
            | Op::ExitMonitor(_)
            | Op::Throw(_)
            | Op::Call(_) => return None,
            Op::Compute { to } if !self.method.is_reference(to) => Operation::Compute { to },
            Op::Compute { to } | Op::Catch { to } => Operation::Unknown { to },
            Op::Constant { to, value } => Operation::Constant { to, value },
            Op::Move { to, from } => Operation::Copy { to, from },
            Op::Cast { to, from, class } => Operation::Cast { to, from, class },
            Op::Phi { to, ref operands } => Operation::Phi { to, operands },
            Op::Merge { to, ref operands } => Operation::Merge { to, operands },
            Op::New { to, site, class } => {
                Operation::New { to, class, site, is_found_unasked: self.linkage.is_found_unasked(class) }
            }
            Op::Load { to, base, field } => Operation::Load { to, base, cell: Cell::Field(field) },
            Op::Store { base, field, from } => Operation::Store { base, cell: Cell::Field(field), from: Some(from) },
            Op::LoadElement { to, array, index } => {
                Operation::Load { to, base: Some(array), cell: self.element(index, to) }
            }
            Op::StoreElement { array, index, from } => {
                Operation::Store { base: Some(array), cell: self.element(index, from), from: Some(from) }
            }
            Op::StoreNumber { array } => Operation::Store { base: Some(array), cell: Cell::Contents, from: None },
            Op::Return(returned) => Operation::Return(returned),
        })
    }

    fn element(&self, index: Index, value: Var) -> Cell {
        if self.method.is_reference(value) { Cell::Element(index) } else { Cell::Contents }
    }

    fn add_call(&self, at: Insn, call: &'p Call, lowered: &mut Operations<'p, L::Target>) {
        lowered.push(Operation::MayThrow);
        match self.linkage.link(at, call) {
            Link::Model { modelled, has_private_lock } => {
                let synchronizes = self.linkage.has_threads() && !has_private_lock;
                lower_model(
                    modelled,
                    |position| self.reference(call.actual(position)),
                    call.result,
                    synchronizes,
                    lowered,
                );
                lowered
                    .extend(modelled.model.repeats.and(self.reference(call.result)).map(|_| Operation::Repeats(call)));
            }
            Link::Lambda => lowered.push(Operation::Lambda { to: call.result, captured: &call.arguments }),
            Link::Call { target, returns } => match call.result.zip(returns.and_then(|it| call.actual(it))) {
                Some((to, from)) => {
                    lowered.extend([Operation::Call { call, target, result: None }, Operation::Copy { to, from }])
                }
                None => lowered.push(Operation::Call { call, target, result: call.result }),
            },
        }
    }
}
