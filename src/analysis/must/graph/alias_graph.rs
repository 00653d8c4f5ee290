//! The alias graph. Two paths are aliased if they end at the same node, or leave the graph at the
//! same node with the same fields still to go.
//!
//! Its maps are persistent: a copy is free, and comparing two copies costs only their difference.

use crate::analysis::mod_ref::FieldSet;
use crate::analysis::must::Shape;
use crate::analysis::must::plan::{Planner, Slot};
use crate::program::{FieldId, Var};
use crate::support::work_off;
use foldhash::{HashMap, HashSet};
use imbl::GenericOrdMap;
use imbl::ordmap::DiffItem;
use imbl::shared_ptr::RcK;
use itertools::Itertools;
use std::ops::Range;

pub type Map<K, V> = GenericOrdMap<K, V, RcK>;
pub type Node = u32;

/// The node whose edges are the static fields and the constants.
pub const STATICS: Node = 0;

/// At least. A larger graph waits for as many nodes as it has, so collecting costs a constant for each.
/// Test programs are too small to get that far.
const NODES_BETWEEN_COLLECTIONS: Node = if cfg!(test) { 4 } else { 128 };

/// A field, sorted so that the mutable fields lie together and so do the instance fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label(u32);

impl Label {
    const GROUP: u32 = 1 << 30;
    const MUTABLE: Range<Label> = Label(0)..Label(2 * Label::GROUP);
    const INSTANCE: Range<Label> = Label(Label::GROUP)..Label(3 * Label::GROUP);

    pub fn of(planner: &Planner, field: FieldId) -> Label {
        let group = match (planner.is_final(field), planner.mod_ref.traits[field].is_instance) {
            (false, false) => 0,
            (false, true) => 1,
            (true, true) => 2,
            (true, false) => 3,
        };
        Label(group * Label::GROUP + field.raw())
    }

    pub fn field(self) -> FieldId {
        FieldId::from_raw(self.0 % Label::GROUP)
    }
}

/// How many slots hold a node, and how many of those are program variables.
#[derive(Clone, Copy, Default)]
struct Holders {
    slots: u32,
    variables: u32,
}

#[derive(Clone)]
pub struct AliasGraph {
    pub(super) nodes: Map<Slot, Node>,
    /// By field first, since killing goes by field.
    pub(super) edges: Map<Label, Map<Node, Node>>,
    holders: Map<Node, Holders>,
    pub(super) next_node: Node,
    /// The value of `next_node` at which garbage is next collected.
    collect_at: Node,
    /// The slots below this are program variables.
    variable_count: usize,
    /// The unordered pairs of program variables.
    pub pairs: u64,
    /// The slots that have been bound or unbound, while someone wants to know.
    pub(super) moved: Option<Vec<Slot>>,
}

impl AliasGraph {
    pub fn new(variable_count: usize) -> AliasGraph {
        AliasGraph {
            nodes: Map::new(),
            edges: Map::new(),
            holders: Map::new(),
            next_node: STATICS + 1,
            collect_at: NODES_BETWEEN_COLLECTIONS,
            variable_count,
            pairs: 0,
            moved: None,
        }
    }

    pub fn clear(&mut self) {
        self.moved.iter_mut().for_each(|moved| moved.extend(self.nodes.keys()));
        *self = AliasGraph {
            moved: self.moved.take(),
            next_node: self.next_node,
            collect_at: self.next_node + NODES_BETWEEN_COLLECTIONS,
            ..AliasGraph::new(self.variable_count)
        };
    }

    pub fn add_node(&mut self) -> Node {
        self.next_node += 1;
        self.next_node - 1
    }

    pub fn node(&self, slot: Slot) -> Option<Node> {
        self.nodes.get(&slot).copied()
    }

    /// The slot's node, which is new if nothing was known of it.
    pub fn node_or_new(&mut self, slot: Slot) -> Node {
        self.node(slot).unwrap_or_else(|| {
            let node = self.add_node();
            self.bind(slot, node);
            node
        })
    }

    pub fn is_held(&self, node: Node) -> bool {
        self.holders.contains_key(&node)
    }

    pub fn variables_in(&self, node: Node) -> impl Iterator<Item = Slot> {
        let count = self.holders.get(&node).map_or(0, |it| it.variables as usize);
        self.nodes.iter().filter(move |&(_, &it)| it == node).map(|(&slot, _)| slot).take(count)
    }

    /// The other program variables in the node of one.
    pub fn equal_variables(&self, slot: Slot) -> impl Iterator<Item = Slot> {
        let node = self.node(slot);
        let count = node.map_or(0, |node| self.holders[&node].variables as usize - 1);
        let others = self.nodes.iter().filter(move |&(&other, &it)| Some(it) == node && other != slot);
        others.map(|(&other, _)| other).take(count)
    }

    /// Puts a slot that is in no node into one.
    pub fn bind(&mut self, slot: Slot, node: Node) {
        self.moved.iter_mut().for_each(|moved| moved.push(slot));
        let previous = self.nodes.insert(slot, node);
        debug_assert_eq!(previous, None, "a step kills the slot that it assigns");
        let is_variable = slot < self.variable_count;
        match self.holders.get_mut(&node) {
            Some(holders) => {
                self.pairs += u64::from(holders.variables) * u64::from(is_variable);
                *holders = Holders { slots: holders.slots + 1, variables: holders.variables + u32::from(is_variable) };
            }
            None => _ = self.holders.insert(node, Holders { slots: 1, variables: is_variable.into() }),
        }
    }

    pub fn unbind(&mut self, slot: Slot) {
        // Removing copies a shared map even if the key is not there.
        let Some(node) = self.node(slot) else { return };
        self.moved.iter_mut().for_each(|moved| moved.push(slot));
        self.nodes.remove(&slot);
        let is_variable = slot < self.variable_count;
        let holders = self.holders.get_mut(&node).expect("a bound node has holders");
        *holders = Holders { slots: holders.slots - 1, variables: holders.variables - u32::from(is_variable) };
        self.pairs -= u64::from(holders.variables) * u64::from(is_variable);
        if holders.slots == 0 {
            self.holders.remove(&node);
        }
    }

    pub fn follow(&self, node: Node, label: Label) -> Option<Node> {
        self.edges.get(&label)?.get(&node).copied()
    }

    pub fn edges_from(&self, node: Node) -> impl Iterator<Item = (Label, Node)> {
        let labels = if node == STATICS { Label(0)..Label(u32::MAX) } else { Label::INSTANCE };
        self.edges.range(labels).filter_map(move |(&label, targets)| Some((label, *targets.get(&node)?)))
    }

    pub fn set_edge(&mut self, from: Node, label: Label, to: Node) {
        match self.edges.get_mut(&label) {
            Some(targets) => _ = targets.insert(from, to),
            None => _ = self.edges.insert(label, Map::unit(from, to)),
        }
    }

    pub fn remove_edge(&mut self, from: Node, label: Label) {
        match self.edges.get(&label) {
            Some(targets) if !targets.contains_key(&from) => {}
            Some(targets) if targets.len() == 1 => _ = self.edges.remove(&label),
            _ => _ = self.edges.get_mut(&label).and_then(|targets| targets.remove(&from)),
        }
    }

    /// Only the nodes that hold a variable which `is_spared` keep their edge.
    pub fn remove_edges_unless(&mut self, label: Label, is_spared: impl Fn(Var) -> bool) {
        let mut doomed: HashSet<Node> =
            self.edges.get(&label).into_iter().flat_map(|targets| targets.keys().copied()).collect();
        for (&slot, node) in self.nodes.iter().take_while(|(slot, _)| **slot < self.variable_count) {
            if doomed.contains(node) && is_spared(slot.variable()) {
                doomed.remove(node);
            }
        }
        doomed.into_iter().for_each(|node| self.remove_edge(node, label));
    }

    /// The labels in the graph that are among `fields`.
    pub fn labels_among(&self, planner: &Planner, fields: &FieldSet) -> smallvec::SmallVec<[Label; 8]> {
        let mut labels = smallvec::SmallVec::new();
        if fields.all_mutable {
            labels.extend(self.edges.range(Label::MUTABLE).map(|(&label, _)| label));
        }
        if fields.listed.len() < self.edges.len() {
            let listed = fields.listed.iter().map(|field| Label::of(planner, FieldId::from_raw(field)));
            labels.extend(listed.filter(|label| self.edges.contains_key(label)));
        } else {
            labels.extend(self.edges.keys().filter(|label| fields.listed.contains(label.field().raw())).copied());
        }
        labels
    }

    /// What the first `slot_count` slots and the static fields reach through some of the fields.
    pub fn trace(&self, slot_count: usize, has_field: impl Fn(FieldId) -> bool) -> (Shape, Vec<Node>) {
        let labelled = self.edges.iter().filter(|(label, _)| has_field(label.field()));
        let mut edges: Vec<_> = labelled
            .flat_map(|(label, targets)| targets.iter().map(|(&from, &to)| (from, label.field(), to)))
            .collect();
        edges.sort_unstable();
        let slots =
            self.nodes.iter().map(|(&slot, &node)| (slot, node)).take_while(|&(slot, _)| slot.index() < slot_count);
        Shape::trace_list(STATICS, slots, &edges)
    }

    /// The thesis's gc. Garbage changes no pair, but each state that is reported is read whole.
    pub fn collect_garbage_if_due(&mut self) {
        if self.next_node < self.collect_at {
            return;
        }
        let (shape, nodes) = self.trace(usize::MAX, |_| true);
        let needed: HashSet<Node> = shape.needed_nodes().into_iter().positions(|it| it).map(|at| nodes[at]).collect();
        let old = self.clone();
        old.nodes.iter().filter(|(_, node)| !needed.contains(node)).for_each(|(&slot, _)| self.unbind(slot));
        for (&label, targets) in &old.edges {
            let garbage = targets.iter().filter(|(from, to)| !needed.contains(from) || !needed.contains(to));
            garbage.for_each(|(&from, _)| self.remove_edge(from, label));
        }
        self.collect_at =
            self.next_node + NODES_BETWEEN_COLLECTIONS.max((shape.variables.len() + shape.edges.len()) as Node);
    }

    /// Makes each pair one node, and so the targets of their common fields too. The second of a
    /// pair goes. The rest of the graph stays shared with its copies.
    pub fn merge(&mut self, pairs: Vec<(Node, Node)>) {
        let mut merged_into: HashMap<Node, Node> = HashMap::default();
        work_off(pairs, |(a, b), pairs| {
            let (kept, gone) = (representative(&mut merged_into, a), representative(&mut merged_into, b));
            if kept == gone {
                return;
            }
            merged_into.insert(gone, kept);
            for (label, to) in self.edges_from(gone).collect::<Vec<_>>() {
                self.remove_edge(gone, label);
                match self.follow(kept, label) {
                    Some(known) => pairs.push((known, to)),
                    None => self.set_edge(kept, label, to),
                }
            }
        });
        if merged_into.is_empty() {
            return;
        }
        let is_gone = |node: &Node| merged_into.contains_key(node);
        let count = merged_into.keys().filter_map(|node| self.holders.get(node)).map(|it| it.slots as usize).sum();
        // The newest slots are the likeliest.
        let slots: Vec<(Slot, Node)> =
            self.nodes.iter().rev().filter(|(_, node)| is_gone(node)).map(|(&a, &b)| (a, b)).take(count).collect();
        let edges =
            self.edges.iter().flat_map(|(&label, targets)| targets.iter().map(move |(&from, &to)| (from, label, to)));
        for (from, label, to) in edges.filter(|(.., to)| is_gone(to)).collect::<Vec<_>>() {
            self.set_edge(from, label, representative(&mut merged_into, to));
        }
        for (slot, node) in slots {
            self.unbind(slot);
            self.bind(slot, representative(&mut merged_into, node));
        }
    }

    /// Makes a slot equal to a node, whatever was known of it.
    pub fn equate(&mut self, slot: Slot, node: Node) {
        match self.node(slot) {
            Some(own) => self.merge(vec![(node, own)]),
            None => self.bind(slot, node),
        }
    }
}

/// Each key that differs, with its values.
pub fn differences<'m, K: Ord, V: PartialEq>(
    a: &'m Map<K, V>,
    b: &'m Map<K, V>,
) -> impl Iterator<Item = (&'m K, Option<&'m V>, Option<&'m V>)> {
    (!a.ptr_eq(b)).then(|| a.diff(b)).into_iter().flatten().map(|difference| match difference {
        DiffItem::Remove(key, left) => (key, Some(left), None),
        DiffItem::Add(key, right) => (key, None, Some(right)),
        DiffItem::Update { old: (key, left), new: (_, right) } => (key, Some(left), Some(right)),
    })
}

/// Visits each edge of a reported field that differs: its source, its field, its old target and its new one.
pub fn visit_changed_edges(
    planner: &Planner,
    old: &Map<Label, Map<Node, Node>>,
    new: &Map<Label, Map<Node, Node>>,
    mut visit: impl FnMut(Node, FieldId, Option<Node>, Option<Node>),
) {
    let none = Map::new();
    for (label, old, new) in differences(old, new).filter(|it| planner.mod_ref.traits[it.0.field()].is_reported) {
        for (&from, old, new) in differences(old.unwrap_or(&none), new.unwrap_or(&none)) {
            visit(from, label.field(), old.copied(), new.copied());
        }
    }
}

fn representative(merged_into: &mut HashMap<Node, Node>, node: Node) -> Node {
    let last = std::iter::successors(Some(node), |node| merged_into.get(node).copied()).last().unwrap_or(node);
    merged_into.entry(node).and_modify(|next| *next = last);
    last
}
