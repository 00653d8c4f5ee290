//! Writes a straight run of instructions.

use super::bytes::{Put, narrow};
use super::instruction::opcode::{ILOAD, ISTORE, LDC_W, SIPUSH, WIDE};
use super::pool::Pool;
use anyhow::{Context, Result};

/// What a local holds, in the order of the opcodes that load and store it.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    Long,
    Float,
    Double,
    Reference,
}

impl Kind {
    pub fn slots(self) -> usize {
        if matches!(self, Kind::Long | Kind::Double) { 2 } else { 1 }
    }
}

/// Those of a method's descriptor, each with its own descriptor.
pub fn parameters(descriptor: &[u8]) -> Result<Vec<(Kind, &[u8])>> {
    let split = || {
        let (mut rest, mut found) = (descriptor.strip_prefix(b"(")?, Vec::new());
        while *rest.first()? != b')' {
            let element = rest.iter().position(|&it| it != b'[')?;
            let last = if rest[element] == b'L' { memchr::memchr(b';', rest)? } else { element };
            let kind = match rest[0] {
                b'L' | b'[' => Kind::Reference,
                b'J' => Kind::Long,
                b'F' => Kind::Float,
                b'D' => Kind::Double,
                _ => Kind::Int,
            };
            found.push((kind, rest.split_off(..=last)?));
        }
        Some(found)
    };
    split().with_context(|| format!("`{}` is no descriptor of a method", descriptor.escape_ascii()))
}

#[derive(Default)]
pub struct Assembly(pub Vec<u8>);

impl Assembly {
    pub fn plain(&mut self, opcode: u8) {
        self.0.push(opcode);
    }

    pub fn with(&mut self, opcode: u8, operand: u16) {
        self.0.push(opcode);
        self.0.u16(operand);
    }

    pub fn number(&mut self, number: u32, pool: &mut Pool) -> Result<()> {
        match i16::try_from(number) {
            Ok(small) => self.with(SIPUSH, small as u16),
            Err(_) => self.with(LDC_W, pool.add_integer(number)?),
        }
        Ok(())
    }

    pub fn load(&mut self, kind: Kind, slot: usize) -> Result<()> {
        self.access(ILOAD + kind as u8, slot)
    }

    pub fn store(&mut self, kind: Kind, slot: usize) -> Result<()> {
        self.access(ISTORE + kind as u8, slot)
    }

    fn access(&mut self, opcode: u8, slot: usize) -> Result<()> {
        match u8::try_from(slot) {
            Ok(small) => self.0.extend([opcode, small]),
            Err(_) => {
                self.plain(WIDE);
                self.with(opcode, narrow(slot, "locals")?);
            }
        }
        Ok(())
    }
}
