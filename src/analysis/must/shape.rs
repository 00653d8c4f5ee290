//! An alias graph in canonical form: how both backends show a state, and how calls exchange one.

use super::plan::Slot;
use crate::program::FieldId;
use foldhash::HashMap;
use std::hash::Hash;

/// Nodes are numbered breadth first from the variables, so equal aliasing gives equal shapes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Shape {
    /// Each variable with its node.
    pub variables: Vec<(Slot, u32)>,
    /// Sorted by source and field.
    pub edges: Vec<(u32, FieldId, u32)>,
    pub node_count: u32,
}

impl Shape {
    /// The node whose edges are the static fields and `null`. It stands for no object.
    pub const STATICS: u32 = 0;

    /// The part of a graph that `variables` and `statics` reach, and the graph's own node for each
    /// of its nodes. `edges_of` appends a node's edges.
    pub fn trace<N: Copy + Eq + Hash>(
        statics: N,
        variables: impl Iterator<Item = (Slot, N)>,
        mut edges_of: impl FnMut(N, &mut Vec<(FieldId, N)>),
    ) -> (Shape, Vec<N>) {
        let mut originals = Vec::new();
        let mut numbers = HashMap::default();
        let mut number = |node: N, originals: &mut Vec<N>| {
            *numbers.entry(node).or_insert_with(|| {
                originals.push(node);
                originals.len() as u32 - 1
            })
        };
        number(statics, &mut originals);
        let variables = variables.map(|(slot, node)| (slot, number(node, &mut originals))).collect();
        let (mut edges, mut outgoing) = (Vec::new(), Vec::new());
        let mut from = 0;
        while let Some(&node) = originals.get(from as usize) {
            edges_of(node, &mut outgoing);
            outgoing.sort_unstable_by_key(|&(field, _)| field);
            edges.extend(outgoing.drain(..).map(|(field, to)| (from, field, number(to, &mut originals))));
            from += 1;
        }
        (Shape { variables, edges, node_count: from }, originals)
    }

    /// `trace` for a graph that is a sorted list of edges.
    pub fn trace_list<N: Copy + Ord + Hash>(
        statics: N,
        variables: impl Iterator<Item = (Slot, N)>,
        edges: &[(N, FieldId, N)],
    ) -> (Shape, Vec<N>) {
        let edges_of = |node: N, found: &mut Vec<(FieldId, N)>| {
            let from_here =
                edges[edges.partition_point(|edge| edge.0 < node)..].iter().take_while(|edge| edge.0 == node);
            found.extend(from_here.map(|&(_, field, to)| (field, to)));
        };
        Shape::trace(statics, variables, edges_of)
    }

    /// The unordered pairs of variables.
    pub fn pair_count(&self) -> u64 {
        let mut sizes = vec![0; self.node_count as usize];
        let mut pairs = 0;
        for &(_, node) in &self.variables {
            pairs += sizes[node as usize];
            sizes[node as usize] += 1;
        }
        pairs
    }

    /// Whether each node makes two paths equal: it has several ways in, or leads to one that has.
    pub fn needed_nodes(&self) -> Vec<bool> {
        let mut ways_in = vec![0; self.node_count as usize];
        let targets = self.variables.iter().map(|&(_, node)| node).chain(self.edges.iter().map(|&(.., to)| to));
        targets.for_each(|node| ways_in[node as usize] += 1u32);
        let mut is_needed: Vec<bool> = ways_in.into_iter().map(|ways| ways > 1).collect();
        is_needed[Shape::STATICS as usize] = true;
        // A node with one way in comes after its source, so one pass backwards is enough.
        self.edges.iter().rev().for_each(|&(from, _, to)| is_needed[from as usize] |= is_needed[to as usize]);
        is_needed
    }

    /// Removes the nodes that are not needed.
    pub fn collect_garbage(mut self) -> Shape {
        let is_needed = self.needed_nodes();
        self.node_count = 0;
        let renumber = |is_needed: bool| {
            self.node_count += u32::from(is_needed);
            is_needed.then(|| self.node_count - 1)
        };
        let numbers: Vec<Option<u32>> = is_needed.into_iter().map(renumber).collect();
        let keep = |node: &mut u32| numbers[*node as usize].map(|number| *node = number).is_some();
        self.variables.retain_mut(|(_, node)| keep(node));
        self.edges.retain_mut(|(from, _, to)| keep(to) && keep(from));
        self
    }

    pub fn edges_from(&self, node: u32) -> &[(u32, FieldId, u32)] {
        let start = self.edges.partition_point(|edge| edge.0 < node);
        &self.edges[start..start + self.edges[start..].partition_point(|edge| edge.0 == node)]
    }

    pub fn follow(&self, node: u32, field: FieldId) -> Option<u32> {
        let at = self.edges.binary_search_by_key(&(node, field), |&(from, field, _)| (from, field)).ok()?;
        Some(self.edges[at].2)
    }
}
