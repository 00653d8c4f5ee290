//! Picks the methods in which a rule can hold at all. Making relations costs several times as much as
//! solving, and a rule holds in about one method of a thousand.
//!
//! Each test here follows from one rule, unless a variable is assigned again between two null tests of
//! its value. The crate's tests compare the findings with and without this choice.

use super::faults::Role;
use crate::analysis::must::{Engine, Moment, Shape, State};
use crate::java::World;
use crate::lowered::{Link, Resolver};
use crate::program::*;
use crate::relations::set_by;
use anyhow::Result;
use index_vec::IndexVec;
use std::sync::OnceLock;

pub struct Candidates<'a> {
    engine: &'a Engine<'a>,
    world: &'a World<'a>,
    roles: IndexVec<MethodId, OnceLock<Vec<Role>>>,
}

impl<'a> Candidates<'a> {
    pub fn new(engine: &'a Engine<'a>, world: &'a World<'a>) -> Self {
        Candidates { engine, world, roles: engine.program.methods.iter().map(|_| OnceLock::new()).collect() }
    }

    fn plays(&self, call: &Call, role: Role) -> bool {
        let program = self.engine.program;
        let roles = |id: MethodId| {
            let Some((class, signature)) = program.methods[id].class.zip(program.signature(id)) else {
                return Vec::new();
            };
            self.world
                .ancestors(class)
                .iter()
                .flat_map(|&ty| Role::of(&program.types[ty].name, signature.name))
                .collect()
        };
        call.callee.named_methods().next().is_some_and(|id| self.roles[id].get_or_init(|| roles(id)).contains(&role))
    }

    pub fn has(&self, root: MethodId) -> Result<bool> {
        let (method, calls) = (&self.engine.program.methods[root], &self.engine.planner(root).calls);
        let does = |role| method.calls().any(|(_, call)| self.plays(call, role));
        if does(Role::Closes) && does(Role::NeedsOpen)
            || does(Role::Advances) && (does(Role::Changes) || does(Role::Puts))
            || method.ops().any(|(_, op)| matches!(op, Op::Move { to, from } if to == from))
        {
            return Ok(true);
        }

        let acting = Vec::from_iter(method.ops().filter(|(_, op)| {
            matches!(op, Op::Compare { .. } | Op::Store { .. }) || op.operand(0).is_some() || matches!(op, Op::Call(_))
        }));
        let tested = Vec::from_iter(method.ops().filter_map(|(at, op)| {
            if let Op::Compare { left, right: None, .. } = *op { Some((at, left)) } else { None }
        }));
        let mut is_found = false;
        self.engine.visit(
            root,
            &Vec::from_iter(acting.iter().map(|&(at, _)| Moment::Before(at))),
            &mut |position, state| {
                let (at, op) = acting[position];
                let is_null = |variable: Option<Var>| {
                    variable
                        .and_then(|it| state.node(it))
                        .is_some_and(|it| state.follow(Shape::STATICS, NULL) == Some(it))
                };
                let is_same = |a: Option<Var>, b: Option<Var>| {
                    a.zip(b).is_some_and(|(a, b)| a == b || state.node(a).is_some_and(|it| state.node(b) == Some(it)))
                };
                is_found |= is_null(op.operand(0))
                    || match *op {
                        Op::Compare { left, right: None, .. } => {
                            is_null(Some(left)) || is_tested_elsewhere(state, left, at, &tested)
                        }
                        Op::Compare { left, right, .. } => is_same(Some(left), right),
                        Op::Store { base, field, from } => holds(state, base, field, Some(from)),
                        Op::Call(ref call) if self.plays(call, Role::Compares) => {
                            is_same(call.receiver, call.actual(1)) || is_same(call.actual(1), call.actual(2))
                        }
                        Op::Call(ref call)
                            if call.receiver.is_some()
                                && call.arguments.len() == 1
                                && let Link::Call { target, .. } = calls.link(root, at, call) =>
                        {
                            call.actual(1).is_some_and(|it| state.node(it).is_some())
                                && set_by(calls, target)
                                    .is_some_and(|field| holds(state, call.receiver, field, call.actual(1)))
                        }
                        _ => false,
                    };
            },
        )?;
        Ok(is_found)
    }
}

fn holds(state: &dyn State, base: Option<Var>, field: FieldId, variable: Option<Var>) -> bool {
    let held = base.map_or(Some(Shape::STATICS), |base| state.node(base)).and_then(|base| state.follow(base, field));
    held.is_some() && held == variable.and_then(|it| state.node(it))
}

/// Whether another null test is about a variable that equals this one.
fn is_tested_elsewhere(state: &dyn State, variable: Var, at: Insn, tested: &[(Insn, Var)]) -> bool {
    let node = state.node(variable);
    tested.iter().any(|&(test, other)| test != at && (other == variable || node.is_some() && state.node(other) == node))
}
