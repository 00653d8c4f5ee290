//! A solved method. Any state is replayed from the nearest one that the solver has kept.

use super::alias_graph::AliasGraph;
use super::calls::hand_over;
use super::solver::{GraphSolver, Keep, States};
use crate::analysis::must::plan::{Action, Plan, Point, PointId, Scope, Slot};
use crate::analysis::must::repeats::reads;
use crate::analysis::must::{Moment, Shape, Solution};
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
    cursor: Option<(PointId, AliasGraph)>,
    last_shape: Option<(PointId, Rc<Shape>)>,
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
        GraphSolution { solver, scope, plan, states, pair_count, equal_to_reads, cursor: None, last_shape: None }
    }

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
        if let Point::Step { kill, action, .. } = &self.plan.points[at] {
            self.solver.step(self.scope, graph, kill.as_deref(), action);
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
