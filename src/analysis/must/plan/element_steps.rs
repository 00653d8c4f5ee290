//! Plans the accesses to an array's elements.

use super::effect::Effect;
use super::{Action, Cause, Kill};
use crate::analysis::mod_ref::{FieldSet, Position, array_type};
use crate::program::*;

impl Effect<'_> {
    /// The hidden field for an element. The published model has none.
    pub fn element(&self, array: Var, index: Index) -> Option<FieldId> {
        let position = self.indices.position(index).filter(|_| !self.is_baseline())?;
        self.input.mod_ref.heap.elements.field(array_type(self.input.program, self.method, array), position)
    }

    pub fn store_element(&mut self, at: Insn, index: Index, from: Var) {
        let (input, heap) = (self.input, &self.input.mod_ref.heap);
        let written = input.mod_ref.heap.written_array(input.program, &input.calls, self.id, at);
        let Some((array, ended)) = written.filter(|_| !self.is_baseline()) else { return };
        // Filling an array's literal needs no step: nothing is known of a new array until it is read.
        let ty = array_type(input.program, self.method, array);
        if ty.is_some() && !self.indices.loads_elements && self.known.fresh.holders(array).is_some() {
            return;
        }
        let ended = match index {
            Index::Constant(value) => heap.killed_by_store_at(ty, value),
            _ => ended,
        };
        let kill = self.overwrite(Some(array), FieldSet::of(ended.clone()));
        self.causes.extend((!kill.is_empty()).then_some((at, Cause::Store)));
        let added = self.element(array, index).map(|field| Action::Store {
            base: Some(array.into()),
            field,
            from: from.into(),
        });
        self.steps.step(kill, added.unwrap_or(Action::None));
    }

    /// Ends the elements at a variable that is assigned.
    pub fn kill_index(&mut self, variable: Var) {
        if let Some(position @ Position::Variable(_)) = self.indices.position(Index::Variable(variable)) {
            self.steps.kill(Kill::fields(FieldSet::of(self.input.mod_ref.heap.elements.at(position))));
        }
    }
}
