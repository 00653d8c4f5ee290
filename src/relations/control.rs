//! The rows of a root's control flow.

use super::copies::finally_copies;
use super::ids::{self, Rank};
use super::made_up::made_up;
use super::part::Part;
use crate::program::*;
use crate::support::Adjacency;
use petgraph::algo::dominators::simple_fast;
use petgraph::graph::{DiGraph, NodeIndex};

pub fn add(program: &Program, root: MethodId, part: &mut Part) {
    let (method, ids, rows) = (&program.methods[root], part.ids(), &mut part.rows);
    let normal = Vec::from_iter(
        method.instructions.indices().flat_map(|at| method.successors.of(at).iter().map(move |&next| (at, next))),
    );
    let exceptional = method.exceptional_edges();
    let row = |&(from, to): &(Insn, Insn)| (ids.instruction(from), ids.instruction(to));
    rows.entry.push((ids::MethodId(root.raw()), ids.instruction(Insn::new(0))));
    rows.successor.extend(normal.iter().map(row));
    rows.handler.extend(exceptional.iter().map(row));
    rows.finally_copy.extend(finally_copies(method).iter().map(row));
    rows.made_up.extend(made_up(program, root).into_iter().map(|at| (ids.instruction(at),)));

    // The dominator tree is numbered in preorder, within the range of the root's own instructions.
    let (tree, first, mut next) = (
        dominator_tree(method.instructions.len(), normal.iter().chain(&exceptional)),
        rows.dominance.len(),
        ids.instruction(Insn::new(0)).0,
    );
    let mut path = vec![(first, tree.of(0usize).iter())];
    rows.dominance.push((ids.instruction(Insn::new(0)), Rank(next), Rank(next)));
    while let Some((row, children)) = path.last_mut() {
        match children.next() {
            Some(&child) => {
                next += 1;
                path.push((rows.dominance.len(), tree.of(child).iter()));
                rows.dominance.push((ids.instruction(child), Rank(next), Rank(next)));
            }
            None => {
                rows.dominance[*row].2 = Rank(next);
                path.pop();
            }
        }
    }
}

/// The instructions that each immediately dominates.
fn dominator_tree<'a>(len: usize, edges: impl Iterator<Item = &'a (Insn, Insn)>) -> Adjacency<Insn> {
    let mut graph = DiGraph::<(), ()>::from_edges(edges.map(|(from, to)| (from.raw(), to.raw())));
    (graph.node_count()..len).for_each(|_| _ = graph.add_node(()));
    let dominators = simple_fast(&graph, NodeIndex::new(0));
    let parents = graph
        .node_indices()
        .filter_map(|it| Some((dominators.immediate_dominator(it)?.index(), Insn::new(it.index()))));
    Adjacency::new(len, parents.collect())
}
