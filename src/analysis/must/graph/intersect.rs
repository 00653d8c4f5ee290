//! The intersection of two alias graphs: the pairs that hold in both.
//!
//! A node of the result is a pair of nodes, one from each graph. Whatever the two still share is
//! the pair `(n, n)` and stays as it is, so the work starts from the entries that differ.

use super::alias_graph::{AliasGraph, Label, Map, Node, differences};
use crate::analysis::must::plan::Slot;
use foldhash::HashMap;

use std::collections::VecDeque;

/// Two graphs with cycles can have a node for each pair of theirs, and so grow without bound from
/// join to join. Past this many, beyond one for each entry that differs, the longest paths are lost.
const MAX_FURTHER_NODES: usize = 2000;

pub struct Joined {
    pub graph: AliasGraph,
    /// The entries that were looked at.
    pub work: usize,
    pub has_lost_paths: bool,
}

/// A node of the result.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Product {
    /// The same node in both graphs.
    Shared(Node),
    /// A position in `Intersection::created`.
    New(usize),
}

/// An edge that only one graph has. The other implies it, since equal objects have equal fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct OneSided {
    /// The graph that has the edge.
    side: usize,
    /// The source in the other graph. Edges with the same one and the same label may meet.
    implied_from: Node,
    label: Label,
    to: Node,
    from: Product,
}

#[derive(Default)]
struct Created {
    ways_in: u32,
    /// The source of the first edge into it.
    parent: Option<usize>,
}

struct Intersection<'g> {
    graphs: [&'g AliasGraph; 2],
    created: Vec<Created>,
    pairs: HashMap<(Node, Node), usize>,
    unexplored: VecDeque<(usize, Node, Node)>,
    max_created: usize,
    has_lost_paths: bool,
    bindings: Vec<(Slot, Product)>,
    edges: Vec<(Product, Label, Product)>,
    one_sided: Vec<OneSided>,
}

/// Implied edges can lead round a cycle for ever, so they are followed `horizon` deep.
pub fn intersect(a: &AliasGraph, b: &AliasGraph, horizon: usize) -> Joined {
    // Every node that stays is below both counters. Going on from the lower one gives the same
    // numbers in each round of a loop, which is how a loop is seen to be stable.
    let (a, b) = if a.next_node <= b.next_node { (a, b) } else { (b, a) };
    let mut result = a.clone();
    let mut work = Intersection {
        graphs: [a, b],
        created: Vec::new(),
        pairs: HashMap::default(),
        unexplored: VecDeque::new(),
        max_created: usize::MAX,
        has_lost_paths: false,
        bindings: Vec::new(),
        edges: Vec::new(),
        one_sided: Vec::new(),
    };
    for (&slot, left, right) in differences(&a.nodes, &b.nodes) {
        result.unbind(slot);
        if let (Some(&left), Some(&right)) = (left, right) {
            let product = work.reach(left, right, None);
            work.bindings.extend(product.map(|product| (slot, product)));
        }
    }
    let no_edges = Map::new();
    for (&label, left, right) in differences(&a.edges, &b.edges) {
        if right.is_none() {
            result.edges.remove(&label);
        }
        for (&from, left, right) in differences(left.unwrap_or(&no_edges), right.unwrap_or(&no_edges)) {
            result.remove_edge(from, label);
            work.edge(Product::Shared(from), [from, from], label, [left.copied(), right.copied()]);
        }
    }
    work.max_created = work.created.len() + work.one_sided.len() + MAX_FURTHER_NODES;
    work.explore();
    if !work.created.is_empty() {
        let mut one_sided = std::mem::take(&mut work.one_sided);
        work.imply(&mut one_sided, horizon);
    }
    let (entries, has_lost_paths) = (work.bindings.len() + work.edges.len(), work.has_lost_paths);
    work.add_to(&mut result);
    Joined { graph: result, work: entries, has_lost_paths }
}

impl Intersection<'_> {
    /// `None` if that would take a node past the budget.
    fn reach(&mut self, left: Node, right: Node, from: Option<Product>) -> Option<Product> {
        if left == right {
            return Some(Product::Shared(left));
        }
        let id = match self.pairs.get(&(left, right)) {
            Some(&id) => id,
            None => {
                let id = self.create(from)?;
                self.pairs.insert((left, right), id);
                self.unexplored.push_back((id, left, right));
                id
            }
        };
        self.created[id].ways_in += 1;
        Some(Product::New(id))
    }

    fn create(&mut self, from: Option<Product>) -> Option<usize> {
        if self.created.len() == self.max_created {
            self.has_lost_paths = true;
            return None;
        }
        let parent = if let Some(Product::New(parent)) = from { Some(parent) } else { None };
        self.created.push(Created { ways_in: 0, parent });
        Some(self.created.len() - 1)
    }

    fn edge(&mut self, from: Product, sources: [Node; 2], label: Label, targets: [Option<Node>; 2]) {
        match targets {
            [Some(left), Some(right)] => {
                let to = self.reach(left, right, Some(from));
                self.edges.extend(to.map(|to| (from, label, to)));
            }
            [Some(to), None] => self.one_sided.push(OneSided { side: 0, implied_from: sources[1], label, to, from }),
            [None, Some(to)] => self.one_sided.push(OneSided { side: 1, implied_from: sources[0], label, to, from }),
            [None, None] => {}
        }
    }

    fn explore(&mut self) {
        let [a, b] = self.graphs;
        while let Some((id, left, right)) = self.unexplored.pop_front() {
            for (label, to) in a.edges_from(left) {
                self.edge(Product::New(id), [left, right], label, [Some(to), b.follow(right, label)]);
            }
            for (label, to) in b.edges_from(right).filter(|&(label, _)| a.follow(left, label).is_none()) {
                self.edge(Product::New(id), [left, right], label, [None, Some(to)]);
            }
        }
    }

    /// `x ~ y` in one graph and `x.f ~ y.f` in the other leave `x.f ~ y.f`.
    fn imply(&mut self, edges: &mut [OneSided], horizon: usize) {
        edges.sort_unstable();
        let may_meet =
            |a: &OneSided, b: &OneSided| (a.side, a.implied_from, a.label) == (b.side, b.implied_from, b.label);
        for meeting in edges.chunk_by(may_meet).filter(|meeting| meeting.len() > 1) {
            let mut further = Vec::new();
            let has_parted = meeting[0].to != meeting[meeting.len() - 1].to;
            for same in meeting.chunk_by(|a, b| a.to == b.to) {
                let Some(id) = self.create(Some(same[0].from)) else { return };
                self.created[id].ways_in = same.len() as u32;
                self.edges.extend(same.iter().map(|edge| (edge.from, edge.label, Product::New(id))));
                if has_parted && horizon > 1 {
                    let onward = self.graphs[same[0].side].edges_from(same[0].to);
                    further.extend(onward.map(|(label, to)| OneSided { label, to, from: Product::New(id), ..same[0] }));
                }
            }
            self.imply(&mut further, horizon.saturating_sub(1));
        }
    }

    /// Adds the new nodes that make two paths equal, or lead to one that does.
    fn add_to(self, result: &mut AliasGraph) {
        let mut is_needed: Vec<bool> = self.created.iter().map(|node| node.ways_in > 1).collect();
        for &(from, _, to) in &self.edges {
            if let Product::New(from) = from {
                is_needed[from] |= !matches!(to, Product::New(to) if self.created[to].ways_in == 1);
            }
        }
        for (id, node) in self.created.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                is_needed[parent] |= is_needed[id];
            }
        }
        let nodes: Vec<Option<Node>> =
            is_needed.iter().map(|&is_needed| is_needed.then(|| result.add_node())).collect();
        let node = |product| match product {
            Product::Shared(node) => Some(node),
            Product::New(id) => nodes[id],
        };
        for (slot, product) in self.bindings {
            node(product).into_iter().for_each(|node| result.bind(slot, node));
        }
        for (from, label, to) in self.edges {
            node(from).zip(node(to)).into_iter().for_each(|(from, to)| result.set_edge(from, label, to));
        }
    }
}
