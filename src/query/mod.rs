//! Answers questions about one place in a program, in the names that people type.

mod candidates;
mod endings;
mod instructions;
mod labels;
mod lines;
mod locals;
mod may_aliases;
mod must_aliases;
mod paths;
mod place;
mod queries;
mod why;

#[cfg(test)]
pub use instructions::Instructions;
pub use labels::Labels;
pub use lines::ends_in;
#[cfg(test)]
pub use may_aliases::MayAliases;
pub use may_aliases::{Holders, Origins};
pub use must_aliases::must_aliases;
#[cfg(test)]
pub use paths::parse_path;
pub use place::{End, Place, Question, States};
pub use queries::{Answer, Queries};
pub use why::Assuming;
