//! The numbers, tables and attributes that all parts of a class file are made of.

use crate::input::jvm::Reader;
use anyhow::{Context, Result};
use std::borrow::Cow;

/// Writes big-endian numbers.
pub trait Put {
    fn u16(&mut self, number: u16);

    /// A count of `what`, or an error if the format has no room for it.
    fn count(&mut self, count: usize, what: &str) -> Result<()> {
        narrow(count, what).map(|count| self.u16(count))
    }

    fn table<const N: usize>(&mut self, rows: &[[u16; N]], what: &str) -> Result<()> {
        self.count(rows.len(), what)?;
        rows.as_flattened().iter().for_each(|&number| self.u16(number));
        Ok(())
    }
}

impl Put for Vec<u8> {
    fn u16(&mut self, number: u16) {
        self.extend(number.to_be_bytes());
    }
}

pub fn narrow(count: usize, what: &str) -> Result<u16> {
    u16::try_from(count).ok().with_context(|| format!("it would have more than {} {what}", u16::MAX))
}

#[derive(Clone)]
pub struct Attribute<'b> {
    pub name: u16,
    pub content: Cow<'b, [u8]>,
}

pub fn read_attributes<'b>(reader: &mut Reader<'b>) -> Result<Vec<Attribute<'b>>> {
    let count = reader.u16()?;
    let attribute = |_| {
        let (name, length) = (reader.u16()?, reader.i32()? as u32);
        Ok(Attribute { name, content: reader.bytes(length as usize)?.into() })
    };
    (0..count).map(attribute).collect()
}

pub fn write_attributes(attributes: &[Attribute], out: &mut Vec<u8>) {
    // None is ever added, so their count fits.
    out.u16(attributes.len() as u16);
    for Attribute { name, content } in attributes {
        out.u16(*name);
        out.extend((content.len() as u32).to_be_bytes());
        out.extend(&**content);
    }
}
