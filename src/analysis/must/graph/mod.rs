//! The graph backend: a state is an alias graph, with nodes for objects and edges for fields.

mod alias_graph;
mod calls;
mod growth;
mod intersect;
mod solution;
mod solver;
mod summaries;
mod visit;

pub use solution::GraphSolution;
pub use solver::GraphSolver;
pub use summaries::Summaries;
