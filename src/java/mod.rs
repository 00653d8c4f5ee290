//! What Java says: subtyping, dispatch and class initialisation, and what is known of its library.

pub mod breaches;
mod callbacks;
mod field_names;
mod hierarchy;
mod initializers;
pub mod launch;

mod library_calls;
pub mod lookups;
mod reflection;
pub mod sought;

pub use crate::program::library;
pub use callbacks::callbacks;
pub use field_names::FieldNames;
pub use hierarchy::{Hierarchy, Targets};
pub use initializers::{Initializer, Initializers, initializer};
pub use library_calls::{LibraryCalls, is_harmless_of_object};
pub use reflection::Reach;
