//! The Datalog backend: a state is a set of pairs of paths, derived by the rules in `rules/must/`.

mod facts;
mod filters;
mod fuel;
mod indices;
mod path;
mod rules;
mod solution;

#[cfg(test)]
pub use solution::fast_and_plain_pairs;
pub use solution::{DatalogSolution, TooManyPairs};
