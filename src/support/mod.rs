//! Bit sets, graphs, worklists and budgets. Nothing here knows Java.

mod adjacency;
mod bit_set;
mod bits;
mod components;
mod limit;
pub mod memory;
mod worklist;

pub use adjacency::Adjacency;
pub use bit_set::BitSet;
pub use bits::{Bits, close};
pub use components::strongly_connected;
pub use limit::PastLimit;
pub use worklist::{marked, reachable, work_off};
