//! A method's basic blocks, as its bytecode has them.

use super::bytecode::Action;
use super::code::Code;
use crate::support::Adjacency;
use anyhow::{Result, ensure};
use foldhash::HashSet;
use std::ops::Range;

/// Blocks and instructions are known by their positions.
pub struct Flow {
    /// The first instruction of each block, and then the end.
    starts: Vec<usize>,
    pub successors: Adjacency<usize>,
    /// The handlers that cover each block.
    pub handlers: Adjacency<usize>,
    /// The exception table in blocks.
    pub table: Vec<(Range<usize>, usize)>,
}

impl Flow {
    pub fn of(code: &Code) -> Result<Flow> {
        let mut starts = vec![0, code.instructions.len()];
        for (at, instruction) in code.instructions.iter().enumerate() {
            if let Some((targets, _)) = exits(&instruction.action) {
                starts.push(at + 1);
                targets.iter().try_for_each(|&target| code.position(target).map(|it| starts.push(it)))?;
            }
        }
        for offset in code.handlers.iter().flat_map(|(covers, own)| [covers.start, covers.end, *own]) {
            starts.push(code.position(offset)?);
        }
        starts.sort_unstable();
        starts.dedup();
        let count = starts.len() - 1;
        let block_at = |offset: u32| code.position(offset).map(|at| starts.partition_point(|&start| start < at));

        let mut edges = Vec::new();
        for block in 0..count {
            let (targets, goes_on) = exits(&code.instructions[starts[block + 1] - 1].action).unwrap_or((&[], true));
            edges.extend(goes_on.then_some((block, block + 1)));
            targets.iter().try_for_each(|&target| block_at(target).map(|it| edges.push((block, it))))?;
        }
        let (mut table, mut covered) = (Vec::new(), Vec::new());
        for (covers, own) in &code.handlers {
            let (covers, own) = (block_at(covers.start)?..block_at(covers.end)?, block_at(*own)?);
            ensure!(own < count, "a handler starts past the end of the code");
            code.spend(covers.len())?;
            covered.extend(covers.clone().map(|block| (block, own)));
            table.push((covers, own));
        }
        // Dead code may run off the end, so the block past it is kept until something reaches it.
        let successors = Adjacency::new(count + 1, edges.clone());
        let mut flow = Flow { starts, successors, handlers: Adjacency::new(count + 1, covered), table };
        let returns = flow.subroutine_returns(code)?;
        if !returns.is_empty() {
            flow.successors = Adjacency::new(count + 1, [edges, returns].concat());
        }
        Ok(flow)
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn instructions(&self, block: usize) -> Range<usize> {
        self.starts[block]..self.starts[block + 1]
    }

    pub fn blocks_meeting(&self, instructions: Range<usize>) -> Range<usize> {
        let first = self.starts.partition_point(|&start| start <= instructions.start) - 1;
        let end = self.starts.partition_point(|&start| start < instructions.end);
        first..if instructions.is_empty() { first } else { end }
    }

    /// The edges from each `ret` to the instruction after each `jsr` that it may belong to. Copying
    /// a subroutine for each caller would be more precise, but an offset has to stay one instruction.
    fn subroutine_returns(&self, code: &Code) -> Result<Vec<(usize, usize)>> {
        let actions = |block: usize| code.instructions[self.instructions(block)].iter().map(|it| &it.action);
        let is_caller = |&block: &usize| matches!(actions(block).next_back(), Some(Action::Subroutine(_)));
        let mut edges = Vec::new();
        for caller in (0..self.len()).filter(is_caller) {
            let entry = self.successors.of(caller)[0];
            ensure!(entry < self.len(), "a subroutine starts past the end of the code");
            // Nearly always a subroutine first stores its address, which then lasts until that slot is assigned.
            let slot = if let Some(&Action::StoreLocal(slot)) = actions(entry).next() { Some(slot) } else { None };
            let (mut pending, mut seen) = (vec![entry], HashSet::default());
            while let Some(block) = pending.pop() {
                if block == self.len() || !seen.insert(block) {
                    continue;
                }
                code.spend(self.instructions(block).len() + self.handlers.of(block).len())?;
                pending.extend(self.handlers.of(block));
                let is_lost = |action: &Action| matches!(*action, Action::StoreLocal(it) if Some(it) == slot);
                match actions(block).next_back() {
                    _ if actions(block).skip(usize::from(block == entry)).any(is_lost) => {}
                    Some(&Action::Resume(used)) if slot.is_none_or(|slot| slot == used) => {
                        edges.push((block, caller + 1))
                    }
                    // It may be the `ret` of a subroutine that this one has called.
                    _ => pending.extend(
                        self.successors.of(block).iter().copied().chain(is_caller(&block).then_some(block + 1)),
                    ),
                }
            }
        }
        Ok(edges)
    }
}

/// For an instruction that ends a block: the offsets that it jumps to, and whether it may go on instead.
fn exits(action: &Action) -> Option<(&[u32], bool)> {
    Some(match action {
        Action::Branch(target) | Action::TestTruth { target, .. } | Action::Compare { target, .. } => {
            (std::slice::from_ref(target), true)
        }
        Action::Subroutine(target) => (std::slice::from_ref(target), false),
        Action::Jump(targets) => (targets, false),
        Action::Return { .. } | Action::Throw | Action::Resume(_) => (&[], false),
        _ => return None,
    })
}
