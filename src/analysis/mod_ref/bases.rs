//! The classes of the objects that an inherited field is written in.
//!
//! A write set that has such a field also has a *mark* for each class whose objects it may write the
//! field of, or one for any class. A mark has a field's id, but is in no path.

use super::field_set::FieldSet;
use crate::java::World;
use crate::program::*;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

struct Marks {
    of_any_class: FieldId,
    of_classes: Vec<(TypeId, FieldId)>,
}

#[derive(Default)]
pub struct Bases {
    marks: HashMap<FieldId, Marks>,
    pub len: usize,
}

impl Bases {
    /// The marks are numbered from `first`.
    pub fn new(world: &World, first: FieldId) -> Bases {
        let program = world.program;
        let narrow_stores = |method| {
            let method: &Method = method;
            method.ops().filter_map(move |(_, op)| match *op {
                Op::Store { base: Some(base), field, .. } if world.fields.has_one_name(field) => {
                    Some((field, subclass(program, method, base, field)?))
                }
                _ => None,
            })
        };
        let mut stores =
            Vec::from_iter(program.methods.raw.par_iter().flat_map_iter(narrow_stores).collect::<HashSet<_>>());
        stores.sort_unstable();
        let (mut marks, mut ids) = (HashMap::default(), (first.index()..).map(FieldId::new));
        let mut next = || ids.next().expect("ids do not end");
        for same_field in stores.chunk_by(|a, b| a.0 == b.0) {
            marks.insert(
                same_field[0].0,
                Marks {
                    of_any_class: next(),
                    of_classes: same_field.iter().map(|&(_, class)| (class, next())).collect(),
                },
            );
        }
        Bases { len: marks.len() + stores.len(), marks }
    }

    /// For a write to an object of this class or of one below, or of any.
    pub fn mark(&self, field: FieldId, class: Option<TypeId>) -> Option<FieldId> {
        let marks = self.marks.get(&field)?;
        Some(
            marks
                .of_classes
                .iter()
                .find(|&&(theirs, _)| Some(theirs) == class)
                .map_or(marks.of_any_class, |&(_, mark)| mark),
        )
    }

    pub fn narrow_stores(&self) -> impl Iterator<Item = (FieldId, TypeId)> {
        self.marks.iter().flat_map(|(&field, marks)| marks.of_classes.iter().map(move |&(class, _)| (field, class)))
    }

    /// The classes in whose objects a set writes a field that it has. `None` if in any.
    pub fn classes<'a>(&'a self, written: &'a FieldSet, field: FieldId) -> Option<impl Iterator<Item = TypeId> + 'a> {
        let marks = self
            .marks
            .get(&field)
            .filter(|it| !written.all_mutable && !written.listed.contains(it.of_any_class.raw()))?;
        Some(marks.of_classes.iter().filter(|(_, mark)| written.listed.contains(mark.raw())).map(|&(class, _)| class))
    }
}

/// The declared class of a base, if that only inherits the field. The verifier holds a variable to its class.
pub fn subclass(program: &Program, method: &Method, base: Var, field: FieldId) -> Option<TypeId> {
    let Field { class: home, is_primitive, .. } = program.fields[field];
    let class = method.variables[base]
        .declared_type
        .filter(|&it| !is_primitive && program.types[it].kind == TypeKind::Class)?;
    let mut superclasses = std::iter::successors(program.types[class].superclass, |&it| program.types[it].superclass);
    superclasses.any(|it| Some(it) == home).then_some(class)
}
