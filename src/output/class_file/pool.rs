//! A constant pool that can grow (JVMS 4.4). Text stays in the JVM's modified UTF-8.

use super::bytes::{Put, narrow};
use crate::input::jvm::Reader;
use anyhow::{Context, Result, bail};
use foldhash::HashMap;
use noak::MString;
use std::borrow::Cow;

const UTF8: u8 = 1;
const INTEGER: u8 = 3;
const LONG: u8 = 5;
const DOUBLE: u8 = 6;
const CLASS: u8 = 7;
const STRING: u8 = 8;
const METHOD: u8 = 10;
const NAME_AND_TYPE: u8 = 12;
const PACKAGE: u8 = 20;

pub struct Pool<'b> {
    /// Each with its tag. The first is empty, and so is the one after a `long` or a `double`.
    entries: Vec<Cow<'b, [u8]>>,
    added: HashMap<Vec<u8>, u16>,
}

impl<'b> Pool<'b> {
    pub fn read(reader: &mut Reader<'b>) -> Result<Pool<'b>> {
        let (count, mut entries) = (usize::from(reader.u16()?), vec![Cow::default()]);
        while entries.len() < count {
            let mut ahead = *reader;
            let tag = ahead.u8()?;
            let length = match tag {
                UTF8 => 2 + usize::from(ahead.u16()?),
                LONG | DOUBLE => 8,
                3 | 4 | 9..=12 | 17 | 18 => 4,
                15 => 3,
                7 | 8 | 16 | 19 | 20 => 2,
                _ => bail!("entry {} of the constant pool has the unknown tag {tag}", entries.len()),
            };
            entries.push(reader.bytes(1 + length)?.into());
            entries.extend(matches!(tag, LONG | DOUBLE).then(Cow::default));
        }
        Ok(Pool { entries, added: HashMap::default() })
    }

    pub fn write(&self, out: &mut Vec<u8>) {
        out.u16(self.entries.len() as u16);
        self.entries.iter().for_each(|entry| out.extend(&**entry));
    }

    pub fn text(&self, index: u16) -> Result<&[u8]> {
        match self.entries.get(usize::from(index)).map(|entry| &**entry) {
            Some([UTF8, _, _, text @ ..]) => Ok(text),
            _ => bail!("entry {index} of the constant pool is no text"),
        }
    }

    /// The descriptor of the field or the method that an instruction names.
    pub fn descriptor(&self, member: u16) -> Result<&[u8]> {
        let second_part = |index: u16| match self.entries.get(usize::from(index)).map(|entry| &**entry) {
            Some(&[_, _, _, high, low]) => Some(u16::from_be_bytes([high, low])),
            _ => None,
        };
        let descriptor = second_part(member).and_then(second_part);
        self.text(descriptor.with_context(|| format!("entry {member} of the constant pool is no member"))?)
    }

    /// Replaces each text for which `change` has another.
    pub fn change_texts(&mut self, change: impl Fn(&str) -> Option<String>) -> Result<()> {
        for entry in &mut self.entries {
            if let [UTF8, _, _, text @ ..] = &**entry
                && let Some(changed) = str::from_utf8(text).ok().and_then(&change)
            {
                *entry = text_entry(MString::from(&*changed).as_bytes())?.into();
            }
        }
        Ok(())
    }

    pub fn add_class(&mut self, name: &[u8]) -> Result<u16> {
        self.add_named(CLASS, name)
    }

    pub fn add_package(&mut self, name: &str) -> Result<u16> {
        self.add_named(PACKAGE, name.as_bytes())
    }

    pub fn add_string(&mut self, text: &str) -> Result<u16> {
        self.add_named(STRING, MString::from(text).as_bytes())
    }

    pub fn add_integer(&mut self, number: u32) -> Result<u16> {
        self.add([&[INTEGER], &number.to_be_bytes()[..]].concat())
    }

    pub fn add_method(&mut self, class: &str, name: &str, descriptor: &str) -> Result<u16> {
        let parts = [self.add(text_entry(name.as_bytes())?)?, self.add(text_entry(descriptor.as_bytes())?)?];
        let parts = [self.add_class(class.as_bytes())?, self.add_parts(NAME_AND_TYPE, &parts)?];
        self.add_parts(METHOD, &parts)
    }

    fn add_named(&mut self, tag: u8, name: &[u8]) -> Result<u16> {
        let name = self.add(text_entry(name)?)?;
        self.add_parts(tag, &[name])
    }

    fn add_parts(&mut self, tag: u8, parts: &[u16]) -> Result<u16> {
        self.add([tag].into_iter().chain(parts.iter().flat_map(|part| part.to_be_bytes())).collect())
    }

    fn add(&mut self, entry: Vec<u8>) -> Result<u16> {
        if let Some(&index) = self.added.get(&entry) {
            return Ok(index);
        }
        let index = narrow(self.entries.len() + 1, "constants in its class")? - 1;
        self.entries.push(entry.clone().into());
        self.added.insert(entry, index);
        Ok(index)
    }
}

fn text_entry(text: &[u8]) -> Result<Vec<u8>> {
    Ok([&[UTF8], &narrow(text.len(), "bytes in a constant")?.to_be_bytes()[..], text].concat())
}
