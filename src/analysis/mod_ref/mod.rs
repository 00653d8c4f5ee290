//! Mod/ref: which fields each operation may write, and what a call is certain to return. It is the
//! flow-insensitive side-effect analysis of Banning (1979), by field in place of by variable.
//!
//! It is sound because a call includes the writes of all that it may run, and unknown code or
//! synchronisation writes every field that is not final. Of a written object it keeps only whether
//! that is the receiver, an argument or new, and its class. `rules/mod_ref/` is its specification.

mod bases;
mod blame;
mod construction;
mod direct;
mod elements;
mod field_set;
mod getters;
mod heap;
mod kills;
mod lazy;
mod outcomes;

mod stability;
mod write_sets;

pub use blame::{Blame, Culprit, Suspects};
#[cfg(test)]
pub use direct::writable_arguments;
pub use elements::{IndexVariables, Position, array_type};
pub use field_set::FieldSet;
pub use getters::{Getter, Laziness};
pub use kills::{ModRef, Written};
pub use outcomes::{Outcome, ResultPath, Start, outcomes};
pub use stability::Stability;
pub use write_sets::{Exit, frames};
