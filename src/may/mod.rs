//! What may happen: call targets, write sets and points-to sets.

mod calls;
mod effects;
mod fields;
mod frames;
mod hierarchy;
mod initializers;
mod library;
mod library_calls;
mod origins;
pub mod points_to;
mod sets;

pub use calls::Calls;
pub use effects::{Effects, Exit};
pub use fields::Stability;
pub use frames::frames;
pub use hierarchy::Hierarchy;
pub use points_to::PointsTo;
pub use sets::{Bits, FieldSet};
