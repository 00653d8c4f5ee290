//! Runs a plan on alias graphs.

use super::alias_graph::{AliasGraph, Label, STATICS};
use super::calls::{Returned, entry_state, hand_over, take_back, without_locals};
use super::growth::has_grown;
use super::intersect::intersect;
use super::summaries::Summaries;
use crate::analysis::must::Shape;
use crate::analysis::must::plan::{Action, CallStep, Kill, Place, Plan, Planner, Point, PointId, Scope, Slot};
use crate::program::MethodId;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};

/// Nested loops multiply their rounds. Past this much work in one run of a method, they stop growing.
const WORK_PER_POINT: usize = 500;
const WORK_PER_RUN: usize = 100_000;

#[derive(Clone, Copy)]
pub struct GraphSolver<'p> {
    pub planner: &'p Planner<'p>,
    pub summaries: &'p Summaries,
    /// The length up to which pairs are pursued where they have no end.
    pub horizon: usize,
}

/// The states of a plan's shared points. Any other is a few steps from one of them.
pub type States = IndexVec<PointId, Option<Box<AliasGraph>>>;

/// Which states a run holds on to. Dropping one also lets its successor change in place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    All,
    /// Until the last point that is computed from it.
    Needed,
}

impl<'p> GraphSolver<'p> {
    /// The same part of a graph is handed over often, so results are kept.
    fn follow(&self, graph: &AliasGraph, call: &CallStep, callee: Scope) -> Returned<'p> {
        let plan = self.planner.plan(callee.method);
        let (handed, held) = hand_over(self.planner, graph, call, callee);
        let run = |handed: &Shape| {
            let entry = entry_state(self.planner, callee, handed);
            let mut states = self.run(callee, plan, entry, plan.points.len_idx(), Keep::All, |_, _| {});
            let exit = plan.exit.and_then(|exit| states[exit].take()).expect("only a method that returns is followed");
            without_locals(&exit, plan, held.len())
        };
        Returned { plan, shape: self.summaries.get_or_find(callee, handed, run), held }
    }

    pub fn count_pairs(&self, root: Scope) -> u64 {
        self.run_counting(root, &self.planner.passing_plan(root.method), &Shape::default(), Keep::Needed, |_, _| {}).1
    }

    pub(super) fn run_counting(
        &self,
        scope: Scope,
        plan: &Plan,
        handed: &Shape,
        keep: Keep,
        mut visit: impl FnMut(PointId, &AliasGraph),
    ) -> (States, u64) {
        let mut pairs = index_vec![0; plan.points.len()];
        let entry = entry_state(self.planner, scope, handed);
        let states = self.run(scope, plan, entry, plan.body_end, keep, |point, graph| {
            pairs[point] = graph.pairs;
            visit(point, graph)
        });
        let reported = self.planner.program.methods[scope.method].named_instructions();
        (states, reported.fold(0u64, |sum, (at, _)| sum.saturating_add(pairs[plan.after[at]])))
    }

    /// Changes one graph in place from step to step, and keeps copies only of the shared points.
    fn run(
        &self,
        scope: Scope,
        plan: &Plan,
        entry: AliasGraph,
        end: PointId,
        keep: Keep,
        mut visit: impl FnMut(PointId, &AliasGraph),
    ) -> States {
        let mut states: States = index_vec![None; end.index()];
        // The points before `settled` are in no open loop, and so will not run again.
        let (mut settled, mut outermost_loop) = (Plan::ENTRY, None);
        let mut rounds: HashMap<PointId, u32> = HashMap::default();
        let mut work_left = WORK_PER_RUN + WORK_PER_POINT * end.index();
        let mut graph = entry;
        let mut at = Plan::ENTRY;
        while at < end {
            let state = |point: PointId| &**states[point].as_ref().expect("a point comes after its inputs");
            match plan.points[at] {
                Point::Entry => {}
                Point::Nothing => graph = AliasGraph::new(plan.variable_count()),
                Point::Step { from, ref kill, ref action } => {
                    if from + 1 != at {
                        graph = state(from).clone();
                    }
                    self.step(scope, &mut graph, kill.as_deref(), action);
                }
                Point::Join(a, b) => {
                    let joined = intersect(state(a), state(b), self.horizon);
                    if joined.has_lost_paths {
                        self.summaries.note_over_budget(scope.method);
                    }
                    (graph, work_left) = (joined.graph, work_left.saturating_sub(joined.work));
                }
                Point::LoopHead { start } => {
                    graph = state(start).clone();
                    outermost_loop.get_or_insert(at);
                }
                Point::LoopEnd { head, every_way } => {
                    let round = rounds.remove(&head).unwrap_or(0);
                    let has_grown = has_grown(state(head), state(every_way), round, self.horizon);
                    if has_grown && work_left == 0 {
                        self.summaries.note_over_budget(scope.method);
                    }
                    if has_grown && work_left > 0 {
                        rounds.insert(head, round + 1);
                        (graph, at) = (state(every_way).clone(), head);
                    } else if outermost_loop == Some(head) {
                        outermost_loop = None;
                    }
                }
            }
            visit(at, &graph);
            if plan.is_shared[at] {
                states[at] = Some(Box::new(graph.clone()));
            }
            (at, work_left) = (at + 1, work_left.saturating_sub(1));
            if keep == Keep::Needed && outermost_loop.is_none() {
                let inputs = plan.points[settled..at].iter().flat_map(Point::inputs);
                inputs.filter(|&input| plan.last_use[input] < at).for_each(|input| states[input] = None);
                settled = at;
            }
        }
        states
    }

    pub(super) fn step(&self, scope: Scope, graph: &mut AliasGraph, kill: Option<&Kill>, action: &Action) {
        let planner = self.planner;
        let returned = match action {
            Action::Call(call) => {
                planner.informative_callee(scope, call).map(|callee| self.follow(graph, call, callee))
            }
            _ => None,
        };
        if let Some(kill) = planner.frame(scope, kill, action) {
            self.kill(scope.method, graph, kill);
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
            Action::Equate(slot, Place::Slot(other)) => {
                let node = graph.node_or_new(other);
                graph.equate(slot, node);
            }
            Action::Equate(slot, Place::Field(base, field)) => {
                let (base, label) = (base_node(graph, base), Label::of(planner, field));
                match graph.follow(base, label) {
                    Some(value) => graph.equate(slot, value),
                    None => {
                        let value = graph.node_or_new(slot);
                        graph.set_edge(base, label, value);
                    }
                }
            }
            Action::Call(ref call) => {
                returned.into_iter().for_each(|returned| take_back(planner, graph, call, returned))
            }
        }
        graph.collect_garbage_if_due();
    }

    fn kill(&self, method: MethodId, graph: &mut AliasGraph, kill: &Kill) {
        let planner = self.planner;
        if kill.everything {
            return graph.clear();
        }
        kill.variables.iter().for_each(|&slot| graph.unbind(slot));
        if graph.edges.is_empty() {
            return;
        }
        if !kill.fields.is_empty() {
            for label in graph.labels_among(planner, &kill.fields) {
                match planner.kills_by_class(kill, label.field()) {
                    true => graph.remove_edges_unless(label, |witness| {
                        planner.is_of_other_class(method, kill, witness, label.field())
                    }),
                    false => _ = graph.edges.remove(&label),
                }
            }
        }
        for (fields, holders) in &kill.of_fresh {
            for label in graph.labels_among(planner, fields) {
                for &holder in holders {
                    graph.node(holder.into()).into_iter().for_each(|node| graph.remove_edge(node, label));
                }
            }
        }
        for (fields, _) in &kill.unless_no_alias {
            for label in graph.labels_among(planner, fields) {
                graph.remove_edges_unless(label, |witness| planner.is_spared(method, kill, witness, label.field()));
            }
        }
    }
}
