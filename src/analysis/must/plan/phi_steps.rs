//! Plans phis. Each edge puts the operands into hidden slots, so that all phis of a block read
//! before any of them writes.

use super::builder::Builder;
use super::operands::Source;
use super::{Kill, Slot};
use crate::program::*;
use crate::support::reachable;
use foldhash::HashSet;
use smallvec::SmallVec;

struct Phi<'m> {
    at: Insn,
    to: Var,
    operands: &'m [Var],
}

impl Builder<'_> {
    /// On one edge, puts each phi's operand into the phi's slot.
    pub fn read_phi_operands(&mut self, mut block: BlockId, source: Source) {
        if self.operands.is_none() || self.effect.is_baseline() || self.is_read_by_handler(block) {
            return;
        }
        // The phis right after a handler's first instruction belong to the edges into the handler.
        let is_handlers = block + 1 < self.blocks.list.len_idx() && self.is_read_by_handler(block + 1);
        block += usize::from(is_handlers);
        let method = self.effect.method;
        let phis = phis_of(method, &self.blocks.list[block]);
        let stale = self.assigned_by_phis_before(block);
        for &Phi { at, to, operands } in &phis {
            let candidates =
                self.operands.as_mut().expect("there are phis").candidates(at, operands, source).unwrap_or_default();
            let steps = &mut self.effect.steps;
            // A lone phi cannot disturb another's operands, and needs no temporary.
            let is_alone = phis.len() == 1
                && !is_handlers
                && (at == self.blocks.list[block].first() || self.effect.input.program.known.phi_versions);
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
            && phis_of(self.effect.method, &self.blocks.list[block]).iter().all(|phi| !phi.operands.contains(&caught))
    }

    /// Unless operands are versions, a branch or a join can part phis that still read together. Their
    /// variables' old values are gone by then.
    fn assigned_by_phis_before(&self, block: BlockId) -> HashSet<Var> {
        let (method, blocks) = (self.effect.method, self.blocks);
        let ends_in_phi = |block: &BlockId| {
            !self.effect.input.program.known.phi_versions && method.instructions[blocks.list[*block].last()].op.is_phi()
        };
        let before = |block: BlockId| blocks.predecessors.of(block).iter().map(|edge| edge.block).filter(ends_in_phi);
        reachable(before(block), before)
            .into_iter()
            .flat_map(|it| phis_of(method, &blocks.list[it]))
            .map(|phi| phi.to)
            .collect()
    }

    /// Assigns the block's phis, and returns the first instruction after them.
    pub fn assign_phis(&mut self, block: BlockId) -> Insn {
        let (method, range) = (self.effect.method, &self.blocks.list[block]);
        let end = range.instructions().find(|&at| !method.instructions[at].op.is_phi()).unwrap_or(range.last() + 1);
        if end == range.first() {
            return end;
        }
        let defined =
            range.instructions().take_while(|&at| at < end).filter_map(|at| method.instructions[at].op.defined());
        defined.for_each(|defined| self.effect.kill_index(defined));
        let phis = phis_of(method, range);
        let mut slots = SmallVec::<[Slot; 4]>::new();
        let stale = if self.effect.is_baseline() { self.assigned_by_phis_before(block) } else { Default::default() };
        for &Phi { at, operands, .. } in &phis {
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
        let waiting = || phis.iter().zip(&slots).filter(|&(phi, &slot)| slot != Slot::from(phi.to));
        self.effect.steps.kill(Kill::variables(waiting().map(|(phi, _)| phi.to.into())));
        let mut remaining = phis.iter().zip(&slots).peekable();
        for at in (range.first().index()..end.index()).map(Insn::new) {
            if let Some((&Phi { to, .. }, &slot)) = remaining.next_if(|(phi, _)| phi.at == at) {
                self.effect.steps.copy(to.into(), slot);
                self.effect.known.fresh.assign(to);
            }
            self.after[at] = self.effect.steps.current;
        }
        self.effect.steps.kill(Kill::variables(waiting().map(|(_, &slot)| slot)));
        end
    }
}

/// The phis of reference type that start a block.
fn phis_of<'m>(method: &'m Method, block: &Block) -> SmallVec<[Phi<'m>; 4]> {
    let phis = block.instructions().map_while(|at| match &method.instructions[at].op {
        Op::Phi { to, operands } => Some(Phi { at, to: *to, operands }),
        _ => None,
    });
    phis.filter(|phi| method.is_reference(phi.to)).collect()
}
