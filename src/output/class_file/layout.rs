//! Where each instruction lands once code is inserted around it.

use super::assembly::Assembly;
use super::bytes::narrow;
use super::instruction::{Instruction, padding};
use anyhow::{Context, Result};
use std::collections::BTreeMap;

/// Each run of code leaves the operand stack as it finds it. The keys are the old offsets.
#[derive(Default)]
pub struct Insertions {
    /// It runs once, even if a loop starts at the first instruction.
    pub at_entry: Assembly,
    /// It runs on every way to the instruction.
    pub before: BTreeMap<u32, Assembly>,
    /// It runs when the instruction has completed and goes on to the next.
    pub after: BTreeMap<u32, Assembly>,
    /// The first so many new locals hold an `Object` everywhere, from `at_entry` on.
    pub lasting_locals: usize,
    /// All new locals. The others are unusable after the next jump's target.
    pub locals: usize,
    pub stack: usize,
}

/// The new offsets that stand for an old one, in the order of the code.
#[derive(Clone, Copy)]
pub struct Landing {
    /// Where a handler's range starts or ends: before what follows the previous instruction. That code
    /// sees the locals as the next instruction does, so only the next one's handlers are sure to fit them.
    pub boundary: u16,
    /// Where a jump goes.
    pub target: u16,
    /// The instruction itself.
    pub own: u16,
}

/// By old offset. The end of the code counts as an instruction.
pub struct Layout(Vec<(u32, Landing)>);

impl Layout {
    pub fn new(instructions: &[Instruction], old_length: u32, insertions: &Insertions) -> Result<Layout> {
        let length = |code: Option<&Assembly>| code.map_or(0, |it| it.0.len());
        let offset = |offset: usize| narrow(offset, "bytes of code");
        let (mut boundary, mut target) = (insertions.at_entry.0.len(), insertions.at_entry.0.len());
        let mut landings = Vec::with_capacity(instructions.len() + 1);
        for it in instructions {
            let own = target + length(insertions.before.get(&it.offset));
            let landing = Landing { boundary: offset(boundary)?, target: offset(target)?, own: offset(own)? };
            landings.push((it.offset, landing));
            boundary = own + 1 + padding(it.opcode, own as u32) + it.operands.len();
            target = boundary + length(insertions.after.get(&it.offset));
        }
        let end = offset(target)?;
        landings.push((old_length, Landing { boundary: end, target: end, own: end }));
        Ok(Layout(landings))
    }

    pub fn exact(&self, offset: u32) -> Result<Landing> {
        let found = self.0.binary_search_by_key(&offset, |&(old, _)| old).ok();
        Ok(self.0[found.with_context(|| format!("it names the offset {offset}, where no instruction starts"))?].1)
    }

    /// For debug information, which may name any offset. What starts with the method still does.
    pub fn loose(&self, offset: u32) -> Landing {
        let landing = self.0[self.0.partition_point(|&(old, _)| old < offset).min(self.0.len() - 1)].1;
        if offset == 0 { Landing { target: 0, ..landing } } else { landing }
    }

    /// The new start and length of a variable's scope.
    pub fn scope(&self, start: u16, length: u16) -> [u16; 2] {
        let [start, end] = [start.into(), u32::from(start) + u32::from(length)].map(|it| self.loose(it).target);
        [start, end - start]
    }

    pub fn length(&self) -> u16 {
        self.loose(u32::MAX).own
    }
}
