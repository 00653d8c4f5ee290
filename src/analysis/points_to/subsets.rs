//! Sets of objects, with edges that make one a subset of another. Only what is new is passed on.

use super::budget::Budget;
use super::objects::Objects;
use crate::program::{TypeId, ids};
use crate::support::BitSet;
use index_vec::IndexVec;
use std::collections::VecDeque;
use std::mem::take;

ids! {
    /// Anything that holds objects.
    NodeId;
}

#[derive(Default)]
struct Node {
    held: BitSet,
    /// The part of `held` that has not been passed on yet.
    new: BitSet,
    declared: Option<TypeId>,
    successors: Vec<NodeId>,
}

pub struct Subsets<'a> {
    pub objects: Objects<'a>,
    budget: &'a Budget,
    nodes: IndexVec<NodeId, Node>,
    changed: VecDeque<NodeId>,
}

impl<'a> Subsets<'a> {
    pub fn new(objects: Objects<'a>, budget: &'a Budget) -> Self {
        Subsets { objects, budget, nodes: IndexVec::new(), changed: VecDeque::new() }
    }

    /// It takes only the objects that fit its type.
    pub fn add_node(&mut self, declared: Option<TypeId>) -> NodeId {
        self.nodes.push(Node { declared, ..Node::default() })
    }

    pub fn holds(&self, node: NodeId, object: u32) -> bool {
        self.nodes[node].held.contains(object)
    }

    pub fn add_object(&mut self, to: NodeId, object: u32) {
        let node = &mut self.nodes[to];
        if self.objects.fitting(node.declared).is_none_or(|fitting| fitting.contains(object))
            && node.held.insert(object)
        {
            self.changed.extend(node.new.is_empty().then_some(to));
            node.new.insert(object);
        }
    }

    pub fn add_objects(&mut self, to: NodeId, objects: &BitSet) {
        const WORDS_PER_STEP: usize = 8;
        let node = &mut self.nodes[to];
        if !self.budget.allows(1 + (objects.word_count() / WORDS_PER_STEP) as u64) || objects.is_subset(&node.held) {
            return;
        }
        let mut new = objects.without(&node.held);
        if let Some(fitting) = self.objects.fitting(node.declared) {
            new = new.within(fitting);
        }
        if !new.is_empty() {
            self.changed.extend(node.new.is_empty().then_some(to));
            node.held.add(&new);
            node.new.add(&new);
        }
    }

    pub fn add_edge(&mut self, from: NodeId, to: NodeId) {
        if from != to && self.nodes[from].successors.last() != Some(&to) {
            self.nodes[from].successors.push(to);
            let held = take(&mut self.nodes[from].held);
            self.add_objects(to, &held);
            self.nodes[from].held = held;
        }
    }

    /// Passes on what one node has gained, and returns that.
    pub fn propagate(&mut self) -> Option<(NodeId, BitSet)> {
        let node = self.changed.pop_front()?;
        let new = take(&mut self.nodes[node].new);
        for at in 0..self.nodes[node].successors.len() {
            self.add_objects(self.nodes[node].successors[at], &new);
        }
        Some((node, new))
    }

    pub fn finish(self) -> (Objects<'a>, IndexVec<NodeId, BitSet>) {
        (self.objects, self.nodes.into_iter().map(|node| node.held).collect())
    }
}
