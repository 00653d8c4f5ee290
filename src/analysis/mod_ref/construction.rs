//! Finds the `final` fields that another thread can see change.
//!
//! A constructor may publish its object, wait for another thread to read a field, and only then
//! write it. Without the waiting, that read would be a data race.

use crate::program::{Blocks, FieldId, Insn, Method, Op};
use index_vec::{IndexVec, index_vec};

/// The fields that a constructor stores after it `publishes` its object and then `synchronizes`.
pub fn written_in_view(
    constructor: &Method,
    publishes: impl Fn(Insn, &Op) -> bool,
    synchronizes: impl Fn(Insn, &Op) -> bool,
) -> Vec<FieldId> {
    let publishing: Vec<Insn> = constructor.ops().filter(|&(at, op)| publishes(at, op)).map(|(at, _)| at).collect();
    if publishing.is_empty() {
        return Vec::new();
    }
    let blocks = Blocks::of(constructor);
    let is_published = reachable(&blocks, publishing);
    let waiting = constructor.ops().filter(|&(at, op)| is_published[at] && synchronizes(at, op));
    let is_in_view = reachable(&blocks, waiting.map(|(at, _)| at).collect());
    let stored = |(at, op): (Insn, &Op)| match *op {
        Op::Store { base: Some(_), field, .. } if is_in_view[at] => Some(field),
        _ => None,
    };
    constructor.ops().filter_map(stored).collect()
}

fn reachable(blocks: &Blocks, mut pending: Vec<Insn>) -> IndexVec<Insn, bool> {
    let mut is_reached = index_vec![false; blocks.of_instruction.len()];
    while let Some(at) = pending.pop() {
        let block = blocks.of_instruction[at];
        if std::mem::replace(&mut is_reached[at], true) {
            continue;
        } else if at == blocks.list[block].last() {
            pending.extend(blocks.successors.of(block).iter().map(|edge| blocks.list[edge.block].first()));
        } else {
            pending.push(at + 1);
        }
    }
    is_reached
}
