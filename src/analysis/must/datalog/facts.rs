//! Turns the plans of a root and of the calls that it follows into the rules' input.

use super::filters::{Killing, Reach};
use super::path::{At, Part, Path};
use super::rules::Rules;
use crate::analysis::must::plan::{Action, CallStep, Place, Planner, Point, PointId, Scope, Slot};
use by_address::ByAddress;
use std::rc::Rc;

/// A method under one chain of calls.
pub struct Context {
    pub scope: Scope,
    pub first: At,
    /// The contexts of the calls that are followed, by their steps.
    pub callees: Vec<(PointId, Rc<Context>)>,
}

pub struct Facts<'a> {
    pub planner: &'a Planner<'a>,
    pub rules: Rules<'a>,
    /// Whether to follow even the calls that tell their callers nothing.
    pub follows_all: bool,
    pub point_count: At,
}

impl<'a> Facts<'a> {
    /// Adds the points of a context at this depth of calls, and of all below it.
    pub fn add(&mut self, scope: Scope, level: usize) -> Context {
        let (planner, plan) = (self.planner, self.planner.plan(scope.method));
        let mut context = Context { scope, first: self.point_count, callees: Vec::new() };
        self.point_count += plan.points.len() as At;
        let first = context.first;
        let at = |point: PointId| first + point.raw();
        let path = |slot: Slot| Path::new(Part::Slot { level, slot });
        let base = |base: Option<Slot>| base.map_or_else(|| Path::new(Part::Statics), path);

        let end = if level == 0 { plan.body_end } else { plan.points.len_idx() };
        // Of a callee, only what leads to a return tells its caller anything.
        let is_needed = (level > 0 && !self.follows_all).then(|| plan.leading_to_exit());
        for (id, point) in
            plan.points[..end].iter_enumerated().filter(|&(id, _)| is_needed.as_ref().is_none_or(|it| it[id]))
        {
            let (rules, here) = (&mut self.rules, at(id));
            let (from, kill, action) = match *point {
                Point::Entry | Point::Nothing => continue,
                Point::Step { from, ref kill, ref action } => (at(from), kill.as_deref(), action),
                Point::Join(left, right) => {
                    rules.joins_left.push((at(left), here));
                    rules.joins_right.push((at(right), here));
                    continue;
                }
                Point::LoopHead { start } => (at(start), None, &Action::None),
                Point::LoopEnd { head, every_way } => {
                    rules.next.push((at(every_way), at(head)));
                    continue;
                }
            };
            match planner.frame(scope, kill, action) {
                Some(kill) if kill.everything => {}
                Some(kill) if !kill.is_empty() => {
                    let killing = Killing { kill: ByAddress(kill), planner: ByAddress(planner), method: scope.method };
                    rules.next_killing.push((from, here, killing));
                }
                _ => rules.next.push((from, here)),
            }
            rules.merges.extend(matches!(action, Action::Equate(..)).then_some((here,)));
            match *action {
                Action::None => {}
                Action::Copy { to, from } | Action::Equate(to, Place::Slot(from)) => {
                    rules.moves.push((here, path(to), path(from)))
                }
                Action::Load { to, base: object, field } | Action::Equate(to, Place::Field(object, field)) => {
                    rules.loads.push((here, path(to), base(object), field))
                }
                Action::Store { base: object, field, from } => {
                    rules.stores.push((here, base(object), field, path(from)))
                }
                Action::Phi { to, ref operands } => {
                    let (first, further) = (path(operands[0]), operands[1..].iter().map(|&operand| path(operand)));
                    rules.phi.push((here, path(to), first, further.len()));
                    rules.phi_operand.extend(further.enumerate().map(|(n, operand)| (here, first, operand, n)));
                }
                Action::Call(ref call) => context
                    .callees
                    .extend(self.add_call(scope, level, call, from, here).map(|callee| (id, Rc::new(callee)))),
            }
        }
        context
    }

    fn add_call(&mut self, caller: Scope, level: usize, call: &CallStep, before: At, after: At) -> Option<Context> {
        let planner = self.planner;
        let is_informative = planner.informative_callee(caller, call).is_some();
        let scope = planner.callee(caller, call.callee).filter(|_| is_informative || self.follows_all)?;
        let (callee, plan) = (self.add(scope, level + 1), planner.plan(scope.method));
        let (rules, entry) = (&mut self.rules, callee.first);
        let (outer, inner) =
            (|slot| Path::new(Part::Slot { level, slot }), |slot| Path::new(Part::Slot { level: level + 1, slot }));

        rules.call_edge.push((before, entry, Reach(ByAddress(&planner.footprint(scope).fields))));
        let statics = Path::new(Part::Statics);
        rules.passes.extend(plan.bind(call).map(|(formal, actual)| (entry, outer(actual), inner(formal))));
        rules.passes.push((entry, statics, statics));
        rules.returns.extend(call.result.map(|result| (entry, inner(plan.returned), outer(result))));
        rules.return_edge.extend(plan.exit.filter(|_| is_informative).map(|exit| (entry + exit.raw(), entry, after)));
        Some(callee)
    }
}
