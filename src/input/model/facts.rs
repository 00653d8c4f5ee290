//! The model layout's rows, by their first column.

use super::relations::Relation;
use crate::input::table::{Groups, Row};
use crate::program::*;
use anyhow::Result;
use foldhash::HashMap;

/// The rows and ids that building one method needs.
pub struct Facts<'t> {
    pub names: &'t Names,
    /// Every relation by its first column.
    pub groups: Vec<Groups<'t>>,
    /// The instructions in `Entry`.
    pub entries: HashMap<Name, Row<'t>>,
    pub methods: HashMap<Name, MethodId>,
    pub fields: HashMap<Name, FieldId>,
    pub selectors: HashMap<Name, Selector>,
    pub types: HashMap<Name, TypeId>,
}

impl<'t> Facts<'t> {
    pub fn rows(&self, relation: Relation, key: Name) -> impl Iterator<Item = Row<'t>> {
        self.groups[relation as usize].rows(key)
    }

    pub fn only(&self, relation: Relation, key: Name) -> Result<Option<Row<'t>>> {
        self.groups[relation as usize].only(key, self.names)
    }

    pub fn method_of(&self, instruction: Name) -> Option<Name> {
        self.rows(Relation::InMethod, instruction).next().map(|row| row.name(1))
    }
}

pub fn in_no_method(row: Row, instruction: Name, names: &Names) -> anyhow::Error {
    row.error(format!("the instruction `{}` is in no method: InMethod has no row for it", names.text(instruction)))
}
