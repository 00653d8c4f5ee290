//! What a step forgets.

use super::Slot;
use crate::analysis::mod_ref::FieldSet;
use crate::program::{FieldId, Var};
use smallvec::SmallVec;

#[derive(Clone, Debug, Default)]
pub struct Forget {
    pub everything: bool,
    /// Sorted.
    pub variables: SmallVec<[Slot; 2]>,
    /// These fields of every object.
    pub fields: FieldSet,
    /// These fields of an object that has not escaped, and that only these variables can hold.
    pub of_fresh: Vec<(FieldSet, SmallVec<[Var; 4]>)>,
    /// These fields of every object that points-to sets cannot tell from the variable's.
    pub unless_apart: Vec<(FieldSet, Var)>,
}

impl Forget {
    pub fn everything() -> Forget {
        Forget { everything: true, ..Forget::default() }
    }

    pub fn variables(variables: impl IntoIterator<Item = Slot>) -> Forget {
        Forget::union([&Forget { variables: variables.into_iter().collect(), ..Forget::default() }])
    }

    pub fn fields(fields: FieldSet) -> Forget {
        Forget { fields, ..Forget::default() }
    }

    pub fn union<'a>(parts: impl IntoIterator<Item = &'a Forget>) -> Forget {
        let mut all = Forget::default();
        for part in parts {
            all.everything |= part.everything;
            all.variables.extend_from_slice(&part.variables);
            all.fields.add(&part.fields);
            all.of_fresh.extend_from_slice(&part.of_fresh);
            all.unless_apart.extend_from_slice(&part.unless_apart);
        }
        all.variables.sort_unstable();
        all.variables.dedup();
        all
    }

    pub fn is_empty(&self) -> bool {
        !self.everything
            && self.variables.is_empty()
            && self.fields.is_empty()
            && self.of_fresh.is_empty()
            && self.unless_apart.is_empty()
    }

    /// Whether it forgets this field of any object.
    pub fn touches(&self, field: FieldId, is_final: bool) -> bool {
        let partly =
            self.of_fresh.iter().map(|(fields, _)| fields).chain(self.unless_apart.iter().map(|(fields, _)| fields));
        self.everything || partly.chain([&self.fields]).any(|fields| fields.contains(field, is_final))
    }

    pub fn has_variable(&self, slot: Slot) -> bool {
        self.variables.binary_search(&slot).is_ok()
    }

    /// The variables whose objects may have this field overwritten.
    pub fn overwritten_through(&self, field: FieldId) -> impl Iterator<Item = Var> {
        self.unless_apart.iter().filter(move |(fields, _)| fields.listed.contains(field.raw())).map(|&(_, base)| base)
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
