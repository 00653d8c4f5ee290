//! What Java says: subtyping, dispatch, class initialisation, reflection, and what its library does.
//! Each is decided here alone, and nothing in this folder depends on an analysis or on a flag.

pub mod breaches;

mod dispatch;
mod fields;
mod hierarchy;
mod initializers;
pub mod launch;
mod library;

pub mod models;
pub mod reflection;
mod ways_in;
mod world;

pub use dispatch::{Binding, Lookup, Targets};
pub use fields::Mutability;
pub use hierarchy::{Hierarchy, Proxies};
pub use initializers::{Initializer, Use};
pub use library::{Modelled, Verdict};
pub use ways_in::WaysIn;
pub use world::World;
