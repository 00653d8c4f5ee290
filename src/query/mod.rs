//! Answers questions about one place in a program, in the names that people type.

mod candidates;
mod endings;
mod evidence;
mod fields;
mod grounds;
mod instructions;
mod labels;
mod lines;
mod locals;
mod may_aliases;
mod must_aliases;
mod paths;
mod place;
mod places;
mod redundant;
mod solved;
mod why;

pub use grounds::{Doubting, grounds};
#[cfg(test)]
pub use instructions::Instructions;
pub use labels::Labels;
pub use lines::ends_in;
pub use may_aliases::{Holders, MayAliases, Origins};
pub use must_aliases::must_aliases;
#[cfg(test)]
pub use paths::parse_path;
pub use place::{End, Place, Question, States};
pub use places::Places;
pub use redundant::{Redundant, redundant};
pub use solved::Solved;
pub use why::{Assuming, Chain, Explanation, explain};
