//! Moves the annotations on types in a method's code with that code (JVMS 4.7.20).

use super::layout::Layout;
use crate::input::jvm::Reader;
use anyhow::{Result, bail, ensure};

const MAX_NESTING: usize = 64;

pub fn moved(table: &[u8], layout: &Layout) -> Result<Vec<u8>> {
    let (mut reader, mut out) = (Reader(table), table.to_vec());
    let mut replace_last_read = |reader: &Reader, numbers: &[u16]| {
        let (end, bytes) = (table.len() - reader.0.len(), numbers.iter().flat_map(|it| it.to_be_bytes()));
        out.splice(end - 2 * numbers.len()..end, bytes);
    };
    for _ in 0..reader.u16()? {
        match reader.u8()? {
            // A local variable.
            0x40 | 0x41 => {
                for _ in 0..reader.u16()? {
                    let scope = layout.scope(reader.u16()?, reader.u16()?);
                    replace_last_read(&reader, &scope);
                    let _slot = reader.u16()?;
                }
            }
            // An instruction, or one of its type arguments.
            target @ 0x43..=0x4b => {
                let offset = layout.loose(reader.u16()?.into()).own;
                replace_last_read(&reader, &[offset]);
                reader.bytes(usize::from(target >= 0x47))?;
            }
            // Those without an offset. Some compilers have left a declaration's annotations in its code.
            0x10 | 0x11 | 0x12 | 0x17 | 0x42 => _ = reader.bytes(2)?,
            0x00 | 0x01 | 0x16 => _ = reader.bytes(1)?,
            0x13..=0x15 => {}
            target => bail!("a type annotation has the unknown target {target:#04x}"),
        }
        let path = reader.u8()?;
        reader.bytes(2 * usize::from(path))?;
        skip_annotation(&mut reader, 0)?;
    }
    Ok(out)
}

fn skip_annotation(reader: &mut Reader, depth: usize) -> Result<()> {
    let (_type, elements) = (reader.u16()?, reader.u16()?);
    (0..elements).try_for_each(|_| reader.u16().and_then(|_name| skip_value(reader, depth)))
}

fn skip_value(reader: &mut Reader, depth: usize) -> Result<()> {
    ensure!(depth < MAX_NESTING, "annotations are nested deeper than the limit of {MAX_NESTING}");
    match reader.u8()? {
        b'@' => skip_annotation(reader, depth + 1),
        b'[' => (0..reader.u16()?).try_for_each(|_| skip_value(reader, depth + 1)),
        b'e' => reader.bytes(4).map(drop),
        _ => reader.bytes(2).map(drop),
    }
}
