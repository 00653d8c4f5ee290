//! All the fields that paths can go through, and which of them a store kills.
//!
//! After the program's own come the hidden ones, which no result shows: array elements, the marks
//! of `bases`, and then the results of repeatable calls.

use super::bases::{Bases, subclass};
use super::elements::{ArrayType, CONSTANT_INDICES, Elements, IndexVariables, Position, array_type};
use super::getters::{Getter, Getters};
use super::stability::Stability;
use crate::analysis::calls::{Body, ResolutionId};
use crate::java::World;
use crate::java::models::sets;
use crate::lowered::{Cell, Operation};
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::OnceLock;

pub struct Heap {
    /// Of the program's own fields.
    pub stability: IndexVec<FieldId, Stability>,
    pub elements: Elements,
    pub bases: Bases,
    getters: Getters,
    first_getter: FieldId,
    killed_by_store: IndexVec<FieldId, Bits>,
    killed_by_store_in: HashMap<(FieldId, TypeId), Bits>,
    killed_by_element_store: HashMap<ArrayType, KilledByElementStore>,
    /// What is killed when a modelled library writes the fields of its own classes.
    pub library_state: Bits,
    /// What is killed when a builder or an array of primitives is written.
    contents: Bits,
    /// What is killed when a modelled collection is changed.
    pub collections: Bits,
    /// The elements and the results at each index.
    by_position: HashMap<Position, Bits>,
    /// Those at an index variable, which mean something only within one run of a method.
    pub at_variables: Bits,
}

/// These fields of the object in `base` may be written.
pub struct Write<'a> {
    pub base: Option<Var>,
    pub fields: &'a Bits,
}

struct KilledByElementStore {
    at_any_index: Bits,
    /// The last is for all the indices without a field.
    at_constants: [OnceLock<Bits>; CONSTANT_INDICES as usize + 1],
}

impl Heap {
    pub fn new(world: &World, stability: IndexVec<FieldId, Stability>, elements: Elements, getters: Getters) -> Heap {
        let program = world.program;
        let bases = Bases::new(world, FieldId::new(program.fields.len() + elements.len()));
        let first_getter = FieldId::new(program.fields.len() + elements.len() + bases.len);
        let mut readers: IndexVec<FieldId, Bits> = program.fields.iter().map(|_| Bits::EMPTY).collect();
        let mut of_arrays: HashMap<ArrayType, Bits> = elements.by_type().collect();
        let (mut by_position, mut collections, mut at_variables) = (elements.by_position(), Bits::EMPTY, Bits::EMPTY);
        for (getter, id) in getters.fields.iter().zip(first_getter.raw()..) {
            getter.position.into_iter().for_each(|position| by_position.entry(position).or_default().insert(id));
            if getter.reads.collections {
                collections.insert(id)
            }
            getter.reads.fields.iter().for_each(|field| readers[field as usize].insert(id));
            getter.reads.arrays.iter().for_each(|&array| of_arrays.entry(array).or_default().insert(id));
        }
        by_position
            .iter()
            .filter(|(position, _)| matches!(position, Position::Variable(_)))
            .for_each(|(_, it)| at_variables.add(it));
        let is_in_paths =
            |field: FieldId| !program.fields[field].is_primitive && stability[field] != Stability::Volatile;
        let killed_by_store = |field: FieldId, class: Option<TypeId>| {
            let in_paths = world.fields.names(field).filter(|&it| is_in_paths(it));
            let mut killed: Bits =
                in_paths.flat_map(|it| [it].into_iter().chain(bases.mark(it, class))).map(FieldId::raw).collect();
            world.fields.names(field).for_each(|field| killed.add(&readers[field]));
            killed
        };
        let killed_by_store_in =
            bases.narrow_stores().map(|(field, class)| ((field, class), killed_by_store(field, Some(class)))).collect();
        let killed_by_element_store = |stored: ArrayType| {
            let mut killed = Bits::EMPTY;
            of_arrays
                .iter()
                .filter(|&(&ty, _)| world.may_be_same_object(ty, stored))
                .for_each(|(_, it)| killed.add(it));
            (stored, KilledByElementStore { at_any_index: killed, at_constants: Default::default() })
        };
        let arrays = program.types.indices().filter(|&ty| matches!(program.types[ty].kind, TypeKind::Array { .. }));
        let killed_by_store: IndexVec<FieldId, _> = (0..program.fields.len())
            .into_par_iter()
            .map(|field| killed_by_store(field.into(), None))
            .collect::<Vec<_>>()
            .into();
        let mut library_state = Bits::EMPTY;
        for (id, killed) in killed_by_store.iter_enumerated() {
            if !killed.is_empty() && is_library_state(program, &stability, id) {
                library_state.add(killed);
            }
        }
        Heap {
            killed_by_store,
            killed_by_store_in,
            bases,
            library_state,
            contents: Bits::EMPTY,
            collections,
            by_position,
            at_variables,
            killed_by_element_store: Vec::from_iter(arrays.map(Some).chain([None]))
                .into_par_iter()
                .map(killed_by_element_store)
                .collect(),
            stability,
            elements,
            getters,
            first_getter,
        }
    }

    /// One in which a store kills its own field, be that primitive, and one hidden field stands for
    /// all elements, and for what builders and collections hold.
    pub fn of_every_field(&self, world: &World) -> Heap {
        let (program, first_getter) = (world.program, world.program.fields.len_idx() + 1);
        let contents: Bits = [program.fields.len() as u32].into_iter().collect();
        let any = || KilledByElementStore { at_any_index: contents.clone(), at_constants: Default::default() };
        Heap {
            stability: self.stability.clone(),
            elements: Elements::default(),
            bases: Bases::default(),
            killed_by_store_in: HashMap::default(),
            getters: Getters::default(),
            first_getter,
            killed_by_store: program
                .fields
                .indices()
                .map(|field| world.fields.names(field).map(FieldId::raw).collect())
                .collect(),
            killed_by_element_store: self.killed_by_element_store.keys().map(|&array| (array, any())).collect(),
            library_state: program
                .fields
                .indices()
                .filter(|&it| is_library_state(program, &self.stability, it))
                .map(FieldId::raw)
                .collect(),
            collections: contents.clone(),
            by_position: HashMap::default(),
            at_variables: Bits::EMPTY,
            contents,
        }
    }

    /// Primitive and volatile fields are never part of a path.
    pub fn is_in_paths(&self, program: &Program, field: FieldId) -> bool {
        !program.fields[field].is_primitive && self.stability[field] != Stability::Volatile
    }

    pub fn killed_by_store(&self, field: FieldId) -> &Bits {
        &self.killed_by_store[field]
    }

    /// At any index.
    pub fn killed_by_element_store(&self, array: ArrayType) -> &Bits {
        &self.killed_by_element_store[&array].at_any_index
    }

    pub fn killed_by_store_at(&self, array: ArrayType, index: u32) -> &Bits {
        let (killed, index) = (&self.killed_by_element_store[&array], index.min(CONSTANT_INDICES));
        killed.at_constants[index as usize]
            .get_or_init(|| self.elements.without_other_constants(&killed.at_any_index, index))
    }

    /// What an operation writes itself. An element may be at any index.
    pub fn write<T>(&self, program: &Program, method: &Method, operation: &Operation<T>) -> Option<Write<'_>> {
        match *operation {
            Operation::Store { base, cell: Cell::Field(field), .. } => {
                let class = base.and_then(|base| subclass(program, method, base, field));
                let narrow = class.and_then(|class| self.killed_by_store_in.get(&(field, class)));
                Some(Write { base, fields: narrow.unwrap_or(self.killed_by_store(field)) })
            }
            Operation::Store { base, cell: Cell::Contents, .. } => Some(Write { base, fields: &self.contents }),
            Operation::Store { base, cell: Cell::Held, .. } => Some(Write { base, fields: &self.collections }),
            Operation::Store { base, cell: Cell::Internal, .. } => Some(Write { base, fields: &self.library_state }),
            Operation::Store { base: Some(array), cell: Cell::Element(_), .. }
            | Operation::CopyElements { to: Some(array), .. } => Some(Write {
                base: Some(array),
                fields: self.killed_by_element_store(array_type(program, method, array)),
            }),
            _ => None,
        }
    }

    /// Takes the results of calls out of a set. They depend on other objects than their own.
    pub fn split_off_getters(&self, fields: &mut Bits) -> Bits {
        fields.split_off(self.first_getter.raw())
    }

    /// `None` unless the call is repeatable.
    pub fn getter(&self, body: &Body, variables: &IndexVariables, call: &Call, id: ResolutionId) -> Option<Getter> {
        self.getters.of_call(body, variables, call, id, self.first_getter)
    }

    pub fn index_variables(&self, body: &Body) -> IndexVariables {
        self.getters.index_variables(body)
    }

    pub fn at(&self, position: Position) -> Bits {
        self.by_position.get(&position).cloned().unwrap_or_default()
    }

    /// For every field, the hidden ones included: whether it belongs to objects, and whether it is final.
    pub fn describe(&self, program: &Program) -> IndexVec<FieldId, FieldTraits> {
        let is_final = |field: usize| self.stability[field] == Stability::Final;
        let own = program.fields.iter().enumerate().map(|(id, field)| FieldTraits {
            is_instance: field.kind == FieldKind::Instance,
            is_final: is_final(id),
            is_reported: field.kind != FieldKind::Constant,
        });
        let element = FieldTraits { is_instance: true, is_final: false, is_reported: false };
        let results = self.getters.fields.iter().map(|getter| FieldTraits {
            is_instance: !getter.is_static,
            is_final: getter.reads.arrays.is_empty()
                && !getter.reads.collections
                && getter.reads.fields.iter().all(|field| is_final(field as usize)),
            is_reported: false,
        });
        own.chain(std::iter::repeat_n(element, self.elements.len() + self.bases.len)).chain(results).collect()
    }
}

fn is_library_state(program: &Program, stability: &IndexVec<FieldId, Stability>, field: FieldId) -> bool {
    let is_rewritten = |it: Signature| sets::REWRITTEN_FINALS.has_member(it.class, it.name);
    let is_modelled = |ty: &Type| sets::JDK.has(&ty.name) || !ty.is_application && !program.model_files.is_empty();
    stability[field] == Stability::Mutable
        && program.fields[field].class.is_some_and(|it| is_modelled(&program.types[it]))
        && !program.field_signature(field).is_some_and(is_rewritten)
}

#[derive(Clone, Copy)]
pub struct FieldTraits {
    pub is_instance: bool,
    pub is_final: bool,
    /// Literals and hidden fields make variables equal, but are not listed themselves.
    pub is_reported: bool,
}
