//! Plans the accesses to an array's elements.

use super::Kill;
use super::effect::Effect;
use crate::analysis::mod_ref::{FieldSet, Position, array_type};
use crate::lowered::Cell;
use crate::program::*;

impl Effect<'_> {
    /// The hidden field for an element. The published model has none.
    pub fn element(&self, array: Var, index: Index) -> Option<FieldId> {
        let position = self.indices.position(index).filter(|_| !self.is_baseline())?;
        self.input.mod_ref.heap.elements.field(array_type(self.input.program, self.method, array), position)
    }

    pub fn store_element(&mut self, at: Insn, array: Var, index: Index, from: Option<Var>) {
        let (heap, ty) = (&self.input.mod_ref.heap, array_type(self.input.program, self.method, array));
        // Filling an array's literal needs no step. Nothing is known of the elements of a new array
        // that is never read, unless by a store through a variable that only may hold it.
        let is_literal =
            ty.is_some() && !self.indices.loads_elements && self.known.fresh.has_only_certain_holders(array);
        if is_literal || self.is_baseline() {
            return;
        }
        // A constant index spares the other constants, but no index variable.
        let killed = match index {
            Index::Constant(value) => heap.killed_by_store_at(ty, value),
            _ => heap.killed_by_element_store(ty),
        };
        let kill = self.overwrite(Some(array), FieldSet::of(killed.clone()));
        self.add_store(at, kill, Some(array), Cell::Element(index), from);
    }

    /// Kills the elements and the results at a variable that is assigned.
    pub fn kill_index(&mut self, variable: Var) {
        if let Some(position @ Position::Variable(_)) = self.indices.position(Index::Variable(variable)) {
            self.steps.kill(Kill::fields(FieldSet::of(self.input.mod_ref.heap.at(position))));
        }
    }
}
