//! Which blocks lie on every path to another.
//!
//! This is one pass of Cooper, Harvey and Kennedy's algorithm, over an order that the plan has
//! already. `petgraph`'s takes 9 times as long on the methods of HSQLDB, and answers by walking the tree.

use super::loops::{self, Element};
use crate::program::{BlockId, Blocks};
use index_vec::{IndexVec, index_vec};

/// Dominators along forward edges. In an irreducible loop that finds too many, which only makes
/// more operands look available.
pub struct Dominators {
    /// Each block's span in a preorder walk of the dominator tree.
    spans: IndexVec<BlockId, std::ops::Range<usize>>,
    /// Blocks that the entry does not reach: anything may have been assigned there.
    is_adrift: IndexVec<BlockId, bool>,
}

impl Dominators {
    pub fn new(blocks: &Blocks, order: &[Element]) -> Dominators {
        let mut sequence = Vec::new();
        loops::flatten(order, &mut sequence);
        // Blocks are ranked from 1, under a root of rank 0.
        let mut ranks: IndexVec<BlockId, Option<usize>> = index_vec![None; blocks.list.len()];
        let mut parents = vec![0];
        for &block in &sequence {
            let common = |mut a: usize, mut b: usize| {
                while a != b {
                    (a, b) = if a > b { (parents[a], b) } else { (a, parents[b]) };
                }
                a
            };
            let earlier = blocks.predecessors.of(block).iter().rev().filter_map(|edge| ranks[edge.block]);
            let parent = if block == Blocks::ENTRY { Some(0) } else { earlier.reduce(common) };
            if let Some(parent) = parent {
                ranks[block] = Some(parents.len());
                parents.push(parent);
            }
        }
        let mut sizes = vec![1; parents.len()];
        (1..parents.len()).rev().for_each(|rank| sizes[parents[rank]] += sizes[rank]);
        let (mut starts, mut next_free) = (vec![0; parents.len()], vec![1; parents.len()]);
        for rank in 1..parents.len() {
            starts[rank] = next_free[parents[rank]];
            next_free[parents[rank]] += sizes[rank];
            next_free[rank] = starts[rank] + 1;
        }
        Dominators {
            spans: ranks
                .iter()
                .map(|rank| rank.map_or(0..0, |rank| starts[rank]..starts[rank] + sizes[rank]))
                .collect(),
            is_adrift: ranks.iter().map(Option::is_none).collect(),
        }
    }

    pub fn dominates(&self, a: BlockId, b: BlockId) -> bool {
        self.is_adrift[b] || self.spans[a].contains(&self.spans[b].start)
    }
}
