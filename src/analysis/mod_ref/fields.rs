//! How each field can change, and so which instructions synchronise.

use super::calls::Calls;
use crate::java::{FieldNames, Hierarchy, library};
use crate::options::Assumptions;
use crate::program::*;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stability {
    /// Written only while its object or class is being initialised.
    Final,
    Mutable,
    /// It may change at any time, and is in no path.
    Volatile,
}

/// Of the program's own fields.
pub struct Fields {
    pub stability: IndexVec<FieldId, Stability>,
    pub names: Arc<FieldNames>,
    has_threads: bool,
}

impl Fields {
    /// `is_out_of_reach` says that only the application's own instructions can write a field.
    pub fn new(
        hierarchy: &Hierarchy,
        calls: &Calls,
        assume: Assumptions,
        is_out_of_reach: impl Fn(FieldId) -> bool,
    ) -> Fields {
        let (program, names) = (hierarchy.program, hierarchy.field_names.clone());
        let declared = |(id, field): (FieldId, &Field)| {
            let signature = program.field_signature(id).filter(|_| field.class.is_some());
            match field.is_volatile {
                _ if signature.is_some_and(library::is_standard_stream) => Stability::Mutable,
                _ if signature.is_some_and(library::is_written_by_collector) => Stability::Volatile,
                None if signature.is_some_and(|field| library::has_only_constants(field.class)) => Stability::Final,
                // Such a name may stand for several fields.
                None if program.names.has_lost_characters(field.name) => Stability::Volatile,
                None | Some(true) if !assume.one_thread => Stability::Volatile,
                Some(_) if (field.is_final || is_out_of_reach(id)) && !may_be_written_unseen(program, field) => {
                    Stability::Final
                }
                _ => Stability::Mutable,
            }
        };
        let mut stability: IndexVec<FieldId, Stability> = program.fields.iter_enumerated().map(declared).collect();

        // Old class files may write a `final` field in any method of its class.
        let late_writes = |(id, method): (usize, &Method)| {
            let is_initializing = |base: Option<Var>, field: FieldId| {
                let Some(class) = method.class.filter(|&class| program.fields[field].class == Some(class)) else {
                    return false;
                };
                match base {
                    Some(base) => method.modifiers.is_constructor && calls.origins[id][base].is_this(),
                    None => program.types[class].initializer.is_some_and(|initializer| initializer == id),
                }
            };
            let late = method.ops().filter_map(|(_, op)| match *op {
                Op::Store { base, field, .. } if !is_initializing(base, field) => Some(field),
                _ => None,
            });
            late.flat_map(|field| names.all(field))
                .filter(|&field| stability[field] == Stability::Final)
                .collect::<Vec<_>>()
        };
        let written_late: Vec<FieldId> =
            program.methods.raw.par_iter().enumerate().flat_map_iter(late_writes).collect();
        written_late.into_iter().for_each(|field| stability[field] = Stability::Mutable);
        Fields { stability, names, has_threads: !assume.one_thread }
    }

    pub fn has_threads(&self) -> bool {
        self.has_threads
    }

    /// Whether entering and leaving a method synchronises.
    pub fn locks(&self, method: &Method) -> bool {
        self.has_threads && method.modifiers.is_synchronized
    }

    /// Whether `op` lets other threads write what this one has read, or shows what they wrote.
    /// Letting go counts too, since the JVM and harmless methods take locks that no instruction shows.
    pub fn synchronizes(&self, method: &Method, op: &Op) -> bool {
        match *op {
            Op::Load { field, .. } | Op::Store { field, .. } => self.stability[field] == Stability::Volatile,
            Op::EnterMonitor | Op::ExitMonitor => self.has_threads,
            Op::Return(_) => self.locks(method),
            _ => false,
        }
    }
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
