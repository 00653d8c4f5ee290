//! The program and its aliases as relations over integer ids: the rows that `mustalias export` writes,
//! and that an `ascent!` program takes as they are. [`Analysis::relations`](crate::Analysis::relations) gives them.
//!
//! Ids count from zero, and mean nothing beyond one set of relations.

mod aliases;
mod code;
mod control;
mod copies;
mod declarations;
mod effects;
mod extract;
mod ids;
mod made_up;
mod part;
mod schema;
mod values;

pub(crate) use code::set_by;
pub(crate) use copies::{finally_copies, has_untold_copies, same_source};
pub(crate) use effects::Writes;
pub(crate) use extract::{Extractor, Wanted, shares};
pub(crate) use ids::Cell;
pub use ids::{FieldId, InstructionId, MethodId, ObjectId, PathId, Rank, SetId, TypeId, ValueId, VariableId};
pub(crate) use made_up::made_up;
pub use schema::{Relations, VERSION};
pub(crate) use schema::{SCHEMA, Schema};
