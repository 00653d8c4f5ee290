//! What the application does by reflection, as `models/reflection.txt` says.
//!
//! `reach` sums it up for the whole program, and `actions` says it call by call. A `Method`, a `Field`
//! or a handle whose origin is not traced may be any.

mod actions;
mod listed;
mod proxies;
mod reach;
mod tracing;

pub use super::models::reflection::Reach;
pub use actions::{Action, Uses, Which};
pub use listed::Listed;
pub use reach::Reflection;
pub use tracing::{Fits, Member, Sought, Tracer};
