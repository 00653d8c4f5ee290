//! Doop's rows, by their keys.

use super::ids::Ids;
use super::relations::Relation;
use crate::input::table::{Groups, Row};
use crate::program::{Name, Names};
use anyhow::Result;

/// The rows and ids that building one method needs.
pub struct Facts<'t> {
    pub names: &'t Names,
    pub ids: &'t Ids<'t>,
    /// By relation, for those with a key column.
    pub groups: Vec<Option<Groups<'t>>>,
}

impl<'t> Facts<'t> {
    pub fn groups(&self, relation: Relation) -> &Groups<'t> {
        self.groups[relation as usize].as_ref().expect("the relation has a key column")
    }

    pub fn rows(&self, relation: Relation, key: Name) -> impl Iterator<Item = Row<'t>> {
        self.groups(relation).rows(key)
    }

    pub fn only(&self, relation: Relation, key: Name) -> Result<Option<Row<'t>>> {
        self.groups(relation).only(key, self.names)
    }
}
