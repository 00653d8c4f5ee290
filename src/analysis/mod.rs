//! The analyses. Each knows only those listed before it.

pub mod points_to;

pub mod mod_ref;

pub mod must;

pub mod flow;
