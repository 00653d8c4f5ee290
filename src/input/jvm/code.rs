//! A method's `Code` attribute: its instructions, its exception table and its debug information.

use super::bytecode::{self, Bytecode};
use super::header::Reader;
use super::pool::Pool;
use super::smap::SourceMap;
use crate::program::TypeId;
use anyhow::{Context, Result, ensure};
use foldhash::{HashMap, HashSet};
use itertools::Itertools;
use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;

/// Handlers, stack entries and locals each multiply with a method's blocks.
pub const MAX_STEPS: usize = 5_000_000;

pub struct Code<'b> {
    pub instructions: Vec<Bytecode>,
    pub length: u32,
    /// The offsets that each covers, and its own.
    pub handlers: Vec<(Range<u32>, u32)>,
    /// The offsets of those that name no class.
    pub finally_handlers: HashSet<u32>,
    /// By offset, the class of those that name one and the same in all their rows.
    pub caught_classes: HashMap<u32, TypeId>,
    /// The offset at which each line starts, sorted.
    lines: Vec<[u16; 2]>,
    /// Only those of reference type.
    pub locals: Vec<Local<'b>>,
    steps: Cell<usize>,
}

/// A row of the `LocalVariableTable`. Nothing verifies it, so it may only name things.
pub struct Local<'b> {
    pub covers: Range<u32>,
    pub slot: u16,
    pub name: Cow<'b, str>,
    pub descriptor: Cow<'b, str>,
}

impl<'b> Code<'b> {
    pub fn read(attribute: &[u8], pool: &mut Pool<'_, 'b>, source_map: &SourceMap) -> Result<Code<'b>> {
        let mut reader = Reader(attribute);
        reader.bytes(4)?;
        let length = reader.i32()? as u32;
        ensure!((1..=u16::MAX.into()).contains(&length), "its code has {length} bytes");
        let instructions = bytecode::decode(reader.bytes(length as usize)?, pool)?;
        let table: Vec<[u16; 4]> = reader.table()?.collect();
        let handlers = table.iter().map(|&[start, end, own, _]| (start.into()..end.into(), own.into())).collect();
        let finally_handlers =
            table.iter().filter(|&&[.., class]| class == 0).map(|&[_, _, own, _]| own.into()).collect();
        let caught_classes = caught_classes(&table, pool);
        let (mut lines, mut locals) = (Vec::new(), Vec::new());
        for _ in 0..reader.u16()? {
            let (name, length) = (pool.name(reader.u16()?)?, reader.i32()? as u32);
            let mut content = Reader(reader.bytes(length as usize)?);
            // A JVM that does not verify runs a class whose debug information is damaged.
            match &*name {
                "LineNumberTable" => lines.extend(content.table().into_iter().flatten()),
                "LocalVariableTable" => {
                    locals.extend(content.table().into_iter().flatten().filter_map(|row| local(row, pool)))
                }
                _ => {}
            }
        }
        // Code whose line has no place in the source file stays on the line before it.
        lines.retain_mut(|[_, line]| source_map.line(*line).map(|mapped| *line = mapped).is_some());
        lines.sort_by_key(|&[start, _]| start);
        Ok(Code {
            instructions,
            length,
            handlers,
            finally_handlers,
            caught_classes,
            lines,
            locals,
            steps: Cell::new(0),
        })
    }

    /// The instruction at an offset. The end of the code counts as one more.
    pub fn position(&self, offset: u32) -> Result<usize> {
        let found = self.instructions.binary_search_by_key(&offset, |instruction| instruction.offset).ok();
        found
            .or((offset == self.length).then_some(self.instructions.len()))
            .with_context(|| format!("a jump or a handler names the offset {offset}, where no instruction starts"))
    }

    /// Zero if the class file does not tell.
    pub fn line(&self, offset: u32) -> u32 {
        let before = self.lines.partition_point(|&[start, _]| u32::from(start) <= offset);
        self.lines[..before].last().map_or(0, |&[_, line]| line.into())
    }

    pub fn spend(&self, steps: usize) -> Result<()> {
        self.steps.set(self.steps.get() + steps);
        ensure!(
            self.steps.get() <= MAX_STEPS,
            "its blocks, handlers and locals take more than the limit of {MAX_STEPS} steps to follow"
        );
        Ok(())
    }
}

fn local<'b>([start, length, name, descriptor, slot]: [u16; 5], pool: &Pool<'_, 'b>) -> Option<Local<'b>> {
    let descriptor = pool.name(descriptor).ok().filter(|descriptor| descriptor.starts_with(['L', '[']))?;
    let (name, start) = (pool.name(name).ok().filter(|name| !name.is_empty())?, u32::from(start));
    Some(Local { covers: start..start + u32::from(length), slot, name, descriptor })
}

fn caught_classes(table: &[[u16; 4]], pool: &mut Pool) -> HashMap<u32, TypeId> {
    let rows = Vec::from_iter(table.iter().map(|&[_, _, own, class]| (own, class)).sorted_unstable().dedup());
    let only_class = |rows: &[(u16, u16)]| match *rows {
        [(own, class @ 1..)] => Some((own.into(), pool.class(class).ok()?)),
        _ => None,
    };
    rows.chunk_by(|a, b| a.0 == b.0).filter_map(only_class).collect()
}
