//! An array's elements as hidden fields: one for each declared type and each constant index, and
//! one for each index variable, by its number within its method.

use crate::analysis::calls::{Body, Calls};
use crate::lowered::{Cell, Operation, Resolver};
use crate::program::*;
use crate::support::Bits;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

/// A method's further index variables count as unknown indices.
const MAX_INDEX_VARIABLES: usize = 32;
/// Elements from here on have no field, which keeps the literal of a large table cheap.
pub const CONSTANT_INDICES: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Position {
    Constant(u32),
    Variable(usize),
}

/// `None` where the array's declared type is not known.
pub type ArrayType = Option<TypeId>;

/// The variables that a method loads elements at, or gives to getters.
pub struct IndexVariables {
    variables: Vec<Var>,
    /// At any index.
    pub loads_elements: bool,
}

impl IndexVariables {
    pub fn of(body: &Body) -> IndexVariables {
        let mut found = IndexVariables { variables: Vec::new(), loads_elements: false };
        for (_, index) in loaded_elements(body) {
            found.loads_elements = true;
            found.add(index);
        }
        found
    }

    pub fn add(&mut self, index: Index) {
        if let Index::Variable(variable) = index
            && self.variables.len() < MAX_INDEX_VARIABLES
            && !self.variables.contains(&variable)
        {
            self.variables.push(variable);
        }
    }

    /// Like `position`, for a getter's further argument, which may be any constant.
    pub fn of_argument(&self, index: Index) -> Option<Position> {
        if let Index::Constant(value) = index { Some(Position::Constant(value)) } else { self.position(index) }
    }

    pub fn is_empty(&self) -> bool {
        self.variables.is_empty()
    }

    pub fn position(&self, index: Index) -> Option<Position> {
        match index {
            Index::Unknown => None,
            Index::Constant(value) => (value < CONSTANT_INDICES).then_some(Position::Constant(value)),
            Index::Variable(variable) => self.variables.iter().position(|&it| it == variable).map(Position::Variable),
        }
    }
}

/// The array and the index of each load of a reference.
fn loaded_elements(body: &Body) -> impl Iterator<Item = (Var, Index)> {
    body.accesses().filter_map(|(_, operation)| match operation {
        Operation::Load { base: Some(array), cell: Cell::Element(index), .. } => Some((array, index)),
        _ => None,
    })
}

pub fn array_type(program: &Program, method: &Method, array: Var) -> ArrayType {
    method.variables[array].declared_type.filter(|&ty| matches!(program.types[ty].kind, TypeKind::Array { .. }))
}

/// Only the elements that some instruction loads have a field.
#[derive(Default)]
pub struct Elements {
    ids: HashMap<(ArrayType, Position), FieldId>,
    by_type: Vec<(ArrayType, Bits)>,
    by_position: HashMap<Position, Bits>,
    at_constants: Bits,
}

impl Elements {
    /// The fields are numbered on from the program's.
    pub fn new(calls: &Calls) -> Elements {
        let program = calls.world.program;
        let loaded = |id: usize| {
            let body = calls.body(id.into());
            let variables = std::cell::LazyCell::new(|| IndexVariables::of(&body));
            let key = |(array, index)| Some((array_type(program, body.method, array), variables.position(index)?));
            loaded_elements(&body).filter_map(key).collect::<Vec<_>>()
        };
        let mut keys =
            Vec::from_iter((0..program.methods.len()).into_par_iter().flat_map_iter(loaded).collect::<HashSet<_>>());
        keys.sort_unstable();
        let mut elements = Elements::default();
        for (key @ (ty, position), id) in keys.into_iter().zip(program.fields.len() as u32..) {
            elements.ids.insert(key, FieldId::from_raw(id));
            match elements.by_type.last_mut() {
                Some((last, fields)) if *last == ty => fields.insert(id),
                _ => elements.by_type.push((ty, [id].into_iter().collect())),
            }
            elements.by_position.entry(position).or_default().insert(id);
            if let Position::Constant(_) = position {
                elements.at_constants.insert(id)
            }
        }
        elements
    }

    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn field(&self, ty: ArrayType, position: Position) -> Option<FieldId> {
        self.ids.get(&(ty, position)).copied()
    }

    pub fn by_type(&self) -> impl Iterator<Item = (ArrayType, Bits)> {
        self.by_type.iter().cloned()
    }

    /// What is left of some fields if only the element at a constant index is written.
    pub fn without_other_constants(&self, fields: &Bits, index: u32) -> Bits {
        let mut left = fields.without(&self.at_constants);
        left.add(&self.at(Position::Constant(index)));
        left
    }

    pub fn by_position(&self) -> HashMap<Position, Bits> {
        self.by_position.clone()
    }

    fn at(&self, position: Position) -> Bits {
        self.by_position.get(&position).cloned().unwrap_or_default()
    }
}
