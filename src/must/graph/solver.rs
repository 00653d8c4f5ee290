//! Runs a plan on alias graphs.

use super::alias_graph::{AliasGraph, Label, Node, STATICS};
use super::calls::Summaries;
use super::growth::has_grown;
use super::intersect::intersect;
use crate::must::plan::{Action, Forget, Plan, Planner, Point, PointId, Scope, Slot};
use crate::must::{Shape, Solution};
use crate::program::{FieldId, FieldKind, Insn, MethodId};
use foldhash::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};
use std::rc::Rc;

#[derive(Clone, Copy)]
pub struct Solver<'p> {
    pub planner: &'p Planner<'p>,
    pub summaries: &'p Summaries,
    /// The length up to which pairs are pursued where they have no end.
    pub horizon: usize,
}

/// The states of a plan's shared points. Any other is a few steps from one of them.
type States = IndexVec<PointId, Option<Box<AliasGraph>>>;

impl<'p> Solver<'p> {
    pub fn solve(self, scope: Scope, handed: &Shape) -> GraphSolution<'p> {
        let plan = self.planner.plan(scope.method);
        let mut pairs = index_vec![0; plan.points.len()];
        let states =
            self.run(scope, self.entry_state(scope, handed), plan.body_end, |point, graph| pairs[point] = graph.pairs);
        let reported = self.planner.program.methods[scope.method].named_instructions();
        let pair_count = reported.fold(0u64, |sum, (at, _)| sum.saturating_add(pairs[plan.after[at]]));
        GraphSolution { solver: self, scope, plan, states, pair_count, cursor: None, last_shape: None }
    }

    /// What holds at all of a method's returns.
    pub(super) fn exit_state(&self, scope: Scope, entry: AliasGraph) -> AliasGraph {
        let plan = self.planner.plan(scope.method);
        let mut states = self.run(scope, entry, plan.points.len_idx(), |_, _| {});
        *plan.exit.and_then(|exit| states[exit].take()).expect("only a method that returns is followed")
    }

    /// Changes one graph in place from step to step, and keeps copies only of the shared points.
    fn run(
        &self,
        scope: Scope,
        entry: AliasGraph,
        end: PointId,
        mut visit: impl FnMut(PointId, &AliasGraph),
    ) -> States {
        let plan = self.planner.plan(scope.method);
        let mut states: States = index_vec![None; end.index()];
        let mut rounds: HashMap<PointId, u32> = HashMap::default();
        let mut graph = entry;
        let mut at = Plan::ENTRY;
        while at < end {
            let state = |point: PointId| &**states[point].as_ref().expect("a point comes after its inputs");
            match plan.points[at] {
                Point::Entry => {}
                Point::Nothing => graph = AliasGraph::new(plan.variable_count()),
                Point::Step { from, ref forget, ref action } => {
                    if from + 1 != at {
                        graph = state(from).clone();
                    }
                    self.step(scope, &mut graph, forget.as_deref(), action);
                }
                Point::Join(a, b) => graph = intersect(state(a), state(b), self.horizon),
                Point::LoopHead { start } => graph = state(start).clone(),
                Point::LoopEnd { head, every_way } => {
                    let round = rounds.remove(&head).unwrap_or(0);
                    if has_grown(state(head), state(every_way), round, self.horizon) {
                        rounds.insert(head, round + 1);
                        (graph, at) = (state(every_way).clone(), head);
                    }
                }
            }
            visit(at, &graph);
            if plan.is_shared[at] {
                states[at] = Some(Box::new(graph.clone()));
            }
            at += 1;
        }
        states
    }

    fn step(&self, scope: Scope, graph: &mut AliasGraph, forget: Option<&Forget>, action: &Action) {
        let planner = self.planner;
        let returned = match action {
            Action::Call(call) => {
                planner.informative_callee(scope, call).map(|callee| self.follow(graph, call, callee))
            }
            _ => None,
        };
        if let Some(forget) = planner.frame(scope, forget, action) {
            self.forget(scope.method, graph, forget);
        }
        let base_node =
            |graph: &mut AliasGraph, base: Option<Slot>| base.map_or(STATICS, |base| graph.node_or_new(base));
        match *action {
            Action::None => {}
            Action::Copy { to, from } => {
                let node = graph.node_or_new(from);
                graph.bind(to, node);
            }
            Action::Phi { to, ref operands } => {
                let first = graph.node(operands[0]);
                if let Some(node) = first.filter(|_| operands.iter().all(|&operand| graph.node(operand) == first)) {
                    graph.bind(to, node);
                }
            }
            Action::Load { to, base, field } => {
                let (base, label) = (base_node(graph, base), Label::of(planner, field));
                let value = graph.follow(base, label).unwrap_or_else(|| {
                    let value = graph.add_node();
                    graph.set_edge(base, label, value);
                    value
                });
                graph.bind(to, value);
            }
            Action::Store { base, field, from } => {
                let (base, label, value) = (base_node(graph, base), Label::of(planner, field), graph.node_or_new(from));
                match graph.follow(base, label) {
                    Some(spared) => graph.merge(vec![(spared, value)]),
                    None => graph.set_edge(base, label, value),
                }
            }
            Action::Call(ref call) => returned.into_iter().for_each(|returned| self.take_back(graph, call, returned)),
        }
        graph.collect_garbage_if_due();
    }

    fn forget(&self, method: MethodId, graph: &mut AliasGraph, forget: &Forget) {
        let planner = self.planner;
        if forget.everything {
            return graph.clear();
        }
        forget.variables.iter().for_each(|&slot| graph.unbind(slot));
        if graph.edges.is_empty() {
            return;
        }
        if !forget.fields.is_empty() {
            graph.labels_among(planner, &forget.fields).iter().for_each(|label| _ = graph.edges.remove(label));
        }
        for (fields, holders) in &forget.of_fresh {
            for label in graph.labels_among(planner, fields) {
                for &holder in holders {
                    graph.node(holder.into()).into_iter().for_each(|node| graph.remove_edge(node, label));
                }
            }
        }
        let plan = planner.plan(method);
        for (fields, _) in &forget.unless_apart {
            for label in graph.labels_among(planner, fields) {
                let mut doomed: HashSet<Node> = graph.edges[&label].keys().copied().collect();
                for (&slot, node) in graph.nodes.iter().take_while(|(slot, _)| plan.is_variable(**slot)) {
                    if doomed.contains(node) && planner.is_spared(method, forget, slot.variable(), label.field()) {
                        doomed.remove(node);
                    }
                }
                doomed.into_iter().for_each(|node| graph.remove_edge(node, label));
            }
        }
    }
}

pub struct GraphSolution<'p> {
    solver: Solver<'p>,
    scope: Scope,
    plan: &'p Plan,
    states: States,
    pair_count: u64,
    /// The state that was asked for last, from which the next is usually one step away.
    cursor: Option<(PointId, AliasGraph)>,
    last_shape: Option<(PointId, Rc<Shape>)>,
}

impl GraphSolution<'_> {
    fn state(&mut self, point: PointId) -> &AliasGraph {
        let mut start = point;
        let mut graph = loop {
            if let Some((_, graph)) = self.cursor.take_if(|(at, _)| *at == start) {
                break graph;
            } else if let Some(graph) = &self.states[start] {
                break (**graph).clone();
            }
            let Point::Step { from, .. } = self.plan.points[start] else { unreachable!("all but steps are shared") };
            if from + 1 != start {
                let mut graph = (**self.states[from].as_ref().expect("a distant input is shared")).clone();
                self.replay(start, &mut graph);
                break graph;
            }
            start = from;
        };
        (start.index() + 1..=point.index()).for_each(|at| self.replay(PointId::new(at), &mut graph));
        &self.cursor.insert((point, graph)).1
    }

    fn replay(&self, at: PointId, graph: &mut AliasGraph) {
        if let Point::Step { forget, action, .. } = &self.plan.points[at] {
            self.solver.step(self.scope, graph, forget.as_deref(), action);
        }
    }
}

impl Solution for GraphSolution<'_> {
    fn scope(&self) -> Scope {
        self.scope
    }

    fn pair_count(&self) -> u64 {
        self.pair_count
    }

    fn aliases_after(&mut self, at: Insn) -> Rc<Shape> {
        let (plan, fields) = (self.plan, &self.solver.planner.program.fields);
        let point = plan.after[at];
        if let Some((_, shape)) = self.last_shape.as_ref().filter(|(last, _)| *last == point) {
            return shape.clone();
        }
        let is_reported = |field: FieldId| fields[field].kind != FieldKind::Constant;
        let shape = Rc::new(self.state(point).trace(plan.variable_count(), is_reported).0.collect_garbage());
        self.last_shape.insert((point, shape)).1.clone()
    }

    fn callee(&mut self, at: Insn) -> Option<Box<dyn Solution + '_>> {
        let (solver, plan) = (self.solver, self.plan);
        let Point::Step { from, action: Action::Call(call), .. } = &plan.points[plan.call_at(at)?] else { return None };
        let callee = solver.planner.callee(self.scope, call.callee)?;
        let (handed, _) = solver.hand_over(self.state(*from), call, callee);
        Some(Box::new(solver.solve(callee, &handed)))
    }
}
