//! What declarations say about fields: how each can change, and which names may stand for one.

use super::models::sets;
use crate::program::{Field, FieldId, FieldKind, Program};
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutability {
    Final,
    Plain,
    /// It is volatile, or its declaration is not shown.
    Volatile,
    /// It can change at any time, even under one thread.
    Unstable,
}

pub struct Fields {
    pub mutability: IndexVec<FieldId, Mutability>,
    /// For each field that has any: the other names that may stand for it. Past an absent class, a
    /// field has the name of the class that an instruction named.
    namesakes: HashMap<FieldId, Bits>,
}

impl Fields {
    pub fn new(program: &Program) -> Fields {
        let mutability = (0..program.fields.len()).into_par_iter().map(|id| mutability(program, id.into()));
        Fields { mutability: mutability.collect::<Vec<_>>().into(), namesakes: namesakes(program) }
    }

    /// Whether using a field may show what others have written. Such a field is in no path.
    pub fn is_volatile(&self, field: FieldId, has_threads: bool) -> bool {
        self.mutability[field] == Mutability::Unstable || has_threads && self.mutability[field] == Mutability::Volatile
    }

    /// The names that a field may have, its own included.
    pub fn names(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        let others = self.namesakes.get(&field).into_iter().flat_map(Bits::iter).map(FieldId::from_raw);
        others.filter(move |&other| other != field).chain([field])
    }

    pub fn has_one_name(&self, field: FieldId) -> bool {
        !self.namesakes.contains_key(&field)
    }
}

fn mutability(program: &Program, id: FieldId) -> Mutability {
    let Field { name, class, is_volatile, is_final, .. } = program.fields[id];
    let signature = program.field_signature(id).filter(|_| class.is_some());
    match is_volatile {
        _ if signature.is_some_and(|it| sets::REWRITTEN_FINALS.has_member(it.class, it.name)) => Mutability::Plain,
        _ if signature.is_some_and(|it| sets::WRITTEN_BY_COLLECTOR.has(it.class)) => Mutability::Unstable,
        None if signature.is_some_and(|it| sets::ONLY_CONSTANTS.has(it.class)) => Mutability::Final,
        // Such a name may stand for several fields.
        None if program.names.has_lost_characters(name) => Mutability::Unstable,
        None | Some(true) => Mutability::Volatile,
        Some(false) if is_final => Mutability::Final,
        Some(false) => Mutability::Plain,
    }
}

fn namesakes(program: &Program) -> HashMap<FieldId, Bits> {
    let is_declared = |id: &FieldId| program.fields[*id].is_declared();
    let member =
        |id: FieldId| Some((program.fields[id].kind == FieldKind::Static, program.field_signature(id)?.member));
    let unresolved = program.fields.indices().filter(|id| !is_declared(id));
    let mut by_member: HashMap<_, Vec<FieldId>> = unresolved.filter_map(member).map(|it| (it, Vec::new())).collect();
    for id in program.fields.indices() {
        member(id).and_then(|member| by_member.get_mut(&member)).into_iter().for_each(|same| same.push(id));
    }
    let mut others = HashMap::default();
    for same in by_member.into_values().filter(|same| same.len() > 1) {
        let all: Bits = same.iter().map(|id| id.raw()).collect();
        let unresolved: Bits = same.iter().filter(|id| !is_declared(id)).map(|id| id.raw()).collect();
        others.extend(same.iter().map(|id| (*id, if is_declared(id) { unresolved.clone() } else { all.clone() })));
    }
    others
}
