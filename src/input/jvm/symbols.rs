//! What one class's code names. A class is translated on its own, so the ids and names in its
//! methods are positions in these tables until the program is linked.

use crate::program::{FieldId, MethodId, Name, TypeId};
use foldhash::fast::RandomState;

type Table<T> = indexmap::IndexSet<T, RandomState>;

/// A member as an instruction names it: `class` may only inherit it.
#[derive(PartialEq, Eq, Hash)]
pub struct Reference {
    pub class: TypeId,
    pub member: String,
}

#[derive(PartialEq, Eq, Hash)]
pub enum FieldSymbol {
    Null,
    Instance(Reference),
    Static(Reference),
    String(String),
    Class(TypeId),
}

/// The part of a name that follows its method's.
#[derive(Clone, Copy)]
pub enum Tail {
    /// A position in `Symbols::tails`.
    Listed(u32),
    /// `/bc/OFFSET`
    Instruction(u32),
    /// `/$OFFSET`
    Value(u32),
}

impl From<Tail> for Name {
    fn from(tail: Tail) -> Name {
        let (head, tail) = match tail {
            Tail::Listed(position) => (0, position),
            Tail::Instruction(offset) => (1, offset),
            Tail::Value(offset) => (2, offset),
        };
        Name::new(head, tail)
    }
}

impl From<Name> for Tail {
    fn from(name: Name) -> Tail {
        [Tail::Listed, Tail::Instruction, Tail::Value][name.head() as usize](name.tail)
    }
}

#[derive(Default)]
pub struct Symbols {
    pub types: Table<String>,
    pub fields: Table<FieldSymbol>,
    pub methods: Table<Reference>,
    pub tails: Table<String>,
    /// The length of the longest code.
    pub offsets: u32,
}

impl Symbols {
    pub fn type_id(&mut self, name: &str) -> TypeId {
        TypeId::new(position(&mut self.types, name))
    }

    pub fn field_id(&mut self, field: FieldSymbol) -> FieldId {
        FieldId::new(self.fields.insert_full(field).0)
    }

    pub fn method_id(&mut self, method: Reference) -> MethodId {
        MethodId::new(self.methods.insert_full(method).0)
    }

    pub fn tail(&mut self, text: &str) -> Name {
        Tail::Listed(position(&mut self.tails, text) as u32).into()
    }

    pub fn component(&mut self, array: TypeId) -> Option<TypeId> {
        let component = self.types[array.index()].strip_suffix("[]")?.to_owned();
        Some(self.type_id(&component))
    }
}

fn position(table: &mut Table<String>, text: &str) -> usize {
    table.get_index_of(text).unwrap_or_else(|| table.insert_full(text.to_owned()).0)
}
