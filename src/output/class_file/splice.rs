//! Inserts code into a method, and moves all that names an offset.

use super::bytes::{Attribute, Put, write_attributes};
use super::code::Code;
use super::frames::{self, Gained};
use super::instruction::{Instruction, Jump, padding};
use super::layout::{Insertions, Layout};
use super::pool::Pool;
use super::{debug_tables, type_annotations};
use anyhow::{Context, Result};

/// The new content of the `Code` attribute, and the length of the code in it. It is an error if that outgrows a limit of the JVM.
pub fn splice(code: &Code, insertions: &Insertions, pool: &mut Pool) -> Result<(Vec<u8>, u32)> {
    let (layout, mut out) = (Layout::new(&code.instructions, code.length, insertions)?, Vec::new());
    out.count(code.max_stack + insertions.stack, "operands")?;
    out.count(code.max_locals + insertions.locals, "locals")?;
    out.extend(u32::from(layout.length()).to_be_bytes());
    out.extend(&insertions.at_entry.0);
    for instruction in &code.instructions {
        out.extend(insertions.before.get(&instruction.offset).into_iter().flat_map(|it| &it.0));
        write_instruction(instruction, &layout, &mut out)?;
        out.extend(insertions.after.get(&instruction.offset).into_iter().flat_map(|it| &it.0));
    }

    let landing = |offset: u16| layout.exact(offset.into());
    let handler = |&[start, end, own, class]: &[u16; 4]| {
        Ok([landing(start)?.boundary, landing(end)?.boundary, landing(own)?.target, class])
    };
    out.table(&code.handlers.iter().map(handler).collect::<Result<Vec<_>>>()?, "handlers")?;

    let class = pool.add_class(b"java/lang/Object")?;
    let gained = Gained { first_slot: code.max_locals, count: insertions.lasting_locals, class };
    let mut attributes = Vec::new();
    for Attribute { name, content } in &code.attributes {
        let content = match pool.text(*name)? {
            b"StackMapTable" => frames::write(&code.frames, &gained, &layout)?,
            b"LineNumberTable" => debug_tables::lines(content, &layout)?,
            b"LocalVariableTable" | b"LocalVariableTypeTable" => debug_tables::variables(content, &layout)?,
            b"RuntimeVisibleTypeAnnotations" | b"RuntimeInvisibleTypeAnnotations" => {
                type_annotations::moved(content, &layout)?
            }
            // A JVM reads no other, and its offsets would be wrong.
            _ => continue,
        };
        attributes.push(Attribute { name: *name, content: content.into() });
    }
    write_attributes(&attributes, &mut out);
    Ok((out, layout.length().into()))
}

fn write_instruction(instruction: &Instruction, layout: &Layout, out: &mut Vec<u8>) -> Result<()> {
    let own = layout.exact(instruction.offset)?.own;
    out.push(instruction.opcode);
    out.resize(out.len() + padding(instruction.opcode, own.into()), 0);
    let start = out.len();
    out.extend(instruction.operands);
    for Jump { position, is_far, target } in instruction.jumps() {
        let (distance, place) =
            (i32::from(layout.exact(target)?.target) - i32::from(own), &mut out[start + position..]);
        if is_far {
            place[..4].copy_from_slice(&distance.to_be_bytes());
        } else {
            let near = i16::try_from(distance).ok().context("a branch would span more than 32767 bytes")?;
            place[..2].copy_from_slice(&near.to_be_bytes());
        }
    }
    Ok(())
}
