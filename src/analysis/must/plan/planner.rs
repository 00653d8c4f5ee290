//! Makes plans as they are asked for, and decides which calls are followed.

use super::input::PlanInput;
use super::yields::{self, Yield};
use super::{Action, CallStep, Kill, Place, Plan, Point, builder};
use crate::analysis::calls::Calls;
use crate::analysis::mod_ref::FieldSet;
use crate::analysis::points_to::PointsTo;
use crate::java::World;
use crate::options::{Options, Precision};
use crate::program::*;
use crate::support::Bits;
use index_vec::{IndexVec, index_vec};
use rayon::prelude::*;
use std::ops::Deref;
use std::sync::{Arc, OnceLock};

/// How many instructions a root may follow in its callees, beyond a share for each of its own.
const BUDGET: u64 = 200_000;
const BUDGET_PER_INSTRUCTION: u64 = 20;

/// A method, and how far calls are followed from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scope {
    pub method: MethodId,
    pub depth: usize,
    /// The most instructions that one of its calls may lead through.
    allowance: u64,
}

/// What following a call into a scope can touch.
pub struct Footprint {
    /// The fields that it loads or stores, sorted. The callee needs no other part of the state.
    pub fields: Box<[FieldId]>,
    stores: bool,
    yields: Yield,
    /// What the published model loses on some way to a return.
    loss: Loss,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Loss {
    Nothing,
    Fields,
    Everything,
}

pub struct Planner<'p> {
    pub input: PlanInput<'p>,
    /// By depth: the instructions of each method and of all that is followed from it.
    costs: Vec<IndexVec<MethodId, u64>>,
    plans: IndexVec<MethodId, OnceLock<Arc<Plan>>>,
    followed: Bits,
    /// By depth.
    footprints: IndexVec<MethodId, OnceLock<Box<[OnceLock<Footprint>]>>>,
    /// By `Loss`.
    baseline_frames: [Kill; 3],
}

impl<'p> Deref for Planner<'p> {
    type Target = PlanInput<'p>;

    fn deref(&self) -> &PlanInput<'p> {
        &self.input
    }
}

impl<'p> Planner<'p> {
    pub fn new(world: &Arc<World<'p>>, points_to: Option<Arc<PointsTo>>, options: &Options) -> Planner<'p> {
        let (input, program) = (PlanInput::new(world, points_to, options), world.program);
        let costs = costs(program, &input.calls, options.context_depth);
        Planner {
            followed: input.calls.resolutions.iter().filter_map(|it| Some(it.only_target()?.raw())).collect(),
            input,
            costs,
            plans: program.methods.iter().map(|_| OnceLock::new()).collect(),
            footprints: program.methods.iter().map(|_| OnceLock::new()).collect(),
            baseline_frames: [Kill::default(), Kill::fields(FieldSet::ALL_MUTABLE), Kill::everything()],
        }
    }

    pub fn plan(&self, method: MethodId) -> &Arc<Plan> {
        self.plans[method].get_or_init(|| Arc::new(builder::build(self, method)))
    }

    /// Like `plan`, but keeps it only if a call can be followed into it.
    pub fn passing_plan(&self, method: MethodId) -> Arc<Plan> {
        if self.followed.contains(method.raw()) {
            self.plan(method).clone()
        } else {
            Arc::new(builder::build(self, method))
        }
    }

    /// The scope of a root: the largest allowance under which its calls together keep to the budget.
    pub fn root(&self, method: MethodId) -> Scope {
        let mut scope = Scope { method, depth: self.costs.len() - 1, allowance: u64::MAX };
        let budget = BUDGET + BUDGET_PER_INSTRUCTION * self.costs[0][method];
        let cost = |scope: Scope| {
            let callees = targets(&self.calls, method).filter_map(|callee| self.callee(scope, callee));
            callees.fold(0u64, |sum, callee| sum.saturating_add(self.costs[callee.depth][callee.method]))
        };
        if self.costs[scope.depth][method] > budget + self.costs[0][method] {
            scope.allowance = budget;
            while cost(scope) > budget {
                scope.allowance = scope.allowance * 3 / 4;
            }
        }
        scope
    }

    /// A measure of the work for a root.
    pub fn cost(&self, root: MethodId) -> u64 {
        self.costs[self.costs.len().min(2) - 1][root]
    }

    /// Whether the budget stops some of a root's calls short of the context depth.
    pub fn is_over_budget(&self, root: MethodId) -> bool {
        self.root(root).allowance != u64::MAX
    }

    /// The scope that a call from `caller` is followed into, if it is.
    pub fn callee(&self, caller: Scope, method: MethodId) -> Option<Scope> {
        let depth = (0..caller.depth).rev().find(|&depth| self.costs[depth][method] <= caller.allowance)?;
        Some(Scope { method, depth, allowance: u64::MAX })
    }

    /// Like `callee`, but only if the callee can tell its caller anything.
    pub fn informative_callee(&self, caller: Scope, call: &CallStep) -> Option<Scope> {
        let can_return = |callee: &Scope| self.plan(callee.method).exit.is_some();
        let tells = |footprint: &Footprint| match self.precision {
            Precision::Baseline => call.result.is_some() || footprint.stores,
            Precision::Full => {
                call.result.is_some() && footprint.yields.has_result || !footprint.yields.fields.is_empty()
            }
        };
        self.callee(caller, call.callee).filter(can_return).filter(|&callee| tells(self.footprint(callee)))
    }

    /// What a step kills. In the published model, that depends on whether a call is followed.
    pub fn frame<'a>(&'a self, scope: Scope, kill: Option<&'a Kill>, action: &Action) -> Option<&'a Kill> {
        match action {
            Action::Call(call)
                if self.precision == Precision::Baseline
                    && let Some(callee) = self.callee(scope, call.callee) =>
            {
                Some(&self.baseline_frames[self.footprint(callee).loss as usize])
            }
            _ => kill,
        }
    }

    pub fn footprint(&self, scope: Scope) -> &Footprint {
        let by_depth =
            self.footprints[scope.method].get_or_init(|| self.costs.iter().map(|_| OnceLock::new()).collect());
        by_depth[scope.depth].get_or_init(|| self.find_footprint(scope))
    }

    fn find_footprint(&self, scope: Scope) -> Footprint {
        let plan = self.plan(scope.method);
        let (mut fields, mut stores) = (Vec::new(), false);
        let mut losses: IndexVec<_, Loss> = index_vec![Loss::Nothing; plan.points.len()];
        for (id, point) in plan.points.iter_enumerated() {
            let mut loss = if matches!(point, Point::Nothing) { Loss::Everything } else { Loss::Nothing };
            if let Point::Step { kill, action, .. } = point {
                match action {
                    Action::Load { field, .. }
                    | Action::Store { field, .. }
                    | Action::Equate(_, Place::Field(_, field)) => fields.push(*field),
                    Action::Call(call) if let Some(callee) = self.callee(scope, call.callee) => {
                        fields.extend(&self.footprint(callee).fields);
                        stores |= self.footprint(callee).stores;
                    }
                    _ => {}
                }
                stores |= matches!(action, Action::Store { .. });
                loss = match self.frame(scope, kill.as_deref(), action) {
                    Some(kill) if kill.everything => Loss::Everything,
                    Some(kill) if !kill.fields.is_empty() => Loss::Fields,
                    _ => Loss::Nothing,
                };
            }
            losses[id] = point.inputs().map(|input| losses[input]).fold(loss, Loss::max);
        }
        fields.retain(|field| !self.mod_ref.heap.at_variables.contains(field.raw()));
        fields.sort_unstable();
        fields.dedup();
        let of_call = |call: &CallStep| Some(&self.footprint(self.callee(scope, call.callee)?).yields);
        let yields = yields::find(plan, of_call, |field| self.is_final(field));
        Footprint {
            fields: fields.into(),
            stores,
            yields,
            loss: plan.exit.map_or(Loss::Everything, |exit| losses[exit]),
        }
    }
}

fn targets(calls: &Calls, method: MethodId) -> impl Iterator<Item = MethodId> {
    calls.in_method(method).iter().filter_map(|&(_, resolution)| calls.resolutions[resolution].only_target())
}

fn costs(program: &Program, calls: &Calls, context_depth: usize) -> Vec<IndexVec<MethodId, u64>> {
    let mut costs: Vec<IndexVec<MethodId, u64>> =
        vec![program.methods.iter().map(|method| method.instructions.len() as u64).collect()];
    for depth in 0..context_depth {
        let cost = |method: usize| {
            targets(calls, method.into()).fold(costs[0][method], |sum, callee| sum.saturating_add(costs[depth][callee]))
        };
        costs.push((0..program.methods.len()).into_par_iter().map(cost).collect::<Vec<_>>().into());
    }
    costs
}
