//! Follows a call: hands the callee the part of the graph that it can reach, and takes back what
//! holds at its returns.
//!
//! A node that the caller's variables hold goes in with a hidden slot that stands for them. The
//! callee may load an old value and then overwrite the field, and the caller still recognises it.

use super::alias_graph::{AliasGraph, Label, Node, STATICS};
use crate::analysis::must::Shape;
use crate::analysis::must::plan::{CallStep, Plan, Planner, Scope, Slot};
use crate::program::FieldId;
use std::sync::Arc;

/// What a callee has found, ready to be added to its caller's graph.
pub struct Returned<'p> {
    pub plan: &'p Plan,
    pub shape: Arc<Shape>,
    /// The caller's nodes, by hidden slot from `plan.slot_count` on.
    pub held: Vec<Node>,
}

/// The part of `graph` that a callee can reach, and the nodes that its hidden slots stand for.
pub fn hand_over(planner: &Planner, graph: &AliasGraph, call: &CallStep, callee: Scope) -> (Shape, Vec<Node>) {
    let (plan, fields) = (planner.plan(callee.method), &planner.footprint(callee).fields);
    // An actual that is in no node yet may still be passed twice.
    let node = |actual: Slot| graph.node(actual).unwrap_or(Node::MAX - actual.raw());
    let formals = plan.bind(call).map(|(formal, actual)| (formal, node(actual)));
    let edges_of = |node: Node, edges: &mut Vec<(FieldId, Node)>| {
        if fields.len() <= graph.edges.len() {
            let possible =
                fields.iter().filter(|&&field| planner.mod_ref.traits[field].is_instance != (node == STATICS));
            edges.extend(possible.filter_map(|&field| Some((field, graph.follow(node, Label::of(planner, field))?))));
        } else {
            let all = graph.edges_from(node).map(|(label, to)| (label.field(), to));
            edges.extend(all.filter(|(field, _)| fields.binary_search(field).is_ok()));
        }
    };
    let (mut shape, originals) = Shape::trace(STATICS, formals, edges_of);

    let past_formals = shape.variables.iter().map(|&(_, node)| node).max().unwrap_or(Shape::STATICS) + 1;
    let mut held = Vec::new();
    for number in (past_formals..shape.node_count).filter(|&number| graph.is_held(originals[number as usize])) {
        shape.variables.push((Slot::new(plan.slot_count + held.len()), number));
        held.push(originals[number as usize]);
    }
    (shape.collect_garbage(), held)
}

pub fn entry_state(planner: &Planner, callee: Scope, handed: &Shape) -> AliasGraph {
    let mut graph = AliasGraph::new(planner.program.methods[callee.method].variables.len());
    graph.next_node = handed.node_count.max(graph.next_node);
    handed.variables.iter().for_each(|&(slot, node)| graph.bind(slot, node));
    handed.edges.iter().for_each(|&(from, field, to)| graph.set_edge(from, Label::of(planner, field), to));
    graph
}

/// Adds what the callee has found to a graph that has killed what the call may change.
pub fn take_back(planner: &Planner, graph: &mut AliasGraph, call: &CallStep, returned: Returned) {
    let Returned { plan, shape, held } = returned;
    let mut nodes: smallvec::SmallVec<[Option<Node>; 16]> = smallvec::smallvec![None; shape.node_count as usize];
    let mut equal = Vec::new();
    let mut identify = |known: &mut Option<Node>, node: Node| match known.replace(node) {
        Some(other) if other != node => equal.push((other, node)),
        _ => {}
    };
    nodes[Shape::STATICS as usize] = Some(STATICS);
    let mut result = None;
    for &(slot, number) in &shape.variables {
        if slot == plan.returned {
            result = call.result.map(|slot| (slot, number));
        } else if let Some(hidden) = slot.index().checked_sub(plan.slot_count) {
            identify(&mut nodes[number as usize], held[hidden]);
        } else if let Some((_, actual)) = plan.bind(call).find(|&(formal, _)| formal == slot) {
            identify(&mut nodes[number as usize], graph.node_or_new(actual));
        }
    }

    // First find the nodes that the caller already has, so that only the others are created.
    let mut is_finding = true;
    while std::mem::take(&mut is_finding) {
        for &(from, field, to) in &shape.edges {
            if let (Some(from), None) = (nodes[from as usize], nodes[to as usize]) {
                nodes[to as usize] = graph.follow(from, Label::of(planner, field));
                is_finding |= nodes[to as usize].is_some();
            }
        }
    }
    let mut node =
        |graph: &mut AliasGraph, number: u32| *nodes[number as usize].get_or_insert_with(|| graph.add_node());
    for &(from, field, to) in &shape.edges {
        let (from, label, to) = (node(graph, from), Label::of(planner, field), node(graph, to));
        match graph.follow(from, label) {
            Some(known) => identify(&mut Some(known), to),
            None => graph.set_edge(from, label, to),
        }
    }
    if let Some((slot, number)) = result {
        let node = node(graph, number);
        graph.bind(slot, node);
    }
    graph.merge(equal);
}

/// What a callee's last state says about its formals, its result and its caller's variables.
pub fn without_locals(exit: &AliasGraph, plan: &Plan, hidden_count: usize) -> Shape {
    let hidden = (0..hidden_count).map(|hidden| Slot::new(plan.slot_count + hidden));
    let slots = plan.formals.iter().flatten().copied().chain(hidden).chain([plan.returned]);
    let variables = slots.filter_map(|slot| Some((slot, exit.node(slot)?)));
    let edges_of =
        |node, edges: &mut Vec<_>| edges.extend(exit.edges_from(node).map(|(label, to)| (label.field(), to)));
    Shape::trace(STATICS, variables, edges_of).0.collect_garbage()
}
