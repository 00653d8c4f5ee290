//! What each step of a method kills and adds, as plain data. Both backends read only this, so
//! precision is decided here and they cannot drift apart.

mod block_steps;
mod builder;
mod call_steps;
mod dominators;
mod effect;
mod element_steps;
mod fresh;
mod ids;
mod input;
mod kill;
mod loops;
mod operands;
mod phi_steps;
mod planner;
mod points;
mod steps;
mod yields;

pub use ids::{PointId, Slot};
pub use input::PlanInput;
pub use kill::{Cause, Kill};
pub use planner::{Planner, Scope};
pub use points::{Action, CallStep, Place, Plan, Point};
