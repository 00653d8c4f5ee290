//! One field can have several names: past an absent class, it has that of the class that was named.

use crate::program::{FieldId, FieldKind, Program};
use crate::support::Bits;
use foldhash::HashMap;

/// For each field that has any: the other names that may stand for it.
pub struct FieldNames(HashMap<FieldId, Bits>);

impl FieldNames {
    pub fn new(program: &Program) -> FieldNames {
        let member =
            |id: FieldId| Some((program.fields[id].kind == FieldKind::Static, program.field_signature(id)?.member));
        let unresolved = program.fields.indices().filter(|&id| !program.fields[id].is_declared());
        let mut namesakes: HashMap<_, Vec<FieldId>> =
            unresolved.filter_map(member).map(|it| (it, Vec::new())).collect();
        for id in program.fields.indices() {
            member(id).and_then(|member| namesakes.get_mut(&member)).into_iter().for_each(|same| same.push(id));
        }
        let mut others = HashMap::default();
        for same in namesakes.into_values().filter(|same| same.len() > 1) {
            let all: Bits = same.iter().map(|id| id.raw()).collect();
            let unresolved: Bits =
                same.iter().filter(|&&id| !program.fields[id].is_declared()).map(|id| id.raw()).collect();
            let of = |id: FieldId| if program.fields[id].is_declared() { unresolved.clone() } else { all.clone() };
            others.extend(same.iter().map(|&id| (id, of(id))));
        }
        FieldNames(others)
    }

    /// The names that a field may have, its own included.
    pub fn all(&self, field: FieldId) -> impl Iterator<Item = FieldId> {
        let others = self.0.get(&field).into_iter().flat_map(Bits::iter).map(FieldId::from_raw);
        others.filter(move |&other| other != field).chain([field])
    }
}
