//! Plans a method's control flow: joins, loops, handlers, phis and returns.

use super::effect::{Effect, Knowledge};
use super::fresh::Fresh;
use super::loops::{self, Element};
use super::phis::{Phis, Source};
use super::steps::Steps;
use super::{Action, Cause, Forget, Plan, Planner, Point, PointId, Slot};
use crate::may::FieldSet;
use crate::program::*;
use foldhash::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::mem::take;
use std::sync::Arc;

/// Each enclosing loop that grows repeats the loops inside it, so deeper ones do not grow.
const MAX_GROWING_NESTING: usize = 8;

/// One way into a block. Its steps are planned when the block is.
struct Arrival {
    from: PointId,
    source: Source,
    /// What an exception's way out forgets.
    forget: Forget,
    known: Knowledge,
}

/// The instructions of a block from one that can throw, as far as one state can stand for all.
struct Run {
    arrival: Arrival,
    forgets: Vec<Forget>,
    /// The first point whose forgetting is not in `forgets` yet.
    uncounted: PointId,
}

struct Builder<'a> {
    effect: Effect<'a>,
    blocks: &'a Blocks,
    phis: Option<Phis<'a>>,
    /// The slot in which the edges leave each phi's value.
    phi_slots: HashMap<Insn, Slot>,
    is_phi_operand: IndexVec<Var, bool>,
    arrivals: IndexVec<BlockId, Vec<Arrival>>,
    after: IndexVec<Insn, PointId>,
    /// What is known at the method's entry, and so anywhere in it.
    always_known: Knowledge,
}

pub fn build(planner: &Planner, id: MethodId) -> Plan {
    let method = &planner.program.methods[id];
    let blocks = Blocks::of(method);
    let order = loops::order(&blocks);
    let mut is_phi_operand = index_vec![false; method.variables.len()];
    let reference_phis =
        method.ops().filter(|(_, op)| op.is_phi() && op.defined().is_some_and(|to| method.is_reference(to)));
    reference_phis.for_each(|(_, phi)| phi.for_each_used(|operand| is_phi_operand[operand] = true));
    let always_known = Knowledge {
        fresh: Fresh::default(),
        initialized: planner.effects.initializers.done_in(planner.program, method),
    };
    let steps = Steps::new(method.variables.len());
    let mut builder = Builder {
        effect: Effect {
            planner,
            id,
            method,
            steps,
            known: always_known.clone(),
            calls: Vec::new(),
            causes: Vec::new(),
        },
        blocks: &blocks,
        phis: is_phi_operand.contains(&true).then(|| Phis::new(planner.program.layout, method, &blocks, &order)),
        phi_slots: HashMap::default(),
        is_phi_operand,
        arrivals: blocks.list.iter().map(|_| Vec::new()).collect(),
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
        if method.modifiers.is_synchronized {
            effect.steps.forget(Forget::fields(FieldSet::ALL_MUTABLE));
        }
        // The JVM lets nothing get hold of an object before its constructors have been entered.
        if let Some(this) = method.this.filter(|this| method.modifiers.is_constructor && !is_assigned[this.index()]) {
            effect.known.fresh.allocate(this, None);
        }
        self.leave_for(Blocks::ENTRY, Source::Entry);
        formals
    }

    fn leave_for(&mut self, block: BlockId, source: Source) {
        let Effect { steps, known, .. } = &self.effect;
        self.arrivals[block].push(Arrival {
            from: steps.current,
            source,
            forget: Forget::default(),
            known: known.clone(),
        });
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

    /// The head starts from what enters the loop, less all that the loop forgets, and then grows
    /// by what holds on every way in. Each of those states is sound.
    fn plan_loop(&mut self, head: BlockId, is_reducible: bool, body: &[Element], nesting: usize) {
        let entering = self.arrive(head);
        self.effect.causes.push((self.blocks.list[head].first(), Cause::Loop));
        self.effect.known.fresh = Fresh::default();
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
            let forget = Forget { of_fresh: Vec::new(), ..steps.forgotten_since(head_point) };
            steps.points[start] = Point::Step { from: entering, forget: Some(Arc::new(forget)), action: Action::None };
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
            self.effect.steps.forget(arrival.forget);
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

    /// The phis of reference type that start a block.
    fn phis_of(&self, block: BlockId) -> SmallVec<[(Insn, Var, &'_ [Var]); 4]> {
        phis_of(self.effect.method, &self.blocks.list[block])
    }

    /// On one edge, puts each phi's operand into the phi's slot.
    fn read_phi_operands(&mut self, mut block: BlockId, source: Source) {
        if self.phis.is_none() || self.effect.is_baseline() {
            return;
        }
        if self.is_read_by_handler(block) {
            return;
        }
        // The phis right after a handler's first instruction belong to the edges into the handler.
        let is_handlers = block + 1 < self.blocks.list.len_idx() && self.is_read_by_handler(block + 1);
        block += usize::from(is_handlers);
        let method = self.effect.method;
        let phis = phis_of(method, &self.blocks.list[block]);
        let stale = self.assigned_by_phis_before(block);
        for &(at, to, operands) in &phis {
            let candidates = self.phis.as_mut().expect("there are phis").candidates(at, operands, source);
            let steps = &mut self.effect.steps;
            // A lone phi cannot disturb another's operands, and needs no temporary.
            let is_alone = phis.len() == 1
                && !is_handlers
                && (at == self.blocks.list[block].first() || self.effect.planner.program.layout == Layout::Doop);
            let slot =
                *self.phi_slots.entry(at).or_insert_with(|| if is_alone { to.into() } else { steps.temporary() });
            let is_usable = candidates.iter().all(|operand| method.is_reference(*operand) && !stale.contains(operand));
            steps.phi(slot, candidates.into_iter().filter(|_| is_usable).map(Slot::from).collect());
        }
    }

    fn is_read_by_handler(&self, block: BlockId) -> bool {
        let &[Edge { block: before, is_exceptional: false }] = self.blocks.predecessors.of(block) else { return false };
        let handler = &self.blocks.list[before];
        let Op::Catch { to: caught } = self.effect.method.instructions[handler.first()].op else { return false };
        before + 1 == block
            && handler.first() == handler.last()
            && self.phis_of(block).iter().all(|(.., operands)| !operands.contains(&caught))
    }

    /// In the model layout, a branch or a join can part phis that still read together. Their
    /// variables' old values are gone by then.
    fn assigned_by_phis_before(&self, block: BlockId) -> foldhash::HashSet<Var> {
        let (method, blocks) = (self.effect.method, self.blocks);
        let mut assigned = foldhash::HashSet::default();
        let mut seen = foldhash::HashSet::default();
        let mut pending = Vec::from_iter((self.effect.planner.program.layout == Layout::Model).then_some(block));
        while let Some(block) = pending.pop() {
            for edge in blocks.predecessors.of(block) {
                let before = &blocks.list[edge.block];
                if method.instructions[before.last()].op.is_phi() && seen.insert(edge.block) {
                    assigned.extend(phis_of(method, before).iter().map(|&(_, to, _)| to));
                    pending.push(edge.block);
                }
            }
        }
        assigned
    }

    /// Assigns the block's phis, and returns the first instruction after them.
    fn assign_phis(&mut self, block: BlockId) -> Insn {
        let (method, range) = (self.effect.method, &self.blocks.list[block]);
        let end = range.instructions().find(|&at| !method.instructions[at].op.is_phi()).unwrap_or(range.last() + 1);
        if end == range.first() {
            return end;
        }
        let phis = phis_of(method, range);
        let mut slots = SmallVec::<[Slot; 4]>::new();
        let stale = if self.effect.is_baseline() { self.assigned_by_phis_before(block) } else { Default::default() };
        for &(at, _, operands) in &phis {
            let slot = *self.phi_slots.entry(at).or_insert_with(|| self.effect.steps.temporary());
            if self.effect.is_baseline() {
                let is_usable =
                    operands.iter().all(|operand| method.is_reference(*operand) && !stale.contains(operand));
                self.effect
                    .steps
                    .phi(slot, operands.iter().filter(|_| is_usable).map(|&operand| operand.into()).collect());
            }
            operands.iter().for_each(|&operand| self.effect.known.fresh.escape(operand));
            slots.push(slot);
        }
        // Between the phis, the later ones' variables are neither old nor new.
        let waiting = || phis.iter().zip(&slots).filter(|&(&(_, to, _), &slot)| slot != Slot::from(to));
        self.effect.steps.forget(Forget::variables(waiting().map(|(&(_, to, _), _)| to.into())));
        let mut remaining = phis.iter().zip(&slots).peekable();
        for at in (range.first().index()..end.index()).map(Insn::new) {
            if let Some((&(_, to, _), &slot)) = remaining.next_if(|(phi, _)| phi.0 == at) {
                self.effect.steps.copy(to.into(), slot);
                self.effect.known.fresh.assign(to);
            }
            self.after[at] = self.effect.steps.current;
        }
        self.effect.steps.forget(Forget::variables(waiting().map(|(_, &slot)| slot)));
        end
    }

    fn block(&mut self, block: BlockId) {
        let (method, blocks) = (self.effect.method, self.blocks);
        let range = &blocks.list[block];
        let is_covered = blocks.successors.of(block).iter().any(|edge| edge.is_exceptional);
        let mut run: Option<Run> = None;
        let mut has_raised = false;
        let first = self.assign_phis(block);
        for at in range.instructions().filter(|&at| at >= first) {
            let op = &method.instructions[at].op;
            if is_covered && op.may_throw() {
                let run = run.get_or_insert_with(|| self.start_run(at));
                let steps = &self.effect.steps;
                run.forgets.extend([steps.forgotten_since(run.uncounted), self.effect.before_throwing(at)]);
                run.uncounted = steps.points.next_idx();
                has_raised = true;
            }
            self.effect.plan(at);
            self.after[at] = self.effect.steps.current;
            // After these, the state may hold again what it has just forgotten.
            let restores = matches!(op, Op::Store { .. })
                || op.defined().is_some_and(|to| self.is_phi_operand[to] || self.forgot(to, run.as_ref()));
            if restores {
                self.raise(block, run.take());
            }
        }
        // The range of a handler may hold nothing that can throw.
        if is_covered && !has_raised {
            run = Some(self.start_run(range.last()));
            run.iter_mut().for_each(|run| run.arrival.source = Source::After(range.last()));
        }
        self.raise(block, run);
        for edge in blocks.successors.of(block).iter().filter(|edge| !edge.is_exceptional) {
            self.leave_for(edge.block, Source::After(range.last()));
        }
    }

    /// Whether the steps that `run` has not counted yet forget `variable`.
    fn forgot(&self, variable: Var, run: Option<&Run>) -> bool {
        let recent = run.map_or(&[][..], |run| &self.effect.steps.points[run.uncounted..].raw);
        recent.iter().rev().take(4).any(
            |point| matches!(point, Point::Step { forget: Some(forget), .. } if forget.has_variable(variable.into())),
        )
    }

    fn start_run(&self, at: Insn) -> Run {
        let Effect { steps, known, .. } = &self.effect;
        let known = Knowledge { fresh: Fresh::default(), initialized: known.initialized.clone() };
        let arrival = Arrival { from: steps.current, source: Source::Before(at), forget: Forget::default(), known };
        Run { arrival, forgets: Vec::new(), uncounted: steps.points.next_idx() }
    }

    /// Sends the state at the run's start, less all that the run forgets, to the block's handlers.
    fn raise(&mut self, block: BlockId, run: Option<Run>) {
        let Some(Run { arrival, forgets, .. }) = run else { return };
        let forget = Forget::union(&forgets);
        for edge in self.blocks.successors.of(block).iter().filter(|edge| edge.is_exceptional) {
            self.arrivals[edge.block].push(Arrival { forget: forget.clone(), known: arrival.known.clone(), ..arrival });
        }
    }

    fn finish(self, formals: Box<[Option<Slot>]>) -> Plan {
        let Effect { method, mut steps, mut calls, mut causes, .. } = self.effect;
        let (body_end, returned) = (steps.points.next_idx(), steps.temporary());
        let leave = |&(at, variable): &(Insn, Option<Var>)| {
            steps.current = self.after[at];
            if let Some(from) = variable.filter(|&variable| method.is_reference(variable)) {
                steps.step(Forget::default(), Action::Copy { to: returned, from: from.into() });
            }
            steps.current
        };
        let exits: Vec<PointId> = method.returns.iter().map(leave).collect();
        let exit = (!exits.is_empty()).then(|| steps.join(exits));

        let mut is_shared = index_vec![false; steps.points.len()];
        for (id, point) in steps.points.iter_enumerated() {
            let is_step = matches!(point, Point::Step { .. });
            is_shared[id] |= !is_step;
            point.inputs().for_each(|input| is_shared[input] |= !is_step || input + 1 != id);
        }
        exit.into_iter().for_each(|exit| is_shared[exit] = true);
        calls.sort_unstable();
        causes.sort_unstable();
        causes.dedup();
        let (slot_count, variable_count) = (steps.slot_count(), method.variables.len());
        Plan {
            points: steps.points,
            is_shared,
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

fn phis_of<'m>(method: &'m Method, block: &Block) -> SmallVec<[(Insn, Var, &'m [Var]); 4]> {
    let phis = block.instructions().map_while(|at| match &method.instructions[at].op {
        Op::Phi { to, operands } => Some((at, *to, &operands[..])),
        _ => None,
    });
    phis.filter(|&(_, to, _)| method.is_reference(to)).collect()
}
