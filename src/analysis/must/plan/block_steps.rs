//! Plans the instructions of one block, and the ways that exceptions take out of it.

use super::builder::{Arrival, Builder};
use super::effect::{Effect, Knowledge};
use super::fresh::Fresh;
use super::operands::Source;
use super::{Kill, PointId};
use crate::lowered::{Cell, Operation};
use crate::program::{BlockId, Insn, Var};

/// The instructions of a block from one that can throw, as far as one state can stand for all.
struct Run {
    arrival: Arrival,
    kills: Vec<Kill>,
    /// The first point whose killing is not in `kills` yet.
    uncounted: PointId,
}

impl Builder<'_> {
    pub fn block(&mut self, block: BlockId) {
        let blocks = self.blocks;
        let range = &blocks.list[block];
        let is_covered = blocks.successors.of(block).iter().any(|edge| edge.is_exceptional);
        let mut run: Option<Run> = None;
        let mut has_raised = false;
        let first = self.assign_phis(block);
        for at in range.instructions().filter(|&at| at >= first) {
            self.before[at] = self.effect.steps.current;
            let operations = self.effect.body.at(at);
            if is_covered && let Some(kill) = self.effect.before_throwing(&operations) {
                let run = run.get_or_insert_with(|| self.start_run(at));
                let steps = &self.effect.steps;
                run.kills.extend([steps.killed_since(run.uncounted), kill]);
                run.uncounted = steps.points.next_idx();
                has_raised = true;
            }
            let first_step = self.effect.steps.points.next_idx();
            operations.iter().for_each(|operation| self.effect.plan(at, operation));
            self.after[at] = self.effect.steps.current;
            // After these, the state may hold again what it has just killed.
            let is_reassigned = |to: Var| self.effect.steps.killed_since(first_step).has_variable(to.into());
            let restores = |operation: &Operation<_>| match *operation {
                Operation::Store { cell: Cell::Field(_) | Cell::Element(_), .. } => true,
                _ => operation.defined().is_some_and(|to| self.is_phi_operand[to] || is_reassigned(to)),
            };
            if run.is_some() && operations.iter().any(restores) {
                self.raise(block, run.take());
            }
        }
        // The range of a handler may hold nothing that can throw.
        if is_covered && !has_raised {
            run = Some(self.start_run(range.last()));
            run.iter_mut().for_each(|run| run.arrival.source = Source::After(range.last()));
        }
        self.raise(block, run);
        let end = self.effect.steps.current;
        for edge in blocks.successors.of(block).iter().filter(|edge| !edge.is_exceptional) {
            self.effect.steps.current = end;
            self.effect.follow_edge(range.last(), blocks.list[edge.block].first());
            self.leave_for(edge.block, Source::After(range.last()));
        }
    }

    fn start_run(&self, at: Insn) -> Run {
        let Effect { steps, known, .. } = &self.effect;
        // An object may escape later in the run, so none is fresh in the handler. What has begun stays so.
        let known = Knowledge { fresh: Fresh::default(), initialized: known.initialized.clone() };
        let arrival = Arrival { from: steps.current, source: Source::Before(at), kill: Kill::default(), known };
        Run { arrival, kills: Vec::new(), uncounted: steps.points.next_idx() }
    }

    /// Sends the state at the run's start, less all that the run kills, to the block's handlers.
    fn raise(&mut self, block: BlockId, run: Option<Run>) {
        let Some(Run { arrival, kills, .. }) = run else { return };
        let kill = Kill::union(&kills);
        for edge in self.blocks.successors.of(block).iter().filter(|edge| edge.is_exceptional) {
            self.arrivals[edge.block].push(Arrival { kill: kill.clone(), known: arrival.known.clone(), ..arrival });
        }
    }
}
