//! A solved method. Any state is replayed from the nearest one that the solver has kept.

use super::alias_graph::{AliasGraph, differences, visit_changed_edges};
use super::calls::hand_over;
use super::solver::{GraphSolver, Keep, States};
use crate::analysis::must::plan::{Action, Plan, Point, PointId, Scope, Slot};
use crate::analysis::must::repeats::reads;
use crate::analysis::must::{Delta, Moment, Shape, Solution};
use crate::program::{FieldId, Insn, Var};
use std::rc::Rc;
use std::sync::Arc;

pub struct GraphSolution<'p> {
    solver: GraphSolver<'p>,
    scope: Scope,
    plan: Arc<Plan>,
    states: States,
    pair_count: u64,
    /// Sorted. They are noted while solving, so that finding the repeats replays nothing.
    equal_to_reads: Vec<((PointId, Var), Vec<Var>)>,
    /// The state that was asked for last, from which the next is usually one step away.
    cursor: (Option<PointId>, AliasGraph),
    last_shape: Option<(PointId, Rc<Shape>)>,
    /// Room for `AliasGraph::moved`.
    moved: Vec<Slot>,
}

impl<'p> GraphSolution<'p> {
    /// `handed` is what the caller knows, which is nothing for a root.
    pub fn new(solver: GraphSolver<'p>, scope: Scope, handed: &Shape) -> Self {
        let plan = solver.planner.passing_plan(scope.method);
        let reads = reads(&solver.planner.program.methods[scope.method]);
        let mut equal_to_reads: Vec<_> = reads.map(|(at, variable)| ((plan.after[at], variable), Vec::new())).collect();
        equal_to_reads.sort_unstable();
        let (states, pair_count) = solver.run_counting(scope, &plan, handed, Keep::All, |point, graph| {
            let first = equal_to_reads.partition_point(|((at, _), _)| *at < point);
            for ((_, variable), equal) in equal_to_reads[first..].iter_mut().take_while(|((at, _), _)| *at == point) {
                *equal = graph.equal_variables((*variable).into()).map(Slot::variable).collect();
            }
        });
        let cursor = (None, AliasGraph::new(plan.variable_count()));
        GraphSolution {
            solver,
            scope,
            plan,
            states,
            pair_count,
            equal_to_reads,
            cursor,
            last_shape: None,
            moved: Vec::new(),
        }
    }

    fn state(&mut self, point: PointId) -> &AliasGraph {
        self.move_cursor(point);
        &self.cursor.1
    }

    /// Returns the graph that the cursor had, unless it has gone on from that.
    fn move_cursor(&mut self, point: PointId) -> Option<AliasGraph> {
        let kept = |point: PointId| self.states[point].as_deref().cloned();
        let mut first = point + 1;
        let start = loop {
            if self.cursor.0 == Some(first - 1) {
                break None;
            } else if let Some(graph) = kept(first - 1) {
                break Some(graph);
            }
            first -= 1;
            let Point::Step { from, .. } = self.plan.points[first] else { unreachable!("all but steps are shared") };
            if from + 1 != first {
                break Some(kept(from).expect("a distant input is shared"));
            }
        };
        let left = start.map(|graph| std::mem::replace(&mut self.cursor.1, graph));
        for point in &self.plan.points[first..point + 1] {
            if let Point::Step { kill, action, .. } = point {
                self.solver.step(self.scope, &mut self.cursor.1, kill.as_deref(), action);
            }
        }
        self.cursor.0 = Some(point);
        left
    }
}

impl Solution for GraphSolution<'_> {
    fn scope(&self) -> Scope {
        self.scope
    }

    fn pair_count(&self) -> u64 {
        self.pair_count
    }

    fn aliases(&mut self, moment: Moment) -> Rc<Shape> {
        let (plan, fields) = (self.plan.clone(), &self.solver.planner.mod_ref.traits);
        let point = moment.point(&plan);
        if let Some((_, shape)) = self.last_shape.as_ref().filter(|(last, _)| *last == point) {
            return shape.clone();
        }
        let is_reported = |field: FieldId| fields[field].is_reported;
        let shape = Rc::new(self.state(point).trace(plan.variable_count(), is_reported).0.collect_garbage());
        self.last_shape.insert((point, shape)).1.clone()
    }

    fn delta(&mut self, from: Option<Insn>, to: Insn, delta: &mut Delta) {
        match from.map(|it| self.plan.after[it]) {
            Some(point) if point == self.plan.after[to] => return,
            Some(point) => _ = self.move_cursor(point),
            None => self.cursor = (None, AliasGraph::new(self.plan.variable_count())),
        }
        let old_edges = delta.edges.is_some().then(|| self.cursor.1.edges.clone());
        self.cursor.1.moved = Some(std::mem::take(&mut self.moved));
        let mut left = self.move_cursor(self.plan.after[to]);
        self.moved = left.as_mut().unwrap_or(&mut self.cursor.1).moved.take().unwrap_or_default();
        let graph = &self.cursor.1;
        self.moved.extend(left.iter().flat_map(|old| differences(&old.nodes, &graph.nodes)).map(|(&slot, ..)| slot));
        let variables = self.moved.drain(..).filter(|&slot| self.plan.is_variable(slot));
        delta.variables.extend(variables.map(|slot| (slot.variable(), graph.node(slot))));

        let Some((edges, old)) = delta.edges.as_mut().zip(old_edges) else { return };
        visit_changed_edges(self.solver.planner, &old, &graph.edges, |from, field, _, to| {
            edges.push((from, field, to))
        });
    }

    fn size_after(&mut self, at: Insn) -> Option<usize> {
        let graph = self.state(self.plan.after[at]);
        Some(graph.nodes.len() + graph.edges.len())
    }

    fn equal_after(&mut self, at: Insn, variable: Var) -> Vec<Var> {
        let point = self.plan.after[at];
        match self.equal_to_reads.binary_search_by_key(&(point, variable), |(read, _)| *read) {
            Ok(found) => self.equal_to_reads[found].1.clone(),
            Err(_) => self.state(point).equal_variables(variable.into()).map(Slot::variable).collect(),
        }
    }

    fn callee(&mut self, at: Insn) -> Option<Box<dyn Solution + '_>> {
        let (solver, plan) = (self.solver, self.plan.clone());
        let Point::Step { from, action: Action::Call(call), .. } = &plan.points[plan.call_at(at)?] else { return None };
        let callee = solver.planner.callee(self.scope, call.callee)?;
        let (handed, _) = hand_over(solver.planner, self.state(*from), call, callee);
        Some(Box::new(GraphSolution::new(solver, callee, &handed)))
    }
}
