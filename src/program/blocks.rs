//! A method's basic blocks, with normal and exceptional edges.

use super::{BlockId, Insn, Method, Op};
use crate::support::{Adjacency, marked};
use index_vec::{IndexVec, index_vec};
use std::ops::Range;

/// Instructions that run in a row under the same handlers. Phis only stand at the start.
#[derive(Debug)]
pub struct Block {
    range: Range<usize>,
}

impl Block {
    pub fn first(&self) -> Insn {
        Insn::new(self.range.start)
    }

    pub fn last(&self) -> Insn {
        Insn::new(self.range.end - 1)
    }

    pub fn instructions(&self) -> impl DoubleEndedIterator<Item = Insn> + use<> {
        self.range.clone().map(Insn::new)
    }
}

/// One end of an edge, seen from the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub block: BlockId,
    pub is_exceptional: bool,
}

pub struct Blocks {
    /// The first one is the entry.
    pub list: IndexVec<BlockId, Block>,
    pub of_instruction: IndexVec<Insn, BlockId>,
    pub successors: Adjacency<Edge>,
    pub predecessors: Adjacency<Edge>,
}

impl Blocks {
    /// What can run next. An exception's edge counts as leaving from the end of its block.
    pub fn following(&self, at: Insn) -> impl Iterator<Item = Insn> + use<'_> {
        let block = self.of_instruction[at];
        let is_last = at == self.list[block].last();
        let edges = self.successors.of(block).iter().filter(move |_| is_last);
        edges.map(|edge| self.list[edge.block].first()).chain((!is_last).then(|| at + 1))
    }

    pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);

    pub fn of(method: &Method) -> Blocks {
        let mut list: IndexVec<BlockId, Block> = IndexVec::new();
        let mut of_instruction = IndexVec::with_capacity(method.instructions.len());
        for (at, is_leader) in leaders(method).into_iter().enumerate().take(method.instructions.len()) {
            match list.last_mut() {
                Some(block) if !is_leader => block.range.end = at + 1,
                _ => _ = list.push(Block { range: at..at + 1 }),
            }
            of_instruction.push(list.last_idx());
        }

        let mut edges = Vec::new();
        for (from, block) in list.iter_enumerated() {
            let targets = method.successors.of(block.last()).iter();
            edges.extend(targets.map(|&target| (from, of_instruction[target], false)));
        }
        for handler in &method.handlers {
            let first = of_instruction[handler.covers.start];
            let covered = list[first..].iter().take_while(|block| block.first() < handler.covers.end);
            for (offset, block) in covered.enumerate() {
                // The first block always leads to the handler, so that no handler is left unreachable.
                if offset == 0 || block.instructions().any(|at| method.instructions[at].op.may_throw()) {
                    edges.push((first + offset, of_instruction[handler.start], true));
                }
            }
        }
        let seen_from = |near: BlockId, block, is_exceptional| (near.index(), Edge { block, is_exceptional });
        let forward = edges.iter().map(|&(from, to, exceptional)| seen_from(from, to, exceptional));
        let backward = edges.iter().map(|&(from, to, exceptional)| seen_from(to, from, exceptional));
        Blocks {
            successors: Adjacency::new(list.len(), forward.collect()),
            predecessors: Adjacency::new(list.len(), backward.collect()),
            list,
            of_instruction,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Outlook {
    /// A normal return can follow the instruction.
    pub returns: bool,
    /// One can follow even if the instruction throws.
    pub recovers: bool,
}

impl Method {
    /// What can follow each instruction.
    pub fn outlooks(&self) -> IndexVec<Insn, Outlook> {
        // In most methods every way ends in a return, or never ends, which may count the same.
        if self.handlers.is_empty() && !self.ops().any(|(_, op)| matches!(op, Op::Throw(_))) {
            return index_vec![Outlook { returns: true, recovers: false }; self.instructions.len()];
        }
        let blocks = Blocks::of(self);
        let ends = self.returns.iter().map(|&(at, _)| blocks.of_instruction[at]);
        let returns =
            marked(blocks.list.len(), ends, |block| blocks.predecessors.of(block).iter().map(|edge| edge.block));
        let outlook = |&block: &BlockId| Outlook {
            returns: returns[block.index()],
            recovers: blocks.successors.of(block).iter().any(|it| it.is_exceptional && returns[it.block.index()]),
        };
        blocks.of_instruction.iter().map(outlook).collect()
    }
}

/// Whether a block starts at each position, the one past the end included.
fn leaders(method: &Method) -> IndexVec<Insn, bool> {
    let mut leaders = index_vec![false; method.instructions.len() + 1];
    for (at, op) in method.ops() {
        let successors = method.successors.of(at);
        if successors != [at + 1] {
            successors.iter().chain([&(at + 1)]).for_each(|&next| leaders[next] = true);
        } else if !op.is_phi() && method.instructions[at + 1].op.is_phi() {
            leaders[at + 1] = true;
        }
    }
    // Phis that read together stay together.
    let is_phi = |at: Insn| method.instructions.get(at).is_some_and(|instruction| instruction.op.is_phi());
    for handler in &method.handlers {
        for at in [handler.start, handler.covers.start, handler.covers.end] {
            leaders[at] |= !(at > 0 && is_phi(at - 1) && is_phi(at));
        }
    }
    method.returns.iter().for_each(|&(at, _)| leaders[at + 1] = true);
    leaders
}
