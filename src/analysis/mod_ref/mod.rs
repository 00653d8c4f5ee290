//! What calls may do: their targets, the fields that those may write, and what they are certain to return.

mod blame;
mod calls;
mod construction;
mod direct;
mod elements;
mod field_set;
mod fields;
mod frames;
mod getters;
mod heap;
mod lazy;
mod origins;
mod outcomes;
mod outside;
mod privacy;
mod summarized;
mod writes;

pub use blame::{Blame, Culprit, Suspects};
pub use calls::{Calls, ResolutionId};
pub use elements::{IndexVariables, Position, array_type};
pub use field_set::FieldSet;
pub use fields::Stability;
pub use frames::frames;
pub use outcomes::{Outcome, ResultPath, Start, outcomes};
pub use writes::{Exit, ModRef};
