//! What one operation kills and adds. Most of what tells the precisions apart is here.

use super::fresh::Fresh;
use super::input::PlanInput;
use super::steps::Steps;
use super::{Action, Cause, Kill, Place, PointId, Slot};
use crate::analysis::calls::{Body, Resolved};
use crate::analysis::mod_ref::{Exit, FieldSet, IndexVariables, Written};
use crate::lowered::{Cell, Operation, Test};
use crate::options::Precision;
use crate::program::*;
use crate::support::Bits;

/// What is known on the way through a method, apart from aliases.
#[derive(Clone, Default)]
pub struct Knowledge {
    pub fresh: Fresh,
    /// The steps of initialisation that have certainly begun.
    pub initialized: Bits,
}

/// Plans single instructions of one method.
pub struct Effect<'a> {
    pub input: &'a PlanInput<'a>,
    pub id: MethodId,
    pub method: &'a Method,
    pub body: Body<'a>,
    pub steps: Steps,
    pub indices: IndexVariables,
    pub known: Knowledge,
    pub calls: Vec<(Insn, PointId)>,
    pub causes: Vec<(Insn, Cause)>,
}

impl Effect<'_> {
    pub fn is_baseline(&self) -> bool {
        self.input.precision == Precision::Baseline
    }

    /// `None` for a variable of primitive type.
    pub fn slot(&self, variable: Var) -> Option<Slot> {
        self.method.is_reference(variable).then(|| variable.into())
    }

    /// Plans any operation but a phi.
    pub fn plan(&mut self, at: Insn, operation: &Resolved) {
        let to = operation.defined();
        to.into_iter().for_each(|to| self.kill_index(to));
        match (*operation, to.and_then(|to| self.slot(to))) {
            (Operation::MayThrow | Operation::Modelled(_) | Operation::Return(_), _) => return,
            (Operation::Repeats(call), _) => return self.repeat(at, call),
            (Operation::Initialize(used), _) => {
                self.kill_because(at, Cause::Initializer, operation);
                self.known.initialized.add(self.input.calls.world.initializers.begun_by(used));
            }
            (Operation::Synchronize(_), _) => self.kill_because(at, Cause::Synchronization, operation),
            (Operation::Store { base, cell: Cell::Field(field), from }, _) => {
                self.store(at, operation, base, field, from)
            }
            (Operation::Store { base: Some(array), cell: Cell::Element(index), from }, _) => {
                self.store_element(at, array, index, from)
            }
            (Operation::Store { .. } | Operation::CopyElements { .. }, _) => {
                self.kill_because(at, Cause::Call, operation)
            }
            (Operation::Call { call, target, .. }, result) => self.call(at, operation, call, target, result),
            (Operation::Copy { to, from } | Operation::Cast { to, from, .. }, Some(_)) => return self.copy(to, from),
            (Operation::Constant { value, .. }, Some(to)) if !self.is_baseline() => self.load(to, None, value),
            (Operation::Load { base, cell, .. }, Some(to)) if let Some(field) = self.field(base, cell) => {
                self.load(to, base.map(Slot::from), field)
            }
            (_, Some(to)) => self.steps.kill_variable(to),
            (_, None) => {}
        }

        let fresh = &mut self.known.fresh;
        self.input.mod_ref.escaping(operation).for_each(|variable| fresh.escape(variable));
        match *operation {
            Operation::New { to, .. } => return fresh.allocate(to, Some(at.raw())),
            Operation::Merge { operands, .. } => operands.iter().for_each(|&operand| fresh.escape(operand)),
            _ => {}
        }
        to.into_iter().for_each(|to| fresh.assign(to));
    }

    /// Adds what holds on the edge from a block's last instruction to `next`.
    pub fn follow_edge(&mut self, last: Insn, next: Insn) {
        let Some(Test { left, right, is_equal: true }) = self.body.test(last, next) else { return };
        // A new object equals nothing else, so such an edge is never taken or tells nothing.
        let may_be_fresh = [Some(left), right].into_iter().flatten().any(|it| self.known.fresh.may_hold(it));
        if right != Some(left) && !may_be_fresh && !self.is_baseline() {
            self.steps.equate(left.into(), right.map_or(Place::Field(None, NULL), |right| Place::Slot(right.into())));
        }
    }

    /// What an instruction may have changed by the time that it throws. `None` if it cannot.
    pub fn before_throwing(&self, operations: &[Resolved]) -> Option<Kill> {
        let last = operations.iter().rposition(|it| matches!(it, Operation::MayThrow | Operation::Call { .. }))?;
        let mut kill = Kill::default();
        for operation in operations[..=last].iter().filter(|it| !matches!(it, Operation::MayThrow)) {
            kill.everything |= self.is_baseline() && matches!(operation, Operation::Call { .. });
            kill.add(&self.kill_of(operation, Exit::Any));
        }
        Some(kill)
    }

    /// The fields that an operation kills. `exit` is how a call ends.
    pub fn kill_of(&self, operation: &Resolved, exit: Exit) -> Kill {
        let Written { of_any_object, of_base, base } =
            self.input.mod_ref.written_by(&self.body, operation, exit, &self.known.initialized);
        let mut kill = self.overwrite(base, of_base);
        kill.fields.add(&of_any_object);
        kill
    }

    fn kill_because(&mut self, at: Insn, cause: Cause, operation: &Resolved) {
        let kill = self.kill_of(operation, Exit::Return);
        self.causes.extend((!kill.is_empty()).then_some((at, cause)));
        self.steps.kill(kill);
    }

    /// The field that stands for a cell in paths, if one does.
    pub fn field(&self, base: Option<Var>, cell: Cell) -> Option<FieldId> {
        match cell {
            // The published model has no static fields.
            Cell::Field(field) if base.is_some() || !self.is_baseline() => {
                self.input.mod_ref.heap.is_in_paths(self.input.program, field).then_some(field)
            }
            Cell::Element(index) => self.element(base?, index),
            _ => None,
        }
    }

    pub fn copy(&mut self, to: Var, from: Var) {
        match self.slot(from) {
            Some(from) => self.steps.copy(to.into(), from),
            None => self.steps.kill_variable(to.into()),
        }
        self.known.fresh.copy(to, from);
    }

    fn load(&mut self, to: Slot, base: Option<Slot>, field: FieldId) {
        self.steps.assign(to, base == Some(to), |steps, to| steps.load(to, base, field));
    }

    fn store(&mut self, at: Insn, operation: &Resolved, base: Option<Var>, field: FieldId, from: Option<Var>) {
        let kill = if self.is_baseline() { Kill::everything() } else { self.kill_of(operation, Exit::Return) };
        self.add_store(at, kill, base, Cell::Field(field), from);
    }

    pub fn add_store(&mut self, at: Insn, kill: Kill, base: Option<Var>, cell: Cell, from: Option<Var>) {
        self.causes.extend((!kill.is_empty()).then_some((at, Cause::Store)));
        let stored = self.field(base, cell).zip(from.and_then(|from| self.slot(from)));
        self.steps.step(
            kill,
            stored.map_or(Action::None, |(field, from)| Action::Store { base: base.map(Slot::from), field, from }),
        );
    }

    /// What is killed when `fields` of the object in `base` are written. Other objects keep theirs
    /// if this one has not escaped, or if points-to sets tell them from it.
    pub fn overwrite(&self, base: Option<Var>, mut fields: FieldSet) -> Kill {
        let mut kill = Kill::default();
        match base.map(|base| (base, self.known.fresh.holders(base))) {
            _ if fields.is_empty() => {}
            Some((_, Some(holders))) => kill.of_fresh.push((fields, holders.clone())),
            Some((base, None)) if self.input.has_points_to(self.id) => {
                kill.fields.listed = self.input.mod_ref.heap.split_off_getters(&mut fields.listed);
                kill.unless_no_alias.push((fields, base));
            }
            _ => kill.fields = fields,
        }
        kill
    }
}
