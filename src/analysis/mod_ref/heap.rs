//! All the fields that paths can go through, and which of them a store ends.
//!
//! After the program's own come the hidden ones, which no result shows: array elements, then the
//! results of repeatable calls.

use super::calls::{Calls, ResolutionId};
use super::elements::{ArrayType, CONSTANT_INDICES, Elements, array_type, may_be_same_array};
use super::fields::{Fields, Stability};
use super::getters::{self, Getter, Getters};
use crate::java::{Hierarchy, library};
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::IndexVec;
use rayon::prelude::*;
use std::sync::OnceLock;

pub struct Heap {
    pub fields: Fields,
    pub elements: Elements,
    getters: Getters,
    first_getter: FieldId,
    killed_by_store: IndexVec<FieldId, Bits>,
    killed_by_element_store: HashMap<ArrayType, KilledByElementStore>,
}

struct KilledByElementStore {
    at_any_index: Bits,
    /// The last is for all the indices without a field.
    at_constants: [OnceLock<Bits>; CONSTANT_INDICES as usize + 1],
}

impl Heap {
    pub fn new(hierarchy: &Hierarchy, fields: Fields, elements: Elements, getters: Getters) -> Heap {
        let program = hierarchy.program;
        let first_getter = FieldId::new(program.fields.len() + elements.len());
        let mut readers: IndexVec<FieldId, Bits> = program.fields.iter().map(|_| Bits::EMPTY).collect();
        let mut of_arrays: HashMap<ArrayType, Bits> = elements.by_type().collect();
        for (getter, id) in getters.fields.iter().zip(first_getter.raw()..) {
            getter.reads.fields.iter().for_each(|field| readers[field as usize].insert(id));
            getter.reads.arrays.iter().for_each(|&array| of_arrays.entry(array).or_default().insert(id));
        }
        let is_in_paths =
            |field: FieldId| !program.fields[field].is_primitive && fields.stability[field] != Stability::Volatile;
        let killed_by_store = |field: usize| {
            let mut ended: Bits =
                fields.names.all(field.into()).filter(|&it| is_in_paths(it)).map(FieldId::raw).collect();
            fields.names.all(field.into()).for_each(|field| ended.add(&readers[field]));
            ended
        };
        let killed_by_element_store = |stored: ArrayType| {
            let mut ended = Bits::EMPTY;
            of_arrays
                .iter()
                .filter(|&(&ty, _)| may_be_same_array(hierarchy, ty, stored))
                .for_each(|(_, it)| ended.add(it));
            (stored, KilledByElementStore { at_any_index: ended, at_constants: Default::default() })
        };
        let arrays = program.types.indices().filter(|&ty| matches!(program.types[ty].kind, TypeKind::Array { .. }));
        Heap {
            killed_by_store: (0..program.fields.len()).into_par_iter().map(killed_by_store).collect::<Vec<_>>().into(),
            killed_by_element_store: Vec::from_iter(arrays.map(Some).chain([None]))
                .into_par_iter()
                .map(killed_by_element_store)
                .collect(),
            fields,
            elements,
            getters,
            first_getter,
        }
    }

    /// Primitive and volatile fields are never part of a path.
    pub fn is_in_paths(&self, program: &Program, field: FieldId) -> bool {
        !program.fields[field].is_primitive && self.fields.stability[field] != Stability::Volatile
    }

    pub fn killed_by_store(&self, field: FieldId) -> &Bits {
        &self.killed_by_store[field]
    }

    /// At any index.
    pub fn killed_by_element_store(&self, array: ArrayType) -> &Bits {
        &self.killed_by_element_store[&array].at_any_index
    }

    pub fn killed_by_store_at(&self, array: ArrayType, index: u32) -> &Bits {
        let (ended, index) = (&self.killed_by_element_store[&array], index.min(CONSTANT_INDICES));
        ended.at_constants[index as usize]
            .get_or_init(|| self.elements.without_other_constants(&ended.at_any_index, index))
    }

    /// The array whose elements an instruction writes, and the fields that this ends.
    pub fn written_array(&self, program: &Program, calls: &Calls, id: MethodId, at: Insn) -> Option<(Var, &Bits)> {
        let method = &program.methods[id];
        let array = match method.instructions[at].op {
            Op::StoreElement { array, from, .. } if method.is_reference(from) => array,
            Op::Call(ref call) => call.actuals().nth(calls.resolutions[calls.at(id, at)].harmless?.writes_array?)??,
            _ => return None,
        };
        Some((array, self.killed_by_element_store(array_type(program, method, array))))
    }

    /// What ends when the Java library writes the fields of its own classes.
    pub fn library_state(&self, program: &Program) -> Bits {
        let is_library_state = |&field: &FieldId| {
            self.fields.stability[field] == Stability::Mutable
                && program.fields[field]
                    .class
                    .is_some_and(|class| library::is_in_java_library(&program.types[class].name))
                && !program.field_signature(field).is_some_and(library::is_standard_stream)
        };
        let mut ended = Bits::EMPTY;
        program.fields.indices().filter(is_library_state).for_each(|field| ended.add(self.killed_by_store(field)));
        ended
    }

    /// Takes the results of calls out of a set. They depend on other objects than their own.
    pub fn split_off_getters(&self, fields: &mut Bits) -> Bits {
        fields.split_off(self.first_getter.raw())
    }

    /// For a repeatable call: how it is, its hidden field, and the object that has that.
    pub fn getter(
        &self,
        program: &Program,
        calls: &Calls,
        caller: &Method,
        call: &Call,
        id: ResolutionId,
    ) -> Option<(Getter, FieldId, Option<Var>)> {
        let (key, input) = getters::key(program, caller, call, &calls.resolutions[id])?;
        let &getter = self.getters.of_calls.get(&(id, key))?;
        Some((getter, self.first_getter + getter.number, input))
    }

    /// For every field, the hidden ones included: whether it belongs to objects, and whether it is final.
    pub fn describe(&self, program: &Program) -> IndexVec<FieldId, FieldTraits> {
        let is_final = |field: usize| self.fields.stability[field] == Stability::Final;
        let own = program.fields.iter().enumerate().map(|(id, field)| FieldTraits {
            is_instance: field.kind == FieldKind::Instance,
            is_final: is_final(id),
            is_reported: field.kind != FieldKind::Constant,
        });
        let element = FieldTraits { is_instance: true, is_final: false, is_reported: false };
        let results = self.getters.fields.iter().map(|getter| FieldTraits {
            is_instance: !getter.is_static,
            is_final: getter.reads.arrays.is_empty()
                && getter.reads.fields.iter().all(|field| is_final(field as usize)),
            is_reported: false,
        });
        own.chain(std::iter::repeat_n(element, self.elements.len())).chain(results).collect()
    }
}

#[derive(Clone, Copy)]
pub struct FieldTraits {
    pub is_instance: bool,
    pub is_final: bool,
    /// Literals and hidden fields make variables equal, but are not listed themselves.
    pub is_reported: bool,
}
