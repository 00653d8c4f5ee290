//! Decides when the state at a loop's head has grown enough.

use super::alias_graph::{AliasGraph, Node, STATICS};
use foldhash::HashMap;
use std::collections::hash_map::Entry;

/// Up to here, another round is cheaper than looking through the whole graph.
const ROUNDS_UNCHECKED: u32 = 3;

/// Whether to go round again with `new`, which has all the pairs of `old`. A head can gain ever
/// longer pairs without end, so only those within `horizon` count: the Datalog backend has no others.
pub fn has_grown(old: &AliasGraph, new: &AliasGraph, round: u32, horizon: usize) -> bool {
    let is_unchanged = old.nodes == new.nodes && old.edges == new.edges;
    !is_unchanged && (round < ROUNDS_UNCHECKED || has_more_pairs(old, new, horizon))
}

/// Walks both graphs in step. A pair is new where two ways into a node of `new` do not end at
/// one node of `old`.
fn has_more_pairs(old: &AliasGraph, new: &AliasGraph, horizon: usize) -> bool {
    let statics = new.edges_from(STATICS).map(|(label, node)| (node, old.follow(STATICS, label)));
    let mut level: Vec<(Node, Option<Node>)> =
        new.nodes.iter().map(|(&slot, &node)| (node, old.node(slot))).chain(statics).collect();
    let mut counterparts = HashMap::default();
    for _ in 0..horizon {
        for (node, counterpart) in std::mem::take(&mut level) {
            match counterparts.entry(node) {
                Entry::Occupied(known) if counterpart.is_none() || *known.get() != counterpart => return true,
                Entry::Occupied(_) => {}
                Entry::Vacant(unknown) => {
                    unknown.insert(counterpart);
                    level.extend(
                        new.edges_from(node)
                            .map(|(label, to)| (to, counterpart.and_then(|from| old.follow(from, label)))),
                    );
                }
            }
        }
    }
    false
}
