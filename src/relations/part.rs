//! The rows of some roots, while they are made.

use super::ids::{Counts, InstructionId, SetId, VariableId};
use super::schema::Relations;
use crate::program::{Insn, Var};
use crate::support::Bits;
use indexmap::IndexSet;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Set {
    Fields(Bits),
    Objects(Bits),
}

#[derive(Default)]
pub struct Part {
    pub rows: Relations,
    /// Of the roots before the one that is being added.
    pub counts: Counts,
    pub sets: IndexSet<Set, foldhash::fast::RandomState>,
}

/// The ids of one root's instructions and variables.
#[derive(Clone, Copy)]
pub struct Ids {
    first_instruction: u32,
    first_variable: u32,
}

impl Ids {
    pub fn instruction(self, at: Insn) -> InstructionId {
        InstructionId(self.first_instruction + at.raw())
    }

    pub fn variable(self, variable: Var) -> VariableId {
        VariableId(self.first_variable + variable.raw())
    }
}

impl Part {
    pub fn ids(&self) -> Ids {
        Ids { first_instruction: self.counts.instructions, first_variable: self.counts.variables }
    }

    pub fn set(&mut self, set: Set) -> SetId {
        SetId(self.sets.insert_full(set).0 as u32)
    }
}
