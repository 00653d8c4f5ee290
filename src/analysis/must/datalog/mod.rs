//! The Datalog backend: a state is a set of pairs of paths, derived by the rules in `rules/must/`.

mod facts;
mod filters;
mod fuel;
mod path;
mod rules;
mod solution;

pub use solution::DatalogSolution;
#[cfg(test)]
pub use solution::fast_and_plain_pairs;
