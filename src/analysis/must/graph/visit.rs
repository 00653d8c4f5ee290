//! Shows the states of a root to a visitor as the solver comes to them.

use super::alias_graph::{AliasGraph, Label, Map, Node, visit_changed_edges};
use super::solver::{GraphSolver, Keep};
use crate::analysis::must::plan::{Planner, PointId, Scope};
use crate::analysis::must::{Moment, Shape, State};
use crate::program::{FieldId, Var};
use std::collections::BTreeSet;

impl GraphSolver<'_> {
    /// See `Engine::visit`.
    pub fn visit(&self, root: Scope, moments: &[Moment], visit: &mut dyn FnMut(usize, &mut dyn State)) {
        let plan = self.planner.passing_plan(root.method);
        let mut wanted: Vec<(PointId, usize)> = moments.iter().map(|it| it.point(&plan)).zip(0..).collect();
        wanted.sort_unstable();
        let mut reversed = Reversed::default();
        self.run_counting(root, &plan, &Shape::default(), Keep::Needed, |point, graph| {
            let here =
                wanted[wanted.partition_point(|&(it, _)| it < point)..].iter().take_while(|&&(it, _)| it == point);
            here.for_each(|&(_, moment)| {
                visit(moment, &mut View { planner: self.planner, graph, reversed: &mut reversed })
            });
        });
    }
}

/// The edges by their targets. A step changes few, so this is carried from state to state.
#[derive(Default)]
struct Reversed {
    of: Map<Label, Map<Node, Node>>,
    /// Each as its target, its field and its source.
    edges: BTreeSet<(Node, FieldId, Node)>,
}

struct View<'a> {
    planner: &'a Planner<'a>,
    graph: &'a AliasGraph,
    reversed: &'a mut Reversed,
}

impl State for View<'_> {
    fn node(&self, variable: Var) -> Option<Node> {
        self.graph.node(variable.into())
    }

    fn follow(&self, node: Node, field: FieldId) -> Option<Node> {
        self.graph.follow(node, Label::of(self.planner, field))
    }

    fn variables(&self, node: Node, visit: &mut dyn FnMut(Var)) {
        self.graph.variables_in(node).for_each(|slot| visit(slot.variable()));
    }

    fn edges_into(&mut self, node: Node) -> Vec<(FieldId, Node)> {
        let Reversed { of, edges } = self.reversed;
        let old = std::mem::replace(of, self.graph.edges.clone());
        visit_changed_edges(self.planner, &old, of, |from, field, old, new| {
            old.inspect(|&to| _ = edges.remove(&(to, field, from)));
            edges.extend(new.map(|to| (to, field, from)));
        });
        let into = edges.range((node, FieldId::from_raw(0), 0)..).take_while(|&&(to, ..)| to == node);
        into.map(|&(_, field, from)| (field, from)).collect()
    }
}
