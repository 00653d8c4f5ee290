//! Decodes a method's bytes into the few kinds of instruction that matter to references (JVMS 6.5).

use super::header::Reader;
use super::pool::{Constant, Invocation, Invoke, Pool, Sort};
use super::symbols::FieldSymbol;
use crate::program::{FieldId, TypeId};
use anyhow::{Context, Result, bail, ensure};
use std::rc::Rc;

pub struct Bytecode {
    pub offset: u32,
    /// The words that it takes off the stack.
    pub pops: u16,
    pub pushes: Pushed,
    pub action: Action,
}

#[derive(Clone, Copy)]
pub enum Pushed {
    /// This many words of a primitive.
    Words(u8),
    /// Of this type, if the instruction alone tells.
    Reference(Option<TypeId>),
    /// Some of the words that it took, by their position from the deepest.
    Again(&'static [u8]),
    /// A number that may serve as an index.
    Index(Index),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Index {
    Constant(u16),
    /// What the `int` in this slot is now.
    Slot(u16),
}

/// A target is an offset.
pub enum Action {
    Nothing,
    /// It does nothing to references, but may throw.
    Check,
    LoadLocal(u16),
    /// A reference, or the address that a subroutine returns to.
    StoreLocal(u16),
    StorePrimitive(u16),
    Constant(FieldId),
    Opaque,
    New {
        class: TypeId,
        dimensions: u8,
    },
    Cast(TypeId),
    InstanceOf(TypeId),
    LoadField {
        field: FieldId,
        is_static: bool,
    },
    StoreField {
        field: FieldId,
        is_static: bool,
        is_reference: bool,
    },
    LoadElement,
    StoreElement,
    StoreNumber,
    Call(Rc<Invocation>),
    EnterMonitor,
    ExitMonitor,
    Return {
        is_reference: bool,
    },
    Throw,
    Branch(u32),
    /// A branch on whether a number is zero, as a `boolean` that is false is.
    TestTruth {
        target: u32,
        jumps_if_true: bool,
    },
    /// A branch on two references, or on one and null.
    Compare {
        target: u32,
        jumps_if_equal: bool,
    },
    /// A `goto` or a switch.
    Jump(Box<[u32]>),
    Subroutine(u32),
    /// The `ret` of a subroutine, with the slot of its address.
    Resume(u16),
}

impl From<Sort> for Pushed {
    fn from(sort: Sort) -> Pushed {
        match sort {
            Sort::Words(words) => Pushed::Words(words),
            Sort::Reference(ty) => Pushed::Reference(Some(ty)),
        }
    }
}

pub fn decode(code: &[u8], pool: &mut Pool) -> Result<Vec<Bytecode>> {
    let mut decoder = Decoder { reader: Reader(code), offset: 0, pool };
    let mut decoded = Vec::with_capacity(code.len() / 2);
    while !decoder.reader.0.is_empty() {
        let offset = (code.len() - decoder.reader.0.len()) as u32;
        decoder.offset = offset;
        let (pops, pushes, action) = decoder.next().with_context(|| format!("at offset {offset}"))?;
        decoded.push(Bytecode { offset, pops: pops as u16, pushes, action });
    }
    Ok(decoded)
}

type Decoded = (usize, Pushed, Action);

const NOTHING: Pushed = Pushed::Words(0);
/// Opcodes come in runs for `int`, `long`, `float` and `double`, and then for references.
const WIDTHS: [u8; 4] = [1, 2, 1, 2];
const REFERENCE: u8 = 4;

fn arithmetic(pops: u8, pushes: u8) -> Decoded {
    (pops.into(), Pushed::Words(pushes), Action::Nothing)
}

fn check(pops: u8, pushes: u8) -> Decoded {
    (pops.into(), Pushed::Words(pushes), Action::Check)
}

fn shuffle(pops: usize, pushes: &'static [u8]) -> Decoded {
    (pops, Pushed::Again(pushes), Action::Nothing)
}

/// The types that follow the first five, in arrays, all take one word.
fn width(kind: u8) -> u8 {
    WIDTHS.get(usize::from(kind)).copied().unwrap_or(1)
}

fn load(kind: u8, slot: u16) -> Decoded {
    match kind {
        REFERENCE => (0, Pushed::Reference(None), Action::LoadLocal(slot)),
        0 => (0, Pushed::Index(Index::Slot(slot)), Action::Nothing),
        _ => arithmetic(0, width(kind)),
    }
}

fn integer(value: i16) -> Decoded {
    (0, u16::try_from(value).map_or(Pushed::Words(1), |value| Pushed::Index(Index::Constant(value))), Action::Nothing)
}

fn store(kind: u8, slot: u16) -> Decoded {
    let action = if kind == REFERENCE { Action::StoreLocal(slot) } else { Action::StorePrimitive(slot) };
    (width(kind).into(), NOTHING, action)
}

fn call(invocation: Rc<Invocation>) -> Decoded {
    let arguments: usize = invocation.parameters.iter().map(|width| usize::from(width.unwrap_or(1))).sum();
    (arguments + usize::from(invocation.has_receiver), invocation.result.into(), Action::Call(invocation))
}

struct Decoder<'a, 'c, 'b> {
    reader: Reader<'a>,
    offset: u32,
    pool: &'a mut Pool<'c, 'b>,
}

impl Decoder<'_, '_, '_> {
    fn next(&mut self) -> Result<Decoded> {
        let opcode = self.reader.u8()?;
        Ok(match opcode {
            // Constants.
            0x00 => arithmetic(0, 0),
            0x01 => (0, Pushed::Reference(None), Action::Constant(self.pool.symbols.field_id(FieldSymbol::Null))),
            0x02..=0x08 => integer(i16::from(opcode) - 0x03),
            0x0b..=0x0d => arithmetic(0, 1),
            0x09 | 0x0a | 0x0e | 0x0f => arithmetic(0, 2),
            0x10 => integer((self.reader.u8()? as i8).into()),
            0x11 => integer(self.reader.u16()? as i16),
            0x12 => self.reader.u8().and_then(|index| self.constant(index.into()))?,
            0x13 | 0x14 => self.reader.u16().and_then(|index| self.constant(index))?,
            // Locals and array elements.
            0x15..=0x19 => load(opcode - 0x15, self.reader.u8()?.into()),
            0x1a..=0x2d => load((opcode - 0x1a) / 4, u16::from(opcode - 0x1a) % 4),
            0x32 => (2, Pushed::Reference(None), Action::LoadElement),
            0x2e..=0x35 => (2, Pushed::Words(width(opcode - 0x2e)), Action::LoadElement),
            0x36..=0x3a => store(opcode - 0x36, self.reader.u8()?.into()),
            0x3b..=0x4e => store((opcode - 0x3b) / 4, u16::from(opcode - 0x3b) % 4),
            0x53 => (3, NOTHING, Action::StoreElement),
            0x4f..=0x56 => ((2 + width(opcode - 0x4f)).into(), NOTHING, Action::StoreNumber),
            // pop, dup and swap. Counting in words makes one case of all the forms of each.
            0x57 => shuffle(1, &[]),
            0x58 => shuffle(2, &[]),
            0x59 => shuffle(1, &[0, 0]),
            0x5a => shuffle(2, &[1, 0, 1]),
            0x5b => shuffle(3, &[2, 0, 1, 2]),
            0x5c => shuffle(2, &[0, 1, 0, 1]),
            0x5d => shuffle(3, &[1, 2, 0, 1, 2]),
            0x5e => shuffle(4, &[2, 3, 0, 1, 2, 3]),
            0x5f => shuffle(2, &[1, 0]),
            // Arithmetic. Dividing integers may throw.
            0x6c | 0x6d | 0x70 | 0x71 => check(2 * width(opcode % 4), width(opcode % 4)),
            0x60..=0x73 => arithmetic(2 * width(opcode % 4), width(opcode % 4)),
            0x74..=0x77 => arithmetic(width(opcode % 4), width(opcode % 4)),
            0x78..=0x7d => arithmetic(width(opcode % 2) + 1, width(opcode % 2)),
            0x7e..=0x83 => arithmetic(2 * width(opcode % 2), width(opcode % 2)),
            0x84 => (0, NOTHING, Action::StorePrimitive(self.reader.bytes(2)?[0].into())),
            0x85..=0x90 => {
                // From each of the four types to the other three.
                let (from, other) = ((opcode - 0x85) / 3, (opcode - 0x85) % 3);
                arithmetic(width(from), width(other + u8::from(other >= from)))
            }
            0x91..=0x93 => arithmetic(1, 1),
            0x94 | 0x97 | 0x98 => arithmetic(4, 1),
            0x95 | 0x96 => arithmetic(2, 1),
            // Control.
            0x99 | 0x9a => {
                (1, NOTHING, Action::TestTruth { target: self.near_target()?, jumps_if_true: opcode == 0x9a })
            }
            0x9b..=0x9e => (1, NOTHING, Action::Branch(self.near_target()?)),
            0x9f..=0xa4 => (2, NOTHING, Action::Branch(self.near_target()?)),
            0xa5 | 0xa6 => {
                (2, NOTHING, Action::Compare { target: self.near_target()?, jumps_if_equal: opcode == 0xa5 })
            }
            0xc6 | 0xc7 => {
                (1, NOTHING, Action::Compare { target: self.near_target()?, jumps_if_equal: opcode == 0xc6 })
            }
            0xa7 => (0, NOTHING, Action::Jump([self.near_target()?].into())),
            0xc8 => (0, NOTHING, Action::Jump([self.far_target()?].into())),
            0xa8 => (0, Pushed::Words(1), Action::Subroutine(self.near_target()?)),
            0xc9 => (0, Pushed::Words(1), Action::Subroutine(self.far_target()?)),
            0xa9 => (0, NOTHING, Action::Resume(self.reader.u8()?.into())),
            0xaa | 0xab => (1, NOTHING, Action::Jump(self.switch(opcode == 0xaa)?)),
            0xac..=0xb0 => (width(opcode - 0xac).into(), NOTHING, Action::Return { is_reference: opcode == 0xb0 }),
            0xb1 => (0, NOTHING, Action::Return { is_reference: false }),
            0xbf => (1, NOTHING, Action::Throw),
            // Objects.
            0xb2..=0xb5 => self.field(opcode < 0xb4, opcode % 2 == 1)?,
            0xb6 => self.invoke(Invoke::Virtual, 0)?,
            0xb7 => self.invoke(Invoke::Special, 0)?,
            0xb8 => self.invoke(Invoke::Static, 0)?,
            0xb9 => self.invoke(Invoke::Virtual, 2)?,
            0xba => self.invoke(Invoke::Dynamic, 2)?,
            0xbb..=0xbd | 0xc5 => self.allocation(opcode)?,
            0xbe => check(1, 1),
            0xc0 => {
                let class = self.pool.class(self.reader.u16()?)?;
                (1, Pushed::Reference(Some(class)), Action::Cast(class))
            }
            0xc1 => (1, Pushed::Words(1), Action::InstanceOf(self.pool.class(self.reader.u16()?)?)),
            0xc2 => (1, NOTHING, Action::EnterMonitor),
            0xc3 => (1, NOTHING, Action::ExitMonitor),
            0xc4 => self.wide()?,
            _ => bail!("there is no opcode {opcode:#04x}"),
        })
    }

    fn wide(&mut self) -> Result<Decoded> {
        let (opcode, slot) = (self.reader.u8()?, self.reader.u16()?);
        Ok(match opcode {
            0x15..=0x19 => load(opcode - 0x15, slot),
            0x36..=0x3a => store(opcode - 0x36, slot),
            0x84 => self.reader.u16().map(|_| (0, NOTHING, Action::StorePrimitive(slot)))?,
            0xa9 => (0, NOTHING, Action::Resume(slot)),
            _ => bail!("the opcode {opcode:#04x} has no wide form"),
        })
    }

    fn constant(&mut self, index: u16) -> Result<Decoded> {
        Ok(match self.pool.constant(index)? {
            Constant::Primitive(words) => arithmetic(0, words),
            Constant::Literal(value, ty) => (0, Pushed::Reference(Some(ty)), Action::Constant(value)),
            Constant::Opaque(ty) => (0, Pushed::Reference(Some(ty)), Action::Opaque),
            Constant::Computed(invocation) => call(invocation),
        })
    }

    fn field(&mut self, is_static: bool, is_store: bool) -> Result<Decoded> {
        let ((field, sort), base) = (self.pool.field(is_static, self.reader.u16()?)?, usize::from(!is_static));
        let is_reference = matches!(sort, Sort::Reference(_));
        Ok(match is_store {
            true => (base + sort.words(), NOTHING, Action::StoreField { field, is_static, is_reference }),
            false => (base, sort.into(), Action::LoadField { field, is_static }),
        })
    }

    fn invoke(&mut self, kind: Invoke, padding: usize) -> Result<Decoded> {
        let invocation = self.pool.invocation(kind, self.reader.u16()?)?;
        self.reader.bytes(padding)?;
        Ok(call(invocation))
    }

    fn allocation(&mut self, opcode: u8) -> Result<Decoded> {
        const ELEMENTS: [&str; 8] = ["boolean", "char", "float", "double", "byte", "short", "int", "long"];
        let (name, dimensions) = match opcode {
            0xbb => (self.pool.class_name(self.reader.u16()?)?, 0),
            0xbc => {
                let element = ELEMENTS.get(usize::from(self.reader.u8()?).wrapping_sub(4));
                (format!("{}[]", element.context("there is no such type of array")?), 1)
            }
            0xbd => (self.pool.class_name(self.reader.u16()?)? + "[]", 1),
            _ => (self.pool.class_name(self.reader.u16()?)?, self.reader.u8()?),
        };
        let class = self.pool.symbols.type_id(&name);
        Ok((dimensions.into(), Pushed::Reference(Some(class)), Action::New { class, dimensions }))
    }

    fn near_target(&mut self) -> Result<u32> {
        Ok(self.offset.wrapping_add_signed((self.reader.u16()? as i16).into()))
    }

    fn far_target(&mut self) -> Result<u32> {
        Ok(self.offset.wrapping_add_signed(self.reader.i32()?))
    }

    fn switch(&mut self, is_table: bool) -> Result<Box<[u32]>> {
        self.reader.bytes(3 - self.offset as usize % 4)?;
        let mut targets = vec![self.far_target()?];
        let first = i64::from(self.reader.i32()?);
        let count = if is_table { i64::from(self.reader.i32()?) - first + 1 } else { first };
        ensure!(count >= 0, "a switch has {count} cases");
        for _ in 0..count {
            self.reader.bytes(if is_table { 0 } else { 4 })?;
            targets.push(self.far_target()?);
        }
        Ok(targets.into())
    }
}
