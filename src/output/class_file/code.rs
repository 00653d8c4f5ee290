//! A method's `Code` attribute (JVMS 4.7.3).

use super::bytes::{Attribute, read_attributes};
use super::file::{ClassFile, Method};
use super::frames::{self, Frame};
use super::instruction::opcode::{JSR, JSR_W};
use super::instruction::{Instruction, decode};
use crate::input::jvm::Reader;
use anyhow::{Context, Result};
use std::collections::BTreeSet;

pub struct Code<'b> {
    pub max_stack: usize,
    pub max_locals: usize,
    pub length: u32,
    pub instructions: Vec<Instruction<'b>>,
    /// Each with the start and the end of its range, its own offset and its class.
    pub(super) handlers: Vec<[u16; 4]>,
    pub(super) frames: Vec<Frame>,
    pub(super) attributes: Vec<Attribute<'b>>,
}

impl<'b> Code<'b> {
    /// The class's pool gains the types of the method's parameters, which the frames only imply.
    pub fn read(method: &'b Method, class: &mut ClassFile) -> Result<Code<'b>> {
        let mut reader = Reader(method.code(&class.pool).context("it has no code")?);
        let (max_stack, max_locals, length) = (reader.u16()?.into(), reader.u16()?.into(), reader.i32()? as u32);
        let instructions = decode(reader.bytes(length as usize)?)?;
        let (handlers, attributes) = (reader.table()?.collect(), read_attributes(&mut reader)?);
        let is_table = |it: &&Attribute| class.pool.text(it.name).is_ok_and(|name| name == b"StackMapTable");
        let table = attributes.iter().find(is_table).filter(|_| class.has_frames());
        let frames = table.map(|it| frames::read(&it.content, method, class)).transpose()?.unwrap_or_default();
        Ok(Code { max_stack, max_locals, length, instructions, handlers, frames, attributes })
    }

    pub fn at(&self, offset: u32) -> Result<&Instruction<'b>> {
        let found = self.instructions.binary_search_by_key(&offset, |it| it.offset).ok();
        Ok(&self.instructions[found.with_context(|| format!("no instruction starts at offset {offset}"))?])
    }

    /// The offsets at which the verifier forgets what the previous instruction has left in the locals.
    pub fn joins(&self) -> BTreeSet<u32> {
        let targets = self.instructions.iter().flat_map(|it| it.jumps().map(|jump| jump.target));
        let returns = self.instructions.windows(2).filter(|it| matches!(it[0].opcode, JSR | JSR_W));
        let handlers = self.handlers.iter().map(|&[_, _, own, _]| own.into());
        let frames = self.frames.iter().map(|it| it.offset);
        targets.chain(returns.map(|it| it[1].offset)).chain(handlers).chain(frames).collect()
    }
}
