//! The analyses. Each knows only those listed before it.

pub mod summaries;

mod load;

pub mod points_to;

pub mod calls;

pub mod mod_ref;

pub mod must;

pub mod flow;

pub use load::{Progress, load, load_from_memory};
