//! Gives an id to every method, field, constant and type that a Doop directory names.

use super::relations::{INSTRUCTIONS, Relation, SCHEMAS};
use crate::input::numbering::{number, number_types, odd_types, selectors};
use crate::input::table::Tables;
use crate::program::*;
use foldhash::{HashMap, HashSet};
use index_vec::IndexVec;
use rayon::prelude::*;

/// What a field id stands for. A string literal can read like a class constant or a field.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FieldKey {
    Null,
    Instance(Name),
    Static(Name),
    String(Name),
    Class(Name),
}

pub struct Ids<'t> {
    pub names: &'t Names,
    pub method_names: IndexVec<MethodId, Name>,
    pub methods: HashMap<Name, MethodId>,
    pub selectors: IndexVec<MethodId, Selector>,
    pub field_keys: IndexVec<FieldId, FieldKey>,
    pub fields: HashMap<FieldKey, FieldId>,
    pub types: HashMap<&'t str, TypeId>,
    pub odd_types: Vec<Box<str>>,
}

/// The method in `<handle <Class: Type name(Parameters)>>`, as text.
pub fn handle_target(constant: &str) -> Option<&str> {
    constant.strip_prefix("<handle ")
}

impl<'t> Ids<'t> {
    pub fn new(tables: &Tables, names: &'t Names) -> (Ids<'t>, IndexVec<TypeId, Type>) {
        let declared = column(tables, Relation::MethodRow, 0);
        let methods = || number(labelled(tables, &["signature", "bootstrap"]).into_iter().chain(declared));
        let fields = || number(field_keys(tables, names));
        let types = || labelled(tables, &["type", "class", "superclass", "interface"]);
        let ((method_names, methods), ((field_keys, fields), type_names)) =
            rayon::join(methods, || rayon::join(fields, types));
        let signatures: Vec<_> =
            method_names.raw.par_iter().map(|&name| Signature::parse(names.parts(name)[0])).collect();

        // A name that is no Java signature overrides nothing, so it is its own selector.
        let member =
            |(signature, &name): (&Option<Signature<'t>>, &Name)| signature.map_or(Err(name), |it| Ok(it.member));
        let selectors = selectors(signatures.iter().zip(&method_names).map(member));

        let class_of_field = |key: &FieldKey| match *key {
            FieldKey::Instance(name) | FieldKey::Static(name) => {
                Signature::parse(names.parts(name)[1]).map(|it| it.class)
            }
            FieldKey::Class(name) => class_of_literal(names.parts(name)[1]),
            _ => None,
        };
        let type_names = (type_names.into_iter().map(|name| names.parts(name)[1]))
            .chain(signatures.iter().flatten().map(|signature| signature.class))
            .chain(field_keys.iter().filter_map(class_of_field));
        let (types, type_ids) = number_types(type_names);
        let odd_types = odd_types(&types);
        (Ids { names, method_names, methods, selectors, field_keys, fields, types: type_ids, odd_types }, types)
    }

    pub fn signature(&self, method: Name) -> Option<Signature<'_>> {
        Signature::parse_among(self.names.parts(method)[0], &self.odd_types)
    }

    pub fn type_id(&self, name: Name) -> TypeId {
        self.types[self.names.parts(name)[1]]
    }
}

fn column(tables: &Tables, relation: Relation, column: usize) -> impl Iterator<Item = Name> {
    tables[relation].rows().map(move |row| row.name(column))
}

/// The names in all columns that have one of these labels.
fn labelled(tables: &Tables, labels: &[&str]) -> Vec<Name> {
    let of_table = |relation: usize| {
        let table = &tables[relation];
        let columns = labels.iter().filter_map(|label| table.column(label));
        columns.flat_map(|column| table.rows().map(move |row| row.name(column))).collect::<HashSet<_>>()
    };
    (0..SCHEMAS.len()).into_par_iter().flat_map_iter(of_table).collect()
}

fn field_keys(tables: &Tables, names: &Names) -> impl Iterator<Item = FieldKey> {
    let accessed = INSTRUCTIONS.iter().flat_map(move |&relation| {
        let is_static = matches!(relation, Relation::LoadStaticField | Relation::StoreStaticField);
        let key = if is_static { FieldKey::Static } else { FieldKey::Instance };
        tables[relation].column("field").into_iter().flat_map(move |at| column(tables, relation, at).map(key))
    });
    let literals = column(tables, Relation::AssignHeapAllocation, 2).filter(|heap| heap.head() == 0);
    let constants = literals.flat_map(|heap| {
        let class = class_of_literal(names.parts(heap)[1]).map(|_| FieldKey::Class(heap));
        class.into_iter().chain([FieldKey::String(heap)])
    });
    [FieldKey::Null].into_iter().chain(accessed).chain(constants)
}
