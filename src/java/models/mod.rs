//! What library code does: the files of `models/`, whose README has their format.
//!
//! They are compiled in, so a mistake in one panics in the first test that reads it.

pub mod given;
mod methods;
pub mod recorded;
pub mod reflection;
mod rows;
pub mod sets;
mod table;
#[cfg(test)]
mod tests;

pub use methods::{Effect, Lasts, Model, Receivers};
pub use table::{Models, Namesakes};
