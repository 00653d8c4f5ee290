//! How each of the program's own fields can change.

use crate::analysis::calls::Calls;
use crate::java::Mutability;
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use index_vec::IndexVec;
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    /// Written only while its object or class is being initialised.
    Final,
    Mutable,
    /// It may change at any time, and is in no path.
    Volatile,
}

/// `is_out_of_reach` says that only the application's own instructions can write a field.
pub fn stability(calls: &Calls, is_out_of_reach: impl Fn(FieldId) -> bool) -> IndexVec<FieldId, Stability> {
    let (program, fields) = (calls.world.program, &calls.world.fields);
    let declared =
        |(id, field): (FieldId, &Field)| match fields.mutability[id] == Mutability::Final || is_out_of_reach(id) {
            _ if fields.is_volatile(id, calls.detail.has_threads) => Stability::Volatile,
            true if !field.is_declared() || !may_be_written_unseen(program, field) => Stability::Final,
            _ => Stability::Mutable,
        };
    let mut stability: IndexVec<FieldId, Stability> = program.fields.iter_enumerated().map(declared).collect();

    // A final field outlasts unknown code, so every store that is no initialisation takes that away.
    // Old class files may write a `final` field in any method of its class.
    let late_writes = |id: usize| {
        let body = calls.body(id.into());
        let late = body.accesses().filter_map(|(_, operation)| match operation {
            Operation::Store { base, cell: Cell::Field(field), .. } if !initializes(calls, id.into(), base, field) => {
                Some(field)
            }
            _ => None,
        });
        Vec::from_iter(late.flat_map(|field| fields.names(field)).filter(|&field| stability[field] == Stability::Final))
    };
    let written_late: Vec<FieldId> = (0..program.methods.len()).into_par_iter().flat_map_iter(late_writes).collect();
    written_late.into_iter().for_each(|field| stability[field] = Stability::Mutable);
    stability
}

/// Whether a store is by the constructor or the initialiser of the class that declares its field.
fn initializes(calls: &Calls, id: MethodId, base: Option<Var>, field: FieldId) -> bool {
    let program = calls.world.program;
    let (method, field) = (&program.methods[id], &program.fields[field]);
    method.class.filter(|&class| field.is_declared() && field.class == Some(class)).is_some_and(|class| match base {
        Some(base) => method.modifiers.is_constructor && calls.origins[id][base].is_this(),
        None => program.types[class].initializer == Some(id),
    })
}

/// Whether code of its class that the input does not show may write a `final` field in others' view.
fn may_be_written_unseen(program: &Program, field: &Field) -> bool {
    let Some(class) = field.class.map(|class| &program.types[class]) else { return false };
    let is_unseen = |&(_, id): &(Selector, MethodId)| {
        let Method { modifiers, .. } = program.methods[id];
        match field.kind {
            FieldKind::Instance if modifiers.is_constructor => !program.methods[id].has_body(),
            FieldKind::Instance | FieldKind::Static => program.hides_code(id) && !modifiers.is_native,
            _ => false,
        }
    };
    class.methods.iter().any(is_unseen)
}
