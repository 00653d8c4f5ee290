//! The `StackMapTable` (JVMS 4.7.4). Its frames are stated as changes to the one before, so they are
//! spelled out before locals can be added.

use super::assembly::{Kind, parameters};
use super::bytes::Put;
use super::file::{ClassFile, Method};
use super::layout::Layout;
use crate::input::jvm::Reader;
use anyhow::{Context, Result, bail, ensure};
use std::rc::Rc;

const SAME_WITH_ONE: u8 = 247;
const SAME: u8 = 251;
const FULL: u8 = 255;
/// Frames times locals, which a small file can make huge.
const MAX_TYPES: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    /// One that its tag alone tells.
    Plain(u8),
    /// With the class's entry in the pool.
    Object(u16),
    /// With the offset of its `new`.
    Uninitialized(u16),
}

const TOP: Type = Type::Plain(0);
const INTEGER: Type = Type::Plain(1);
const FLOAT: Type = Type::Plain(2);
const DOUBLE: Type = Type::Plain(3);
const LONG: Type = Type::Plain(4);
const UNINITIALIZED_THIS: Type = Type::Plain(6);

pub struct Frame {
    pub offset: u32,
    locals: Rc<[Type]>,
    stack: Vec<Type>,
}

pub fn read(table: &[u8], method: &Method, class: &mut ClassFile) -> Result<Vec<Frame>> {
    let (mut reader, mut locals) = (Reader(table), locals_at_entry(method, class)?);
    let (mut frames, mut size) = (Vec::<Frame>::new(), 0);
    for _ in 0..reader.u16()? {
        let tag = reader.u8()?;
        let distance = if tag < 128 { u16::from(tag % 64) } else { reader.u16()? };
        let mut stack = Vec::new();
        match tag {
            0..64 | SAME => {}
            64..128 | SAME_WITH_ONE => stack = read_types(1, &mut reader)?,
            128..SAME_WITH_ONE => bail!("a stack map frame has the unknown type {tag}"),
            248..SAME => {
                let kept = locals.len().checked_sub((SAME - tag).into());
                locals = locals[..kept.context("a stack map frame drops more locals than there are")?].into();
            }
            252..FULL => locals = [&locals[..], &read_types((tag - SAME).into(), &mut reader)?].concat().into(),
            FULL => {
                locals = read_types(reader.u16()?, &mut reader)?.into();
                stack = read_types(reader.u16()?, &mut reader)?;
            }
        }
        size += locals.len();
        ensure!(size <= MAX_TYPES, "its stack map frames have more than the limit of {MAX_TYPES} types");
        let offset = frames.last().map_or(0, |it| it.offset + 1) + u32::from(distance);
        frames.push(Frame { offset, locals: locals.clone(), stack });
    }
    Ok(frames)
}

/// The locals that every frame gains.
pub struct Gained {
    pub first_slot: usize,
    pub count: usize,
    /// Their class's entry in the pool.
    pub class: u16,
}

pub fn write(frames: &[Frame], gained: &Gained, layout: &Layout) -> Result<Vec<u8>> {
    let size = frames.len() * (gained.first_slot + gained.count);
    ensure!(size <= MAX_TYPES, "its stack map frames would have more than the limit of {MAX_TYPES} types");
    let (mut out, mut before) = (Vec::new(), None::<(u16, &Frame)>);
    out.count(frames.len(), "frames")?;
    for frame in frames {
        let offset = layout.exact(frame.offset)?.target;
        let has_same_locals = before.is_some_and(|(_, it)| it.locals == frame.locals);
        let tag = match frame.stack.len() {
            0 if has_same_locals => SAME,
            1 if has_same_locals => SAME_WITH_ONE,
            _ => FULL,
        };
        out.push(tag);
        out.u16(offset - before.map_or(0, |(offset, _)| offset + 1));
        if tag == FULL {
            let locals = extended(&frame.locals, gained)?;
            out.count(locals.len(), "locals")?;
            write_types(&locals, layout, &mut out)?;
            out.count(frame.stack.len(), "operands")?;
        }
        write_types(&frame.stack, layout, &mut out)?;
        before = Some((offset, frame));
    }
    Ok(out)
}

fn extended(locals: &[Type], gained: &Gained) -> Result<Vec<Type>> {
    let slots = locals.len() + locals.iter().filter(|&&it| it == LONG || it == DOUBLE).count();
    let unused = gained.first_slot.checked_sub(slots).context("a stack map frame has more locals than its method")?;
    let padding = vec![TOP; if gained.count == 0 { 0 } else { unused }];
    Ok([locals, &padding, &vec![Type::Object(gained.class); gained.count]].concat())
}

fn locals_at_entry(method: &Method, class: &mut ClassFile) -> Result<Rc<[Type]>> {
    let mut locals = match class.pool.text(method.name)? {
        _ if method.is_static(&class.pool) => vec![],
        // `Object`'s constructor has no frames.
        b"<init>" => vec![UNINITIALIZED_THIS],
        _ => vec![Type::Object(class.this_class())],
    };
    let descriptor = class.pool.text(method.descriptor)?.to_vec();
    for parameter in parameters(&descriptor)? {
        locals.push(match parameter {
            (Kind::Int, _) => INTEGER,
            (Kind::Long, _) => LONG,
            (Kind::Float, _) => FLOAT,
            (Kind::Double, _) => DOUBLE,
            (Kind::Reference, [b'L', name @ .., b';'] | name) => Type::Object(class.pool.add_class(name)?),
        });
    }
    Ok(locals.into())
}

fn read_types(count: u16, reader: &mut Reader) -> Result<Vec<Type>> {
    let read = |_| match reader.u8()? {
        tag @ 0..7 => Ok(Type::Plain(tag)),
        7 => Ok(Type::Object(reader.u16()?)),
        8 => Ok(Type::Uninitialized(reader.u16()?)),
        tag => bail!("a stack map frame has a type with the unknown tag {tag}"),
    };
    (0..count).map(read).collect()
}

fn write_types(types: &[Type], layout: &Layout, out: &mut Vec<u8>) -> Result<()> {
    for &ty in types {
        let (tag, operand) = match ty {
            Type::Plain(tag) => (tag, None),
            Type::Object(class) => (7, Some(class)),
            Type::Uninitialized(offset) => (8, Some(layout.exact(offset.into())?.own)),
        };
        out.push(tag);
        operand.into_iter().for_each(|operand| out.u16(operand));
    }
    Ok(())
}
