//! Finds where each word on the operand stack comes from, so that the stack needs no variables of
//! its own except where two ways meet with different values on it.

use super::bytecode::{Action, Bytecode, Index, Pushed};
use super::code::Code;
use super::flow::Flow;
use anyhow::{Context, Result, ensure};
use smallvec::SmallVec;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Word {
    /// Also the address that a subroutine returns to, and a word that no instruction may use.
    Primitive,
    Index(Index),
    /// What the instruction at this position pushed.
    Pushed(u32),
    /// The exception at the start of this block.
    Caught(u32),
    /// What the ways into a block bring at this depth.
    Joined {
        block: u32,
        depth: u32,
    },
}

impl Word {
    fn is_reference(self) -> bool {
        !matches!(self, Word::Primitive | Word::Index(_))
    }
}

pub type Operands = SmallVec<[Word; 8]>;

pub struct Stacks {
    /// At the start of each block that can run.
    pub entries: Vec<Option<Vec<Word>>>,
    /// By instruction. For a load of a local: the local is assigned again while its old value is
    /// still on the stack. For a store: it stores a reference.
    pub is_marked: Vec<bool>,
}

/// Runs one instruction on `stack`, and returns the words that it takes.
pub fn step(stack: &mut Vec<Word>, at: usize, instruction: &Bytecode) -> Result<Operands> {
    let kept = stack.len().checked_sub(instruction.pops.into());
    let kept = kept.with_context(|| format!("at offset {}: the operand stack is empty", instruction.offset))?;
    let operands = Operands::from_slice(&stack[kept..]);
    stack.truncate(kept);
    match instruction.pushes {
        Pushed::Words(words) => stack.extend((0..words).map(|_| Word::Primitive)),
        Pushed::Index(index) => stack.push(Word::Index(index)),
        Pushed::Reference(_) => stack.push(Word::Pushed(at as u32)),
        Pushed::Again(positions) => stack.extend(positions.iter().map(|&position| operands[usize::from(position)])),
    }
    if let Action::StorePrimitive(slot) = instruction.action {
        let stale = Word::Index(Index::Slot(slot));
        stack.iter_mut().filter(|word| **word == stale).for_each(|word| *word = Word::Primitive);
    }
    Ok(operands)
}

impl Stacks {
    pub fn of(code: &Code, flow: &Flow) -> Result<Stacks> {
        let mut stacks = Stacks { entries: vec![None; flow.len()], is_marked: vec![false; code.instructions.len()] };
        let mut ways_in = vec![0; flow.len() + 1];
        let targets = (0..flow.len()).flat_map(|block| flow.successors.of(block)).chain([&0]);
        targets.chain(flow.table.iter().map(|(_, own)| own)).for_each(|&target| ways_in[target] += 1);
        stacks.entries[0] = Some(Vec::new());
        let mut pending = BTreeSet::from([0]);
        while let Some(block) = pending.pop_first() {
            let stack = stacks.run(code, flow, block)?;
            let caught = flow.handlers.of(block).iter().map(|&handler| (handler, None));
            for (next, stack) in flow.successors.of(block).iter().map(|&next| (next, Some(&stack[..]))).chain(caught) {
                ensure!(next < flow.len(), "the code runs off its end");
                let exception = [Word::Caught(next as u32)];
                let stack = stack.unwrap_or(&exception);
                code.spend(1 + stack.len())?;
                let has_changed = stacks.arrive(next, stack, ways_in[next] == 1).with_context(|| {
                    let offset = code.instructions[flow.instructions(next).start].offset;
                    format!("at offset {offset}: the operand stack has different heights")
                })?;
                pending.extend(has_changed.then_some(next));
            }
        }
        Ok(stacks)
    }

    /// Returns the stack at the block's end.
    fn run(&mut self, code: &Code, flow: &Flow, block: usize) -> Result<Vec<Word>> {
        let mut stack = self.entries[block].clone().unwrap_or_default();
        code.spend(flow.instructions(block).len())?;
        for at in flow.instructions(block) {
            let operands = step(&mut stack, at, &code.instructions[at])?;
            code.spend(stack.len() / 8)?;
            let Action::StoreLocal(slot) = code.instructions[at].action else { continue };
            self.is_marked[at] = operands[0].is_reference();
            for word in &stack {
                if let &Word::Pushed(load) = word
                    && matches!(code.instructions[load as usize].action, Action::LoadLocal(it) if it == slot)
                {
                    self.is_marked[load as usize] = true;
                }
            }
        }
        Ok(stack)
    }

    /// Returns whether the block's entry has changed, or `None` if the heights differ.
    fn arrive(&mut self, block: usize, stack: &[Word], is_only_way: bool) -> Option<bool> {
        let entry = match &mut self.entries[block] {
            Some(entry) if entry == stack => return Some(false),
            Some(entry) if !is_only_way => entry,
            entry => return Some(entry.replace(stack.to_vec()).is_none_or(|old| old != stack)),
        };
        let mut has_changed = false;
        for (depth, (known, &word)) in
            entry.iter_mut().zip(stack).enumerate().filter(|(_, (known, word))| *known != *word)
        {
            let is_unusable = !known.is_reference() || !word.is_reference();
            let met =
                if is_unusable { Word::Primitive } else { Word::Joined { block: block as u32, depth: depth as u32 } };
            has_changed |= std::mem::replace(known, met) != met;
        }
        (entry.len() == stack.len()).then_some(has_changed)
    }
}
