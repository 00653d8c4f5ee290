//! What a step kills.

use super::Slot;
use crate::analysis::mod_ref::FieldSet;
use crate::program::{FieldId, Var};
use smallvec::SmallVec;

#[derive(Clone, Debug, Default)]
pub struct Kill {
    pub everything: bool,
    /// Sorted.
    pub variables: SmallVec<[Slot; 2]>,
    /// These fields of every object.
    pub fields: FieldSet,
    /// These fields of an object that has not escaped, and that only these variables can hold.
    pub of_fresh: Vec<(FieldSet, SmallVec<[Var; 4]>)>,
    /// These fields of every object that points-to sets cannot tell from the variable's.
    pub unless_no_alias: Vec<(FieldSet, Var)>,
}

impl Kill {
    pub fn everything() -> Kill {
        Kill { everything: true, ..Kill::default() }
    }

    pub fn variables(variables: impl IntoIterator<Item = Slot>) -> Kill {
        let mut variables = SmallVec::from_iter(variables);
        variables.sort_unstable();
        variables.dedup();
        Kill { variables, ..Kill::default() }
    }

    pub fn fields(fields: FieldSet) -> Kill {
        Kill { fields, ..Kill::default() }
    }

    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Kill>) -> Kill {
        let mut all = Kill::default();
        parts.into_iter().for_each(|part| all.add(part));
        all.variables.sort_unstable();
        all.variables.dedup();
        all
    }

    /// It leaves `variables` unsorted.
    pub fn add(&mut self, other: &Kill) {
        self.everything |= other.everything;
        self.variables.extend_from_slice(&other.variables);
        self.fields.add(&other.fields);
        self.of_fresh.extend_from_slice(&other.of_fresh);
        self.unless_no_alias.extend_from_slice(&other.unless_no_alias);
    }

    pub fn is_empty(&self) -> bool {
        !self.everything
            && self.variables.is_empty()
            && self.fields.is_empty()
            && self.of_fresh.is_empty()
            && self.unless_no_alias.is_empty()
    }

    /// Whether it kills this field of any object.
    pub fn touches(&self, field: FieldId, is_final: bool) -> bool {
        let partly =
            self.of_fresh.iter().map(|(fields, _)| fields).chain(self.unless_no_alias.iter().map(|(fields, _)| fields));
        self.everything || partly.chain([&self.fields]).any(|fields| fields.contains(field, is_final))
    }

    pub fn has_variable(&self, slot: Slot) -> bool {
        self.variables.binary_search(&slot).is_ok()
    }

    /// The variables whose objects may have this field overwritten.
    pub fn overwritten_through(&self, field: FieldId) -> impl Iterator<Item = Var> {
        self.unless_no_alias
            .iter()
            .filter(move |(fields, _)| fields.listed.contains(field.raw()))
            .map(|&(_, base)| base)
    }
}

/// Why facts end at an instruction, for people to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    Loop,
    Handler,
    Join,
    Initializer,
    Synchronization,
    UnknownCode,
    Call,
    Store,
}
