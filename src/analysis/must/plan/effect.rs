//! What one instruction kills and adds. Most of what tells the precisions apart is here.

use super::fresh::Fresh;
use super::input::PlanInput;
use super::steps::Steps;
use super::{Action, Cause, Kill, Place, PointId, Slot};
use crate::analysis::mod_ref::{Exit, FieldSet, IndexVariables};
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

    /// Plans any instruction but a phi.
    pub fn plan(&mut self, at: Insn) {
        let op = &self.method.instructions[at].op;
        if op.leaves_references_alone() {
            return;
        }
        let mod_ref = &self.input.mod_ref;
        self.kill_because(at, Cause::Initializer, Kill::fields(self.initializer_writes(op)));
        if let Some(steps) = mod_ref.initializers.begun_by(self.input.program, op) {
            self.known.initialized.add(steps);
        }
        if mod_ref.heap.fields.synchronizes(self.method, op) {
            self.kill_because(at, Cause::Synchronization, Kill::fields(FieldSet::ALL_MUTABLE));
        }

        op.defined().into_iter().for_each(|defined| self.kill_index(defined));
        let to = op.defined().and_then(|to| self.slot(to));
        match (op, to) {
            (Op::Call(call), _) => return self.call(at, call),
            (&Op::Store { base, field, from }, _) => return self.store(at, base, field, from),
            (&(Op::Move { to, from } | Op::Cast { to, from, .. }), Some(_)) => return self.copy(to, from),
            (&Op::Constant { value, .. }, Some(to)) if !self.is_baseline() => self.load(to, None, value),
            (&Op::Load { base, field, .. }, Some(to)) if self.is_in_paths(base, field) => {
                self.load(to, base.map(Slot::from), field)
            }
            (&Op::LoadElement { array, index, .. }, Some(to)) if let Some(field) = self.element(array, index) => {
                self.load(to, Some(array.into()), field)
            }
            (&Op::StoreElement { index, from, .. }, _) => self.store_element(at, index, from),
            (_, Some(to)) => self.steps.kill_variable(to),
            (_, None) => {}
        }
        let fresh = &mut self.known.fresh;
        match *op {
            Op::New { to, .. } => return fresh.allocate(to, Some(at.raw())),
            Op::StoreElement { from, .. } => fresh.escape(from),
            Op::Merge { ref operands, .. } => operands.iter().for_each(|&operand| fresh.escape(operand)),
            _ => {}
        }
        op.defined().into_iter().for_each(|to| fresh.assign(to));
    }

    /// Adds what holds on the edge from a block's last instruction to `next`.
    pub fn follow_edge(&mut self, last: Insn, next: Insn) {
        let Op::Compare { left, right, on_equal } = self.method.instructions[last].op else { return };
        // A new object equals nothing else, so such an edge is never taken or tells nothing.
        let may_be_fresh = [Some(left), right].into_iter().flatten().any(|it| self.known.fresh.may_hold(it));
        if next == on_equal && right != Some(left) && !may_be_fresh && !self.is_baseline() {
            self.steps.equate(left.into(), right.map_or(Place::Field(None, NULL), |right| Place::Slot(right.into())));
        }
    }

    /// What the instruction may have changed by the time that it throws.
    pub fn before_throwing(&self, at: Insn) -> Kill {
        let op = &self.method.instructions[at].op;
        let mut kill = match op {
            Op::Call(_) if self.is_baseline() => Kill::everything(),
            Op::Call(call) => self.call_writes(at, call, Exit::Any),
            _ => Kill::default(),
        };
        kill.fields.add(&self.initializer_writes(op));
        kill
    }

    fn kill_because(&mut self, at: Insn, cause: Cause, kill: Kill) {
        self.causes.extend((!kill.is_empty()).then_some((at, cause)));
        self.steps.kill(kill);
    }

    fn initializer_writes(&self, op: &Op) -> FieldSet {
        let mod_ref = &self.input.mod_ref;
        mod_ref.of_initializing(&mod_ref.initializers.triggered_by(self.input.program, op), &self.known.initialized)
    }

    /// The published model has no static fields.
    fn is_in_paths(&self, base: Option<Var>, field: FieldId) -> bool {
        self.input.mod_ref.heap.is_in_paths(self.input.program, field) && (base.is_some() || !self.is_baseline())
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

    fn store(&mut self, at: Insn, base: Option<Var>, field: FieldId, from: Var) {
        let is_in_paths = self.is_in_paths(base, field);
        let kill = match self.is_baseline() {
            true => Kill::everything(),
            false => self.overwrite(base, FieldSet::of(self.input.mod_ref.heap.killed_by_store(field).clone())),
        };
        self.causes.extend((!kill.is_empty()).then_some((at, Cause::Store)));
        let added = self.slot(from).filter(|_| is_in_paths).map(|from| Action::Store {
            base: base.map(Slot::from),
            field,
            from,
        });
        self.steps.step(kill, added.unwrap_or(Action::None));
        self.known.fresh.escape(from);
    }

    /// What ends when `fields` of the object in `base` are written.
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
