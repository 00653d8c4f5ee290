//! Instructions, as far as moving them needs: their lengths and their jumps (JVMS 6.5).

use crate::input::jvm::Reader;
use anyhow::{Context, Result, bail, ensure};

pub mod opcode {
    pub const ACONST_NULL: u8 = 0x01;
    pub const ICONST_0: u8 = 0x03;
    pub const SIPUSH: u8 = 0x11;
    pub const LDC_W: u8 = 0x13;
    pub const ILOAD: u8 = 0x15;
    pub const ISTORE: u8 = 0x36;
    pub const ASTORE: u8 = 0x3a;
    pub const ASTORE_0: u8 = 0x4b;
    pub const ASTORE_3: u8 = 0x4e;
    pub const POP: u8 = 0x57;
    pub const DUP: u8 = 0x59;
    pub const DUP2: u8 = 0x5c;
    pub const IINC: u8 = 0x84;
    pub const IFEQ: u8 = 0x99;
    pub const JSR: u8 = 0xa8;
    pub const TABLESWITCH: u8 = 0xaa;
    pub const LOOKUPSWITCH: u8 = 0xab;
    pub const GETSTATIC: u8 = 0xb2;
    pub const PUTSTATIC: u8 = 0xb3;
    pub const GETFIELD: u8 = 0xb4;
    pub const INVOKESTATIC: u8 = 0xb8;
    pub const INVOKEINTERFACE: u8 = 0xb9;
    pub const CHECKCAST: u8 = 0xc0;
    pub const WIDE: u8 = 0xc4;
    pub const IFNULL: u8 = 0xc6;
    pub const IFNONNULL: u8 = 0xc7;
    pub const GOTO_W: u8 = 0xc8;
    pub const JSR_W: u8 = 0xc9;
}

use opcode::*;

pub struct Instruction<'b> {
    pub offset: u32,
    pub opcode: u8,
    /// Without the padding of a switch.
    pub operands: &'b [u8],
}

/// The distance to a jump's target, as it stands among the operands.
pub struct Jump {
    pub position: usize,
    pub is_far: bool,
    pub target: u32,
}

pub fn decode(code: &[u8]) -> Result<Vec<Instruction<'_>>> {
    let (mut reader, mut instructions) = (Reader(code), Vec::new());
    while !reader.0.is_empty() {
        let (offset, opcode) = ((code.len() - reader.0.len()) as u32, reader.u8()?);
        reader.bytes(padding(opcode, offset))?;
        let length = length_of_operands(opcode, reader).with_context(|| format!("at offset {offset}"))?;
        instructions.push(Instruction { offset, opcode, operands: reader.bytes(length)? });
    }
    Ok(instructions)
}

/// A switch's operands start at a multiple of four.
pub fn padding(opcode: u8, offset: u32) -> usize {
    if matches!(opcode, TABLESWITCH | LOOKUPSWITCH) { 3 - offset as usize % 4 } else { 0 }
}

fn length_of_operands(opcode: u8, mut operands: Reader) -> Result<usize> {
    Ok(match opcode {
        TABLESWITCH | LOOKUPSWITCH => {
            let (_default, first) = (operands.i32()?, i64::from(operands.i32()?));
            let words = if opcode == TABLESWITCH { i64::from(operands.i32()?) - first + 4 } else { 2 * first + 2 };
            ensure!((2..1 << 16).contains(&words), "a switch has an impossible number of cases");
            4 * words as usize
        }
        WIDE if operands.u8()? == IINC => 5,
        0xb9 | 0xba | GOTO_W | JSR_W => 4,
        WIDE | 0xc5 => 3,
        0x11 | 0x13 | 0x14 | IINC | IFEQ..=JSR | 0xb2..=0xb8 | 0xbb | 0xbd | 0xc0 | 0xc1 | IFNULL | IFNONNULL => 2,
        0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => 1,
        0xca.. => bail!("there is no opcode {opcode:#04x}"),
        _ => 0,
    })
}

impl Instruction<'_> {
    pub fn jumps(&self) -> impl Iterator<Item = Jump> {
        let end = self.operands.len();
        let (is_far, cases) = match self.opcode {
            IFEQ..=JSR | IFNULL | IFNONNULL => (Some(false), (0..0).step_by(1)),
            GOTO_W | JSR_W => (Some(true), (0..0).step_by(1)),
            TABLESWITCH => (Some(true), (12..end).step_by(4)),
            LOOKUPSWITCH => (Some(true), (12..end).step_by(8)),
            _ => (None, (0..0).step_by(1)),
        };
        let jump = |(position, is_far): (usize, bool)| {
            let distance = match self.operands[position..] {
                [a, b, c, d, ..] if is_far => i32::from_be_bytes([a, b, c, d]),
                ref near => i16::from_be_bytes([near[0], near[1]]).into(),
            };
            Jump { position, is_far, target: self.offset.wrapping_add_signed(distance) }
        };
        is_far.map(|is_far| (0, is_far)).into_iter().chain(cases.map(|position| (position, true))).map(jump)
    }

    pub fn stores_reference(&self) -> bool {
        matches!((self.opcode, self.operands), (ASTORE | ASTORE_0..=ASTORE_3, _) | (WIDE, [ASTORE, ..]))
    }

    /// The entry of the pool that a call or an access to a field names.
    pub fn member(&self) -> Result<u16> {
        ensure!((GETSTATIC..=INVOKEINTERFACE).contains(&self.opcode), "at offset {}: it names no member", self.offset);
        Reader(self.operands).u16()
    }
}
