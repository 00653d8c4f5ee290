//! What each step of a method forgets and adds, as plain data. Both backends read only this, so
//! precision is decided here and they cannot drift apart.

mod basis;
mod block_steps;
mod builder;
mod call_steps;
mod dominators;
mod effect;
mod element_steps;
mod forget;
mod fresh;
mod ids;
mod loops;
mod operands;
mod phi_steps;
mod planner;
mod points;
mod steps;
mod yields;

pub use basis::Basis;
pub use forget::{Cause, Forget};
pub use ids::{PointId, Slot};
pub use planner::{Planner, Scope};
pub use points::{Action, CallStep, Place, Plan, Point};
