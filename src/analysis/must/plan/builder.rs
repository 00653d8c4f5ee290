//! Plans a method's control flow: its entry, joins, loops and returns.

use super::effect::{Effect, Knowledge};
use super::fresh::Fresh;
use super::input::PlanInput;
use super::loops::{self, Element};
use super::operands::{Operands, Source};
use super::steps::Steps;
use super::{Action, Cause, Kill, Plan, Point, PointId, Slot};
use crate::analysis::mod_ref::FieldSet;
use crate::lowered::Resolver;
use crate::program::*;
use crate::support::Bits;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use std::mem::take;

/// Each enclosing loop that grows repeats the loops inside it, so deeper ones do not grow.
const MAX_GROWING_NESTING: usize = 8;

/// One way into a block. Its steps are planned when the block is.
pub struct Arrival {
    pub from: PointId,
    pub source: Source,
    /// What an exception's way out kills.
    pub kill: Kill,
    pub known: Knowledge,
}

pub struct Builder<'a> {
    pub effect: Effect<'a>,
    pub blocks: &'a Blocks,
    pub operands: Option<Operands<'a>>,
    /// The slot in which the edges leave each phi's value.
    pub phi_slots: HashMap<Insn, Slot>,
    pub is_phi_operand: IndexVec<Var, bool>,
    pub arrivals: IndexVec<BlockId, Vec<Arrival>>,
    pub before: IndexVec<Insn, PointId>,
    pub after: IndexVec<Insn, PointId>,
    /// What is known at the method's entry, and so anywhere in it.
    pub always_known: Knowledge,
}

pub fn build(input: &PlanInput, id: MethodId) -> Plan {
    let body = input.calls.body(id);
    let method = body.method;
    let blocks = Blocks::of(method);
    let order = loops::order(&blocks);
    let mut is_phi_operand = index_vec![false; method.variables.len()];
    let reference_phis =
        method.ops().filter(|(_, op)| op.is_phi() && op.defined().is_some_and(|to| method.is_reference(to)));
    reference_phis.for_each(|(_, phi)| phi.for_each_used(|operand| is_phi_operand[operand] = true));
    let always_known = Knowledge { fresh: Fresh::default(), initialized: body.linkage.begun.clone() };
    let steps = Steps::new(method.variables.len());
    let mut builder = Builder {
        effect: Effect {
            input,
            id,
            method,
            steps,
            indices: input.mod_ref.heap.index_variables(&body),
            body,
            known: always_known.clone(),
            calls: Vec::new(),
            causes: Vec::new(),
        },
        blocks: &blocks,
        operands: is_phi_operand.contains(&true).then(|| Operands::new(input.program.known, method, &blocks, &order)),
        phi_slots: HashMap::default(),
        is_phi_operand,
        arrivals: blocks.list.iter().map(|_| Vec::new()).collect(),
        before: index_vec![Plan::ENTRY; method.instructions.len()],
        after: index_vec![Plan::ENTRY; method.instructions.len()],
        always_known,
    };
    let formals = builder.enter();
    builder.elements(&order, 0);
    builder.finish(formals)
}

impl Builder<'_> {
    /// Returns the slots of the formals.
    fn enter(&mut self) -> Box<[Option<Slot>]> {
        let effect = &mut self.effect;
        let method = effect.method;
        let mut is_assigned = vec![false; method.variables.len()];
        method.ops().filter_map(|(_, op)| op.defined()).for_each(|defined| is_assigned[defined.index()] = true);
        let formals = method.formals().map(|formal| {
            let variable = effect.slot(formal?)?;
            let slot = if is_assigned[variable.index()] { effect.steps.temporary() } else { variable };
            effect.steps.mention(slot);
            effect.steps.copy(variable, slot);
            Some(slot)
        });
        let formals = formals.collect();
        if effect.body.locks() {
            effect.steps.kill(Kill::fields(FieldSet::ALL_MUTABLE));
        }
        // The JVM lets nothing get hold of an object before its constructors have been entered.
        if let Some(this) = method.this.filter(|this| method.modifiers.is_constructor && !is_assigned[this.index()]) {
            effect.known.fresh.allocate(this, None);
        }
        self.leave_for(Blocks::ENTRY, Source::Entry);
        formals
    }

    pub fn leave_for(&mut self, block: BlockId, source: Source) {
        let Effect { steps, known, .. } = &self.effect;
        self.arrivals[block].push(Arrival { from: steps.current, source, kill: Kill::default(), known: known.clone() });
    }

    fn elements(&mut self, elements: &[Element], nesting: usize) {
        for element in elements {
            match element {
                &Element::Block(block) => {
                    self.arrive(block);
                    self.block(block);
                }
                Element::Loop { head, is_reducible, body } => self.plan_loop(*head, *is_reducible, body, nesting),
                Element::Tangle(blocks) => {
                    for &block in blocks {
                        self.effect.steps.push(Point::Nothing);
                        self.effect.known = self.always_known.clone();
                        self.block(block);
                    }
                }
            }
        }
    }

    /// The head starts from what enters the loop, less all that the loop kills, and then grows
    /// by what holds on every way in. Each of those states is sound.
    fn plan_loop(&mut self, head: BlockId, is_reducible: bool, body: &[Element], nesting: usize) {
        let entering = self.arrive(head);
        self.effect.causes.push((self.blocks.list[head].first(), Cause::Loop));
        // The body is planned once, and an earlier round may have let any object escape.
        self.effect.known.fresh = Fresh::default();
        // A way in that passes the head by may not have begun the same initialisers.
        if !is_reducible {
            self.effect.known = self.always_known.clone();
        }
        let start = self.effect.steps.push(Point::Nothing);
        let head_point = self.effect.steps.push(Point::LoopHead { start });
        self.block(head);
        self.elements(body, nesting + 1);
        let coming_back = self.arrive(head);

        let is_baseline = self.effect.is_baseline();
        let steps = &mut self.effect.steps;
        if is_reducible && !is_baseline {
            // An object that is fresh in the loop was made there, so the head knows nothing of it.
            let kill = Kill { of_fresh: Vec::new(), ..steps.killed_since(head_point) };
            steps.points[start] = Point::Step { from: entering, kill: Some(Box::new(kill)), action: Action::None };
        }
        if nesting < MAX_GROWING_NESTING {
            let every_way = steps.join(vec![entering, coming_back]);
            steps.push(Point::LoopEnd { head: head_point, every_way });
        }
    }

    /// Joins the ways into a block that are known so far.
    fn arrive(&mut self, block: BlockId) -> PointId {
        let arrivals = take(&mut self.arrivals[block]);
        let first = self.blocks.list[block].first();
        if arrivals.iter().any(|arrival| matches!(arrival.source, Source::Before(_))) {
            self.effect.causes.push((first, Cause::Handler));
        } else if arrivals.len() > 1 {
            self.effect.causes.push((first, Cause::Join));
        }
        let mut points = Vec::with_capacity(arrivals.len());
        let mut known: Option<Knowledge> = None;
        for arrival in arrivals {
            self.effect.steps.current = arrival.from;
            self.effect.steps.kill(arrival.kill);
            self.read_phi_operands(block, arrival.source);
            points.push(self.effect.steps.current);
            match &mut known {
                Some(known) => {
                    known.fresh.join(&arrival.known.fresh);
                    known.initialized.retain(|class| arrival.known.initialized.contains(class));
                }
                None => known = Some(arrival.known),
            }
        }
        self.effect.known = known.unwrap_or_else(|| self.always_known.clone());
        self.effect.steps.join(points)
    }

    fn finish(self, formals: Box<[Option<Slot>]>) -> Plan {
        let Effect { input, method, indices, mut steps, mut calls, mut causes, .. } = self.effect;
        let (body_end, returned) = (steps.points.next_idx(), steps.temporary());
        let leave = |&(at, variable): &(Insn, Option<Var>)| {
            steps.current = self.after[at];
            if let Some(from) = variable.filter(|&variable| method.is_reference(variable)) {
                steps.step(Kill::default(), Action::Copy { to: returned, from: from.into() });
            }
            steps.current
        };
        let exits: Vec<PointId> = method.returns.iter().map(leave).collect();
        let exit = (!exits.is_empty()).then(|| {
            steps.join(exits);

            // The numbers of index variables mean other variables to the caller.
            let at_variables = if indices.is_empty() { Bits::EMPTY } else { input.mod_ref.heap.at_variables.clone() };
            steps.kill(Kill::fields(FieldSet::of(at_variables)));
            steps.current
        });

        let mut is_shared = index_vec![false; steps.points.len()];
        let mut last_use: IndexVec<PointId, PointId> = steps.points.indices().collect();
        for (id, point) in steps.points.iter_enumerated() {
            point.inputs().for_each(|input| last_use[input] = id);
            let is_step = matches!(point, Point::Step { .. });
            is_shared[id] |= !is_step;
            point.inputs().for_each(|input| is_shared[input] |= !is_step || input + 1 != id);
        }
        exit.into_iter().for_each(|exit| is_shared[exit] = true);
        calls.sort_unstable();
        causes.sort_unstable();
        causes.dedup();
        steps.points.shrink_to_fit();
        let (slot_count, variable_count) = (steps.slot_count(), method.variables.len());
        Plan {
            points: packed(steps.points),
            is_shared,
            last_use,
            before: self.before,
            after: self.after,
            calls,
            exit,
            body_end,
            formals,
            returned,
            slot_count,
            variable_count,
            causes,
        }
    }
}
